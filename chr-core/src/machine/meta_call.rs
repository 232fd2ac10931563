//! Calling a goal that is known only at run time.

use super::{Machine, Registers};
use crate::compile::{Address, Code, Reg};
use crate::exception::Exception;
use crate::load::{Callee, Key, ModuleId};
use crate::syntax;
use crate::term::{Atom, Tag, Word};
use chr_parser::Term;

/// The most arguments that a goal built at run time may have.
const MAX_GOAL_ARITY: usize = 1024;

/// How to call one name in one module.
pub struct Target {
    entry: Address,
    steps: u8,
    /// The arguments that must be marked with the module.
    qualified: Vec<usize>,
    /// The goal is a control construct, which the library interprets.
    is_control: bool,
}

pub enum MetaCall {
    /// The arguments are in their registers.
    Ready { entry: Address, arity: usize, steps: u8 },
    /// This procedure must be compiled first.
    Missing(Key),
}

impl Machine {
    /// Takes the `Module:` prefixes off a term.
    pub fn strip_module(&self, mut module: ModuleId, term: Word) -> Result<(ModuleId, Word), Exception> {
        let mut term = self.heap.resolve(term);
        for _ in 0..self.heap.len() {
            if !self.heap.has_functor(term, Word::header(Atom::COLON, 2)) {
                return Ok((module, term));
            }
            module = self.program.definitions.module_named(self.atoms.name(self.atom_of(self.heap.arg(term, 0))?));
            term = self.heap.arg(term, 1);
        }
        Err(Exception::type_error("acyclic_term", self.term(term)))
    }

    pub fn callable(&self, term: Word) -> Result<Word, Exception> {
        match self.heap.callable(term) {
            Some(functor) if functor.arity() > MAX_GOAL_ARITY => {
                Err(Exception::error("representation_error", [Term::atom("max_arity")]))
            }
            None if term.is(Tag::Var) => Err(Exception::instantiation_error()),
            functor => functor.ok_or_else(|| Exception::type_error("callable", self.term(term))),
        }
    }

    pub fn key(&self, module: ModuleId, functor: Word) -> Key {
        Key { module, name: self.atoms.name(functor.name()).clone(), arity: functor.arity() }
    }

    #[inline(never)]
    pub(super) fn meta_call(
        &mut self,
        code: &Code,
        registers: &mut Registers,
        extra: usize,
    ) -> Result<MetaCall, Exception> {
        let (module, goal) = self.strip_module(self.program.definitions.main, registers[Reg(0)])?;
        let own = self.callable(goal)?;
        let (functor, mut arity) = (Word::header(own.name(), own.arity() + extra), own.arity() + extra);
        if !self.callees.contains_key(&(module, functor)) {
            match self.target(code, self.key(module, functor)) {
                Ok(target) => _ = self.callees.insert((module, functor), target),
                Err(missing) => return Ok(MetaCall::Missing(missing)),
            }
        }
        registers.0.copy_within(1..=extra, own.arity());
        for position in 0..own.arity() {
            registers.0[position] = self.heap.arg(goal, position);
        }
        let target = &self.callees[&(module, functor)];
        if target.is_control || !target.qualified.is_empty() {
            let module = Word::atom(self.atoms.intern(&self.program.definitions.modules[module.0 as usize]));
            for &position in &target.qualified {
                registers.0[position] = self.heap.compound(Atom::COLON, &[module, registers.0[position]]);
            }
            if target.is_control {
                let goal = if extra == 0 { goal } else { self.heap.compound(own.name(), &registers.0[..arity]) };
                (registers[Reg(0)], registers[Reg(1)], arity) = (goal, module, 2);
            }
        }
        registers.0[arity] = Word::NONE;
        Ok(MetaCall::Ready { entry: target.entry, arity, steps: target.steps })
    }

    fn target(&self, code: &Code, key: Key) -> Result<Target, Key> {
        let (program, is_control) = (&self.program.definitions, syntax::is_control(&key.name, key.arity));
        let (home, steps) = match program.resolve(&key) {
            _ if is_control => (Key { module: ModuleId::SYSTEM, name: "$control".into(), arity: 2 }, 0),
            Callee::Constraint(constraint) => (program.constraint(constraint).key.clone(), 0),
            Callee::Clauses(home, _) => (home, 1),
            _ => (key.clone(), 0),
        };
        let entry = code.procedures.get(&home).copied().ok_or(home)?;
        Ok(Target { entry, steps, qualified: program.arguments_to_qualify(&key, true), is_control })
    }
}
