//! The CHR compiler and the machine that runs its code.
//!
//! Data flows one way, and each arrow is a module:
//!
//! ```text
//! sources -load-> checked program -plan-> plan -compile-> code -machine-> answers
//! ```
//!
//! `term` is how the machine holds terms, `number` is arithmetic, `builtins` are the predicates written in Rust, `lint`
//! looks for likely mistakes, and `api` wraps it all for embedding. The core knows no application.
//!
//! This crate is a part of `chr`. Only what `chr` re-exports is a stable interface.

mod api;
mod builtins;
mod compile;
mod error;
mod exception;
mod lint;
mod load;
mod machine;
mod number;
mod plan;
mod syntax;
mod term;

pub use api::{
    Answer, Answers, Builtin, Call, Constraint, Engine, Event, EventKind, Limits, Loader, Mark, Miss, Program,
    Progress, Purity, RuleStatistics, Statistics, Value,
};
pub use error::Error;
pub use exception::{Exception, Limit};

// For the other crates of `chr`, which does not re-export them.
pub use api::{AnswersExt, EngineExt, EventExt, GoalKind, LoaderExt, ProgramExt};
pub use {error::ErrorExt, load::Bundle, plan::Optimisations};
