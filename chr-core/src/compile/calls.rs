//! Code for simple goals: calls, built-ins, and those that have instructions of their own.

use super::body::Context;
use super::builder::Builder;
use super::ir::{Instruction, Operand, Owner, Saved};
use crate::load::{Callee, Key, ModuleId};
use crate::signatures::{Purity, Signature};
use crate::syntax::{Accepted, TypeTest};
use crate::term::Word;
use chr_parser::Term;

impl Builder<'_, '_> {
    pub fn simple(&mut self, module: ModuleId, goal: &Term, context: Context) {
        let key = Key::of(module, goal).expect("a simple goal is callable");
        let may_bind = match self.linker.program.resolve(&key) {
            Callee::Constraint(id) => return self.call(&self.linker.program.constraint(id).key, &key, goal, context),
            Callee::Clauses(home, _) => return self.call(&home, &key, goal, context),
            Callee::Primitive(primitive) => self.primitive(primitive, goal.args(), context),
            _ if matches!(&*key.name, "call" | "catch") => {
                return self.call(&key.in_module(ModuleId::SYSTEM), &key, goal, context);
            }
            // A helper that the library lacks is an error when it is called, like any unknown procedure.
            Callee::Unknown => return self.call(&key, &key, goal, context),
            _ => self.inline(&key.name, goal.args(), context),
        };
        self.scope.consume(goal);
        if may_bind { self.wake(context.is_last) } else { self.finish(context) }
    }

    pub fn wake(&mut self, is_last: bool) {
        if is_last {
            return self.emit(Instruction::TailWake);
        }
        let [resume, after] = [(); 2].map(|()| self.new_label());
        self.emit(Instruction::Wake { resume });
        self.set_aside(resume, [Instruction::Resume { saved: Saved::default() }, Instruction::Jump { to: after }]);
        self.place(after);
    }

    /// Calls the procedure that is at `home`, and that the caller knows by `key`.
    fn call(&mut self, home: &Key, key: &Key, goal: &Term, context: Context) {
        let program = self.linker.program;
        let mut args = self.build_all(&self.qualified_args(key, goal)).into_vec();
        if matches!(program.resolve(key), Callee::Constraint(_)) {
            args.push(Word::NONE.into());
        }
        self.scope.consume(goal);
        let (procedure, args) = (self.linker.procedure(home), args.into());

        // An error in a library predicate is reported at the user's goal, so that goal keeps its frame.
        let keeps_frame = program.is_bundled(home.module)
            && !matches!(self.scope.owner, Owner::Library)
            && !matches!(&*home.name, "call" | "$dynamic_call")
            && program.library.meta_arguments(home).is_empty();
        if context.is_last && !keeps_frame {
            return self.emit(Instruction::TailCall { procedure, args });
        }

        let resume = self.new_label();
        self.emit(Instruction::Call { procedure, args, resume });
        self.place_resume(resume);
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
    fn primitive(&mut self, primitive: Signature, args: &[Term], context: Context) -> bool {
        let args = self.build_all(args);
        let binds = primitive.purity != Purity::Test;
        let fenced = binds && context.is_test();
        self.emit(Instruction::Builtin { builtin: primitive.id, args, fenced, otherwise: context.on_failure });
        binds && !fenced
    }

    /// Like `primitive`, for a goal that has instructions of its own.
    pub fn inline(&mut self, name: &str, args: &[Term], context: Context) -> bool {
        let otherwise = context.on_failure;
        let instruction = match (name, args) {
            ("=", [left, right]) => return self.equate(left, right, context),
            ("is", [result, expression]) => {
                let value = self.evaluate(expression);
                return self.equate_value(value, result, context);
            }
            ("$cut_level", [level]) => return self.equate_value(context.cut_level().into(), level, context),
            ("$cut", [level]) => Instruction::Cut { level: self.build(level) },
            ("==" | "\\==", [left, right]) => Instruction::Identical {
                left: self.build(left),
                right: self.build(right),
                same: name == "==",
                otherwise,
            },
            _ => match (TypeTest::named(name), Accepted::arithmetic(name), Accepted::standard_order(name), args) {
                (Some(test), _, _, [term]) => Instruction::Type { test, term: self.build(term), otherwise },
                (_, Some(accepted), _, [left, right]) => {
                    Instruction::Compare { accepted, left: self.operand(left), right: self.operand(right), otherwise }
                }
                (_, _, Some(accepted), [left, right]) => {
                    Instruction::Order { accepted, left: self.build(left), right: self.build(right), otherwise }
                }
                _ => unreachable!("{name} is not an inline goal"),
            },
        };
        self.emit(instruction);
        false
    }

    fn equate(&mut self, left: &Term, right: &Term, context: Context) -> bool {
        // Build the side that has a value already, or that gives a new variable its value.
        let is_new = |term| self.scope.new_variable(term).is_some();
        let builds_right = is_new(left) || (left.as_var().is_none() && !is_new(right));
        let (built, pattern) = if builds_right { (right, left) } else { (left, right) };
        if context.is_test() && !is_new(pattern) {
            self.equate_in_guard(built, pattern, context);
            return false;
        }
        let value = self.build(built);
        self.equate_value(value, pattern, context)
    }

    fn equate_value(&mut self, value: Operand, pattern: &Term, context: Context) -> bool {
        if context.is_test() && self.scope.new_variable(pattern).is_none() {
            self.unify_in_guard(value, pattern, context);
            return false;
        }
        self.unify_pattern(value, pattern)
    }
}
