//! Code for guards and conditions, which need no choice point as long as they only test.

use super::body::{Context, is_long};
use super::builder::Builder;
use super::goal::{Branch, Goal};
use super::ir::{Instruction, Label, Operand};
use super::scope::variable_names;
use crate::load::{Callee, Key};
use crate::signatures::Purity;
use crate::syntax::{self, Accepted, TypeTest};
use chr_parser::{Syntax, Term, with_stack};
use hashbrown::HashSet;

impl Builder<'_, '_> {
    /// Runs a guard, and goes to `on_failure` with nothing changed unless it holds. Unless it is `fenced`, it may bind
    /// the heads' variables.
    pub fn guard(&mut self, guard: &Goal, body: &Goal, fenced: bool, on_failure: Label) {
        let (goals, is_long) = (guard.conjuncts(), is_long(guard));
        let inlines = self.linker.plan.optimisations.inline_tests && !is_long;
        let is_inline = |goal: &&Goal| {
            self.is_test(goal, fenced) || self.defines_number(goal).is_some() || (fenced && self.is_function(goal))
        };
        let inline = if inlines { goals.iter().take_while(is_inline).count() } else { 0 };
        if inline < goals.len() || !self.bind_nothing(goals, true) {
            self.emit(Instruction::StartGuard);
        }
        if is_long {
            self.make_environment(&[guard, body]);
        }
        self.sequence(&goals[..inline], Context::test(on_failure));
        if inline == goals.len() {
            return;
        }

        let [failed, held] = [(); 2].map(|()| self.new_label());
        self.try_without_choice_point(&goals[inline..], fenced, [held, on_failure]);
        let level = self.mark();
        self.emit(Instruction::Try { resume: failed });
        if fenced {
            self.emit(Instruction::Fence);
        }
        self.opaque_to_cut(&goals[inline..]);
        self.emit(Instruction::EndGuard { level });
        self.emit(Instruction::Jump { to: held });

        self.place_resume(failed);
        self.emit(Instruction::Jump { to: on_failure });
        self.place(held);
    }

    /// Decides goals such as `( integer(X) -> X > 0 ; Slow )` by their first branches, which only test. If a condition does
    /// not hold, it goes on to the code that follows, having changed nothing.
    pub fn try_without_choice_point(&mut self, goals: &[Goal], in_guard: bool, [held, failed]: [Label; 2]) {
        let (mut steps, undecided) = (Vec::new(), self.new_label());
        for goal in goals {
            match goal {
                _ if self.is_test(goal, in_guard) => steps.push((goal, failed)),
                Goal::Any(branches)
                    if let Some(Branch { condition: Some(condition), then, is_soft: false }) = branches.first() =>
                {
                    steps.extend([(condition, undecided), (then, failed)]);
                }
                _ => return,
            }
        }

        let mut has_new_variable = self.scope.has_environment();
        for goal in goals {
            goal.each_term(&mut |term| {
                has_new_variable |= variable_names(term).any(|name| self.scope.value_of(name).is_none())
            });
        }
        if has_new_variable
            || !self.linker.plan.optimisations.inline_tests
            || !steps.iter().all(|(goal, _)| self.is_test(goal, in_guard))
        {
            return;
        }

        for (goal, otherwise) in steps {
            goal.each_term(&mut |term| self.scope.expect(term));
            self.goal(goal, Context::test(otherwise));
        }
        self.emit(Instruction::Jump { to: held });
        self.place(undecided);
    }

    /// Runs tests that may only prune. A comparison waits for the full guard unless it is of small integers.
    pub fn early_tests(&mut self, tests: &[&Term], on_failure: Label) {
        let undecided = self.new_label();
        for test in tests {
            let names = test.variables().into_iter().filter(|_| !syntax::is_harmless_test(test));
            for term in names.filter_map(|name| self.scope.value_of(name)).collect::<Vec<_>>() {
                self.emit(Instruction::Type { test: TypeTest::Small, term, otherwise: undecided });
            }
            self.inline(test.name().unwrap_or_default(), test.args(), Context::test(on_failure));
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
        self.scope
            .new_variable(result)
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
                (Callee::Primitive(primitive), _) => primitive.purity == Purity::Test,
                (Callee::Inline, Some(("=", [left, right]))) => {
                    let is_given =
                        |part: &Term| part.as_var().is_none() || part.is_anonymous() || self.scope.is_matched(part);
                    in_guard
                        && (self.scope.is_matched(left) || self.scope.is_matched(right))
                        && term.subterms().all(is_given)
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
            Callee::Primitive(primitive) => primitive.purity == Purity::Function,
            Callee::Inline => matches!(term.name(), Some("=" | "is")),
            _ => false,
        }
    }

    fn callee(&self, module: crate::load::ModuleId, goal: &Term) -> Callee<'_> {
        Key::of(module, goal).map_or(Callee::Unknown, |key| self.linker.program.resolve(&key))
    }

    /// `=` in a guard. The heads' variables cannot be bound there, so between them it is matching.
    pub fn equate_in_guard(&mut self, left: &Term, right: &Term, context: Context) {
        let is_given = |part: &Term| {
            part.as_var().is_none() || self.scope.is_matched(part) || self.scope.new_variable(part).is_some()
        };
        let sides = [(left, right), (right, left)];
        match sides.into_iter().find(|(term, pattern)| self.scope.is_matched(term) && pattern.subterms().all(is_given))
        {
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

    pub fn unify_in_guard(&mut self, left: Operand, right: &Term, context: Context) {
        let args = [left, self.build(right)].into();
        let builtin = self.linker.program.builtins.get("$unify", 2).expect("it is a standard built-in").id;
        self.emit(Instruction::Builtin { builtin, args, fenced: true, otherwise: context.on_failure });
    }
}
