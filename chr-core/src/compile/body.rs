//! Code for control constructs.

use super::builder::{BACKTRACK, Builder};
use super::goal::{Branch, Goal};
use super::ir::{Instruction, Label, Out, Part, Reg};
use super::scope::variable_names;
use crate::term::{Atom, Word};
use chr_parser::{Name, Syntax, Term, with_stack};
use hashbrown::{HashMap, HashSet};

/// A body with more goals or more variables than this keeps its variables in an environment.
const LONG_BODY: usize = 256;

/// Where a goal stands.
#[derive(Clone, Copy)]
pub struct Context {
    /// The goal is the procedure's last, and returns by itself.
    pub is_last: bool,
    /// Where to go if it fails. Only a goal that leaves nothing to undo may go elsewhere than `BACKTRACK`.
    pub on_failure: Label,
    /// The mark that a cut goes back to, if there is a cut.
    pub cut: Option<Reg>,
}

impl Context {
    pub fn body(is_last: bool, cut: Option<Reg>) -> Context {
        Context { is_last, on_failure: BACKTRACK, cut }
    }

    pub fn test(on_failure: Label) -> Context {
        Context { is_last: false, on_failure, cut: None }
    }

    pub fn is_test(self) -> bool {
        self.on_failure != BACKTRACK
    }

    pub fn cut_level(self) -> Reg {
        self.cut.expect("a goal that cuts is given a mark")
    }
}

impl Builder<'_, '_> {
    pub fn goal(&mut self, goal: &Goal, context: Context) {
        with_stack(|| match goal {
            Goal::Simple(module, term) => {
                self.fetch_variables(term);
                self.blaming(term, |this| this.simple(*module, term, context));
            }
            Goal::Cut => {
                self.emit(Instruction::Cut { level: context.cut_level().into() });
                self.finish(context);
            }
            Goal::All(goals) => self.sequence(goals, context),
            Goal::Any(branches) if branches.is_empty() => self.emit(Instruction::Jump { to: context.on_failure }),
            Goal::Any(branches) if context.is_test() && self.starts_with_sure_test(&branches[0]) => {
                goal.each_term(&mut |term| self.scope.consume(term));
            }
            Goal::Any(branches) => {
                let shared = if self.scope.has_environment() { Vec::new() } else { self.shared_variables(goal) };
                self.alternatives(branches, &shared, context);
                shared.iter().for_each(|(name, register)| self.scope.assign(name, (*register).into(), false));
            }
        })
    }

    pub fn sequence(&mut self, goals: &[Goal], context: Context) {
        let Some((last, others)) = goals.split_last() else { return self.finish(context) };
        others.iter().for_each(|goal| self.goal(goal, Context { is_last: false, ..context }));
        self.goal(last, context);
    }

    pub fn finish(&mut self, context: Context) {
        if context.is_last {
            self.emit(Instruction::Return);
        }
    }

    /// A register that holds the present number of choice points.
    pub fn mark(&mut self) -> Reg {
        self.compute(|into| Instruction::Mark { into })
    }

    /// Puts the variables of `goals` in an environment, which keeps the code of a long body linear in its length.
    pub fn make_environment(&mut self, goals: &[&Goal]) {
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        for goal in goals {
            goal.each_term(&mut |term| names.extend(variable_names(term).filter(|name| seen.insert(*name))));
        }

        let value = |name: &&Name| self.scope.value_of(name).unwrap_or_else(|| self.new_var().into());
        let args = names.iter().map(value).chain([Word::NIL.into()]).collect();
        let functor = Word::header(Atom::NIL, names.len() + 1);
        let environment = self.compute(|into| Instruction::Make { functor, args, into });
        self.scope.set_environment(environment, &names);
    }

    fn fetch_variables(&mut self, goal: &Term) {
        for name in variable_names(goal) {
            if let Some((from, offset)) = self.scope.place_of(name) {
                let value =
                    self.compute(|into| Instruction::Unpack { from, parts: [Part { offset, into: into.0 }].into() });
                self.scope.assign(name, value.into(), false);
            }
        }
    }

