//! The register file.

use crate::compile::{Code, REGISTERS, Reg, Regs};
use crate::term::Word;
use std::ops::{Index, IndexMut};

/// Any `Reg` is in range, so no access is checked.
pub struct Registers(pub(super) [Word; REGISTERS]);

/// Visits 0, 4, 8 and so on: the start of each four of a padded list of `count` registers.
#[inline(always)]
pub fn in_fours(count: usize, mut visit: impl FnMut(usize)) {
    let mut position = 0;
    loop {
        visit(position);
        position += 4;
        if position >= count {
            break;
        }
    }
}

impl Registers {
    pub fn new() -> Box<Registers> {
        Box::new(Registers([Word::NONE; REGISTERS]))
    }

    #[inline(always)]
    pub(super) fn four(&self, registers: [Reg; 4]) -> [Word; 4] {
        registers.map(|register| self[register])
    }

    #[inline(always)]
    pub(super) fn set_four(&mut self, registers: [Reg; 4], values: [Word; 4]) {
        (0..4).for_each(|position| self[registers[position]] = values[position]);
    }

    /// Moves a call's arguments to the first registers, and clears the next one. Gives their number.
    #[inline(always)]
    pub(super) fn pass(&mut self, code: &Code, args: Regs, spare: &mut Vec<Word>) -> usize {
        let (arity, first) = (code.list(args).len(), self.four(code.four(args, 0)));
        match arity {
            ..=4 => {}
            5..=8 => {
                let second = self.four(code.four(args, 4));
                self.0[4..8].copy_from_slice(&second);
            }
            _ => self.pass_many(code.list(args), spare),
        }
        self.0[..4].copy_from_slice(&first);
        self[Reg(0).plus(arity)] = Word::NONE;
        arity
    }

    #[inline(never)]
    fn pass_many(&mut self, args: &[Reg], spare: &mut Vec<Word>) {
        spare.clear();
        spare.extend(args.iter().map(|&arg| self[arg]));
        self.0[..args.len()].copy_from_slice(spare);
    }
}

impl Index<Reg> for Registers {
    type Output = Word;

    #[inline(always)]
    fn index(&self, register: Reg) -> &Word {
        &self.0[usize::from(register.0)]
    }
}

impl IndexMut<Reg> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, register: Reg) -> &mut Word {
        &mut self.0[usize::from(register.0)]
    }
}
