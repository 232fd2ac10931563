//! The steps of a run, as an observer sees them.

use super::State;
use crate::load::RuleId;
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
    /// Which of the rule's heads a try is for.
    pub head: Option<usize>,
    pub constraints: Vec<Word>,
    pub variables: Vec<(Name, Word)>,
}

impl Step {
    pub fn new(kind: EventKind, rule: Option<RuleId>, constraints: Vec<Word>) -> Step {
        Step { kind, rule, head: None, constraints, variables: Vec::new() }
    }
}

/// One step of a run. Terms are built only when they are asked for.
pub struct Event<'run> {
    pub(crate) state: &'run State,
    pub(crate) step: Step,
}

impl Event<'_> {
    /// What happens.
    pub fn kind(&self) -> EventKind {
        self.step.kind
    }

    /// The name of the rule concerned; for one without, `rule` and its number.
    pub fn rule(&self) -> Option<String> {
        Some(self.state.program.definitions.rule_name(self.step.rule?))
    }

    /// The constraints concerned: one for each head if all heads matched, or else the active one.
    pub fn constraints(&self) -> Vec<Constraint> {
        Constraint::all_of(self.state, self.step.constraints.iter().copied())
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
        Constraint::stored(self.state)
    }

    /// The position of the rule concerned among the program's rules, from 0.
    pub fn rule_number(&self) -> Option<usize> {
        Some(self.step.rule?.0 as usize)
    }

    /// The values that a firing gives the rule's variables.
    pub fn substitution(&self) -> Vec<(String, Term)> {
        let mut exporter = self.state.variables.naming(self.state.whole_exporter());
        self.step.variables.iter().map(|(name, value)| (name.to_string(), exporter.export(*value))).collect()
    }

    /// The bindings of the goal's variables so far.
    pub fn bindings(&self) -> Vec<(String, Term)> {
        self.state.variables.bindings(&mut self.state.variables.naming(self.state.whole_exporter()))
    }

    /// The output that has been captured and not yet taken.
    pub fn output(&self) -> &str {
        self.state.host.streams.collected().unwrap_or_default()
    }

    /// The number, from 1, of the firing that this is or whose body is running; 0 in the goal itself.
    pub fn firing(&self) -> u64 {
        self.state.heap[Root::Firing as usize].value() as u64
    }

    fn fired(&self, removed: bool) -> Vec<Constraint> {
        let rule = self.step.rule.filter(|_| self.step.kind == EventKind::Fire);
        let heads = rule.iter().flat_map(|&rule| &self.state.program.definitions.rule(rule).rule.heads);
        let matched = heads.zip(&self.step.constraints).filter(|(head, _)| head.removed == removed);
        Constraint::all_of(self.state, matched.map(|(_, &constraint)| constraint))
    }

    /// For a try at a rule with several heads: which one it is for.
    fn describe_head(&self) -> Option<String> {
        let heads = &self.state.program.definitions.rule(self.step.rule?).rule.heads;
        let position = self.step.head.filter(|_| heads.len() > 1)?;
        let head = self.state.operators.show(&heads[position].term, Style::GOAL).brief();
        Some(format!(" as head {}, {head}", position + 1))
    }
}

impl Constraint {
    fn all_of(state: &State, constraints: impl Iterator<Item = Word>) -> Vec<Constraint> {
        let mut exporter = state.variables.naming(state.whole_exporter());
        let export = |constraint| Constraint {
            id: state.heap.age(constraint),
            term: state.store.export(&state.heap, &state.atoms, &mut exporter, constraint),
        };
        constraints.map(export).collect()
    }

    /// The whole store, the oldest constraint first.
    pub(crate) fn stored(state: &State) -> Vec<Constraint> {
        let mut all: Vec<Word> =
            state.store.kinds().flat_map(|kind| state.store.of_kind(&state.heap, kind, |_| true)).collect();
        all.sort_by_key(|&constraint| state.heap.age(constraint));
        Constraint::all_of(state, all.into_iter())
    }
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let show = |constraint: &Constraint| self.state.operators.show(&constraint.term, Style::GOAL).brief();
        let (rule, all) =
            (self.rule().unwrap_or_default(), self.constraints().iter().map(show).collect::<Vec<_>>().join(", "));
        match self.step.kind {
            EventKind::Activate => write!(f, "activate {all}"),
            EventKind::Wake => write!(f, "wake {all}"),
            EventKind::Try => write!(f, "try {rule} with {all}{}", self.describe_head().unwrap_or_default()),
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