    /// Whether a branch only asks whether a new variable is unbound.
    fn starts_with_sure_test(&self, branch: &Branch) -> bool {
        let (None, Goal::Simple(_, term)) = (&branch.condition, &branch.then) else { return false };
        matches!(term.parts(), Some(("var", [operand])) if self.scope.new_variable(operand).is_some())
    }

    /// A variable that is first met in a branch and used after it must have one register, whichever branch ran.
    fn shared_variables(&mut self, goal: &Goal) -> Vec<(Name, Reg)> {
        let (mut names, mut inside) = (Vec::new(), HashMap::<&Name, usize>::new());
        goal.each_term(&mut |term| names.extend(variable_names(term)));
        names.iter().for_each(|name| *inside.entry(name).or_default() += 1);

        names.retain(|name| {
            inside
                .remove(name)
                .is_some_and(|count| self.scope.value_of(name).is_none() && self.scope.remaining(name) > count)
        });
        names.into_iter().map(|name| (name.clone(), self.scope.new_register())).collect()
    }

    fn alternatives(&mut self, branches: &[Branch], shared: &[(Name, Reg)], context: Context) {
        let end = self.new_label();
        let assigned = self.scope.assigned().len();
        for (position, branch) in branches.iter().enumerate() {
            let is_final = position + 1 == branches.len();
            let [retried, next] = [(); 2].map(|()| self.new_label());
            let (has_choice_point, then) = self.enter_branch(branch, is_final, [retried, next], context);
            self.goal(&branch.then, then);

            for (name, register) in shared {
                let into = Out(*register);
                self.emit(
                    self.scope
                        .value_of(name)
                        .map_or(Instruction::NewVar { into }, |from| Instruction::Move { from, into }),
                );
            }
            self.scope.unassign(assigned);
            self.emit(Instruction::Jump { to: end });

            if has_choice_point {
                self.place_resume(retried);
            }
            self.place(next);
        }
        self.emit(Instruction::Jump { to: context.on_failure });
        self.place(end);
    }

    /// Emits what goes to `next` if the branch is not taken, or backtracks to `retried`. Tells whether it may backtrack, and where the rest
    /// of the branch stands.
    fn enter_branch(
        &mut self,
        branch: &Branch,
        is_final: bool,
        [retried, next]: [Label; 2],
        context: Context,
    ) -> (bool, Context) {
        let as_test = Context { is_last: false, on_failure: next, ..context };
        match &branch.condition {
            None if is_final => (false, context),
            None if context.is_test() => (false, as_test),
            None => {
                self.emit(Instruction::Try { resume: retried });
                (true, context)
            }
            Some(condition) if context.is_test() || self.is_condition_inline(condition) => {
                self.goal(condition, as_test);
                (false, context)
            }
            Some(condition) => {
                let held = self.new_label();
                self.try_without_choice_point(condition.conjuncts(), false, [held, next]);
                let level = self.mark();
                self.emit(Instruction::Try { resume: retried });
                self.opaque_to_cut(condition.conjuncts());
                self.emit(if branch.is_soft {
                    Instruction::SoftCut { level }
                } else {
                    Instruction::Cut { level: level.into() }
                });
                self.place(held);
                (true, context)
            }
        }
    }

    /// Runs goals whose cuts stay among them.
    pub fn opaque_to_cut(&mut self, goals: &[Goal]) {
        let cut = goals.iter().any(Goal::cuts).then(|| self.mark());
        self.sequence(goals, Context::body(false, cut));
    }
}

pub fn is_long(body: &Goal) -> bool {
    let (mut goals, mut names) = (0, HashSet::new());
    body.each_term(&mut |term| {
        goals += 1;
        names.extend(variable_names(term));
    });
    goals > LONG_BODY || (goals > 8 && names.len() > LONG_BODY)
}
