//! What a course on CHR asks of a program: its traces, its derivations, confluence, termination and logical reading.
//!
//! `semantics` is the abstract semantics, where any applicable rule may fire. It has terms and matching of its own, so
//! it can serve as an oracle for the engine, which it calls only to evaluate built-ins. The analyses search its states.
//! What they find is replayed by `evidence`, which searches for nothing, and what fails there is unknown.
//!
//! This crate is a part of the `chr` command, and is not a stable interface.

mod completion;
mod confluence;
mod equivalence;
mod evidence;
mod explore;
mod instances;
mod joining;
mod logic;
mod options;
mod picture;
mod redundancy;
mod report;
mod search;
mod semantics;
mod termination;
#[cfg(test)]
mod testing;
mod trace;

pub use completion::complete;
pub use confluence::confluence;
pub use equivalence::equivalent;
pub use explore::{Exploration, explore};
pub use logic::{logic, reading};
pub use options::Options;
pub use picture::{Look, Picture};
pub use redundancy::{Redundancy, redundant_rules};
pub use report::{Conclusion, Report, shell_quote};
pub use termination::termination;
pub use trace::{RuleText, Steps, Trace, TraceOptions, trace};
