//! Copies of terms that live outside the heap, so that backtracking leaves them alone.

use super::{Boxed, Heap, Tag, Word};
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
        Snapshot { root, cells: copier.cells.into() }
    }

    /// Puts a fresh copy of a snapshot on the heap.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Word {
        let mut scan = self.len();
        let offset = (scan as u64 - 1) << 3;
        let moved = |cell: Word| if is_reference(cell) { Word(cell.0 + offset) } else { cell };
        self.cells.0.extend_from_slice(&snapshot.cells);
        while scan < self.len() {
            self[scan] = moved(self[scan]);
            scan += stride(self[scan]);
        }
        moved(snapshot.root)
    }
}
