//! Reading a loaded program.

use super::Program;
use super::mentions::{Mention, mentions};
use crate::compile::Image;
use crate::load::{Callee, Definitions, Key, ModuleId, RuleId};
use crate::plan::{Effect, Effects};
use crate::{lint, syntax};
use chr_parser::{Operators, Place, Rule, Source, Span, Term};
use std::time::Duration;

/// What a goal is, for the analyses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalKind {
    /// The constraint with this number.
    Constraint(u32),
    /// A built-in that ends, has at most one solution, and depends on its arguments alone.
    Function,
    /// A predicate that depends on its arguments alone.
    Pure,
    /// Anything else.
    Opaque,
}

/// A view of a program's rules, sources and plan, for the tools that study it.
#[derive(Clone, Copy)]
pub struct Outline<'p>(pub &'p Program);

impl<'p> Outline<'p> {
    fn definitions(self) -> &'p Definitions {
        &self.0.0.definitions
    }

    fn module(self, rule: Option<usize>) -> ModuleId {
        rule.map_or(self.definitions().main, |rule| self.definitions().rule(RuleId(rule as u32)).module)
    }

    /// Each constraint's indexes and occurrences, as text.
    pub fn describe_plan(self) -> String {
        self.0.0.plan.describe(self.definitions())
    }

    /// The occurrences of the rule numbered `rule`, as text.
    pub fn describe_rule(self, rule: usize) -> String {
        self.0.0.plan.describe_rule(self.definitions(), RuleId(rule as u32))
    }

    /// Every source that was read. A span counts them from one.
    pub fn sources(self) -> &'p [Source] {
        &self.definitions().sources
    }

    /// Each place where the sources name one of the program's own constraints or predicates.
    pub fn mentions(self) -> Vec<Mention> {
        mentions(self.definitions())
    }

    /// The blocks of each procedure, as text.
    pub fn describe_ir(self) -> String {
        let mut listing = String::new();
        Image::whole(self.0.0.definitions.clone(), self.0.0.plan.clone(), Some(&mut listing));
        listing
    }

    /// The operators that goals are read with.
    pub fn operators(self) -> &'p Operators {
        &self.definitions().operators
    }

    /// Each rule with its name.
    pub fn rules(self) -> impl Iterator<Item = (String, &'p Rule)> {
        let program = self.definitions();
        program.rule_ids().map(|rule| (program.rule_name(rule), &program.rule(rule).rule))
    }

    /// The sources that were given to the loader, without those that they load.
    pub fn inputs(self) -> &'p [Source] {
        &self.definitions().inputs
    }

    /// A rule's text as it was written, and its first line.
    pub fn written(self, rule: &Rule) -> Option<(&'p str, usize)> {
        self.definitions().source(rule.span).map(|source| (source.slice(rule.span), source.line(rule.span)))
    }

    /// Where a span of the program is.
    pub fn place(self, span: Span) -> Option<Place> {
        self.definitions().place(span)
    }

    /// The goal of `initialization(Goal, main)`.
    pub fn main_goal(self) -> Option<&'p Term> {
        self.definitions().main_goal.as_ref()
    }

    /// The name of the module of the rule numbered `rule`, or else of the main one.
    pub fn module_of(self, rule: Option<usize>) -> Term {
        self.definitions().module_term(self.module(rule))
    }

    /// What `goal` is in that module.
    pub fn classify(self, rule: Option<usize>, goal: &Term) -> GoalKind {
        let (program, module) = (self.definitions(), self.module(rule));
        match Key::of(module, goal).map(|key| program.resolve(&key)) {
            Some(Callee::Constraint(id)) => GoalKind::Constraint(id.0),
            _ if Effects::new(program).of(module, goal) != Effect::None => GoalKind::Opaque,
            Some(Callee::Primitive(_) | Callee::Inline) if syntax::inner_goals(goal).is_none() => GoalKind::Function,
            _ => GoalKind::Pure,
        }
    }

    /// The clauses of `goal`, if they are static and in that same module.
    pub fn clauses(self, rule: Option<usize>, goal: &Term) -> Option<&'p [chr_parser::Clause]> {
        let key = Key::of(self.module(rule), goal)?;
        match self.definitions().resolve(&key) {
            Callee::Clauses(home, clauses) if home.module == key.module => Some(clauses),
            _ => None,
        }
    }

    /// Whether `goal` calls one of the library's predicates there.
    pub fn is_of_the_library(self, rule: Option<usize>, goal: &Term) -> bool {
        let callee = Key::of(self.module(rule), goal).map(|key| self.definitions().resolve(&key));
        matches!(callee, Some(Callee::Clauses(home, _)) if home.module == ModuleId::SYSTEM)
    }

    /// The name and the arity of each constraint.
    pub fn constraints(self) -> impl Iterator<Item = (String, usize)> {
        self.definitions().constraints.iter().map(|constraint| (constraint.key.name.to_string(), constraint.key.arity))
    }

    /// Whether a goal's name means anything in the main module.
    pub fn is_defined(self, goal: &Term) -> bool {
        Key::of(self.module(None), goal).is_some_and(|key| !matches!(self.definitions().resolve(&key), Callee::Unknown))
    }

    /// The unit and the name of each test.
    pub fn tests(self) -> &'p [(Term, Term)] {
        &self.definitions().tests
    }

    /// The names that a goal can call.
    pub fn callable_names(self) -> Vec<String> {
        lint::callable_names(self.definitions())
    }

    /// The time by the program's clock.
    pub fn now(self) -> Duration {
        (self.0.0.settings.clock)()
    }
}
