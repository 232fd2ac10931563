//! Marking what is live on the heap, and sliding it down.
//!
//! **Invariant.** Sliding keeps the order of cells, which choice points and the standard order of variables rely on.

use crate::term::{Bits, Boxed, Heap, Tag, Word};

pub struct Marker {
    /// The cells below this are the program's constants. They refer only to each other, and never move.
    statics: usize,
    live: Bits,
    /// Marked runs of cells whose contents are still to be marked.
    pending: Vec<(u32, u32)>,
}

impl Marker {
    pub fn new(statics: usize, heap: &Heap) -> Marker {
        let mut live = Bits::default();
        live.cover(heap.len());
        Marker { statics, live, pending: Vec::new() }
    }

    /// Keeps a compound, without looking at its arguments.
    pub fn keep(&mut self, heap: &Heap, compound: Word) {
        self.live.insert_run(compound.address(), heap.args(compound).len() + 1);
    }

    /// Marks what `word` points to, and gives the cells there whose contents are still to be marked.
    #[inline(always)]
    fn visit(&mut self, heap: &Heap, word: Word) -> Option<(u32, u32)> {
        let first = word.first_cell();
        if !word.is_pointer() || first < self.statics || self.live.contains(first) {
            return None;
        }
        let (header, length) = match word.tag() {
            Tag::Var => (0, 1),
            Tag::List => (0, 2),
            _ => (1, heap[first].arity() + 1),
        };
        self.live.insert_run(first, length);
        (!word.is(Tag::Boxed)).then_some(((first + header) as u32, (first + length) as u32))
    }

    pub fn mark(&mut self, heap: &mut Heap, root: Word) {
        // The top of the stack is kept apart, so that following a single pointer never touches the stack.
        let mut top = self.visit(heap, root);
        while let Some((start, end)) = top.take().or_else(|| self.pending.pop()) {
            for cell in (start as usize..end as usize).rev() {
                let mut word = heap[cell];
                if word.is_immediate() {
                    continue;
                }
                // A binding that no backtracking can undo without dropping the variable needs no cell of its own.
                while word.is(Tag::Var) && word.address() >= heap.mark() && !heap[word.address()].is(Tag::Unbound) {
                    word = heap[word.address()];
                    heap[cell] = word;
                }
                if let Some(run) = self.visit(heap, word) {
                    self.pending.extend(top.replace(run));
                }
            }
        }
    }

    /// How many cells are live, the constants included.
    pub fn count(&self) -> usize {
        self.statics + self.live.blocks.iter().map(|block| block.count_ones() as usize).sum::<usize>()
    }

    pub fn is_live(&self, cell: usize) -> bool {
        cell < self.statics || self.live.contains(cell)
    }
}

/// Where each live cell is going.
pub struct Slide {
    statics: usize,
    /// The first cell that is not live. Those before it stay where they are.
    first_gap: usize,
    live: Bits,
    /// The new address of the first live cell of each block of `live`.
    block_starts: Vec<u32>,
}

impl Slide {
    pub fn new(Marker { statics, live, .. }: Marker) -> Slide {
        let starts = live
            .blocks
            .iter()
            .scan(statics as u32, |next, block| Some(std::mem::replace(next, *next + block.count_ones())));
        Slide { statics, first_gap: live.first_absent(statics), block_starts: starts.collect(), live }
    }

    #[inline(always)]
    pub fn cell(&self, cell: usize) -> usize {
        if cell < self.first_gap {
            return cell;
        }
        let before = self.live.blocks[cell / 64] & ((1 << (cell % 64)) - 1);
        (self.block_starts[cell / 64] + before.count_ones()) as usize
    }

    #[inline(always)]
    pub fn word(&self, word: Word) -> Word {
        if word.is_pointer() { word.moved_to(self.cell(word.first_cell())) } else { word }
    }

    pub fn compact(&self, heap: &mut Heap) {
        let (mut end, mut raw_cells) = (self.statics, 0);
        self.live.for_each(|cell| {
            let word = heap[cell];
            if raw_cells > 0 {
                (heap[end], raw_cells) = (word, raw_cells - 1);
            } else {
                (heap[end], raw_cells) = (self.word(word), if Boxed::starts_at(word) { word.arity() } else { 0 });
            }
            end += 1;
        });
        heap.protect(self.cell(heap.mark()), heap.epoch());
        heap.set_floor(self.cell(heap.floor()));
        heap.rewind(end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Number;
    use crate::term::Atom;

    #[test]
    fn garbage_goes_and_the_rest_keeps_its_shape_and_order() {
        let mut heap = Heap::new();
        let statics = heap.len();
        let older = heap.new_var();
        heap.list(&[Word::NIL; 100]);
        // These bits would read as a pointer.
        let float = heap.new_number(&Number::Float(f64::from_bits(Word::pointer(Tag::Struct, 150).0)));
        let younger = heap.new_var();
        let root = heap.compound(Atom::PLUS, &[younger, float, older]);
        let bits = heap.box_cells(float).to_vec();

        let mut marker = Marker::new(statics, &heap);
        marker.mark(&mut heap, root);
        let slide = Slide::new(marker);
        slide.compact(&mut heap);

        let root = slide.word(root);
        assert_eq!(heap.len(), statics + 8);
        assert!(heap.arg(root, 2) < heap.arg(root, 0));
        assert_eq!(heap.box_cells(heap.arg(root, 1)), bits);
    }
}
