#![doc = include_str!("../docs/embedding.md")]

#[doc(hidden)]
pub mod bridge;
mod bundle;
pub mod ft;
#[doc(hidden)]
pub mod replies;

pub use bundle::{Bundled, bundled_programs, load, loader};
#[doc(hidden)]
pub use bundle::{asset, rule_file};
pub use chr_core::{
    Answer, Answers, Builtin, Call, Constraint, Engine, Error, Event, EventKind, Exception, JoinOrder, Limit, Limits,
    Loader, Mark, Miss, Program, Progress, Purity, RuleStatistics, Statistics, Value,
};
pub use chr_parser::{BigInt, Diagnostic, Kind, Place, Severity, Source, Term};
