//! Dynamic predicates. A call sees the clauses as they were when it began.

use super::Machine;
use super::control::Choice;
use crate::exception::{Exception, indicator};
use crate::load::{Callee, Definition, ModuleId};
use crate::term::{Atom, Snapshot, Tag, Word};
use chr_parser::{Clause, Term};
use hashbrown::HashMap;
use std::collections::{BTreeMap, BTreeSet};

/// About what the tables spend on one clause.
const CLAUSE_BYTES: usize = 128;
/// The key of a clause whose first argument is a variable, or which has none.
const ANY: Word = Word::UNBOUND;

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    /// Only a dynamic predicate will do.
    Call,
    /// `clause/2` may read a static one too.
    Read,
    /// The predicate is made dynamic if it does not exist.
    Modify,
}

struct Stored {
    /// `Head :- Body`.
    clause: Snapshot,
    key: Word,
}

/// A clause's position is its generation, negated if it was added at the front. So positions give the order.
pub struct Predicate {
    pub module: ModuleId,
    pub functor: Word,
    is_static: bool,
    clauses: BTreeMap<i64, Stored>,
    by_key: BTreeSet<(Word, i64)>,
    /// Retracted clauses that a running call must still see, each with the generation that removed it.
    retracted: BTreeMap<i64, (Stored, i64)>,
    last_retraction: i64,
    /// The level and number of the oldest choice point that will read on.
    reader: Option<(usize, u64)>,
}

#[derive(Default)]
pub struct Database {
    pub predicates: Vec<Predicate>,
    numbers: HashMap<(ModuleId, Word), usize>,
    pub generation: i64,
    pub bytes: usize,
}

impl Predicate {
    /// The first clause after `position` that a call of `generation` with this key sees.
    fn next(&self, key: Word, generation: i64, position: i64) -> Option<i64> {
        let later = position.max(-generation - 1) + 1..generation + 1;
        let with_key = |key| self.by_key.range((key, later.start)..(key, later.end)).next().map(|entry| entry.1);
        let present = match key {
            ANY => self.clauses.range(later.clone()).next().map(|(&position, _)| position),
            _ => with_key(key).into_iter().chain(with_key(ANY)).min(),
        };
        if self.last_retraction <= generation {
            return present;
        }
        let mut retracted = self.retracted.range(later.start..present.unwrap_or(later.end));
        retracted.find(|(_, (_, removed))| *removed > generation).map(|(&position, _)| position).or(present)
    }

    fn is_being_read(&self, choices: &[Choice]) -> bool {
        self.reader.is_some_and(|(level, epoch)| choices.get(level).is_some_and(|choice| choice.epoch == epoch))
    }
}

impl Machine {
    pub(super) fn assert_initial_clauses(&mut self) {
        let program = self.program.clone();
        for (key, definition) in &program.definitions.predicates {
            if let Definition::Dynamic(clauses) = definition {
                let functor = Word::header(self.atoms.intern(&key.name), key.arity);
                self.add_predicate(key.module, functor, clauses, false);
            }
        }
    }

    fn add_predicate(&mut self, module: ModuleId, functor: Word, initial: &[Clause], is_static: bool) -> usize {
        let (number, (clauses, by_key, retracted)) = (self.database.predicates.len(), Default::default());
        let predicate =
            Predicate { module, functor, is_static, clauses, by_key, retracted, last_retraction: 0, reader: None };
        self.database.bytes += size_of::<Predicate>();
        self.database.predicates.push(predicate);
        self.database.numbers.insert((module, functor), number);
        for Clause { head, body } in initial {
            let top = self.heap.len();
            let clause = self.heap.import_fresh(&mut self.atoms, &Term::compound(":-", [head.clone(), body.clone()]));
            self.assert(number, self.heap.arg(clause, 0), self.heap.arg(clause, 1), true);
            self.heap.cells.0.truncate(top);
        }
        number
    }

