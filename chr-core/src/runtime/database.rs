//! Dynamic predicates, and copies of the static ones that are read or looked up.
//!
//! **Invariant.** A call sees the clauses as they were when it began. Each change starts a new generation, and a
//! retracted clause is kept for as long as a choice point may go on reading its predicate.

use super::Level;
use super::clause_index::{Clauses, Position};
use super::control::Control;
use crate::exception::{Exception, indicator};
use crate::load::{Callee, Definition, Definitions, Key, ModuleId};
use crate::term::{Atom, Atoms, Heap, Snapshot, Word};
use chr_parser::{Clause, Term};
use hashbrown::HashMap;
use std::collections::BTreeMap;

/// About what the tables spend on one clause.
const CLAUSE_BYTES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    /// Only a dynamic predicate will do.
    Call,
    /// `clause/2` may read a static one too.
    Read,
    /// The predicate is made dynamic if it does not exist.
    Modify,
}

#[derive(Clone, Copy)]
pub struct PredicateId(pub usize);

struct Predicate {
    module: ModuleId,
    functor: Word,
    is_static: bool,
    /// A clause's position is its generation, negated if it was added at the front. Static ones are numbered from 1.
    clauses: Clauses,
    /// Retracted clauses that a running call must still see, each with the generation that removed it.
    retracted: BTreeMap<Position, (Snapshot, i64)>,
    last_retraction: i64,
    /// The level and number of the oldest choice point that will read on.
    reader: Option<(Level, u64)>,
}

impl Predicate {
    fn is_being_read(&self, control: &Control) -> bool {
        self.reader.is_some_and(|(level, epoch)| control.is_open(level, epoch))
    }

    /// Frees the retracted clauses, unless they may be read. Gives their size.
    fn purge(&mut self, control: &Control) -> usize {
        if self.retracted.is_empty() || self.is_being_read(control) {
            return 0;
        }
        std::mem::take(&mut self.retracted).into_values().map(|(clause, _)| clause.bytes() + CLAUSE_BYTES).sum()
    }
}

#[derive(Default)]
pub struct Database {
    predicates: Vec<Predicate>,
    numbers: HashMap<(ModuleId, Word), PredicateId>,
    generation: i64,
    bytes: usize,
}

impl Database {
    /// With the clauses that the program's dynamic predicates start with.
    pub fn new(program: &Definitions, heap: &mut Heap, atoms: &mut Atoms) -> Database {
        let mut database = Database::default();
        for (key, definition) in &program.predicates {
            if let Definition::Dynamic(clauses) = definition {
                let predicate = database.add(key.module, Word::header(atoms.intern(&key.name), key.arity), false);
                database.fill(predicate, clauses, heap, atoms);
            }
        }
        database
    }

    fn add(&mut self, module: ModuleId, functor: Word, is_static: bool) -> PredicateId {
        let id = PredicateId(self.predicates.len());
        self.predicates.push(Predicate {
            module,
            functor,
            is_static,
            clauses: Clauses::default(),
            retracted: BTreeMap::new(),
            last_retraction: 0,
            reader: None,
        });
        self.numbers.insert((module, functor), id);
        self.bytes += 2 * size_of::<Predicate>();
        id
    }

    fn fill(&mut self, predicate: PredicateId, clauses: &[Clause], heap: &mut Heap, atoms: &mut Atoms) {
        for Clause { head, body } in clauses {
            let clause = Term::compound(":-", [head.clone(), body.clone()]);
            let copy = heap.tentatively(|heap, _| {
                let clause = heap.import_fresh(atoms, &clause);
                heap.snapshot(clause)
            });
            self.assert(predicate, copy, true);
        }
    }

    /// The predicate that `functor` means in `module`, if the database has it.
    pub fn find(
        &mut self,
        (program, heap, atoms): (&Definitions, &mut Heap, &mut Atoms),
        (module, functor): (ModuleId, Word),
        access: Access,
    ) -> Result<Option<PredicateId>, Exception> {
        // The library keeps its own facts under names like '$record', whichever module it is working for.
        let name = atoms.name(functor.name());
        let module = if name.starts_with('$') { ModuleId::USER } else { module };
        let known = |database: &Database, module| database.numbers.get(&(module, functor)).copied();
        if let Some(found) = known(self, module).filter(|found| !self.predicates[found.0].is_static) {
            return Ok(Some(found));
        }

        let key = Key { module, name: name.clone(), arity: functor.arity() };
        let refusal = || match access {
            Access::Modify => {
                Exception::permission_error("modify", "static_procedure", indicator(&key.name, key.arity))
            }
            _ => Exception::permission_error("access", "private_procedure", indicator(&key.name, key.arity)),
        };
        let found = match known(self, module).ok_or_else(|| program.resolve(&key)) {
            Ok(found) => Some(found),
            Err(Callee::Dynamic(home)) => known(self, home),
            Err(Callee::Unknown) => known(self, program.imports.get(&key).map_or(ModuleId::USER, |home| home.module))
                .or_else(|| (access == Access::Modify).then(|| self.add(module, functor, false))),
            Err(Callee::Clauses(_, clauses)) if access == Access::Read => {
                let copy = self.add(module, functor, true);
                self.fill(copy, clauses, heap, atoms);
                Some(copy)
            }
            Err(_) => return Err(refusal()),
        };
        let is_static = found.is_some_and(|found| self.predicates[found.0].is_static);
        if access == Access::Modify && is_static { Err(refusal()) } else { Ok(found) }
    }

