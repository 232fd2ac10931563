//! The garbage collector. It marks, then slides what is live down the heap.
//!
//! Sliding keeps the order of cells, which choice points and the standard order of variables rely on.

use super::Machine;
use crate::compile::Code;
use crate::term::{Bits, Boxed, Heap, Tag, Undo, Word};

struct Marker {
    /// The cells below this are the program's constants. They refer only to each other, and never move.
    statics: usize,
    live: Bits,
    /// Marked runs of cells whose contents are still to be marked.
    pending: Vec<(u32, u32)>,
}

impl Marker {
    #[inline(always)]
    fn visit(&mut self, heap: &Heap, word: Word) {
        let first = word.first_cell();
        if !word.is_pointer() || first < self.statics || self.live.contains(first) {
            return;
        }
        let (header, length) = match word.tag() {
            Tag::Var => (0, 1),
            Tag::List => (0, 2),
            _ => (1, heap[first].arity() + 1),
        };
        self.live.insert_run(first, length);
        if !word.is(Tag::Boxed) {
            self.pending.push(((first + header) as u32, (first + length) as u32));
        }
    }

    fn mark(&mut self, heap: &mut Heap, root: Word) {
        self.visit(heap, root);
        while let Some((start, end)) = self.pending.pop() {
            for cell in (start as usize..end as usize).rev() {
                let mut word = heap[cell];
                // A binding that no backtracking can undo without dropping the variable needs no cell of its own.
                while word.is(Tag::Var) && word.address() >= heap.mark && !heap[word.address()].is(Tag::Unbound) {
                    word = heap[word.address()];
                    heap[cell] = word;
                }
                self.visit(heap, word);
            }
        }
    }

    fn is_live(&self, cell: usize) -> bool {
        cell < self.statics || self.live.contains(cell)
    }
}

/// Where each live cell is going.
struct Slide {
    statics: usize,
    /// The first cell that is not live. Those before it stay where they are.
    first_gap: usize,
    live: Bits,
    /// The new address of the first live cell of each block of `live`.
    block_starts: Vec<u32>,
}

impl Slide {
    fn new(Marker { statics, live, .. }: Marker) -> Slide {
        let starts = live
            .blocks
            .iter()
            .scan(statics as u32, |next, block| Some(std::mem::replace(next, *next + block.count_ones())));
        Slide { statics, first_gap: live.first_absent(statics), block_starts: starts.collect(), live }
    }

    #[inline(always)]
    fn cell(&self, cell: usize) -> usize {
        if cell < self.first_gap {
            return cell;
        }
        let before = self.live.blocks[cell / 64] & ((1 << (cell % 64)) - 1);
        (self.block_starts[cell / 64] + before.count_ones()) as usize
    }

    #[inline(always)]
    fn word(&self, word: Word) -> Word {
        if word.is_pointer() { word.moved_to(self.cell(word.first_cell())) } else { word }
    }

    fn compact(&self, heap: &mut Heap) {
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
        heap.cells.0.truncate(end);
    }
}

impl Machine {
    pub(super) fn collect_garbage(&mut self, code: &Code, registers: &mut [Word]) {
        self.heap.forget_ground(0);
        self.tidy_trail();
        let mut marker = Marker { statics: self.program.statics.len(), live: Bits::default(), pending: Vec::new() };
        marker.live.cover(self.heap.len());
        // The roots are walked with the heap set aside, so that marking can change it.
        let mut heap = std::mem::replace(&mut self.heap, Heap::new());
        let mut trail = std::mem::take(&mut heap.trail);
        // The indexes list their constraints in no order, and memory is far quicker to read from one end to the other.
        let mut compounds = Bits::default();
        compounds.cover(heap.len());
        self.each_root(code, registers, &mut trail, |root| {
            if root.is(Tag::Struct) {
                compounds.insert(root.address());
            } else {
                marker.mark(&mut heap, *root);
            }
        });
        compounds.for_each(|address| marker.mark(&mut heap, Word::pointer(Tag::Struct, address)));
        self.history.tuples.retain(|&mut (_, tuple)| {
            let is_needed = heap.args(tuple).iter().all(|constraint| marker.is_live(constraint.address()));
            is_needed.then(|| marker.live.insert_run(tuple.address(), heap.args(tuple).len() + 1)).is_some()
        });
        super::tidy::retain(&mut trail, &mut self.choices, |_, change| match *change {
            Undo::Cell { address, .. } => marker.is_live(address as usize),
            Undo::Fired { tuple, .. } => marker.is_live(tuple.address()),
            _ => true,
        });

        let (slide, before) = (Slide::new(marker), heap.len());
        self.each_root(code, registers, &mut trail, |root| *root = slide.word(*root));
        self.history.tuples.iter_mut().for_each(|(_, tuple)| *tuple = slide.word(*tuple));
        let move_address = |address: &mut u32| *address = slide.cell(*address as usize) as u32;
        for change in &mut trail {
            match change {
                Undo::Cell { address, .. } => move_address(address),
                Undo::Fired { tuple, .. } => *tuple = slide.word(*tuple),
                _ => {}
            }
        }
        self.choices.iter_mut().flat_map(|choice| [&mut choice.heap, &mut choice.floor]).for_each(move_address);
        (heap.mark, heap.floor, heap.trail) = (slide.cell(heap.mark), slide.cell(heap.floor), trail);
        slide.compact(&mut heap);
        heap.era += 1;
        log::debug!("collected: {} of {before} words are live", heap.len());
        self.heap = heap;
    }

    /// Visits, once each, the words outside the heap that keep something on it alive.
    fn each_root(&mut self, code: &Code, registers: &mut [Word], trail: &mut [Undo], mut visit: impl FnMut(&mut Word)) {
        let named = self.variables.iter_mut().map(|(_, value)| value);
        registers.iter_mut().chain(named).chain(self.globals.values_mut()).for_each(&mut visit);
        self.store.indexes.iter_mut().for_each(|index| index.each_root(&mut visit));
        for change in trail {
            if let Undo::Cell { old, .. } | Undo::Chain { old, .. } | Undo::Global { old, .. } = change {
                visit(old);
            }
        }
        let mut seen = Bits::default();
        seen.cover(self.frame.max(self.protected));
        for mut frame in self.choices.iter().map(|choice| choice.frame as usize).chain([self.frame]) {
            while frame != 0 && seen.insert(frame) {
                let (resume, previous) = self.link(frame);
                let saved = code.list(code.saved_at(resume)).len();
                self.stack.0[frame - 1 - saved..frame - 1].iter_mut().for_each(&mut visit);
                frame = previous;
            }
        }
    }
}
