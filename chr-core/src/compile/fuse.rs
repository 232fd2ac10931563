//! Superinstructions: one dispatch for what would take several.

use super::{Address, Instruction, Reg};

/// One instruction that does the work of two neighbours.
pub fn pair(first: Instruction, second: Instruction, is_temporary: impl Fn(Reg) -> bool) -> Option<Instruction> {
    match (first, second) {
        (
            Instruction::Binary { function, into, left, right },
            Instruction::Compare { accepted, left: result, right: other, to },
        ) if result == into && is_temporary(into) => {
            Some(Instruction::CompareResult { accepted, function, left, right, other, to })
        }
        _ => None,
    }
}

/// Shortens the jumps of the finished procedure at `entry`, and lets its loops test candidates in place.
pub fn improve_jumps(code: &mut [Instruction], entry: Address) {
    for position in entry.0 as usize..code.len() {
        let mut instruction = code[position];
        if let Some(to) = instruction.label_mut() {
            // A `Jump` only ever goes forwards, or to the fixed code, so this ends.
            while let Instruction::Jump { to: further } = code[to.0 as usize] {
                *to = further;
            }
        }
        code[position] = match instruction {
            Instruction::Jump { to } if matches!(code[to.0 as usize], Instruction::Return | Instruction::Fail) => {
                code[to.0 as usize]
            }
            Instruction::Next { into, link, arity, to } if rejects_to(&code[to.0 as usize..], position) => {
                Instruction::Sift { into, link, arity, to }
            }
            other => other,
        };
    }
}

/// Whether `code` starts with an arithmetic test, perhaps after a `Distinct`, that goes to `next` when it fails.
fn rejects_to(code: &[Instruction], next: usize) -> bool {
    let goes_to_next = |to: &Address| to.0 as usize == next;
    match code {
        [
            Instruction::Distinct { to, .. },
            Instruction::Compare { to: then, .. } | Instruction::CompareResult { to: then, .. },
            ..,
        ] => goes_to_next(to) && goes_to_next(then),
        [Instruction::Compare { to, .. } | Instruction::CompareResult { to, .. }, ..] => goes_to_next(to),
        _ => false,
    }
}
