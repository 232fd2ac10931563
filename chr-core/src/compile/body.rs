//! Code for goals.

use super::builder::{BACKTRACK, Builder, variable_names};
use super::goal::{Branch, Goal};
use super::{Address, Instruction, Owner, Reg};
use crate::Purity;
use crate::builtins::Primitive;
use crate::load::{Callee, Key, ModuleId};
use crate::syntax::{Accepted, TypeTest};
use chr_parser::{Name, Term, with_stack};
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

    fn finish(&mut self, context: Context) {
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
                is_final.then(|| self.emit(Instruction::Fail));
            }
        }
        self.place(end);
    }

    /// Pushes a choice point. The caller places `alternative`, at a `Resume` of the registers given back.
    fn push_choice(&mut self, alternative: Address) -> super::Regs {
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
    ) -> super::Regs {
        let pinned = self.scope.pinned.len();
        let saved = self.live();
        let level = self.mark();
        self.emit(Instruction::Try { to: alternative });
        let commit = commit(level);
        if matches!(commit, Instruction::EndGuard { .. }) {
            self.emit(Instruction::Fence);
        }
        let cut = if goals.iter().any(Goal::cuts) { self.mark() } else { context.cut };
        self.sequence(goals, Context { is_last: false, on_failure: BACKTRACK, cut, ..context });
        self.emit(commit);
        self.scope.pinned.truncate(pinned);
        saved
    }

    fn simple(&mut self, module: ModuleId, goal: &Term, context: Context) {
        self.site(goal);
        let key = Key::of(module, goal).expect("a simple goal is callable");
        let may_bind = match self.linker.program.resolve(&key) {
            Callee::Constraint(id) => {
                return self.call(self.linker.program.constraint(id).key.clone(), module, goal, context);
            }
            Callee::Clauses(home, _) => return self.call(home, module, goal, context),
            Callee::Primitive(primitive) => self.primitive(primitive, goal.args(), context),
            _ if matches!(&*key.name, "call" | "catch") => {
                return self.call(key.in_module(ModuleId::SYSTEM), module, goal, context);
            }
            _ => self.inline(&key.name, goal.args(), context),
        };
        self.consume(goal);
        if may_bind { self.wake(context.is_last) } else { self.finish(context) }
    }

    pub fn wake(&mut self, is_last: bool) {
        if is_last {
            return self.emit(Instruction::TailWake);
        }
        let saved = self.live();
        self.emit(Instruction::Wake);
        self.emit(Instruction::Resume { saved });
    }

    fn call(&mut self, callee: Key, module: ModuleId, goal: &Term, context: Context) {
        let key = callee.in_module(module);
        let args = self.build_all(&self.qualified_args(&key, goal));
        let args = self.list(&args);
        self.consume(goal);
        let program = self.linker.program;
        let steps = matches!(program.resolve(&key), Callee::Clauses(..)).into();
        // An error in a library predicate is reported at the user's goal, so that goal keeps its frame.
        let keeps_frame = callee.module == ModuleId::SYSTEM
            && !matches!(self.scope.owner, Owner::Library)
            && !matches!(&*callee.name, "call" | "$dynamic_call")
            && program.library.meta_arguments(&callee).is_empty();
        self.linker.calls.push((self.linker.code.here(), callee));
        if context.is_last && !keeps_frame {
            return self.emit(Instruction::TailCall { to: Address::FAIL, args, steps });
        }
        let saved = self.live();
        self.emit(Instruction::Call { to: Address::FAIL, args, steps });
        self.emit(Instruction::Resume { saved });
        self.finish(context);
    }

    /// The arguments of `goal`, with those that are goals marked with the caller's module. The library passes on its
    /// own callers' goals as they are.
    fn qualified_args(&self, key: &Key, goal: &Term) -> Vec<Term> {
        let (program, mut args) = (self.linker.program, goal.args().to_vec());
        for position in program.arguments_to_qualify(key, false) {
            if key.module != ModuleId::SYSTEM || args[position].as_var().is_none() {
                args[position] = Term::compound(":", [program.module_term(key.module), args[position].clone()]);
            }
        }
        args
    }

    /// Tells whether the code may have bound a variable that something waits on.
    pub fn primitive(&mut self, primitive: Primitive, args: &[Term], context: Context) -> bool {
        let args = self.build_all(args);
        let (builtin, args, binds) =
            (self.linker.code.builtins.len() as u32, self.list(&args), primitive.purity() != Purity::Test);
        self.linker.code.builtins.push(primitive);
        if context.is_test() {
            self.emit(Instruction::Test { builtin, fenced: binds, args, to: context.on_failure });
        } else {
            self.emit(Instruction::Builtin { builtin, args });
        }
        binds && !context.is_test()
    }

    /// The same for a goal that has instructions of its own.
    pub fn inline(&mut self, name: &str, args: &[Term], context: Context) -> bool {
        let to = context.on_failure;
        let instruction = match (name, args) {
            ("=", [left, right]) => return self.equate(left, right, context),
            ("is", [result, expression]) => {
                let value = self.evaluate(expression);
                return self.equate_register(value, result, context);
            }
            ("$cut_level", [level]) => return self.equate_register(context.cut, level, context),
            ("$cut", [level]) => Instruction::Cut { level: self.build(level) },
            ("==" | "\\==", [left, right]) => {
                Instruction::Identical { same: name == "==", left: self.build(left), right: self.build(right), to }
            }
            _ => match (TypeTest::named(name), Accepted::arithmetic(name), Accepted::standard_order(name), args) {
                (Some(test), _, _, [term]) => Instruction::Type { test, term: self.build(term), to },
                (_, Some(accepted), _, [left, right]) => {
                    Instruction::Compare { accepted, left: self.operand(left), right: self.operand(right), to }
                }
                (_, _, Some(accepted), [left, right]) => {
                    Instruction::Order { accepted, left: self.build(left), right: self.build(right), to }
                }
                _ => unreachable!("{name} is not an inline goal"),
            },
        };
        self.emit(instruction);
        false
    }

    fn equate(&mut self, left: &Term, right: &Term, context: Context) -> bool {
        // Build the side that has a value already, or that gives a new variable its value.
        let builds_right =
            self.new_variable(left).is_some() || (left.as_var().is_none() && self.new_variable(right).is_none());
        let (built, pattern) = if builds_right { (right, left) } else { (left, right) };
        if context.is_test() && self.new_variable(pattern).is_none() {
            self.equate_in_guard(built, pattern, context);
            return false;
        }
        let register = self.build(built);
        self.equate_register(register, pattern, context)
    }

    fn equate_register(&mut self, register: Reg, pattern: &Term, context: Context) -> bool {
        if context.is_test() && self.new_variable(pattern).is_none() {
            self.unify_in_guard(register, pattern, context);
            return false;
        }
        self.unify_pattern(register, pattern)
    }
}
