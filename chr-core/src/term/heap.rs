//! The heap, and the trail that undoes changes to it.

use super::{Atom, Bits, Tag, Unchecked, Word};
use std::ops::{Index, IndexMut};

/// A change that backtracking takes back.
#[derive(Clone, Copy, Debug)]
pub enum Undo {
    /// A heap cell held `old`.
    Cell { address: u32, old: Word },
    /// In an index, the chain for `hash` started with `old`.
    Chain { index: u32, hash: Word, old: Word },
    /// An index was empty. Later changes to it need no entry until there is a newer choice point.
    Emptied { index: u32, old_stamp: u64 },
    /// A tuple was not in the propagation history.
    Fired { hash: u64, tuple: Word },
    /// A global variable held `old`; `UNBOUND` if it had no value.
    Global { name: Atom, old: Word },
    /// Only this many terms were known to be ground.
    Ground { count: u32 },
}

/// Counters that backtracking restores. They are the first cells of the heap; no object has the address zero.
#[derive(Clone, Copy)]
pub enum Root {
    StoreSize = 1,
    /// The number of the firing whose body is running, when observed.
    Firing,
    /// How many observed events led to the present state.
    Events,
}

#[derive(Clone)]
pub struct Heap {
    pub cells: Unchecked<Word>,
    pub trail: Vec<Undo>,
    /// Cells below this are older than the newest choice point, so changes to them are trailed.
    pub mark: usize,
    /// Variables below this are older than the running guard, which may not bind them.
    pub floor: usize,
    /// Changes whenever addresses may have lost their meaning, by backtracking or by a collection.
    pub era: u64,
    /// Each bound variable that had attributes, with them, until the machine wakes what waits on it.
    pub bound: Vec<(Word, Word)>,
    /// Large terms already found to be ground, as a set and in the order found.
    pub(super) ground: Bits,
    pub(super) ground_log: Vec<u32>,
    pub(super) next_variable_number: i64,
    /// A work list, kept for its capacity.
    pub(super) pending: Vec<(Word, Word)>,
}

