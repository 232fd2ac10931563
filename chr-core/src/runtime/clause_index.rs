//! The clauses of a predicate in the database, with the indexes that its calls have asked for.

use super::clause_keys::{Basis, INDEXED_ARGUMENTS, head_of};
use crate::term::{Heap, Outline, Snapshot, Word};
use hashbrown::HashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// About what an index spends on one clause.
const INDEX_BYTES: usize = 128;
/// With no more candidates than this, another index is not worth making.
const FEW_CANDIDATES: usize = 8;
/// The most indexes on parts that one predicate gets.
const MOST_ON_PARTS: usize = 6;

/// Positions give the order of the clauses.
pub type Position = i64;

/// The top of each argument of a call, where it is bound.
type Tops = [Option<Word>; INDEXED_ARGUMENTS];

/// The position and the top of each argument that is bound.
fn bound_tops(tops: &Tops) -> impl Iterator<Item = (usize, Word)> {
    tops.iter().enumerate().filter_map(|(argument, top)| Some((argument, (*top)?)))
}

#[derive(Default)]
pub struct Clauses {
    /// Each is `Head :- Body`.
    all: BTreeMap<Position, Snapshot>,
    /// One is made when a call could use it, and has many candidates otherwise.
    indexes: Vec<Index>,
}

struct Index {
    basis: Basis,
    /// The clauses that have no key are under `None`, and are candidates for every call.
    positions: HashMap<Option<Word>, Positions>,
}

/// The best way found so far to list the candidates for a call.
struct Route {
    /// An index, and the call's key in it.
    through: Option<(usize, Word)>,
    candidates: usize,
    work: usize,
}

impl Clauses {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn get(&self, position: Position) -> Option<&Snapshot> {
        self.all.get(&position)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Snapshot> {
        self.all.values()
    }

    #[cfg(test)]
    pub fn bases(&self) -> impl Iterator<Item = &Basis> {
        self.indexes.iter().map(|index| &index.basis)
    }

    pub fn index_bytes(&self) -> usize {
        self.all.len() * self.indexes.len() * INDEX_BYTES
    }

    pub fn insert(&mut self, position: Position, clause: Snapshot) {
        self.indexes.iter_mut().for_each(|index| index.file(position, &clause, &mut 0));
        self.all.insert(position, clause);
    }

    pub fn remove(&mut self, position: Position) -> Option<Snapshot> {
        let clause = self.all.remove(&position)?;
        for Index { basis, positions } in &mut self.indexes {
            let key = basis.key(&clause, head_of(&clause), &mut 0);
            if positions.get_mut(&key).is_some_and(|positions| positions.remove(position)) {
                positions.remove(&key);
            }
        }
        Some(clause)
    }

    /// The first clause within `range` that may unify with `head`.
    pub fn first(&mut self, heap: &Heap, head: Word, range: Range<Position>) -> Option<Position> {
        let tops: Tops = std::array::from_fn(|position| heap.key(*heap.args(head).get(position)?));
        let bound = tops.iter().flatten().count();
        let mut route = Route { through: None, candidates: self.all.len(), work: 0 };
        self.try_tops(&tops, &mut route);
        if route.is_long() && (bound > 1 || heap.args(head).iter().any(|&arg| heap.resolve(arg).is_compound())) {
            self.try_parts(heap, head, range.clone(), &mut route);
        }
        heap.tab().charge(route.work);

        let suits = |clause: &Snapshot| {
            heap.tab().charge(2);
            let own_top = |argument| clause.key(clause.part(head_of(clause), argument));
            bound_tops(&tops).all(|(argument, top)| own_top(argument).is_none_or(|own| own == top))
        };
        let Some((index, key)) = route.through.map(|(number, key)| (&self.indexes[number], key)) else {
            return self.all.range(range).find(|(_, clause)| suits(clause)).map(|(&position, _)| position);
        };

        let is_sure = bound == 1 && matches!(index.basis, Basis::Top(_));
        let first_with =
            |key, range| index.positions.get(&key)?.first_within(range, |at| is_sure || suits(&self.all[at]));
        let exact = first_with(Some(key), range.clone());
        first_with(None, range.start..exact.unwrap_or(range.end)).or(exact)
    }

