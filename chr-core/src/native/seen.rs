//! The kinds of operand that an instruction has met, which its machine code then expects.

use crate::compile::ir::{IndexId, Instruction, Reg, Role};
use crate::runtime::State;
use crate::term::{Heap, SEED, Tag, Word, mix};

/// The registers that an instruction reads after so many share one record.
const RECORDED_OPERANDS: usize = 7;

/// What one operand has been.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Kinds(u8);

impl Kinds {
    /// A variable that was bound, and one that was bound to a variable. The lower bits are for the resolved terms' tags.
    const BOUND: u8 = 1 << 6;
    const CHAINED: u8 = 1 << 7;
    pub const ALL: Kinds = Kinds(u8::MAX);

    fn of(heap: &Heap, term: Word) -> Kinds {
        let resolved = heap.resolve(term);
        let detour = match term == resolved {
            true => 0,
            false if heap[term.address()].is(Tag::Var) => Kinds::BOUND | Kinds::CHAINED,
            false => Kinds::BOUND,
        };
        Kinds(Kinds::only(resolved.tag()).0 | detour)
    }

    pub fn only(tag: Tag) -> Kinds {
        Kinds(1 << tag as u8)
    }

    pub fn has(self, tag: Tag) -> bool {
        self.0 & Kinds::only(tag).0 != 0
    }

    /// Whether it has always resolved to a term with this tag.
    pub fn is_always(self, tag: Tag) -> bool {
        self.0 & !(Kinds::BOUND | Kinds::CHAINED) == Kinds::only(tag).0
    }

    pub fn has_bindings(self) -> bool {
        self.0 & Kinds::BOUND != 0
    }

    pub fn has_chains(self) -> bool {
        self.0 & Kinds::CHAINED != 0
    }

    pub fn has_structures(self) -> bool {
        self.has(Tag::Struct) || self.has(Tag::List) || self.has(Tag::Boxed)
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Seen {
    operands: [Kinds; RECORDED_OPERANDS],
    /// Machine code has often left the instruction to the interpreter, or would.
    pub exits_often: bool,
    /// It has changed an index that backtracking must restore.
    pub trails: bool,
}

impl Seen {
    /// Machine code must be right whatever it expects, so tests make it expect everything, nothing, or something.
    pub fn arbitrary(seed: usize) -> Seen {
        let bytes = mix(SEED, seed as u64).to_le_bytes();
        let kinds = |position: usize| match bytes[RECORDED_OPERANDS] % 5 {
            0 | 1 => Kinds::ALL,
            2 => Kinds(0),
            3 => Kinds(1 << (bytes[position] % 5)),
            _ => Kinds(bytes[position]),
        };
        Seen { operands: std::array::from_fn(kinds), exits_often: bytes[0] >= 128, trails: bytes[1] >= 64 }
    }

    /// Adds what an instruction that is about to run meets.
    pub fn note(&mut self, state: &State, instruction: &Instruction) {
        self.exits_often |= is_beyond_machine_code(state, instruction);
        if let Instruction::Store { constraint, .. } | Instruction::Remove { constraint, .. } = *instruction {
            let mut indexes =
                state.store.layout(constraint).indexes.clone().map(|at| state.store.index(IndexId(at as u32)));
            self.trails |= indexes.any(|index| index.must_trail(&state.heap) && !index.is_empty());
        }
        each_operand(instruction, |position, register| {
            self.operands[position].0 |= Kinds::of(&state.heap, state.registers[register]).0;
        });
    }

    /// Anything is expected of a register that has not been looked at.
    pub fn kinds(&self, instruction: &Instruction, wanted: Reg) -> Kinds {
        let mut kinds = Kinds::ALL;
        each_operand(instruction, |position, register| {
            if register == wanted {
                kinds = self.operands[position];
            }
        });
        kinds
    }

    /// What any of the operands has been.
    pub fn any(&self) -> Kinds {
        Kinds(self.operands.iter().fold(0, |all, kinds| all | kinds.0))
    }
}

/// Visits the registers that have their values before the instruction starts, each with the number of its record.
fn each_operand(instruction: &Instruction, mut visit: impl FnMut(usize, Reg)) {
    let (mut position, mut has_written) = (0, false);
    instruction.roles(&mut |role| match role {
        Role::Reads(register) if !has_written => {
            visit(position.min(RECORDED_OPERANDS - 1), register);
            position += 1;
        }
        Role::Writes(_) => has_written = true,
        _ => {}
    });
}

/// Whether the instruction is about to do what only the interpreter can.
fn is_beyond_machine_code(state: &State, instruction: &Instruction) -> bool {
    let term = |operand| state.heap.resolve(state.registers.value(operand));
    let is_constrained = |term: Word| term.is(Tag::Var) && state.heap.attributes(term).is_some();
    match *instruction {
        Instruction::Unify { left, right } => {
            let sides = [term(left), term(right)];
            sides.into_iter().any(is_constrained) || sides.iter().all(|side| !side.is_immediate() && !side.is(Tag::Var))
        }
        Instruction::UnifyCompound { term: unified, .. } => is_constrained(term(unified)),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binding_is_told_from_a_chain_of_them() {
        let mut heap = Heap::new();
        let [last, first] = [(); 2].map(|()| heap.new_var());
        assert!(Kinds::of(&heap, first) == Kinds::only(Tag::Var));

        heap.bind(first, last);
        heap.bind(last, Word::int(1));
        let [chained, bound] = [first, last].map(|var| Kinds::of(&heap, var));
        assert!(chained.is_always(Tag::Int) && chained.has_chains());
        assert!(bound.is_always(Tag::Int) && bound.has_bindings() && !bound.has_chains());
    }
}
