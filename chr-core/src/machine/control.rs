//! Frames and choice points.
//!
//! A frame is the saved registers and then a link: the `Resume` to return to, and the frame before.

use super::registers::in_fours;
use super::{Machine, Registers};
use crate::compile::{Address, Code};
use crate::term::{Undo, Word};

#[derive(Clone, Copy)]
pub struct Choice {
    /// A frame that returns to the alternative.
    pub frame: u32,
    pub heap: u32,
    pub trail: u32,
    pub floor: u32,
    /// Its number. No two choice points of a machine share one.
    pub epoch: u64,
    /// A soft cut has taken the alternative away.
    pub is_spent: bool,
}

impl Machine {
    /// Writes a frame that returns to `resume`, and gives it.
    #[inline(always)]
    pub(super) fn push_frame(&mut self, code: &Code, registers: &Registers, resume: usize) -> usize {
        let (saved, base) = (code.saved_at(resume), self.frame.max(self.protected));
        let count = code.list(saved).len();
        let end = base + count + 1;
        if end + 4 > self.stack.0.len() {
            self.grow_stack(end);
        }
        in_fours(count, |position| self.stack.set_four(base + position, registers.four(code.four(saved, position))));
        self.stack[end - 1] = Word((resume as u64) << 32 | self.frame as u64);
        end
    }

    #[cold]
    fn grow_stack(&mut self, end: usize) {
        self.stack.0.resize(end + 1024, Word::NONE);
    }

    /// The `Resume` that a frame returns to, and the frame before it.
    #[inline(always)]
    pub(super) fn link(&self, frame: usize) -> (usize, usize) {
        let link = self.stack[frame - 1].0;
        ((link >> 32) as usize, link as u32 as usize)
    }

    /// Restores the registers of the current frame, and gives the address to go on at.
    #[inline(always)]
    pub(super) fn pop_frame(&mut self, code: &Code, registers: &mut Registers) -> usize {
        let (resume, previous) = self.link(self.frame);
        let saved = code.saved_at(resume);
        let count = code.list(saved).len();
        let base = self.frame - 1 - count;
        in_fours(count, |position| registers.set_four(code.four(saved, position), self.stack.four(base + position)));
        self.frame = previous;
        resume + 1
    }

    #[inline(always)]
    pub(super) fn push_choice(&mut self, code: &Code, registers: &Registers, alternative: Address) {
        let frame = self.push_frame(code, registers, alternative.0 as usize);
        self.clock += 1;
        let heap = &mut self.heap;
        (self.protected, heap.mark, self.store.epoch) = (frame, heap.len(), self.clock);
        let [frame, heap, trail, floor] = [frame, heap.len(), heap.trail.len(), heap.floor].map(|size| size as u32);
        self.choices.push(Choice { frame, heap, trail, floor, epoch: self.clock, is_spent: false });
    }

    /// Pushes a choice point that ends a query, or that the embedding code will undo to. Gives its level.
    pub fn push_barrier(&mut self, registers: &Registers) -> usize {
        self.frame = 0;
        self.push_choice(&self.code.clone(), registers, Address::EXHAUSTED);
        self.choices.len() - 1
    }

    /// Keeps only the oldest `level` choice points.
    #[inline(always)]
    pub fn cut(&mut self, level: usize) {
        self.choices.truncate(level);
        (self.protected, self.heap.mark, self.store.epoch) =
            self.choices.last().map_or((0, 0, 0), |newest| (newest.frame as usize, newest.heap as usize, newest.epoch));
    }

    pub(super) fn soft_cut(&mut self, level: usize) {
        if level + 1 == self.choices.len() { self.cut(level) } else { self.choices[level].is_spent = true }
    }

    /// Goes back to the newest alternative, and gives its address.
    #[inline(always)]
    pub(super) fn backtrack(&mut self, code: &Code, registers: &mut Registers) -> usize {
        let level = self.choices.iter().rposition(|choice| !choice.is_spent).expect("a query has a barrier");
        self.undo_to(level);
        self.pop_frame(code, registers)
    }

    /// Restores the state that the choice point at `level` was made in, and drops it.
    #[inline(always)]
    pub fn undo_to(&mut self, level: usize) {
        let choice = self.choices[level];
        if self.heap.trail.len() > choice.trail as usize {
            self.unwind_trail(choice.trail as usize);
        }
        self.heap.cells.0.truncate(choice.heap as usize);
        self.heap.bound.clear();
        self.heap.era += 1;
        (self.frame, self.heap.floor) = (choice.frame as usize, choice.floor as usize);
        self.cut(level);
    }

    #[inline(never)]
    fn unwind_trail(&mut self, length: usize) {
        for position in (length..self.heap.trail.len()).rev() {
            self.undo(self.heap.trail[position]);
        }
        self.heap.trail.truncate(length);
    }

    #[inline(always)]
    fn undo(&mut self, change: Undo) {
        match change {
            Undo::Cell { address, old } => self.heap[address as usize] = old,
            Undo::Chain { index, hash, old } => _ = self.store.indexes[index as usize].replace_first(hash, old),
            Undo::Emptied { index, old_stamp } => self.store.indexes[index as usize].clear(old_stamp),
            Undo::Fired { hash, tuple } => self.history.forget(hash, tuple),
            Undo::Global { name, old: Word::UNBOUND } => _ = self.globals.remove(&name),
            Undo::Global { name, old } => _ = self.globals.insert(name, old),
            Undo::Ground { count } => self.heap.forget_ground(count as usize),
        }
    }

    /// The frames from `frame` back to the query's.
    pub(super) fn frames(&self, frame: usize) -> impl Iterator<Item = usize> {
        let non_zero = |frame: usize| (frame != 0).then_some(frame);
        std::iter::successors(non_zero(frame), move |&frame| non_zero(self.link(frame).1))
    }
}
