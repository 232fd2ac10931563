//! How each constraint looks for rules to fire. A plan is plain data: `chr check --plan` prints it, and the compiler
//! turns it into code.

mod display;
mod effects;
mod joins;
mod planner;
mod symmetry;

pub use effects::{Effect, Effects};

use crate::load::{ConstraintId, RuleId};
use chr_parser::{Name, Term};
use std::ops::Range;

/// The optimisations, each of which tests can switch off.
#[derive(Clone, Copy, Debug)]
pub struct Optimisations {
    /// Look partners up by hash, rather than scanning them all.
    pub indexes: bool,
    /// Store the active constraint only when something could see it.
    pub late_storage: bool,
    /// Run a guard's first tests as soon as their variables are known.
    pub early_tests: bool,
    /// Skip occurrences whose partners' stores are empty.
    pub skip_empty: bool,
    /// Skip occurrences that mirror an earlier one of their rule.
    pub skip_mirrors: bool,
    /// Tell by the constraints' ages whether a propagation has fired.
    pub history_by_age: bool,
    /// Choose clauses by their arguments, rather than by trying each.
    pub clause_indexing: bool,
    /// Run tests in guards and conditions without a choice point.
    pub inline_tests: bool,
    /// Fuse common runs of instructions.
    pub superinstructions: bool,
}

impl Optimisations {
    /// Bit `n` of `bits` switches on the `n`th optimisation.
    pub const fn from_bits(bits: u32) -> Optimisations {
        Optimisations {
            indexes: bits & 1 != 0,
            late_storage: bits & 2 != 0,
            early_tests: bits & 4 != 0,
            skip_empty: bits & 8 != 0,
            skip_mirrors: bits & 16 != 0,
            history_by_age: bits & 32 != 0,
            clause_indexing: bits & 64 != 0,
            inline_tests: bits & 128 != 0,
            superinstructions: bits & 256 != 0,
        }
    }
}

pub struct Plan {
    /// One for each constraint.
    pub constraints: Vec<ConstraintPlan>,
    /// One for each rule.
    pub histories: Vec<History>,
    pub optimisations: Optimisations,
}

#[derive(Default)]
pub struct ConstraintPlan {
    /// The keys that the constraint is filed under; there is at least one. An empty key files all in one list.
    pub indexes: Vec<Vec<Path>>,
    /// What an active constraint tries, in order.
    pub occurrences: Vec<Occurrence>,
    /// For each argument, whether making two variables equal in it could let a rule fire.
    pub is_compared: Vec<bool>,
}

/// A place in a constraint: an argument, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub argument: usize,
    /// At each step down: the name and arity that the compound must have, and which of its arguments to take.
    pub steps: Vec<(Name, usize, usize)>,
}

/// One head of one rule, as the place of the active constraint.
pub struct Occurrence {
    pub rule: RuleId,
    pub head: usize,
    /// The goals of the guard that can be tested once the active constraint matches. They only prune: the whole guard
    /// runs on a full match.
    pub early_tests: Range<usize>,
    /// The other heads, outermost loop first.
    pub partners: Vec<Partner>,
    /// The guard may look at the store, so the active constraint must be in it.
    pub guard_sees_store: bool,
    /// An earlier occurrence takes every match that this one could find.
    pub is_mirror: bool,
}

/// One loop of a join.
pub struct Partner {
    pub head: usize,
    pub constraint: ConstraintId,
    /// Which of that constraint's indexes to use.
    pub index: usize,
    /// A known variable or a constant for each path of the index.
    pub key: Vec<Term>,
    pub early_tests: Range<usize>,
}

/// How a rule knows that it has fired on a tuple of constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum History {
    /// It removes a head, so it cannot meet the tuple again.
    Needless,
    /// It has one head, and sets this bit in the constraint.
    Flag(u8),
    /// The newest constraint of a tuple is the one that fires it, so an older one skips it. Only tuples with
    /// variables, which a binding can wake, are recorded.
    ByAge,
    /// Every tuple is recorded.
    Recorded,
}

impl Plan {
    pub fn constraint(&self, constraint: ConstraintId) -> &ConstraintPlan {
        &self.constraints[constraint.0 as usize]
    }
}
