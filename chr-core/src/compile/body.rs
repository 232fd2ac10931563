//! Code for control constructs.

use super::builder::{BACKTRACK, Builder, variable_names};
use super::goal::{Branch, Goal};
use super::{Address, Instruction, Reg, Regs};
use chr_parser::{Name, with_stack};
use hashbrown::HashMap;

/// Where a goal stands.
#[derive(Clone, Copy)]
pub struct Context {
    /// The goal is the procedure's last, and returns by itself.
    pub is_last: bool,
    /// Where to go if it fails. Only a goal that leaves nothing to undo may go elsewhere than `BACKTRACK`.
    pub on_failure: Address,
    /// The mark that a cut goes back to.
    pub cut: Reg,
}

impl Context {
    pub fn body(is_last: bool, cut: Reg) -> Context {
        Context { is_last, on_failure: BACKTRACK, cut }
    }

    pub fn is_test(self) -> bool {
        self.on_failure != BACKTRACK
    }
}

impl Builder<'_, '_> {
    pub fn goal(&mut self, goal: &Goal, context: Context) {
        with_stack(|| match goal {
            Goal::Simple(module, term) => self.briefly(|this| this.simple(*module, term, context)),
            Goal::Cut => {
                self.emit(Instruction::Cut { level: context.cut });
                self.finish(context);
            }
            Goal::All(goals) => self.sequence(goals, context),
            Goal::Any(branches) if branches.is_empty() => self.emit(Instruction::Jump { to: context.on_failure }),
            Goal::Any(branches) => {
                self.create_shared_variables(goal);
                self.alternatives(branches, context);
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

    /// A register that holds the present number of choice points, and outlives calls.
    pub fn mark(&mut self) -> Reg {
        let level = self.reserve(1);
        self.emit(Instruction::Mark { level });
        self.scope.pinned.push(level);
        level
    }

    /// A variable that is first met in a branch and used after it must have one register, whichever branch ran.
    fn create_shared_variables(&mut self, goal: &Goal) {
        let (mut names, mut inside) = (Vec::new(), HashMap::<&Name, usize>::new());
        goal.each_term(&mut |term| names.extend(variable_names(term)));
        names.iter().for_each(|name| *inside.entry(name).or_default() += 1);
        for name in names {
            if self.register_of(name).is_none() && self.scope.variables[name].remaining > inside[name] {
                self.fresh_variable(name);
            }
        }
    }

    fn alternatives(&mut self, branches: &[Branch], context: Context) {
        let (end, assigned) = (self.new_label(), self.scope.assigned.len());
        for (position, branch) in branches.iter().enumerate() {
            let is_final = position + 1 == branches.len();
            let next = if is_final && context.is_test() { context.on_failure } else { self.new_label() };
            let as_test = Context { is_last: false, on_failure: next, ..context };
            let (mut saved, mut then) = (None, context);
            match &branch.condition {
                None if is_final => {}
                None if context.is_test() => then = as_test,
                None => saved = Some(self.push_choice(next)),
                Some(condition) if context.is_test() || self.is_condition_inline(condition) => {
                    self.goal(condition, as_test)
                }
                Some(condition) => {
                    saved = Some(self.committed(condition.conjuncts(), next, context, |level| {
                        if branch.is_soft { Instruction::SoftCut { level } } else { Instruction::Cut { level } }
                    }))
                }
            }
            self.goal(&branch.then, then);
            self.unassign(assigned);
            let is_reached = !is_final || (branch.condition.is_some() && !context.is_test());
            if is_reached && !context.is_last {
                self.emit(Instruction::Jump { to: end });
            }
            if is_reached {
                self.place(next);
                saved.into_iter().for_each(|saved| self.emit(Instruction::Resume { saved }));
                if is_final {
                    self.emit(Instruction::Fail);
                }
            }
        }
        self.place(end);
    }

    /// Pushes a choice point. The caller places `alternative`, at a `Resume` of the registers given back.
    fn push_choice(&mut self, alternative: Address) -> Regs {
        self.emit(Instruction::Try { to: alternative });
        self.live()
    }

    /// Runs `goals` under a choice point, then does `commit` with the mark from before it.
    pub fn committed(
        &mut self,
        goals: &[Goal],
        alternative: Address,
        context: Context,
        commit: impl FnOnce(Reg) -> Instruction,
    ) -> Regs {
        let pinned = self.scope.pinned.len();
        let saved = self.live();
        let level = self.reserve(1);
        let commit = commit(level);
        self.emit(Instruction::Attempt {
            level,
            fenced: matches!(commit, Instruction::EndGuard { .. }),
            to: alternative,
        });
        self.scope.pinned.push(level);
        let cut = if goals.iter().any(Goal::cuts) { self.mark() } else { context.cut };
        self.sequence(goals, Context::body(false, cut));
        self.emit(commit);
        self.scope.pinned.truncate(pinned);
        saved
    }
}
