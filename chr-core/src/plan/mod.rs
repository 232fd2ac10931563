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
    /// Make jumps go straight to where they will end up.
    pub short_jumps: bool,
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
            short_jumps: bits & 256 != 0,
        }
    }
}

impl Default for Optimisations {
    fn default() -> Optimisations {
        Optimisations::from_bits(u32::MAX)
    }
}

/// The order in which a rule looks for the partners of its active constraint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum JoinOrder {
    /// The partner that promises the fewest candidates comes first.
    #[default]
    Planned,
    /// As SWI-Prolog takes them without its optimiser.
    Written,
}

/// What a binding in an argument can do, and so whether it wakes the constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Watch {
    /// No head and no guard looks at the argument, or it is declared ground.
    Ignored,
    /// Giving a variable a value could let a rule fire.
    Examined,
    /// So could making two variables equal.
    Compared,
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
    /// How many indexes the constraints before it have.
    pub first_index: usize,
    /// What an active constraint tries, in order.
    pub occurrences: Vec<Occurrence>,
    /// One for each argument.
    pub watches: Vec<Watch>,
    /// The arguments that are declared ground, and that a head or a guard looks at.
    pub trusted: Vec<usize>,
    /// Whether it also wakes when another constrained variable is bound to one of its own. A new match always has a
    /// constraint of the variable that is bound, so this only decides which of them is active.
    pub wakes_on_merge: bool,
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
    /// The known variables of the head, whose constraints SWI-Prolog would go through.
    pub via: Vec<Term>,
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
