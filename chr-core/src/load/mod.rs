//! Sources to a checked program: its modules, constraints, rules and clauses, with every name resolved.

mod conditionals;
mod constraints;
mod definitions;
mod directives;
mod expansion;
mod files;
mod imports;
mod library;
mod paths;
mod questions;
pub mod single_sided;
mod surroundings;
mod units;

pub use crate::layout::ConstraintId;
pub use definitions::{Callee, Constraint, Definition, Definitions, Key, LoadedRule, ModuleId, RuleId};
pub use files::Loading;
pub use library::Bundle;
pub use surroundings::{Input, Origin, Sandbox, Surroundings};
