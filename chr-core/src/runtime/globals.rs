//! Terms that are kept beside the run: global variables, and the solutions that `findall/3` collects.

use super::Level;
use crate::term::{Atom, Heap, Snapshot, Undo, Word};
use hashbrown::HashMap;

/// About what a table spends on a global variable.
const ENTRY_BYTES: usize = 48;

/// The solutions that one `findall` has collected so far.
struct Bag {
    /// The number of choice points when it was opened, so that an exception can close it.
    level: Level,
    solutions: Vec<Snapshot>,
}

#[derive(Default)]
pub struct Globals {
    /// The variables that backtracking restores, and those that it does not.
    passing: HashMap<Atom, Word>,
    lasting: HashMap<Atom, Snapshot>,
    lasting_bytes: usize,
    bags: Vec<Bag>,
    bag_bytes: usize,
}

impl Globals {
    pub fn set(&mut self, heap: &mut Heap, name: Atom, value: Word) {
        let old = self.passing.insert(name, value).unwrap_or(Word::UNBOUND);
        heap.record(Undo::Global { name, old });
    }

    /// Takes back a `set`.
    pub fn restore(&mut self, name: Atom, old: Word) {
        if old == Word::UNBOUND {
            self.passing.remove(&name);
        } else {
            self.passing.insert(name, old);
        }
    }

    pub fn set_lasting(&mut self, name: Atom, value: Snapshot) {
        self.passing.remove(&name);
        self.lasting_bytes += value.bytes() + ENTRY_BYTES;
        self.lasting_bytes -= self.lasting.insert(name, value).map_or(0, |old| old.bytes() + ENTRY_BYTES);
    }

    /// The size of a variable's lasting value.
    pub fn bytes_of(&self, name: Atom) -> Option<usize> {
        self.lasting.get(&name).map(Snapshot::bytes)
    }

    pub fn exists(&self, name: Atom) -> bool {
        self.passing.contains_key(&name) || self.lasting.contains_key(&name)
    }

    pub fn get(&self, heap: &mut Heap, name: Atom) -> Option<Word> {
        self.passing.get(&name).copied().or_else(|| Some(heap.restore(self.lasting.get(&name)?)))
    }

    /// Gives the new bag's number.
    pub fn open_bag(&mut self, level: Level) -> usize {
        self.bags.push(Bag { level, solutions: Vec::new() });
        self.bags.len() - 1
    }

    pub fn add_solution(&mut self, bag: usize, solution: Snapshot) {
        if let Some(bag) = self.bags.get_mut(bag) {
            self.bag_bytes += solution.bytes();
            bag.solutions.push(solution);
        }
    }

    /// The solutions in the newest bag.
    pub fn close_bag(&mut self) -> Vec<Snapshot> {
        let solutions = self.bags.pop().map(|bag| bag.solutions).unwrap_or_default();
        self.bag_bytes -= solutions.iter().map(Snapshot::bytes).sum::<usize>();
        solutions
    }

    /// Drops the bags of the `findall`s that were abandoned along with the choice point at `level`.
    pub fn close_bags_above(&mut self, level: Level) {
        while self.bags.last().is_some_and(|bag| bag.level > level) {
            self.close_bag();
        }
    }

    pub fn each_root(&mut self, visit: &mut impl FnMut(&mut Word)) {
        self.passing.values_mut().for_each(visit);
    }

    /// Visits the words off the heap that may be atoms or headers.
    pub fn each_name(&self, visit: &mut impl FnMut(Word)) {
        let Globals { passing, lasting, bags, lasting_bytes: _, bag_bytes: _ } = self;
        passing.keys().chain(lasting.keys()).for_each(|&name| visit(Word::atom(name)));
        let snapshots = lasting.values().chain(bags.iter().flat_map(|bag| &bag.solutions));
        snapshots.flat_map(Snapshot::words).for_each(visit);
    }

    pub fn lasting_bytes(&self) -> usize {
        self.lasting_bytes
    }

    pub fn bytes(&self) -> usize {
        self.lasting_bytes + self.bag_bytes + self.passing.len() * ENTRY_BYTES + size_of_val(&self.bags[..])
    }
}
