//! Compiling whatever the procedures so far call, until nothing is missing.

use super::builder::Builder;
use super::{Address, Code, IndexId, Instruction, Instrumentation};
use crate::load::{Callee, ConstraintId, Definition, Definitions, Key};
use crate::plan::Plan;
use crate::term::{Atoms, Heap};
use chr_parser::{Clause, Diagnostic, Term};

pub struct Linker<'a> {
    pub(super) program: &'a Definitions,
    pub(super) plan: &'a Plan,
    pub(super) code: &'a mut Code,
    pub(super) atoms: &'a mut Atoms,
    /// Where ground terms are built once and for all. That is possible only before the heap is in use.
    pub(super) statics: Option<&'a mut Heap>,
    /// The first index of each constraint.
    pub(super) first_indexes: Vec<IndexId>,
    /// Calls whose target is still to be filled in.
    pub(super) calls: Vec<(Address, Key)>,
    pub(super) errors: Vec<Diagnostic>,
}

impl<'a> Linker<'a> {
    pub fn new(program: &'a Definitions, plan: &'a Plan, code: &'a mut Code, atoms: &'a mut Atoms) -> Linker<'a> {
        Linker {
            program,
            plan,
            code,
            atoms,
            statics: None,
            first_indexes: Vec::new(),
            calls: Vec::new(),
            errors: Vec::new(),
        }
    }

    /// Compiles all of the user's program, and the part of the library that it names.
    pub fn link_program(mut self, statics: &'a mut Heap) -> Result<(), Vec<Diagnostic>> {
        self.statics = Some(statics);
        self.code.constraint_entries = self.constraints(Instrumentation::Plain);
        for (constraint, &entry) in self.program.constraints.iter().zip(&self.code.constraint_entries) {
            self.code.procedures.insert(constraint.key.clone(), entry);
        }
        let has_clauses = |(key, definition)| matches!(definition, &Definition::Clauses(_)).then_some(key);
        let mut keys: Vec<&Key> = self.program.predicates.iter().filter_map(has_clauses).collect();
        keys.sort();
        keys.into_iter().for_each(|key| _ = self.procedure(key));
        self.resolve_calls();
        let entries = self.code.constraint_entries.iter().map(|entry| self.code.instructions[entry.0 as usize]);
        self.code.variants.insert(Instrumentation::Plain, entries.collect());
        self.errors.dedup();
        if self.errors.is_empty() { Ok(()) } else { Err(self.errors) }
    }

    /// Compiles one more procedure for a running machine.
    pub fn link_procedure(mut self, key: &Key) -> Address {
        let entry = self.procedure(key);
        self.resolve_calls();
        entry
    }

    /// Makes every constraint enter the given variant of its code from now on.
    pub fn instrument(mut self, instrumentation: Instrumentation) {
        if !self.code.variants.contains_key(&instrumentation) {
            let entries = self.constraints(instrumentation);
            self.resolve_calls();
            self.code
                .variants
                .insert(instrumentation, entries.into_iter().map(|to| Instruction::Jump { to }).collect());
        }
        for (entry, &first) in self.code.constraint_entries.iter().zip(&self.code.variants[&instrumentation]) {
            self.code.instructions[entry.0 as usize] = first;
        }
    }

    fn constraints(&mut self, instrumentation: Instrumentation) -> Vec<Address> {
        let mut count = 0;
        for constraint in &self.plan.constraints {
            self.first_indexes.push(IndexId(count));
            count += constraint.indexes.len() as u32;
        }
        let ids = (0..self.plan.constraints.len() as u32).map(ConstraintId);
        ids.map(|id| Builder::procedure(self, |builder| builder.constraint(id, instrumentation))).collect()
    }

    fn procedure(&mut self, key: &Key) -> Address {
        if let Some(&entry) = self.code.procedures.get(key) {
            return entry;
        }
        let entry = match self.program.resolve(key) {
            _ if &*key.name == "call" => {
                Builder::procedure(self, |builder| builder.emit(Instruction::MetaCall { extra: key.arity as u16 - 1 }))
            }
            _ if &*key.name == "catch" && key.arity == 3 => Address::CATCH,
            Callee::Clauses(home, clauses) => Builder::procedure(self, |builder| builder.predicate(&home, clauses)),
            // A goal that is otherwise inline gets a procedure when it is called by name.
            _ => {
                let head = Term::compound(key.name.clone(), (0..key.arity).map(|at| Term::var(at.to_string())));
                Builder::procedure(self, |builder| builder.predicate(key, &[Clause { body: head.clone(), head }]))
            }
        };
        self.code.procedures.insert(key.clone(), entry);
        entry
    }

    fn resolve_calls(&mut self) {
        while let Some((call, key)) = self.calls.pop() {
            let entry = self.procedure(&key);
            if let Instruction::Call { to, .. } | Instruction::TailCall { to, .. } =
                &mut self.code.instructions[call.0 as usize]
            {
                *to = entry;
            }
        }
    }
}