    pub fn generation(&self) -> i64 {
        self.generation
    }

    pub fn module_of(&self, predicate: PredicateId) -> ModuleId {
        self.predicates[predicate.0].module
    }

    /// The module and the header of each predicate.
    pub fn all(&self) -> impl Iterator<Item = (ModuleId, Word)> {
        self.predicates.iter().map(|predicate| (predicate.module, predicate.functor))
    }

    /// Adds a copy of `Head :- Body`.
    pub fn assert(&mut self, predicate: PredicateId, clause: Snapshot, at_end: bool) {
        let predicate = &mut self.predicates[predicate.0];
        self.generation += 1;
        self.bytes += clause.bytes() + CLAUSE_BYTES;

        let position = if predicate.is_static { predicate.clauses.len() as i64 + 1 } else { self.generation };
        self.bytes -= predicate.clauses.index_bytes();
        predicate.clauses.insert(if at_end { position } else { -position }, clause);
        self.bytes += predicate.clauses.index_bytes();
    }

    /// The first clause after `after` that a call of this generation sees, and that may unify with `head`.
    pub fn next(
        &mut self,
        heap: &Heap,
        predicate: PredicateId,
        head: Word,
        generation: i64,
        after: i64,
    ) -> Option<i64> {
        let predicate =
            self.predicates.get_mut(predicate.0).filter(|known| heap.callable(head) == Some(known.functor))?;
        let later = after.clamp(-generation - 1, generation) + 1..generation + 1;
        self.bytes -= predicate.clauses.index_bytes();
        let present = predicate.clauses.first(heap, head, later.clone());
        self.bytes += predicate.clauses.index_bytes();
        if predicate.last_retraction <= generation {
            return present;
        }
        let mut retracted = predicate.retracted.range(later.start..present.unwrap_or(later.end));
        let seen = retracted.find(|(_, (_, removed))| {
            heap.tab().charge(1);
            *removed > generation
        });
        seen.map(|(&position, _)| position).or(present)
    }

    pub fn clause(&self, predicate: PredicateId, position: i64) -> Option<&Snapshot> {
        let predicate = self.predicates.get(predicate.0)?;
        predicate.clauses.get(position).or_else(|| Some(&predicate.retracted.get(&position)?.0))
    }

    /// Notes that the newest choice point will go on reading `predicate`.
    pub fn note_reader(&mut self, control: &Control, predicate: PredicateId) {
        if let Some(predicate) = self.predicates.get_mut(predicate.0).filter(|known| !known.is_being_read(control)) {
            let newest = Level(control.level().0 - 1);
            predicate.reader = Some((newest, control.choice(newest).epoch));
        }
    }

    /// Removes a clause, unless it has been removed.
    pub fn retract(&mut self, control: &Control, predicate: PredicateId, position: i64) -> Option<()> {
        let predicate = self.predicates.get_mut(predicate.0)?;
        let index_bytes = predicate.clauses.index_bytes();
        let clause = predicate.clauses.remove(position)?;

        self.generation += 1;
        predicate.last_retraction = self.generation;
        self.bytes -= index_bytes - predicate.clauses.index_bytes() + predicate.purge(control);
        if predicate.is_being_read(control) {
            predicate.retracted.insert(position, (clause, self.generation));
        } else {
            self.bytes -= clause.bytes() + CLAUSE_BYTES;
        }
        Some(())
    }

    /// Frees the retracted clauses that nothing can read any more.
    pub fn purge(&mut self, control: &Control) {
        self.bytes -= self.predicates.iter_mut().map(|predicate| predicate.purge(control)).sum::<usize>();
    }

    /// Visits the words that may be atoms or headers.
    pub fn each_name(&self, visit: &mut impl FnMut(Word)) {
        for predicate in &self.predicates {
            visit(predicate.functor);
            let clauses = predicate.clauses.iter().chain(predicate.retracted.values().map(|(clause, _)| clause));
            clauses.flat_map(Snapshot::words).for_each(&mut *visit);
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

/// A copy of a clause, as the database keeps it.
pub fn stored_form(heap: &mut Heap, head: Word, body: Word) -> Snapshot {
    let clause = heap.compound(Atom::NECK, &[head, body]);
    heap.snapshot(clause)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::clause_keys::Basis;

    #[test]
    fn a_call_finds_clauses_by_any_argument_and_sees_no_later_ones() {
        let (mut heap, mut database) = (Heap::new(), Database::default());
        let predicate = database.add(ModuleId::USER, Word::header(Atom::PLUS, 2), false);
        let mut add = |database: &mut Database, number: i64| {
            let head = heap.compound(Atom::PLUS, &[Word::int(number), Word::int(number % 10)]);
            database.assert(predicate, stored_form(&mut heap, head, Word::atom(Atom::TRUE)), true);
        };
        (1..=30).for_each(|number| add(&mut database, number));
        let generation = database.generation();
        add(&mut database, 37);

        let any = heap.new_var();
        let head = heap.compound(Atom::PLUS, &[any, Word::int(7)]);
        let next = |&after: &i64| database.next(&heap, predicate, head, generation, after);
        assert_eq!(std::iter::successors(Some(0), next).collect::<Vec<_>>(), [0, 7, 17, 27]);
        assert!(database.predicates[0].clauses.bases().eq([&Basis::Top(1)]));
    }
}
