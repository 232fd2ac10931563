//! Sources to a checked program: its modules, constraints, rules and clauses, with every name resolved.

mod conditionals;
mod constraints;
mod definitions;
mod directives;
mod files;
mod library;

pub use crate::layout::ConstraintId;
pub use definitions::{Callee, Definition, Definitions, Key, LoadedRule, ModuleId, RuleId};
pub use files::{Input, Loading, Origin};
pub use library::Bundle;