    fn try_tops(&mut self, tops: &Tops, route: &mut Route) {
        for (argument, top) in bound_tops(tops) {
            if route.is_long() {
                let number = self.index_on(Basis::Top(argument), &mut route.work);
                route.consider(number, &self.indexes[number], top);
            }
        }
    }

    /// Tries the indexes on parts. If none will do, the next candidate shows which parts might.
    fn try_parts(&mut self, heap: &Heap, head: Word, range: Range<Position>, route: &mut Route) {
        let try_index = |number, index: &Index, route: &mut Route| {
            if let Some(key) = index.basis.key(heap, head, &mut route.work) {
                route.consider(number, index, key);
            }
        };
        let on_parts = self.indexes.iter().enumerate().filter(|(_, index)| matches!(index.basis, Basis::Parts(_)));
        on_parts.clone().for_each(|(number, index)| try_index(number, index, route));
        if !route.is_long() || on_parts.count() >= MOST_ON_PARTS {
            return;
        }

        let sample = self.next_on(route, range);
        if let Some(basis) = sample.and_then(|clause| Basis::shared(heap, head, clause, &mut route.work)) {
            let number = self.index_on(basis, &mut route.work);
            try_index(number, &self.indexes[number], route);
        }
    }

    fn next_on(&self, route: &Route, range: Range<Position>) -> Option<&Snapshot> {
        match route.through {
            Some((number, key)) => {
                self.get(self.indexes[number].positions.get(&Some(key))?.first_within(range, |_| true)?)
            }
            None => self.all.range(range).next().map(|(_, clause)| clause),
        }
    }

    /// Makes the index if need be.
    fn index_on(&mut self, basis: Basis, work: &mut usize) -> usize {
        self.indexes.iter().position(|index| index.basis == basis).unwrap_or_else(|| {
            let mut index = Index { basis, positions: HashMap::new() };
            self.all.iter().for_each(|(&position, clause)| index.file(position, clause, work));
            *work += self.all.len() * 8;
            self.indexes.push(index);
            self.indexes.len() - 1
        })
    }
}

impl Route {
    fn is_long(&self) -> bool {
        self.candidates > FEW_CANDIDATES
    }

    fn consider(&mut self, number: usize, index: &Index, key: Word) {
        let count = |key| index.positions.get(&key).map_or(0, Positions::len);
        let candidates = count(Some(key)) + count(None);
        if candidates < self.candidates {
            (self.through, self.candidates) = (Some((number, key)), candidates);
        }
    }
}

impl Index {
    fn file(&mut self, position: Position, clause: &Snapshot, work: &mut usize) {
        let add = |positions: &mut Positions| match positions {
            Positions::One(only) => *positions = Positions::Many([*only, position].into()),
            Positions::Many(all) => _ = all.insert(position),
        };
        let key = self.basis.key(clause, head_of(clause), work);
        self.positions.entry(key).and_modify(add).or_insert(Positions::One(position));
    }
}

/// Most keys have one clause, which needs no tree.
enum Positions {
    One(Position),
    Many(BTreeSet<Position>),
}

impl Positions {
    fn len(&self) -> usize {
        if let Positions::Many(all) = self { all.len() } else { 1 }
    }

    fn first_within(&self, range: Range<Position>, suits: impl Fn(&Position) -> bool) -> Option<Position> {
        match self {
            Positions::One(only) => Some(*only).filter(|only| range.contains(only) && suits(only)),
            Positions::Many(all) => all.range(range).copied().find(suits),
        }
    }

    /// Tells whether none is left.
    fn remove(&mut self, position: Position) -> bool {
        match self {
            Positions::One(only) => *only == position,
            Positions::Many(all) => all.remove(&position) && all.is_empty(),
        }
    }
}
