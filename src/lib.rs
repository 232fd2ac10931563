#![doc = include_str!("../docs/embedding.md")]

mod bundle;
pub mod ft;

pub use bundle::{Bundled, bundled_programs, load, loader};
pub use chr_core::{
    Answer, Answers, Builtin, Call, Constraint, Engine, Error, Event, EventKind, Exception, Limit, Limits, Loader,
    Mark, Miss, Program, Progress, Purity, RuleStatistics, Statistics, Value,
};
pub use chr_parser::{BigInt, Diagnostic, Kind, Place, Severity, Source, Term};