impl Heap {
    pub fn new() -> Heap {
        Heap {
            cells: Unchecked(vec![Word::NONE; Root::Events as usize + 1]),
            trail: Vec::new(),
            mark: 0,
            floor: 0,
            era: 1,
            bound: Vec::new(),
            ground: Bits::default(),
            ground_log: Vec::new(),
            next_variable_number: 0,
            pending: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.cells.0.len()
    }

    #[inline(always)]
    pub fn push(&mut self, word: Word) {
        self.cells.0.push(word);
    }

    /// Adds `count` cells that hold zero.
    #[inline(always)]
    pub fn grow(&mut self, count: usize) {
        let end = self.len() + count;
        // Most objects are small, and a fixed run of stores is quicker than a loop.
        if count <= 12 {
            self.cells.0.extend_from_slice(&[Word::NONE; 12]);
            self.cells.0.truncate(end);
        } else {
            self.cells.0.resize(end, Word::NONE);
        }
    }

    /// Overwrites a cell so that backtracking restores it.
    #[inline(always)]
    pub fn set(&mut self, address: usize, word: Word) {
        if address < self.mark {
            self.trail_cell(address);
        }
        self[address] = word;
    }

    #[inline]
    fn trail_cell(&mut self, address: usize) {
        self.trail.push(Undo::Cell { address: address as u32, old: self[address] });
    }

    /// Follows bindings, to a term that is not a bound variable.
    #[inline(always)]
    pub fn resolve(&self, mut word: Word) -> Word {
        while word.is(Tag::Var) {
            let value = self[word.address()];
            if value.is(Tag::Unbound) {
                break;
            }
            word = value;
        }
        word
    }

    #[inline(always)]
    pub fn new_var(&mut self) -> Word {
        let var = Word::pointer(Tag::Var, self.len());
        self.push(Word::UNBOUND);
        var
    }

    #[inline(always)]
    pub fn cons(&mut self, head: Word, tail: Word) -> Word {
        let list = Word::pointer(Tag::List, self.len() - 1);
        self.cells.0.extend_from_slice(&[head, tail]);
        list
    }

    /// Starts a compound, whose arguments the caller pushes next.
    #[inline(always)]
    pub fn open_compound(&mut self, functor: Word) -> Word {
        if functor == Word::CONS {
            return Word::pointer(Tag::List, self.len() - 1);
        }
        self.push(functor);
        Word::pointer(Tag::Struct, self.len() - 1)
    }

    /// `name` applied to `args`; with no arguments, an atom.
    pub fn compound(&mut self, name: Atom, args: &[Word]) -> Word {
        if args.is_empty() {
            return Word::atom(name);
        }
        let compound = self.open_compound(Word::header(name, args.len()));
        self.cells.0.extend_from_slice(args);
        compound
    }

    pub fn list(&mut self, items: &[Word]) -> Word {
        items.iter().rfold(Word::NIL, |tail, &head| self.cons(head, tail))
    }

    /// The header of a compound.
    #[inline(always)]
    pub fn functor(&self, compound: Word) -> Word {
        if compound.is(Tag::List) { Word::CONS } else { self[compound.address()] }
    }

    /// The header of a compound, or that of an atom with arity zero.
    pub fn callable(&self, term: Word) -> Option<Word> {
        if term.is_compound() { Some(self.functor(term)) } else { Some(Word::header(term.as_atom()?, 0)) }
    }

    /// Whether a resolved term is a compound with this header.
    #[inline(always)]
    pub fn has_functor(&self, term: Word, functor: Word) -> bool {
        term.is_compound() && self.functor(term) == functor
    }

    /// A compound's argument, counted from zero and resolved.
    #[inline(always)]
    pub fn arg(&self, compound: Word, position: usize) -> Word {
        self.resolve(self[compound.address() + 1 + position])
    }

    /// The arguments of a resolved term, themselves unresolved; none unless it is a compound.
    #[inline]
    pub fn args(&self, term: Word) -> &[Word] {
        if term.is_compound() { &self.cells.0[term.address() + 1..][..self.functor(term).arity()] } else { &[] }
    }

    /// Visits the resolved elements of a list, and gives its tail. The tail of a cyclic list is a list cell.
    pub fn walk_list(&self, list: Word, mut visit: impl FnMut(Word)) -> Word {
        let (mut rest, mut length) = (self.resolve(list), 0usize);
        // Brent's algorithm: a cycle comes back to a landmark that moves ever more rarely.
        let mut landmark = Word::NONE;
        while rest.is(Tag::List) && rest != landmark {
            length += 1;
            if length.is_power_of_two() {
                landmark = rest;
            }
            visit(self.arg(rest, 0));
            rest = self.arg(rest, 1);
        }
        rest
    }

    /// Runs `attempt`, which may only bind and build, and takes back what it did. The trail from the given position on
    /// shows the attempt what it has bound.
    pub fn tentatively<R>(&mut self, attempt: impl FnOnce(&mut Heap, usize) -> R) -> R {
        let (mark, trail, bound, length) = (self.mark, self.trail.len(), self.bound.len(), self.len());
        self.mark = length;
        let result = attempt(self, trail);
        while self.trail.len() > trail {
            match self.trail.pop() {
                Some(Undo::Cell { address, old }) => self[address as usize] = old,
                Some(Undo::Ground { count }) => self.forget_ground(count as usize),
                _ => debug_assert!(false, "a tentative change touches the store"),
            }
        }
        self.cells.0.truncate(length);
        self.bound.truncate(bound);
        self.mark = mark;
        result
    }
}

impl Index<usize> for Heap {
    type Output = Word;

    #[inline(always)]
    fn index(&self, address: usize) -> &Word {
        &self.cells[address]
    }
}

impl IndexMut<usize> for Heap {
    #[inline(always)]
    fn index_mut(&mut self, address: usize) -> &mut Word {
        &mut self.cells[address]
    }
}
