//! Copies of terms that live outside the heap, so that backtracking leaves them alone.

use super::{Boxed, Heap, SEED, Tag, Word, mix};
use hashbrown::HashMap;

/// A term with fresh, unconstrained variables.
#[derive(Clone, Debug)]
pub struct Snapshot {
    root: Word,
    /// Laid out as on the heap. Addresses count from one, so that the first cell can start a list.
    cells: Box<[Word]>,
}

/// A copy that outgrows this starts again, and keeps what the original shares. That also ends it on a cyclic term.
const SMALL_COPY: usize = 256;

impl Snapshot {
    pub fn bytes(&self) -> usize {
        size_of::<Snapshot>() + size_of_val(&*self.cells) + if self.cells.is_empty() { 0 } else { 16 }
    }

    /// The atoms and headers in it, among other words.
    pub fn words(&self) -> impl Iterator<Item = Word> {
        words_among(&self.cells).chain([self.root])
    }

    pub fn root(&self) -> Word {
        self.root
    }
}

/// Reading terms alike on the heap and in a snapshot.
pub trait Outline {
    /// The header of a compound, or a word that equal constants share. A variable has none.
    fn key(&self, term: Word) -> Option<Word>;

    /// A compound's argument, counted from zero and resolved.
    fn part(&self, compound: Word, position: usize) -> Word;
}

impl Outline for Snapshot {
    fn key(&self, term: Word) -> Option<Word> {
        match term.tag() {
            Tag::Struct => Some(self.cells[term.address() - 1]),
            Tag::List => Some(Word::CONS),
            Tag::Boxed => Some(box_key(&self.cells[term.address() - 1..][..=self.cells[term.address() - 1].arity()])),
            _ => term.is_immediate().then_some(term),
        }
    }

    fn part(&self, compound: Word, position: usize) -> Word {
        self.cells[compound.address() + position]
    }
}

impl Outline for Heap {
    fn key(&self, term: Word) -> Option<Word> {
        let term = self.resolve(term);
        match term.tag() {
            Tag::Var => None,
            Tag::Boxed => Some(box_key(self.box_cells(term))),
            _ => Some(self.top(term)),
        }
    }

    fn part(&self, compound: Word, position: usize) -> Word {
        self.arg(compound, position)
    }
}

/// A word that equal boxes share.
fn box_key(cells: &[Word]) -> Word {
    Word(cells.iter().fold(SEED, |hash, cell| mix(hash, cell.0)) & !7)
}

/// The cells that are not raw bits.
fn words_among(mut cells: &[Word]) -> impl Iterator<Item = Word> {
    std::iter::from_fn(move || {
        let word = *cells.first()?;
        cells = &cells[stride(word)..];
        Some(word)
    })
}

struct Copier<'h> {
    heap: &'h Heap,
    cells: Vec<Word>,
    copies: HashMap<Word, Word>,
    shares: bool,
}

impl Copier<'_> {
    /// Copies the top of `term`. Its arguments still point into the heap.
    fn copy_top(&mut self, term: Word) -> Word {
        let term = self.heap.resolve(term);
        if term.is_immediate() {
            return term;
        }
        let copy = term.moved_to(self.cells.len() + 1);
        if term.is(Tag::Var) || self.shares {
            let known = *self.copies.entry(term).or_insert(copy);
            if known != copy {
                return known;
            }
        }
        match term.tag() {
            Tag::Var => self.cells.push(Word::UNBOUND),
            Tag::List => self.cells.extend_from_slice(self.heap.args(term)),
            _ => self.cells.extend_from_slice(self.heap.box_cells(term)),
        }
        copy
    }
}

/// How many cells to step over from `cell` to the next one that is not raw bits.
fn stride(cell: Word) -> usize {
    if Boxed::starts_at(cell) { cell.arity() + 1 } else { 1 }
}

fn is_reference(cell: Word) -> bool {
    cell.is_pointer() && cell != Word::UNBOUND
}

impl Heap {
    pub fn snapshot(&self, term: Word) -> Snapshot {
        let mut copier = Copier { heap: self, cells: Vec::new(), copies: HashMap::new(), shares: false };
        let mut root = copier.copy_top(term);
        let mut scan = 0;
        while let Some(&cell) = copier.cells.get(scan) {
            if is_reference(cell) {
                copier.cells[scan] = copier.copy_top(cell);
            }
            scan += stride(cell);
            if !copier.shares && copier.cells.len() > SMALL_COPY {
                copier = Copier { heap: self, cells: Vec::new(), copies: HashMap::new(), shares: true };
                (root, scan) = (copier.copy_top(term), 0);
            }
        }
        self.tab().charge(copier.cells.len());
        Snapshot { root, cells: copier.cells.into() }
    }

    /// Every cell that is not raw bits.
    pub fn words(&self) -> impl Iterator<Item = Word> {
        words_among(self.cells.items())
    }

    /// Puts a fresh copy of a snapshot on the heap.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Word {
        let mut scan = self.len();
        let offset = (scan as u64 - 1) << 3;
        let moved = |cell: Word| if is_reference(cell) { Word(cell.0 + offset) } else { cell };
        self.tab().charge(snapshot.cells.len());
        self.extend(&snapshot.cells);
        while scan < self.len() {
            self[scan] = moved(self[scan]);
            scan += stride(self[scan]);
        }
        moved(snapshot.root)
    }
}
