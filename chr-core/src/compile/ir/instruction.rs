//! The instruction set.

use super::display::{Names, Show};
use super::operand::Field;
use super::{Case, IndexId, Label, Operand, Out, Part, ProcedureId, Reg, Role, Saved, Slot};
use crate::load::{ConstraintId, RuleId};
use crate::number::{Binary, Unary};
use crate::signatures::BuiltinId;
use crate::syntax::{Accepted, TypeTest};
use crate::term::Word;
use chr_parser::{Name, Term};

/// Declares the instructions, and derives from their fields what each reads, writes and goes to, in that order.
macro_rules! instructions {
    ($($(#[$doc:meta])* $name:ident $({ $($field:ident: $kind:ty),* })?,)*) => {
        #[derive(Clone, Debug)]
        #[repr(u8)]
        pub enum Instruction {
            $($(#[$doc])* $name $({ $($field: $kind),* })?,)*
        }

        impl Instruction {
            pub fn roles(&self, visit: &mut impl FnMut(Role)) {
                match self {
                    $(Instruction::$name $({ $($field),* })? => { $($($field.roles(visit);)*)? })*
                }
            }

            pub fn labels(&mut self, visit: &mut impl FnMut(&mut Label)) {
                match self {
                    $(Instruction::$name $({ $($field),* })? => { $($($field.labels(visit);)*)? })*
                }
            }

            /// Its name, and the name and the text of each field.
            pub fn parts(&self, names: &Names) -> (&'static str, Vec<(&'static str, String)>) {
                match self {
                    $(Instruction::$name $({ $($field),* })? => {
                        (stringify!($name), vec![$($((stringify!($field), $field.show(names))),*)?])
                    })*
                }
            }
        }
    };
}

instructions! {
    // Calls. Each is a safe point, where limits are checked and garbage may be collected. The arguments go to the first
    // registers. A constraint has one more: itself if it is stored, or else zero.
    /// Pushes a frame that returns to the `Resume` at `resume`, and enters a procedure.
    Call { procedure: ProcedureId, args: Box<[Operand]>, resume: Label },
    /// Enters a procedure that will return straight to our caller.
    TailCall { procedure: ProcedureId, args: Box<[Operand]> },
    /// Calls a goal that is known only now, with more arguments.
    MetaCall { goal: Reg, extra: Box<[Reg]> },
    /// Where a return or a failure lands. It takes the frame off, and restores the registers in it.
    Resume { saved: Saved },
    Return,
    /// Ends a query.
    Stop { succeeded: bool },

    // Choices.
    Jump { to: Label },
    /// Goes to the clauses that suit `term`. The cases are sorted.
    Switch { term: Reg, cases: Box<[Case]>, unbound: Label, otherwise: Label },
    /// Pushes a choice point, whose alternative is the `Resume` at `resume`.
    Try { resume: Label },
    /// Backtracks.
    Fail,
    /// Notes the number of choice points.
    Mark { into: Out },
    /// Drops the choice points that are newer than a mark.
    Cut { level: Operand },
    /// Disables only the first choice point after a mark.
    SoftCut { level: Reg },
    /// Drops the choice point of a `catch/3`, if its goal left no other. Until then the frame holds all three.
    LeaveCatch { catcher: Reg, recovery: Reg, level: Reg },

    // Building and unifying. A unification that fails backtracks.
    Move { from: Operand, into: Out },
    NewVar { into: Out },
    Make { functor: Word, args: Box<[Operand]>, into: Out },
    /// Builds a ground term afresh.
    Literal { term: Box<Term>, into: Out },
    /// Loads cells of what is known to be a constraint or a compound.
    Unpack { from: Reg, parts: Box<[Part]> },
    Unify { left: Operand, right: Operand },
    /// Takes a compound apart, or builds it.
    UnifyCompound { term: Operand, functor: Word, args: Box<[Slot]> },
    /// Calls what waits on the variables just bound, if anything does, and then returns to `resume`.
    Wake { resume: Label },
    /// The same as a last call.
    TailWake,
    /// Runs the first task of a list, and comes back to `resume` for the others.
    WakeNext { agenda: Reg, resume: Label },

    // Arithmetic. An operand that is not a number is evaluated.
    Binary { function: Binary, left: Operand, right: Operand, into: Out },
    Unary { function: Unary, operand: Operand, into: Out },

    // Tests. Each goes to `otherwise` unless it holds.
    /// A built-in succeeds. If `fenced`, it may bind only what is newer than `StartGuard`.
    Builtin { builtin: BuiltinId, args: Box<[Operand]>, fenced: bool, otherwise: Label },
    /// `==` if `same`, or else `\==`.
    Identical { left: Operand, right: Operand, same: bool, otherwise: Label },
    /// `term` is a compound with this header. Some of its arguments are loaded.
    Match { term: Operand, functor: Word, otherwise: Label, parts: Box<[Part]> },
    /// `term` is unbound, or has this header or is this constant.
    Fits { term: Reg, top: Word, otherwise: Label },
    Type { test: TypeTest, term: Operand, otherwise: Label },
    Compare { accepted: Accepted, left: Operand, right: Operand, otherwise: Label },
    Order { accepted: Accepted, left: Operand, right: Operand, otherwise: Label },

    // Guards that can bind.
    /// Notes the top of the heap: older variables belong to the heads.
    StartGuard,
    /// Forbids binding them, until `EndGuard` or a failure.
    Fence,
    /// Cuts to a mark, and lifts the fence.
    EndGuard { level: Reg },
    /// Arguments that are declared ground are so. If not, the constraint is called again in the lenient code.
    ExpectGround { constraint: ConstraintId, terms: Box<[Reg]>, args: Box<[Reg]> },

    // Joins.
    Inhabited { index: IndexId, otherwise: Label },
    /// Takes the first constraint that may have this key. The others are in the queue, or if that is zero in its chain.
    /// The first variable in `via` decides their order.
    Lookup { index: IndexId, key: Box<[Operand]>, via: Box<[Operand]>, otherwise: Label, into: Out, queue: Option<Out> },
    /// Takes the newest of all constraints of a kind, and queues the others.
    Gather { constraint: ConstraintId, otherwise: Label, into: Out, queue: Out },
    /// Takes the next candidate and goes to `to`, if there is one: from the queue, or if that is zero from the chain.
    Next { candidate: Reg, queue: Option<Reg>, link: u32, to: Label },
    /// Two heads hold different constraints.
    Distinct { left: Reg, right: Reg, otherwise: Label },
    /// The constraint has not been removed.
    Alive { constraint: Reg, otherwise: Label },

    // Firing.
    /// The history does not have the rule and the tuple.
    Unfired { rule: RuleId, tuple: Box<[Reg]>, active: Reg, by_age: bool, otherwise: Label },
    Remember { rule: RuleId, tuple: Box<[Reg]>, by_age: bool },
    /// A history bit is not set.
    Unflagged { constraint: Reg, flag: u8, otherwise: Label },
    Flag { constraint: Reg, flag: u8 },
    /// Counts a firing.
    Fire { rule: RuleId },
    /// Removes a constraint, if it is stored.
    Remove { constraint: ConstraintId, stored: Reg },
    /// Stores the active constraint, unless it is stored. Its arguments are in the registers before `active`.
    Store { constraint: ConstraintId, args: Box<[Reg]>, active: Reg },

    // Only in instrumented code.
    /// Counts an attempt at a rule, or a candidate that it examines.
    Count { rule: RuleId, is_attempt: bool },
    Observe { probe: Box<Probe> },
}

impl Instruction {
    /// Whether control never goes on to the next instruction.
    pub fn ends_block(&self) -> bool {
        use Instruction::*;
        let calls = matches!(self, Call { .. } | TailCall { .. } | MetaCall { .. } | TailWake | WakeNext { .. });
        calls || matches!(self, Return | Stop { .. } | Jump { .. } | Switch { .. } | Fail)
    }

    /// Whether it can raise an error that a message will blame on its goal.
    pub fn can_throw(&self) -> bool {
        use Instruction::*;
        matches!(self, Builtin { .. } | Binary { .. } | Unary { .. } | Compare { .. })
    }

    /// The `Resume` that it may push a frame for.
    pub fn resume(&self) -> Option<Label> {
        use Instruction::*;
        match self {
            Call { resume, .. } | Try { resume } | Wake { resume } | WakeNext { resume, .. } => Some(*resume),
            _ => None,
        }
    }
}

/// What an `Observe` instruction reports. The register `matched` tells whether any tuple has matched the heads.
#[derive(Clone, Debug)]
pub enum Probe {
    Activate {
        constraint: ConstraintId,
        active: Reg,
    },
    /// The active constraint comes to an occurrence.
    Try {
        rule: RuleId,
        head: usize,
        active: Reg,
        matched: Reg,
    },
    NoMatch {
        rule: RuleId,
        active: Reg,
    },
    /// The loops over partners have ended.
    Exhausted {
        rule: RuleId,
        active: Reg,
        matched: Reg,
    },
    /// The heads match, but the history or the guard is against firing.
    Refused {
        rule: RuleId,
        by_history: bool,
        tuple: Box<[Reg]>,
        matched: Reg,
    },
    /// A rule fires. The number of the enclosing firing goes to `outer`.
    Fire {
        rule: RuleId,
        tuple: Box<[Reg]>,
        variables: Vec<(Name, Operand)>,
        matched: Reg,
        outer: Reg,
    },
    /// A body has run.
    Finish {
        outer: Reg,
    },
    Drop {
        active: Reg,
    },
}

impl Field for Box<Probe> {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        let (reads, writes): (Vec<Reg>, &[Reg]) = match &**self {
            Probe::Activate { active, .. } => ((0..=active.0).map(Reg).collect(), &[]),
            Probe::Try { active, matched, .. } => (vec![*active], &[*matched]),
            Probe::NoMatch { active, .. } | Probe::Drop { active } => (vec![*active], &[]),
            Probe::Exhausted { active, matched, .. } => (vec![*active, *matched], &[]),
            Probe::Refused { tuple, matched, .. } => (tuple.to_vec(), &[*matched]),
            Probe::Fire { tuple, variables, matched, outer, .. } => {
                let named = variables.iter().filter_map(|(_, value)| value.register());
                (named.chain(tuple.iter().copied()).collect(), &[*matched, *outer])
            }
            Probe::Finish { outer } => (vec![*outer], &[]),
        };
        reads.into_iter().for_each(|register| visit(Role::Reads(register)));
        writes.iter().for_each(|&register| visit(Role::Writes(register)));
    }
}

// Fields that are only data.
impl Field for bool {}
impl Field for u8 {}
impl Field for u32 {}
impl Field for Word {}
impl Field for Box<Term> {}
impl Field for ProcedureId {}
impl Field for ConstraintId {}
impl Field for IndexId {}
impl Field for RuleId {}
impl Field for BuiltinId {}
impl Field for Binary {}
impl Field for Unary {}
impl Field for Accepted {}
impl Field for TypeTest {}
