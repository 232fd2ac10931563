//! What embedding code uses.

mod answer;
mod builtin;
mod engine;
mod engine_ext;
mod event;
mod limits;
mod loader;
mod program;

pub use answer::{Answer, Answers, AnswersExt};
pub use builtin::{Builtin, Call, Purity, Value};
pub use engine::{Engine, Mark};
pub use engine_ext::EngineExt;
pub(crate) use event::Step;
pub use event::{Constraint, Event, EventExt, EventKind, Miss};
pub use limits::{Limits, Progress, RuleStatistics, Statistics};
pub use loader::{Loader, LoaderExt};
pub(crate) use program::Compiled;
pub use program::{GoalKind, Program, ProgramExt};
