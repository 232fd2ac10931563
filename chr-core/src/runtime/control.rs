//! Frames and choice points.
//!
//! A frame is the saved registers and then a link: the `Resume` to return to, and the frame before.
//!
//! **Invariant.** A frame is never written again while the current frame or a choice point leads to it: a new one goes
//! above both. The heap is told of each change of the newest choice point.

use super::Registers;
use crate::compile::Code;
use crate::compile::ir::{Label, Reg};
use crate::term::{Bits, Buffer, Heap, Word};

/// The position just past a frame. Zero is for none.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Frame(usize);

/// A number of choice points, and so the place of the next one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub usize);

impl Level {
    #[inline(always)]
    pub fn of(mark: Word) -> Level {
        Level(mark.address())
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Choice {
    /// A frame that returns to the alternative.
    pub frame: u32,
    pub heap: u32,
    pub trail: u32,
    pub floor: u32,
    /// Its number. No two choice points of an engine share one.
    pub epoch: u64,
    /// A soft cut has taken the alternative away.
    pub is_spent: bool,
}

#[derive(Default)]
pub struct Control {
    stack: Buffer<Word>,
    /// The frame to return to.
    frame: Frame,
    /// The stack below this belongs to choice points.
    protected: usize,
    choices: Buffer<Choice>,
    /// Choice points are numbered as they are made.
    clock: u64,
    /// The length of the heap when the latest guard began.
    guard_start: usize,
}

/// Where native code finds the fields.
#[cfg(feature = "native")]
impl Control {
    pub const STACK: usize = std::mem::offset_of!(Control, stack);
    pub const FRAME: usize = std::mem::offset_of!(Control, frame);
    pub const PROTECTED: usize = std::mem::offset_of!(Control, protected);
    pub const CHOICES: usize = std::mem::offset_of!(Control, choices);
    pub const CLOCK: usize = std::mem::offset_of!(Control, clock);
    pub const GUARD_START: usize = std::mem::offset_of!(Control, guard_start);
}

impl Control {
    /// Writes a frame that returns to `resume`, and gives it.
    #[inline(always)]
    fn write_frame(&mut self, code: &Code, registers: &Registers, resume: Label) -> Frame {
        let saved = code.saved_at(resume);
        let base = self.frame.0.max(self.protected);
        let end = base + saved.len() + 1;
        if end > self.stack.len() {
            self.grow_stack(end);
        }

        for (position, &register) in saved.iter().enumerate() {
            self.stack[base + position] = registers[register];
        }
        self.stack[end - 1] = Word(u64::from(resume.0) << 32 | self.frame.0 as u64);
        Frame(end)
    }

    #[cold]
    fn grow_stack(&mut self, end: usize) {
        self.stack.lengthen(end + 1024 + end / 16, Word::NONE);
    }

    #[inline(always)]
    pub fn push_frame(&mut self, code: &Code, registers: &Registers, resume: Label) {
        self.frame = self.write_frame(code, registers, resume);
    }

    /// The `Resume` that a frame returns to, and the frame before it.
    #[inline(always)]
    fn link(&self, frame: Frame) -> (Label, Frame) {
        let link = self.stack[frame.0 - 1].0;
        (Label((link >> 32) as u32), Frame(link as u32 as usize))
    }

    /// The `Resume` that the current frame returns to.
    #[inline(always)]
    pub fn continuation(&self) -> Label {
        self.link(self.frame).0
    }

    /// Takes the current frame off, and restores its registers.
    #[inline(always)]
    pub fn pop_frame(&mut self, saved: &[Reg], registers: &mut Registers) {
        let base = self.frame.0 - 1 - saved.len();
        for (position, &register) in saved.iter().enumerate() {
            registers[register] = self.stack[base + position];
        }
        self.frame = self.link(self.frame).1;
    }

    /// The frames from `frame` back to the query's, each with its `Resume`.
    pub fn frames(&self, frame: Frame) -> impl Iterator<Item = (Frame, Label)> {
        let real = |frame: Frame| (frame.0 != 0).then_some(frame);
        let frames = std::iter::successors(real(frame), move |&frame| real(self.link(frame).1));
        frames.map(|frame| (frame, self.link(frame).0))
    }

    pub fn frame(&self) -> Frame {
        self.frame
    }

    pub fn frame_before(&self, frame: Frame) -> Frame {
        self.link(frame).1
    }

    pub fn return_to(&mut self, frame: Frame) {
        self.frame = frame;
    }

    /// The registers in a frame that has `N` of them.
    pub fn saved<const N: usize>(&self, frame: Frame) -> [Word; N] {
        std::array::from_fn(|position| self.stack[frame.0 - 1 - N + position])
    }

    #[inline(always)]
    pub fn level(&self) -> Level {
        Level(self.choices.len())
    }

    #[inline(always)]
    pub fn choice(&self, level: Level) -> Choice {
        self.choices.items()[level.0]
    }

    /// Whether the choice point at `level` is still the one numbered `epoch`.
    pub fn is_open(&self, level: Level, epoch: u64) -> bool {
        self.choices.items().get(level.0).is_some_and(|choice| choice.epoch == epoch)
    }

    #[inline(always)]
    pub fn push_choice(&mut self, heap: &mut Heap, code: &Code, registers: &Registers, alternative: Label) {
        self.protected = self.write_frame(code, registers, alternative).0;
        self.clock += 1;
        heap.protect(heap.len(), self.clock);
        self.choices.push(Choice {
            frame: self.protected as u32,
            heap: heap.len() as u32,
            trail: heap.trail().len() as u32,
            floor: heap.floor() as u32,
            epoch: self.clock,
            is_spent: false,
        });
    }

    /// Keeps only the oldest `level` choice points.
    #[inline(always)]
    pub fn cut(&mut self, heap: &mut Heap, level: Level) {
        self.choices.truncate(level.0);
        let newest = self.choices.items().last();
        self.protected = newest.map_or(0, |choice| choice.frame as usize);
        heap.protect(newest.map_or(0, |choice| choice.heap as usize), newest.map_or(0, |choice| choice.epoch));
    }

    pub fn soft_cut(&mut self, heap: &mut Heap, level: Level) {
        if level.0 + 1 == self.choices.len() {
            self.cut(heap, level);
        } else {
            self.choices.items_mut()[level.0].is_spent = true;
        }
    }

    /// The newest choice point that has an alternative.
    #[inline(always)]
    pub fn alternative(&self) -> Level {
        Level(self.choices.items().iter().rposition(|choice| !choice.is_spent).expect("a query has a barrier"))
    }

    /// Goes back to the frame and the heap of a choice point, and drops it. The trail must have been unwound.
    #[inline(always)]
    pub fn restore(&mut self, heap: &mut Heap, level: Level) {
        let choice = self.choice(level);
        heap.rewind(choice.heap as usize);
        heap.set_floor(choice.floor as usize);
        self.frame = Frame(choice.frame as usize);
        self.cut(heap, level);
    }

    /// Makes all that is on the heap outlast backtracking.
    pub fn freeze_heap(&mut self, heap: &mut Heap) {
        heap.tab().charge(self.choices.len());
        self.choices.items_mut().iter_mut().for_each(|choice| choice.heap = heap.len() as u32);
        self.cut(heap, self.level());
    }

    #[inline(always)]
    pub fn start_guard(&mut self, heap: &Heap) {
        self.guard_start = heap.len();
    }

    /// Keeps the running guard from binding what is older than it. Gives the floor that was.
    #[inline(always)]
    pub fn fence(&self, heap: &mut Heap) -> usize {
        heap.set_floor(self.guard_start)
    }

    /// For the collector, which moves what choice points refer to.
    pub fn choices_mut(&mut self) -> &mut [Choice] {
        self.choices.items_mut()
    }

    /// Visits each saved register once.
    pub fn each_root(&mut self, code: &Code, visit: &mut impl FnMut(&mut Word)) {
        let mut seen = Bits::default();
        seen.cover(self.frame.0.max(self.protected));
        for mut frame in self.choices.items().iter().map(|choice| Frame(choice.frame as usize)).chain([self.frame]) {
            while frame.0 != 0 && seen.insert(frame.0) {
                let (resume, previous) = self.link(frame);
                let link = frame.0 - 1;
                self.stack.items_mut()[link - code.saved_at(resume).len()..link].iter_mut().for_each(&mut *visit);
                frame = previous;
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.frame.0.max(self.protected) * size_of::<Word>() + size_of_val(self.choices.items())
    }
}
