//! Numbering procedures, and compiling them one at a time.

use super::builder::{Builder, ENTRY};
use super::code::Fixed;
use super::image::Constants;
use super::ir::{Graph, IndexId, Label, Names, ProcedureId};
use super::{Code, Variant};
use crate::load::{Callee, ConstraintId, Definition, Definitions, Key, ModuleId};
use crate::plan::Plan;
use crate::term::Atoms;
use chr_parser::{Clause, Term};

pub struct Linker<'a> {
    pub(super) program: &'a Definitions,
    pub(super) plan: &'a Plan,
    pub(super) atoms: &'a mut Atoms,
    pub(super) constants: &'a mut Constants,
    code: &'a mut Code,
}

impl<'a> Linker<'a> {
    pub fn new(
        program: &'a Definitions,
        plan: &'a Plan,
        code: &'a mut Code,
        atoms: &'a mut Atoms,
        constants: &'a mut Constants,
    ) -> Linker<'a> {
        Linker { program, plan, atoms, constants, code }
    }

    /// Compiles the user's procedures and all that they call. The graph of each of the former goes to `listing`.
    pub(super) fn link_program(&mut self, listing: Option<&mut String>) {
        let has_clauses = |(key, definition)| matches!(definition, &Definition::Clauses(_)).then_some(key);
        let mut keys: Vec<&Key> = self.program.predicates.iter().filter_map(has_clauses).collect();
        keys.sort();
        keys.into_iter().for_each(|key| _ = self.procedure(key));
        self.compile_all(listing);
    }

    /// Compiles each procedure that has a number and no code.
    pub fn compile_all(&mut self, mut listing: Option<&mut String>) {
        let mut next = ProcedureId(0);
        while let Some(procedure) = self.code.procedures().get(next.0 as usize) {
            if procedure.entry.is_none() {
                let is_own = procedure.key.module != ModuleId::SYSTEM;
                self.compile_and_list(next, listing.as_deref_mut().filter(|_| is_own));
            }
            next.0 += 1;
        }
    }

    /// Numbers the constraints, and compiles the code that the runtime goes to by itself.
    pub(super) fn link_fixed(&mut self) {
        for constraint in &self.program.constraints {
            self.code.declare(constraint.key.clone(), constraint.key.arity + 1, 0);
        }

        let library = |name: &str, arity| Key { module: ModuleId::SYSTEM, name: name.into(), arity };
        let call = self.procedure(&library("call", 1));
        let catch = self.code.declare(library("catch", 3), 3, 0);

        let mut catching = ENTRY;
        let mut graph = Builder::graph(self, 3, |builder| catching = builder.catch_procedure(call));
        graph.finish(&[ENTRY], false);
        let positions = self.code.add(graph, &[(ENTRY, 3)], &self.program.builtins);
        self.code.define(catch, positions[ENTRY.index()]);
        let catching = positions[catching.index()];

        let mut labels = Fixed::default();
        let mut graph = Builder::graph(self, 1, |builder| labels = builder.runtime_routines());
        let entries =
            [(labels.wake, 1), (labels.fail, 0), (labels.proceed, 0), (labels.succeeded, 0), (labels.exhausted, 0)];
        graph.finish(&entries.map(|(label, _)| label), false);
        let positions = self.code.add(graph, &entries, &self.program.builtins);
        let [wake, fail, proceed, succeeded, exhausted] = entries.map(|(label, _)| positions[label.index()]);

        let helpers = ["$control", "$call_by_name", "$attribute_hooks"];
        let [control, dynamic, hooks] = helpers.map(|name| self.procedure(&library(name, 2)));
        self.code.set_fixed(Fixed {
            fail,
            proceed,
            succeeded,
            exhausted,
            wake,
            catching,
            call,
            control,
            dynamic,
            hooks,
        });
        self.compile(call);
    }

    /// Makes every constraint enter the given variant of its code from now on.
    pub fn switch_to(&mut self, variant: Variant) {
        self.code.switch_to(variant, self.plan.constraints.len());
    }

    /// The procedure that is at home at `key`. Its code may come later.
    pub fn procedure(&mut self, key: &Key) -> ProcedureId {
        self.code.find(key).unwrap_or_else(|| {
            let steps = matches!(self.program.resolve(key), Callee::Clauses(..)).into();
            self.code.declare(key.clone(), key.arity, steps)
        })
    }

    pub(super) fn index(&self, constraint: ConstraintId, index: usize) -> IndexId {
        IndexId((self.plan.constraint(constraint).first_index + index) as u32)
    }

    /// Gives the procedure's entry.
    pub fn compile(&mut self, procedure: ProcedureId) -> Label {
        self.compile_and_list(procedure, None)
    }

    fn compile_and_list(&mut self, id: ProcedureId, listing: Option<&mut String>) -> Label {
        let procedure = self.code.procedure(id).clone();
        let mut graph = self.graph(&procedure.key, procedure.parameters);
        graph.finish(&[ENTRY], self.plan.optimisations.short_jumps);

        if let Some(listing) = listing {
            let procedures = self.code.procedures().iter().map(|procedure| &procedure.key).collect();
            let names = Names { program: self.program, procedures, atoms: self.atoms, statics: &self.constants.cells };
            *listing += &format!("{}:\n{}", procedure.key, graph.describe(&names));
        }

        let entry = self.code.add(graph, &[(ENTRY, procedure.parameters)], &self.program.builtins)[ENTRY.index()];
        self.code.define(id, entry);
        entry
    }

    fn graph(&mut self, key: &Key, parameters: usize) -> Graph {
        let (callee, variant) = (self.program.resolve(key), self.code.variant());
        Builder::graph(self, parameters, |builder| match callee {
            Callee::Constraint(constraint) => builder.constraint(constraint, variant),
            Callee::Clauses(home, clauses) => builder.predicate(&home, clauses),
            Callee::Inline if &*key.name == "call" => builder.call_procedure(key.arity),
            // A goal that is otherwise inline gets a procedure when it is called by name.
            _ => {
                let head = Term::compound(key.name.clone(), (0..key.arity).map(|at| Term::var(at.to_string())));
                builder.predicate(key, &[Clause { body: head.clone(), head }]);
            }
        })
    }
}
