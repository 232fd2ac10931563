//! Terms that are kept beside the run: global variables, and the solutions that `findall/3` collects.

use super::control::{Control, Level};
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

struct Lasting {
    value: Snapshot,
    /// A compound is put on the heap when it is first read. From then on that is the value, and can be changed in place.
    on_heap: Option<Word>,
}

#[derive(Default)]
pub struct Globals {
    /// The variables that backtracking restores, and those that it does not.
    passing: HashMap<Atom, Word>,
    lasting: HashMap<Atom, Lasting>,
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
        let old = self.lasting.insert(name, Lasting { value, on_heap: None });
        self.lasting_bytes -= old.map_or(0, |old| old.value.bytes() + ENTRY_BYTES);
    }

    /// The size of a variable's lasting value.
    pub fn bytes_of(&self, name: Atom) -> Option<usize> {
        self.lasting.get(&name).map(|lasting| lasting.value.bytes())
    }

    pub fn exists(&self, name: Atom) -> bool {
        self.passing.contains_key(&name) || self.lasting.contains_key(&name)
    }

    pub fn get(&mut self, heap: &mut Heap, control: &mut Control, name: Atom) -> Option<Word> {
        if let Some(&value) = self.passing.get(&name) {
            return Some(value);
        }
        let lasting = self.lasting.get_mut(&name)?;
        let value = lasting.on_heap.unwrap_or_else(|| heap.restore(&lasting.value));
        if value.is_compound() && lasting.on_heap.replace(value).is_none() {
            control.freeze_heap(heap);
        }
        Some(value)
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
        let on_heap = self.lasting.values_mut().filter_map(|lasting| lasting.on_heap.as_mut());
        self.passing.values_mut().chain(on_heap).for_each(visit);
    }

    /// Visits the words off the heap that may be atoms or headers.
    pub fn each_name(&self, visit: &mut impl FnMut(Word)) {
        let Globals { passing, lasting, bags, lasting_bytes: _, bag_bytes: _ } = self;
        passing.keys().chain(lasting.keys()).for_each(|&name| visit(Word::atom(name)));
        let snapshots =
            lasting.values().map(|lasting| &lasting.value).chain(bags.iter().flat_map(|bag| &bag.solutions));
        snapshots.flat_map(Snapshot::words).for_each(visit);
    }

    pub fn lasting_bytes(&self) -> usize {
        self.lasting_bytes
    }

    pub fn bytes(&self) -> usize {
        self.lasting_bytes + self.bag_bytes + self.passing.len() * ENTRY_BYTES + size_of_val(&self.bags[..])
    }
}
