//! The instruction set.

use crate::load::{ConstraintId, RuleId};
use crate::number::{Binary, Unary};
use crate::syntax::{Accepted, TypeTest};
use crate::term::Word;

/// The size of the register file. Constants fill it from the top down.
pub const REGISTERS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reg(pub u16);

impl Reg {
    pub fn plus(self, offset: usize) -> Reg {
        Reg(self.0.wrapping_add(offset as u16))
    }
}

/// A list of registers, kept in [`Code::lists`](super::Code::lists).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Regs(pub u32);

/// A position in the code. While a procedure is being built, the number of a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u32);

/// One of the store's indexes. Those of a constraint are consecutive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexId(pub u32);

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    // Calls. Each is a safe point, where limits are checked and garbage may be collected.
    /// Saves what the `Resume` after it lists, and enters a procedure. `steps` is 1 for clauses and 0 for a constraint.
    Call {
        to: Address,
        args: Regs,
        steps: u8,
    },
    /// Enters a procedure that will return straight to our caller.
    TailCall {
        to: Address,
        args: Regs,
        steps: u8,
    },
    /// Calls the goal in the first register, with `extra` more arguments from the next ones.
    MetaCall {
        extra: u16,
    },
    /// Where a return or a failure lands. It lists the registers in the frame, and is never run itself.
    Resume {
        saved: Regs,
    },
    Return,
    /// Ends a query.
    Stop {
        succeeded: bool,
    },

    // Choices.
    Jump {
        to: Address,
    },
    /// Goes to the clauses that suit `term`.
    Switch {
        term: Reg,
        list: Address,
        table: u32,
    },
    /// A `Switch` that also takes a list cell apart, so `list` is after the `UnifyList` that would.
    SwitchOnList {
        term: Reg,
        head: Reg,
        tail: Reg,
        list: Address,
        table: u32,
    },
    /// Pushes a choice point. Its alternative is the `Resume` at `to`.
    Try {
        to: Address,
    },
    /// A `Mark` and a `Try`. If `fenced`, what is older than `StartGuard` may not be bound until `EndGuard` or a
    /// failure.
    Attempt {
        level: Reg,
        fenced: bool,
        to: Address,
    },
    /// Backtracks.
    Fail,
    /// Notes the number of choice points.
    Mark {
        level: Reg,
    },
    /// Drops the choice points that are newer than a mark.
    Cut {
        level: Reg,
    },
    /// Disables only the first choice point after a mark.
    SoftCut {
        level: Reg,
    },
    /// Drops the choice point of a `catch/3`, if its goal left no other.
    LeaveCatch {
        level: Reg,
    },

    // Building and unifying. A unification that fails backtracks.
    Load {
        into: Reg,
        word: Word,
    },
    /// Builds one of the code's literals.
    LoadLiteral {
        into: Reg,
        literal: u32,
    },
    NewVar {
        into: Reg,
    },
    MakeList {
        into: Reg,
        head: Reg,
        tail: Reg,
    },
    MakeStruct {
        into: Reg,
        functor: Word,
        args: Regs,
    },
    Unify {
        left: Reg,
        right: Reg,
    },
    /// Takes a list cell apart, or builds it. A part that is new is loaded; any other is unified.
    UnifyList {
        term: Reg,
        head: Reg,
        tail: Reg,
        head_is_new: bool,
        tail_is_new: bool,
    },
    /// The same for any compound. In `args`, each register is followed by 1 if it is new, or else by 0.
    UnifyStruct {
        term: Reg,
        functor: Word,
        args: Regs,
    },
    /// Runs a built-in, and backtracks if it fails.
    Builtin {
        builtin: u32,
        args: Regs,
    },
    /// Calls what waits on the variables just bound, if anything does. A `Resume` follows.
    Wake,
    /// The same as a last call.
    TailWake,
    /// Runs the first task of the list in the first register, and comes back for the others.
    WakeNext,

    // Arithmetic.
    Add {
        into: Reg,
        left: Reg,
        right: Reg,
    },
    Subtract {
        into: Reg,
        left: Reg,
        right: Reg,
    },
    Binary {
        function: Binary,
        into: Reg,
        left: Reg,
        right: Reg,
    },
    Unary {
        function: Unary,
        into: Reg,
        operand: Reg,
    },

    // Tests. Each goes to `to` unless it holds.
    /// `==` if `same`, or else `\==`.
    Identical {
        same: bool,
        left: Reg,
        right: Reg,
        to: Address,
    },
    /// `term` is a compound with this header. Its arguments go to the registers from `into` on.
    Match {
        term: Reg,
        functor: Reg,
        into: Reg,
        to: Address,
    },
    /// `term` is unbound, or has this header or is this constant.
    Fits {
        term: Reg,
        top: Reg,
        to: Address,
    },
    Type {
        test: TypeTest,
        term: Reg,
        to: Address,
    },
    Compare {
        accepted: Accepted,
        left: Reg,
        right: Reg,
        to: Address,
    },
    /// A `Binary` and a `Compare` of its result with `other`.
    CompareResult {
        accepted: Accepted,
        function: Binary,
        left: Reg,
        right: Reg,
        other: Reg,
        to: Address,
    },
    Order {
        accepted: Accepted,
        left: Reg,
        right: Reg,
        to: Address,
    },
    /// A built-in succeeds. If `fenced`, it may bind only what is newer than `StartGuard`.
    Test {
        builtin: u32,
        fenced: bool,
        args: Regs,
        to: Address,
    },

    // Guards that can bind.
    /// Notes the top of the heap: older variables belong to the heads.
    StartGuard,
    /// Cuts to a mark, and lifts the fence.
    EndGuard {
        level: Reg,
    },

    // Joins. A candidate goes to the register `into`, and its arguments to the next ones.
    /// Goes to `to` if the index is empty.
    Inhabited {
        index: IndexId,
        to: Address,
    },
    /// Takes the newest constraint that may have this key, or goes to `to`.
    Lookup {
        index: IndexId,
        key: Regs,
        into: Reg,
        to: Address,
    },
    /// Takes the next older constraint of the chain and goes to `to`, if there is one.
    Next {
        into: Reg,
        link: u16,
        arity: u16,
        to: Address,
    },
    /// A `Next` that also passes over the candidates that the tests at `to` would turn down at once.
    Sift {
        into: Reg,
        link: u16,
        arity: u16,
        to: Address,
    },
    /// Goes to `to` if two heads hold one constraint.
    Distinct {
        left: Reg,
        right: Reg,
        to: Address,
    },
    /// Goes to `to` if the constraint has been removed.
    Alive {
        constraint: Reg,
        to: Address,
    },

    // Firing. The register after the active constraint's arguments holds it, once it is stored.
    /// Goes to `to` if the history has the rule and the tuple.
    Unfired {
        rule: RuleId,
        tuple: Regs,
        active: Reg,
        by_age: bool,
        to: Address,
    },
    Remember {
        rule: RuleId,
        tuple: Regs,
        by_age: bool,
    },
    /// Goes to `to` if a history bit is set.
    Unflagged {
        constraint: Reg,
        flag: u8,
        to: Address,
    },
    Flag {
        constraint: Reg,
        flag: u8,
    },
    /// Counts a firing, and removes the stored constraints among `removed`.
    Fire {
        rule: RuleId,
        removed: Regs,
    },
    /// Stores the active constraint, unless it is stored.
    Store {
        constraint: ConstraintId,
        active: Reg,
    },

    // Only in instrumented code.
    /// Counts an attempt at a rule, or a candidate that it examines.
    Count {
        rule: RuleId,
        is_attempt: bool,
    },
    Observe {
        probe: u32,
    },
}

const _: () = assert!(size_of::<Instruction>() == 16);

impl Instruction {
    /// The place within its own procedure that this may go to.
    pub fn label_mut(&mut self) -> Option<&mut Address> {
        use Instruction::*;
        match self {
            Jump { to } | Try { to } | Attempt { to, .. } | Switch { list: to, .. } => Some(to),
            Identical { to, .. } | Match { to, .. } | Fits { to, .. } | Type { to, .. } | Test { to, .. } => Some(to),
            Compare { to, .. } | CompareResult { to, .. } | Order { to, .. } => Some(to),
            Inhabited { to, .. } | Lookup { to, .. } | Next { to, .. } | Sift { to, .. } => Some(to),
            Distinct { to, .. } | Alive { to, .. } | Unfired { to, .. } | Unflagged { to, .. } => Some(to),
            _ => None,
        }
    }
}