    /// The number of the predicate that `functor` means in `module`, if the database has it.
    pub fn predicate(&mut self, module: ModuleId, functor: Word, access: Access) -> Result<Option<usize>, Exception> {
        // The library keeps its own facts under names like '$record', whichever module it is working for.
        let module = if self.atoms.name(functor.name()).starts_with('$') { ModuleId::USER } else { module };
        let known = |machine: &Machine, module| machine.database.numbers.get(&(module, functor)).copied();
        if let Some(number) = known(self, module).filter(|&number| !self.database.predicates[number].is_static) {
            return Ok(Some(number));
        }
        let (program, key) = (self.program.clone(), self.key(module, functor));
        let refusal = || {
            let (action, kind) =
                if access == Access::Modify { ("modify", "static_procedure") } else { ("access", "private_procedure") };
            Exception::error(
                "permission_error",
                [Term::atom(action), Term::atom(kind), indicator(&key.name, key.arity)],
            )
        };
        let number = match known(self, module).ok_or_else(|| program.definitions.resolve(&key)) {
            Ok(number) => Some(number),
            Err(Callee::Dynamic(home)) => known(self, home),
            Err(Callee::Unknown) => known(self, ModuleId::USER)
                .or_else(|| (access == Access::Modify).then(|| self.add_predicate(module, functor, &[], false))),
            Err(Callee::Clauses(_, clauses)) if access == Access::Read => {
                Some(self.add_predicate(module, functor, clauses, true))
            }
            Err(_) => return Err(refusal()),
        };
        if access == Access::Modify && number.is_some_and(|number| self.database.predicates[number].is_static) {
            Err(refusal())
        } else {
            Ok(number)
        }
    }

    fn clause_key(&self, head: Word) -> Word {
        match self.heap.args(head).first().map(|&first| self.heap.resolve(first)) {
            Some(boxed) if boxed.is(Tag::Boxed) => Word(self.heap.hash(0, boxed) & !7),
            Some(first) if !first.is(Tag::Var) => self.top(first),
            _ => ANY,
        }
    }

    pub fn assert(&mut self, predicate: usize, head: Word, body: Word, at_end: bool) {
        let clause = self.heap.compound(Atom::NECK, &[head, body]);
        let (stored, database) =
            (Stored { clause: self.heap.snapshot(clause), key: self.clause_key(head) }, &mut self.database);
        database.generation += 1;
        database.bytes += stored.clause.bytes() + CLAUSE_BYTES;
        let (predicate, position) =
            (&mut database.predicates[predicate], if at_end { database.generation } else { -database.generation });
        predicate.by_key.insert((stored.key, position));
        predicate.clauses.insert(position, stored);
    }

    /// The position of the next clause that may unify with `head`.
    pub fn next_clause(&self, predicate: usize, head: Word, generation: i64, after: i64) -> Option<i64> {
        self.database.predicates.get(predicate)?.next(self.clause_key(head), generation, after.min(generation))
    }

    /// A fresh copy of a clause, as `Head :- Body`.
    pub fn fetch_clause(&mut self, predicate: usize, position: i64) -> Option<Word> {
        let predicate = self.database.predicates.get(predicate)?;
        let stored = predicate.clauses.get(&position).or_else(|| Some(&predicate.retracted.get(&position)?.0))?;
        Some(self.heap.restore(&stored.clause))
    }

    /// Notes that the newest choice point will go on reading `predicate`.
    pub fn note_reader(&mut self, predicate: usize) {
        if let Some(predicate) =
            self.database.predicates.get_mut(predicate).filter(|known| !known.is_being_read(&self.choices))
        {
            predicate.reader = Some((self.choices.len() - 1, self.store.epoch));
        }
    }

    /// Removes a clause, unless it has been removed.
    pub fn retract(&mut self, predicate: usize, position: i64) -> Option<()> {
        let Database { predicates, generation, bytes, .. } = &mut self.database;
        let predicate = predicates.get_mut(predicate)?;
        let stored = predicate.clauses.remove(&position)?;
        predicate.by_key.remove(&(stored.key, position));
        *generation += 1;
        predicate.last_retraction = *generation;
        predicate.retracted.insert(position, (stored, *generation));
        if !predicate.is_being_read(&self.choices) {
            let freed = std::mem::take(&mut predicate.retracted).into_values();
            *bytes -= freed.map(|(stored, _)| stored.clause.bytes() + CLAUSE_BYTES).sum::<usize>();
        }
        Some(())
    }
}
