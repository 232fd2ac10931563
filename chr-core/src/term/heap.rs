//! The heap, and the trail that undoes changes to it.

use super::buffer::in_whole_pages;
use super::{Atom, Bits, Buffer, Tag, Word};
use crate::meter::Tab;
use std::ops::{Index, IndexMut};

/// A change that backtracking takes back.
#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Undo {
    /// A heap cell held `old`.
    Cell { address: u32, old: Word } = 0,
    /// In an index, the chain for `hash` started with the constraint at `old`, or with none if that is zero.
    Chain { index: u32, hash: u32, old: u32 } = 1,
    /// An index was empty. Later changes to it need no entry until there is a newer choice point.
    Emptied { index: u32, old_stamp: u64 },
    /// A tuple was not in the propagation history.
    Fired { tuple: Word },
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

/// A variable that had attributes and has just been bound.
#[derive(Clone, Copy)]
pub struct Binding {
    pub var: Word,
    pub attributes: Word,
}

#[derive(Clone)]
pub struct Heap {
    pub(super) cells: Buffer<Word>,
    pub(super) trail: Buffer<Undo>,
    /// Cells below this are older than the newest choice point, so changes to them are trailed.
    mark: usize,
    /// The number of that choice point.
    epoch: u64,
    /// Variables below this are older than the running guard, which may not bind them.
    pub(super) floor: usize,
    /// Changes whenever addresses may have lost their meaning, by backtracking or by a collection.
    era: u64,
    /// The bindings whose watchers have yet to be woken.
    pub(super) bound: Buffer<Binding>,
    /// Large terms already found to be ground, as a set and in the order found.
    pub(super) ground: Bits,
    pub(super) ground_log: Vec<u32>,
    pub(super) next_variable_number: i64,
    /// A work list, kept for its capacity.
    pub(super) pending: Vec<(Word, Word)>,
    tab: Tab,
}

/// Where native code finds the fields.
#[cfg(feature = "native")]
impl Heap {
    pub const CELLS: usize = std::mem::offset_of!(Heap, cells);
    pub const TRAIL: usize = std::mem::offset_of!(Heap, trail);
    pub const MARK: usize = std::mem::offset_of!(Heap, mark);
    pub const EPOCH: usize = std::mem::offset_of!(Heap, epoch);
    pub const ERA: usize = std::mem::offset_of!(Heap, era);
    pub const FLOOR: usize = std::mem::offset_of!(Heap, floor);
    pub const TAB: usize = std::mem::offset_of!(Heap, tab);
}

impl Heap {
    pub fn new() -> Heap {
        Heap {
            cells: vec![Word::NONE; Root::Events as usize + 1].into(),
            trail: Buffer::default(),
            mark: 0,
            epoch: 0,
            floor: 0,
            era: 1,
            bound: Buffer::default(),
            ground: Bits::default(),
            ground_log: Vec::new(),
            next_variable_number: 0,
            pending: Vec::new(),
            tab: Tab::default(),
        }
    }

    #[inline(always)]
    pub fn tab(&self) -> &Tab {
        &self.tab
    }

    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.mark
    }

    #[inline(always)]
    pub fn epoch(&self) -> u64 {
        self.epoch
    }

    /// Notes the newest choice point: the length of the heap when it was made, and its number.
    #[inline(always)]
    pub fn protect(&mut self, mark: usize, epoch: u64) {
        self.mark = mark;
        self.epoch = epoch;
    }

    #[inline(always)]
    pub fn floor(&self) -> usize {
        self.floor
    }

    /// Gives the floor that was.
    #[inline(always)]
    pub fn set_floor(&mut self, floor: usize) -> usize {
        std::mem::replace(&mut self.floor, floor)
    }

    pub fn era(&self) -> u64 {
        self.era
    }

    /// Drops the cells from `length` on.
    #[inline(always)]
    pub fn rewind(&mut self, length: usize) {
        self.cells.truncate(length);
        self.bound.truncate(0);
        self.era += 1;
    }

    /// Makes the allocation hold `capacity` cells, unless the system refuses.
    pub fn try_reserve(&mut self, capacity: usize) -> bool {
        self.cells.edit(|cells| {
            if cells.capacity() > 4 * capacity {
                cells.shrink_to(capacity);
            }
            cells.try_reserve_exact(in_whole_pages::<Word>(capacity).saturating_sub(cells.len())).is_ok()
        })
    }

    #[inline(always)]
    pub fn trail(&self) -> &[Undo] {
        self.trail.items()
    }

    #[inline(always)]
    pub fn record(&mut self, change: Undo) {
        self.trail.push(change);
    }

    /// Shortens the trail to `length`, restoring cells, until it comes to another kind of change, which it gives.
    #[inline(always)]
    pub fn restore_cells(&mut self, length: usize) -> Option<Undo> {
        for position in (length..self.trail.len()).rev() {
            match self.trail[position] {
                Undo::Cell { address, old } => self.cells[address as usize] = old,
                other => {
                    self.trail.truncate(position);
                    return Some(other);
                }
            }
        }
        self.trail.truncate(length);
        None
    }

    /// Lets the collector rewrite the trail and the heap together.
    pub fn with_trail<R>(&mut self, work: impl FnOnce(&mut Heap, &mut Vec<Undo>) -> R) -> R {
        let mut trail = std::mem::take(&mut self.trail);
        let result = trail.edit(|trail| work(self, trail));
        self.trail = trail;
        result
    }

    #[inline(always)]
    pub fn has_bindings(&self) -> bool {
        !self.bound.is_empty()
    }

    /// Moves the bindings whose watchers have yet to be woken to `into`.
    #[inline]
    pub fn take_bindings(&mut self, into: &mut Vec<Binding>) {
        into.extend(self.bound.items().iter().copied());
        self.bound.truncate(0);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.cells.items()) + size_of_val(self.trail()) + size_of_val(&self.ground_log[..])
    }

    /// The `length` cells from `start` on.
    #[inline(always)]
    pub fn run(&self, start: usize, length: usize) -> &[Word] {
        self.cells.run(start, length)
    }

    #[inline(always)]
    pub fn extend(&mut self, words: &[Word]) {
        self.cells.extend(words);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    pub fn push(&mut self, word: Word) {
        self.cells.push(word);
    }

    /// Adds `count` cells that hold zero.
    #[inline(always)]
    pub fn grow(&mut self, count: usize) {
        let end = self.len() + count;
        // Most objects are small, and a fixed run of stores is quicker than a loop.
        if count <= 12 {
            self.cells.extend(&[Word::NONE; 12]);
            self.cells.truncate(end);
        } else {
            self.cells.lengthen(end, Word::NONE);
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
            if value.is_value() {
                return value;
            } else if value.is(Tag::Unbound) {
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
        self.cells.extend(&[head, tail]);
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
        self.tab.charge(args.len());
        args.iter().for_each(|&arg| self.push(arg));
        compound
    }

    pub fn list(&mut self, items: &[Word]) -> Word {
        self.tab.charge(items.len());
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
        if term.is_compound() { self.run(term.address() + 1, self.functor(term).arity()) } else { &[] }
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
        self.tab.charge(length);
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
        self.cells.truncate(length);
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
