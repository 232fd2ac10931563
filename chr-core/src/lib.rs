//! The CHR compiler, and the engine that runs its code.
//!
//! ```text
//! sources -load-> definitions -plan-> plan -compile-> IR -> bytecode -interpreter, native-> answers
//! ```
//!
//! The modules stand in floors, and each imports only from those below it. They are listed here from the top down. The
//! core knows no application.
//!
//! This crate is a part of `chr`. Only what `chr` re-exports is a stable interface.

mod api;

#[cfg(feature = "native")]
mod native;

mod interpreter;

mod builtins;

mod runtime;

mod compile;

mod lint;
mod plan;

mod load;

mod error;
mod exception;
mod layout;
mod signatures;
mod syntax;

mod term;

mod meter;
mod number;

pub use api::{Answer, Answers, Engine, Loader, Mark, Program, RuleStatistics, Statistics};
pub use builtins::{Builtin, Call, Value};
pub use error::Error;
pub use exception::Exception;
pub use meter::{Limit, Limits, Progress};
pub use plan::JoinOrder;
pub use runtime::{Constraint, Event, EventKind, Miss};
pub use signatures::Purity;

// For the other crates of `chr`, which does not re-export them.
pub use api::{Evaluation, Evaluator, GoalKind, Mention, Outline, Part, Suspended, Symbol, Tuning, set_clock};
pub use runtime::{Entry, Files};
pub use {load::Bundle, plan::Optimisations};
