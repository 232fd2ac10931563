//! What embedding code uses.

mod answer;
mod builtin;
mod engine;
mod event;
mod limits;
mod loader;
mod program;

pub use answer::{Answer, Answers};
pub use builtin::{Builtin, Call, Purity, Value};
pub use engine::{Engine, Mark};
pub(crate) use event::Step;
pub use event::{Constraint, Event, EventKind, Miss};
pub use limits::{Limits, Progress, RuleStatistics, Statistics};
pub use loader::Loader;
pub(crate) use program::Compiled;
pub use program::{GoalKind, Program};
