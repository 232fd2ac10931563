//! Code for guards and conditions, which need no choice point as long as they only test.

use super::body::Context;
use super::builder::Builder;
use super::goal::Goal;
use super::{Address, Instruction, Reg};
use crate::Purity;
use crate::builtins;
use crate::load::{Callee, Key};
use crate::syntax::{self, Accepted, TypeTest};
use chr_parser::{Term, TermExt, with_stack};
use hashbrown::HashSet;

impl Builder<'_, '_> {
    /// Runs a guard, and goes to `on_failure` with nothing changed unless it holds.
    pub fn guard(&mut self, guard: &Goal, on_failure: Address) {
        let goals = guard.conjuncts();
        let inlines = self.linker.plan.optimisations.inline_tests;
        let inline =
            goals.iter().take_while(|goal| inlines && (self.is_test(goal, true) || self.is_function(goal))).count();
        if inline < goals.len() || !self.bind_nothing(goals, true) {
            self.emit(Instruction::StartGuard);
        }
        let context = Context { is_last: false, on_failure, cut: Reg(0) };
        self.sequence(&goals[..inline], context);
        if inline < goals.len() {
            let (failed, held) = (self.new_label(), self.new_label());
            let saved = self.committed(&goals[inline..], failed, context, |level| Instruction::EndGuard { level });
            self.emit(Instruction::Jump { to: held });
            self.place(failed);
            self.emit(Instruction::Resume { saved });
            self.emit(Instruction::Jump { to: on_failure });
            self.place(held);
        }
    }

    /// Runs tests that may only prune. A comparison waits for the full guard unless it is of small integers.
    pub fn early_tests(&mut self, tests: &[&Term], on_failure: Address) {
        let undecided = self.new_label();
        for test in tests {
            let names = test.variables().into_iter().filter(|_| !syntax::is_harmless_test(test));
            for term in names.filter_map(|name| self.register_of(name)).collect::<Vec<_>>() {
                self.emit(Instruction::Type { test: TypeTest::Small, term, to: undecided });
            }
            let context = Context { is_last: false, on_failure, cut: Reg(0) };
            self.briefly(|this| this.inline(test.name().unwrap_or_default(), test.args(), context));
        }
        self.place(undecided);
    }

    /// Whether the condition of an if-then-else binds nothing that would have to be undone.
    pub fn is_condition_inline(&self, condition: &Goal) -> bool {
        self.linker.plan.optimisations.inline_tests && self.bind_nothing(condition.conjuncts(), false)
    }

    fn bind_nothing(&self, goals: &[Goal], in_guard: bool) -> bool {
        let mut mentioned = HashSet::new();
        goals.iter().all(|goal| {
            let is_inline =
                self.is_test(goal, in_guard) || self.defines_number(goal).is_some_and(|name| !mentioned.contains(name));
            goal.each_term(&mut |term| mentioned.extend(term.variable_occurrences()));
            is_inline
        })
    }

    /// The variable that `goal` gives its first value with `is`.
    fn defines_number<'g>(&self, goal: &'g Goal) -> Option<&'g str> {
        let Goal::Simple(_, term) = goal else { return None };
        let Some(("is", [result, expression])) = term.parts() else { return None };
        self.new_variable(result)
            .map(|name| &**name)
            .filter(|name| expression.variable_occurrences().all(|other| other != *name))
    }

    fn is_test(&self, goal: &Goal, in_guard: bool) -> bool {
        with_stack(|| match goal {
            Goal::Cut => false,
            Goal::All(goals) => goals.iter().all(|goal| self.is_test(goal, in_guard)),
            Goal::Any(branches) => branches
                .iter()
                .all(|branch| branch.condition.iter().chain([&branch.then]).all(|goal| self.is_test(goal, in_guard))),
            Goal::Simple(module, term) => match (self.callee(*module, term), term.parts()) {
                (Callee::Primitive(primitive), _) => primitive.purity() == Purity::Test,
                (Callee::Inline, Some(("=", [left, right]))) => {
                    let is_given =
                        |part: &Term| part.as_var().is_none() || part.is_anonymous() || self.is_matched(part);
                    in_guard && (self.is_matched(left) || self.is_matched(right)) && term.subterms().all(is_given)
                }
                (Callee::Inline, Some((name, _))) => {
                    syntax::is_harmless_test(term) || Accepted::arithmetic(name).is_some()
                }
                _ => false,
            },
        })
    }

    /// Whether `goal` has at most one solution, and changes nothing but by binding.
    fn is_function(&self, goal: &Goal) -> bool {
        let Goal::Simple(module, term) = goal else { return false };
        match self.callee(*module, term) {
            Callee::Primitive(primitive) => primitive.purity() == Purity::Function,
            Callee::Inline => matches!(term.name(), Some("=" | "is")),
            _ => false,
        }
    }

    fn callee(&self, module: crate::load::ModuleId, goal: &Term) -> Callee<'_> {
        Key::of(module, goal).map_or(Callee::Unknown, |key| self.linker.program.resolve(&key))
    }

    fn is_matched(&self, term: &Term) -> bool {
        let variable = term.as_var().and_then(|name| self.scope.variables.get(name));
        variable.is_some_and(|variable| variable.register.is_some() && variable.is_matched)
    }

    /// `=` in a guard. The heads' variables cannot be bound there, so between them it is matching.
    pub fn equate_in_guard(&mut self, left: &Term, right: &Term, context: Context) {
        let is_given =
            |part: &Term| part.as_var().is_none() || self.is_matched(part) || self.new_variable(part).is_some();
        let sides = [(left, right), (right, left)];
        match sides.into_iter().find(|(term, pattern)| self.is_matched(term) && pattern.subterms().all(is_given)) {
            Some((term, pattern)) => {
                let term = self.build(term);
                self.match_pattern(term, pattern, context.on_failure);
            }
            None => {
                let left = self.build(left);
                self.unify_in_guard(left, right, context);
            }
        }
    }

    pub fn unify_in_guard(&mut self, left: Reg, right: &Term, context: Context) {
        let right = self.build(right);
        let (builtin, args) = (self.builtin(builtins::UNIFY), self.list(&[left, right]));
        self.emit(Instruction::Test { builtin, fenced: true, args, to: context.on_failure });
    }
}
