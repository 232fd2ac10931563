//! The work of the instructions that loop over partners.

use super::chains::chain_hash;
use super::record::ARGUMENTS;
use super::{Machine, Registers};
use crate::compile::{Address, Code, IndexId, Instruction, Reg};
use crate::number::Binary;
use crate::syntax::Accepted;
use crate::term::{SEED, Tag, Word};

impl Machine {
    #[inline(always)]
    pub(super) fn lookup(&self, registers: &mut Registers, index: IndexId, key: &[Reg], into: Reg) -> bool {
        let index = &self.store.indexes[index.0 as usize];
        if index.is_empty() {
            return false;
        }
        let hash = key.iter().fold(SEED, |hash, &part| self.heap.hash(hash, registers[part]));
        self.take(registers, index.first(chain_hash(hash)), into, index.arity)
    }

    #[inline(always)]
    pub(super) fn next(&self, registers: &mut Registers, into: Reg, link: u16, arity: u16) -> bool {
        self.take(registers, self.heap.next_alive(registers[into], link.into()), into, arity.into())
    }

    #[inline(always)]
    fn take(&self, registers: &mut Registers, candidate: Word, into: Reg, arity: usize) -> bool {
        if candidate != Word::NONE {
            registers[into] = candidate;
            self.load_cells(registers, into.plus(1), candidate.address() + ARGUMENTS, arity);
        }
        candidate != Word::NONE
    }

    /// Like `next`, but passes over the candidates that the comparison at `tests` rejects on small integers.
    #[inline(never)]
    pub(super) fn sift(
        &self,
        code: &Code,
        registers: &mut Registers,
        into: Reg,
        link: u16,
        arity: u16,
        tests: Address,
    ) -> bool {
        let skip = usize::from(matches!(code.instructions[tests.0 as usize], Instruction::Distinct { .. }));
        let sieve = Sieve { machine: self, registers, into, link: link.into(), arity };
        let candidate = match code.instructions[tests.0 as usize + skip] {
            Instruction::Compare { accepted, left, right, .. } => {
                sieve.find([left, left, right], accepted, |left, _| Some(left))
            }
            Instruction::CompareResult { accepted, function: Binary::Modulo, left, right, other, .. } => {
                sieve.find([left, right, other], accepted, |left, right| Binary::Modulo.on_small(left, right))
            }
            Instruction::CompareResult { accepted, function, left, right, other, .. } => {
                sieve.find([left, right, other], accepted, |left, right| function.on_small(left, right))
            }
            _ => unreachable!("a `Sift` goes to a comparison"),
        };
        self.take(registers, candidate, into, arity.into())
    }
}

struct Sieve<'m> {
    machine: &'m Machine,
    registers: &'m Registers,
    into: Reg,
    link: usize,
    arity: u16,
}

impl Sieve<'_> {
    /// The next candidate for which `function(operands[0], operands[1])` may compare with `operands[2]` as `accepted`.
    #[inline(always)]
    fn find(&self, operands: [Reg; 3], accepted: Accepted, function: impl Fn(i64, i64) -> Option<i64>) -> Word {
        let heap = &self.machine.heap;
        // Each operand is one of the candidate's arguments, or else the same for all candidates.
        let sources = operands.map(|operand| match operand.0.wrapping_sub(self.into.0 + 1) {
            position if position < self.arity => (ARGUMENTS + usize::from(position), Word::NONE),
            _ => (0, heap.resolve(self.registers[operand])),
        });
        let mut candidate = heap.next_alive(self.registers[self.into], self.link);
        while candidate != Word::NONE {
            let [left, right, other] =
                sources.map(|(cell, fixed)| if cell == 0 { fixed } else { heap[candidate.address() + cell] });
            let result = Word(left.0 | right.0 | other.0).is(Tag::Int).then(|| function(left.value(), right.value()));
            if result.flatten().is_none_or(|result| accepted.includes(Some(result.cmp(&other.value())))) {
                break;
            }
            // The chain from a stored constraint on holds only stored ones.
            candidate = heap[candidate.address() + self.link + 1];
        }
        candidate
    }
}
