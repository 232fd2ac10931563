//! Code for simple goals: calls, built-ins, and those that have instructions of their own.

use super::body::Context;
use super::builder::Builder;
use super::{Address, Instruction, Owner, Reg};
use crate::Purity;
use crate::builtins::Primitive;
use crate::load::{Callee, Key, ModuleId};
use crate::syntax::{Accepted, TypeTest};
use chr_parser::Term;

impl Builder<'_, '_> {
    pub fn simple(&mut self, module: ModuleId, goal: &Term, context: Context) {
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
        let binds = primitive.purity() != Purity::Test;
        let (builtin, args) = (self.builtin(primitive), self.list(&args));
        if context.is_test() {
            self.emit(Instruction::Test { builtin, fenced: binds, args, to: context.on_failure });
        } else {
            self.emit(Instruction::Builtin { builtin, args });
        }
        binds && !context.is_test()
    }

    /// The number by which an instruction calls `primitive`.
    pub fn builtin(&mut self, primitive: Primitive) -> u32 {
        self.linker.code.builtins.push(primitive);
        self.linker.code.builtins.len() as u32 - 1
    }

    /// Like `primitive`, for a goal that has instructions of its own.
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
