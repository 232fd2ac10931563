//! Superinstructions: one dispatch for what would take several.

use super::{Address, Code, Instruction, Reg};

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
pub fn improve_jumps(code: &mut Code, entry: Address) {
    for position in entry.0 as usize..code.instructions.0.len() {
        let mut instruction = code.instructions[position];
        if let Some(to) = instruction.label_mut() {
            while let Some(further) = foregone(code, code.instructions[position], *to) {
                *to = further;
            }
        }
        let code = &mut code.instructions.0;
        code[position] = match instruction {
            Instruction::Jump { to } if matches!(code[to.0 as usize], Instruction::Return | Instruction::Fail) => {
                code[to.0 as usize]
            }
            Instruction::Next { into, link, arity, to } if rejects_to(&code[to.0 as usize..], position) => {
                Instruction::Sift { into, link, arity, to }
            }
            Instruction::Switch { term, list, table } => switch_on_list(code, term, list, table).unwrap_or(instruction),
            other => other,
        };
    }
}

/// A `Switch` that also takes the cell apart, if that is how its case for lists starts.
fn switch_on_list(code: &[Instruction], term: Reg, list: Address, table: u32) -> Option<Instruction> {
    let [first, second, ..] = code[list.0 as usize..] else { return None };
    let Instruction::UnifyList { term: cell, head, tail, head_is_new: true, tail_is_new: true } = first else {
        return None;
    };
    // Taking a cell apart binds nothing, so a `Wake` and its `Resume` have nothing to do.
    let skipped = if matches!(second, Instruction::Wake) { 3 } else { 1 };
    (cell == term).then_some(Instruction::SwitchOnList { term, head, tail, list: Address(list.0 + skipped), table })
}

/// Where the instruction at `to` is sure to go when `source` has gone to it: always forwards, or to the fixed code.
fn foregone(code: &Code, source: Instruction, to: Address) -> Option<Address> {
    match (source, code.instructions[to.0 as usize]) {
        (_, Instruction::Jump { to }) => Some(to),
        (Instruction::Lookup { index, key, .. }, Instruction::Lookup { index: next, key: next_key, to, .. }) => {
            (index == next && code.list(key) == code.list(next_key)).then_some(to)
        }
        _ => None,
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
