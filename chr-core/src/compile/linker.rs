//! Compiling whatever the procedures so far call, until nothing is missing.

use super::builder::{Builder, ENTRY};
use super::code::Fixed;
use super::ir::{Graph, IndexId, Label, Names, ProcedureId};
use super::{Code, Variant};
use crate::load::{Callee, ConstraintId, Definition, Definitions, Key, ModuleId};
use crate::plan::Plan;
use crate::term::{Atoms, Heap};
use chr_parser::{Clause, Term};
use std::sync::{Arc, Mutex, PoisonError};

/// A compiled program: what each of its engines starts from.
pub struct Image {
    pub definitions: Definitions,
    pub plan: Plan,
    pub code: Arc<Code>,
    pub atoms: Atoms,
    /// The program's ground terms. Even reading a heap charges its tab, so threads take turns.
    statics: Mutex<Heap>,
}

impl Image {
    /// Compiles all of the user's program, and the part of the library that it names.
    pub fn new(definitions: Definitions, plan: Plan) -> Image {
        let (mut code, mut atoms, mut statics) = (Code::default(), Atoms::new(), Heap::new());
        Linker::new(&definitions, &plan, &mut code, &mut atoms).link_program(&mut statics, None);
        log::info!("{} rules compiled to {} instructions", definitions.rules.len(), code.len());
        Image { definitions, plan, code: Arc::new(code), atoms, statics: Mutex::new(statics) }
    }

    /// The heap that an engine starts with.
    pub fn new_heap(&self) -> Heap {
        self.statics.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The graph of each of the user's procedures, as text.
    pub fn describe_ir(&self) -> String {
        let (mut code, mut atoms, mut statics, mut text) = (Code::default(), Atoms::new(), Heap::new(), String::new());
        Linker::new(&self.definitions, &self.plan, &mut code, &mut atoms).link_program(&mut statics, Some(&mut text));
        text
    }
}

pub struct Linker<'a> {
    pub(super) program: &'a Definitions,
    pub(super) plan: &'a Plan,
    pub(super) atoms: &'a mut Atoms,
    /// Where ground terms are built once and for all. That is possible only before the heap is in use.
    pub(super) statics: Option<&'a mut Heap>,
    code: &'a mut Code,
    /// The first index of each constraint.
    first_indexes: Vec<IndexId>,
    /// The procedures that are called, and have no code yet.
    missing: Vec<ProcedureId>,
    /// Where the graphs are printed, if anywhere.
    listing: Option<&'a mut String>,
}

impl<'a> Linker<'a> {
    pub fn new(program: &'a Definitions, plan: &'a Plan, code: &'a mut Code, atoms: &'a mut Atoms) -> Linker<'a> {
        let counts = plan.constraints.iter().map(|constraint| constraint.indexes.len() as u32);
        let first_indexes = counts.scan(0, |next, count| Some(IndexId(std::mem::replace(next, *next + count)))).collect();
        Linker { program, plan, atoms, statics: None, code, first_indexes, missing: Vec::new(), listing: None }
    }

    fn link_program(mut self, statics: &'a mut Heap, listing: Option<&'a mut String>) {
        self.statics = Some(statics);
        self.listing = listing;
        for constraint in &self.program.constraints {
            self.code.declare(constraint.key.clone(), constraint.key.arity + 1, 0);
        }
        self.link_fixed();
        self.switch_to(Variant::default());

        let has_clauses = |(key, definition)| matches!(definition, &Definition::Clauses(_)).then_some(key);
        let mut keys: Vec<&Key> = self.program.predicates.iter().filter_map(has_clauses).collect();
        keys.sort();
        for key in keys {
            self.link(key);
        }
    }

    fn link_fixed(&mut self) {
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
        let entries = [(labels.wake, 1), (labels.fail, 0), (labels.proceed, 0), (labels.succeeded, 0), (labels.exhausted, 0)];
        graph.finish(&entries.map(|(label, _)| label), false);
        let positions = self.code.add(graph, &entries, &self.program.builtins);
        let [wake, fail, proceed, succeeded, exhausted] = entries.map(|(label, _)| positions[label.index()]);

        let helpers = ["$control", "$call_by_name", "$attribute_hooks"];
        let [control, dynamic, hooks] = helpers.map(|name| self.procedure(&library(name, 2)));
        self.code.set_fixed(Fixed { fail, proceed, succeeded, exhausted, wake, catching, call, control, dynamic, hooks });
    }

    /// Compiles one more procedure, and all that it calls.
    pub fn link(&mut self, key: &Key) -> ProcedureId {
        let procedure = self.procedure(key);
        self.compile_missing();
        procedure
    }

    /// Makes every constraint enter the given variant of its code from now on.
    pub fn switch_to(&mut self, variant: Variant) {
        if self.code.switch_to(variant) {
            return;
        }
        let count = self.plan.constraints.len() as u32;
        let compile = |id| {
            let parameters = self.code.procedure(ProcedureId(id)).parameters;
            let graph = Builder::graph(self, parameters, |builder| builder.constraint(ConstraintId(id), variant));
            self.add(ProcedureId(id), graph)
        };
        let entries = (0..count).map(compile).collect();
        self.code.add_variant(variant, entries);
        self.code.switch_to(variant);
        self.compile_missing();
    }

    /// The procedure that is at home at `key`. Its code may come later.
    pub(super) fn procedure(&mut self, key: &Key) -> ProcedureId {
        self.code.find(key).unwrap_or_else(|| {
            let steps = matches!(self.program.resolve(key), Callee::Clauses(..)).into();
            let procedure = self.code.declare(key.clone(), key.arity, steps);
            self.missing.push(procedure);
            procedure
        })
    }

    pub(super) fn index(&self, constraint: ConstraintId, index: usize) -> IndexId {
        IndexId(self.first_indexes[constraint.0 as usize].0 + index as u32)
    }

    fn compile_missing(&mut self) {
        while let Some(procedure) = self.missing.pop() {
            let key = self.code.procedure(procedure).key.clone();
            let callee = self.program.resolve(&key);
            let graph = Builder::graph(self, key.arity, |builder| match callee {
                Callee::Clauses(home, clauses) => builder.predicate(&home, clauses),
                Callee::Inline if &*key.name == "call" => builder.call_procedure(key.arity),
                // A goal that is otherwise inline gets a procedure when it is called by name.
                _ => {
                    let head = Term::compound(key.name.clone(), (0..key.arity).map(|at| Term::var(at.to_string())));
                    builder.predicate(&key, &[Clause { body: head.clone(), head }]);
                }
            });
            let entry = self.add(procedure, graph);
            self.code.define(procedure, entry);
        }
    }

    /// Takes a graph through the passes to bytecode, and gives its entry.
    fn add(&mut self, procedure: ProcedureId, mut graph: Graph) -> Label {
        graph.finish(&[ENTRY], self.plan.optimisations.short_jumps);
        let procedure = self.code.procedure(procedure).clone();

        if let (Some(listing), Some(statics)) = (&mut self.listing, &self.statics)
            && procedure.key.module != ModuleId::SYSTEM
        {
            let procedures = self.code.procedures().iter().map(|procedure| &procedure.key).collect();
            let names = Names { program: self.program, procedures, atoms: self.atoms, statics };
            **listing += &format!("{}:\n{}", procedure.key, graph.describe(&names));
        }
        self.code.add(graph, &[(ENTRY, procedure.parameters)], &self.program.builtins)[ENTRY.index()]
    }
}
