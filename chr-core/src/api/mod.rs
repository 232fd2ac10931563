//! What embedding code uses.

mod answer;
mod engine;
mod evaluator;
mod loader;
mod mentions;
mod outline;
mod program;
mod runner;
mod statistics;
mod surroundings;
mod system;

pub use answer::{Answer, Answers, Suspended};
pub use engine::{Engine, Mark};
pub use evaluator::{Evaluation, Evaluator};
use loader::Settings;
pub use loader::{Loader, Tuning};
pub use mentions::{Mention, Part, Symbol};
pub use outline::{GoalKind, Outline};
pub use program::Program;
pub use statistics::{RuleStatistics, Statistics};
pub use system::set_clock;
