//! The steps of a run, as an observer sees them.

use crate::load::RuleId;
use crate::machine::Machine;
use crate::term::{Root, Word};
use chr_parser::{Name, Style, Term};
use std::fmt;

/// A transition of the refined operational semantics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// A new constraint is stored and becomes active.
    Activate,
    /// A binding makes a stored constraint active again.
    Wake,
    /// The active constraint comes to one head of a rule.
    Try,
    /// The rule does not fire.
    Miss(Miss),
    /// The rule fires. Its removed constraints are still in the store, and its body has not run.
    Fire,
    /// The body of the innermost firing has run to its end.
    Return,
    /// The active constraint has tried every rule, and stays in the store.
    Drop,
    /// Earlier events have been undone.
    Backtrack,
}

/// Why a rule does not fire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Miss {
    /// The active constraint does not match the head.
    NoMatch,
    /// No stored constraints match the other heads.
    NoPartner,
    /// The heads match, but the guard fails.
    GuardFailed,
    /// It has already fired on these constraints.
    AlreadyFired,
}

/// A constraint in the store.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    /// Tells it from an equal one. Newer constraints have higher numbers.
    pub id: u64,
    /// The constraint, with the bindings so far.
    pub term: Term,
}

pub(crate) struct Step {
    pub kind: EventKind,
    pub rule: Option<RuleId>,
    pub constraints: Vec<Word>,
    pub variables: Vec<(Name, Word)>,
}

impl Step {
    pub fn new(kind: EventKind, rule: Option<RuleId>, constraints: Vec<Word>) -> Step {
        Step { kind, rule, constraints, variables: Vec::new() }
    }
}

/// One step of a run. Terms are built only when they are asked for.
pub struct Event<'run> {
    pub(crate) machine: &'run Machine,
    pub(crate) step: Step,
}

impl Event<'_> {
    /// What happens.
    pub fn kind(&self) -> EventKind {
        self.step.kind
    }

    /// The name of the rule concerned; for one without, `rule` and its number.
    pub fn rule(&self) -> Option<String> {
        Some(self.machine.program.definitions.rule_name(self.step.rule?))
    }

    /// The constraints concerned: one for each head if all heads matched, or else the active one.
    pub fn constraints(&self) -> Vec<Constraint> {
        self.machine.numbered(self.step.constraints.iter().copied())
    }

    /// The constraints that a firing keeps.
    pub fn kept(&self) -> Vec<Constraint> {
        self.fired(false)
    }

    /// The constraints that a firing removes.
    pub fn removed(&self) -> Vec<Constraint> {
        self.fired(true)
    }

    /// The whole store, the oldest constraint first.
    pub fn store(&self) -> Vec<Constraint> {
        self.machine.numbered_store()
    }

    fn fired(&self, removed: bool) -> Vec<Constraint> {
        let rule = self.step.rule.filter(|_| self.step.kind == EventKind::Fire);
        let heads = rule.iter().flat_map(|&rule| &self.machine.program.definitions.rule(rule).rule.heads);
        self.machine.numbered(
            heads.zip(&self.step.constraints).filter(|(head, _)| head.removed == removed).map(|(_, &word)| word),
        )
    }
}

/// What the tracer needs, and users do not.
#[doc(hidden)]
#[easy_ext::ext(EventExt)]
pub impl Event<'_> {
    fn rule_number(&self) -> Option<usize> {
        Some(self.step.rule?.0 as usize)
    }

    /// The values that a firing gives the rule's variables.
    fn substitution(&self) -> Vec<(String, Term)> {
        let mut exporter = self.machine.naming_exporter();
        self.step.variables.iter().map(|(name, value)| (name.to_string(), exporter.export(*value))).collect()
    }

    /// The bindings of the goal's variables so far.
    fn bindings(&self) -> Vec<(String, Term)> {
        self.machine.bindings(&mut self.machine.naming_exporter())
    }

    /// The length of the captured output so far.
    fn bytes_written(&self) -> usize {
        self.machine.output.collected.as_ref().map_or(0, String::len)
    }

    /// The number, from 1, of the firing that this is or whose body is running; 0 in the goal itself.
    fn firing(&self) -> u64 {
        self.machine.heap[Root::Firing as usize].value() as u64
    }
}

impl Machine {
    fn numbered(&self, constraints: impl Iterator<Item = Word>) -> Vec<Constraint> {
        let mut exporter = self.naming_exporter();
        constraints
            .map(|word| Constraint { id: self.heap.age(word), term: self.export_constraint(&mut exporter, word) })
            .collect()
    }

    pub(super) fn numbered_store(&self) -> Vec<Constraint> {
        let mut all = self.store.constraints(&self.heap, |_| true);
        all.sort_by_key(|&constraint| self.heap.age(constraint));
        self.numbered(all.into_iter())
    }
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let show = |constraint: &Constraint| self.machine.operators.show(&constraint.term, Style::GOAL).brief();
        let (rule, all) =
            (self.rule().unwrap_or_default(), self.constraints().iter().map(show).collect::<Vec<_>>().join(", "));
        match self.step.kind {
            EventKind::Activate => write!(f, "activate {all}"),
            EventKind::Wake => write!(f, "wake {all}"),
            EventKind::Try => write!(f, "try {rule} with {all}"),
            EventKind::Miss(Miss::NoMatch) => write!(f, "{rule} does not fire: {all} does not match the head"),
            EventKind::Miss(Miss::NoPartner) => write!(f, "{rule} does not fire: {all} has no partner"),
            EventKind::Miss(Miss::GuardFailed) => write!(f, "{rule} does not fire: the guard failed on {all}"),
            EventKind::Miss(Miss::AlreadyFired) => write!(f, "{rule} does not fire: it has already fired on {all}"),
            EventKind::Fire => write!(f, "fire {rule} on {all}"),
            EventKind::Return => write!(f, "return"),
            EventKind::Drop => write!(f, "drop {all}"),
            EventKind::Backtrack => write!(f, "backtrack"),
        }
    }
}
