//! The register file.
//!
//! **Invariant.** It is at least as long as the code needs, and the verifier has checked every register in the code.

use crate::compile::ir::{Operand, Reg};
use crate::term::{Buffer, Word};
use std::ops::{Index, IndexMut};

#[derive(Default)]
#[repr(C)]
pub struct Registers {
    words: Buffer<Word>,
    /// Holds a call's arguments while they are being moved.
    spare: Buffer<Word>,
}

impl Registers {
    pub fn grow_to(&mut self, count: usize) {
        for buffer in [&mut self.words, &mut self.spare] {
            buffer.edit(|words| words.resize(words.len().max(count), Word::NONE));
        }
    }

    #[inline(always)]
    pub fn value(&self, operand: Operand) -> Word {
        // Reading in either case lets the choice be made without a branch.
        let register = operand.register();
        let held = self[register.unwrap_or(Reg(0))];
        std::hint::select_unpredictable(register.is_some(), held, operand.word())
    }

    #[inline(always)]
    pub fn first(&self, count: usize) -> &[Word] {
        &self.words.items()[..count]
    }

    pub fn first_mut(&mut self, count: usize) -> &mut [Word] {
        &mut self.words.items_mut()[..count]
    }

    /// Moves a call's arguments to the first registers.
    #[inline(always)]
    pub fn pass(&mut self, args: &[Operand]) {
        match *args {
            [a] => self.put([a]),
            [a, b] => self.put([a, b]),
            [a, b, c] => self.put([a, b, c]),
            [a, b, c, d] => self.put([a, b, c, d]),
            [a, b, c, d, e] => self.put([a, b, c, d, e]),
            _ => self.pass_many(args),
        }
    }

    #[inline(always)]
    fn put<const N: usize>(&mut self, args: [Operand; N]) {
        let values: [Word; N] = std::array::from_fn(|position| self.value(args[position]));
        (0..N).for_each(|position| self.words[position] = values[position]);
    }

    fn pass_many(&mut self, args: &[Operand]) {
        for (position, &arg) in args.iter().enumerate() {
            self.spare[position] = self.value(arg);
        }
        self.words.items_mut()[..args.len()].copy_from_slice(self.spare.run(0, args.len()));
    }
}

impl Index<Reg> for Registers {
    type Output = Word;

    #[inline(always)]
    fn index(&self, register: Reg) -> &Word {
        &self.words[register.index()]
    }
}

impl IndexMut<Reg> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, register: Reg) -> &mut Word {
        &mut self.words[register.index()]
    }
}
