//! Passes over the shape of a graph.

use super::{Graph, Instruction, Label, Line, Role};

/// A longer run of jumps is shortened only in part, which keeps the pass linear.
const LONGEST_RUN: usize = 16;

/// Makes each jump go straight to where it is sure to end up.
pub fn shorten_jumps(graph: &mut Graph) {
    for label in graph.order.clone() {
        for position in 0..graph.block(label).lines.len() {
            let mut instruction = graph.block(label).lines[position].instruction.clone();
            let source = &graph.block(label).lines[position].instruction;
            instruction.labels(&mut |to| {
                let run = std::iter::successors(Some(*to), |&to| foregone(graph, source, to));
                *to = run.take(LONGEST_RUN).last().unwrap_or(*to);
            });

            if let Instruction::Jump { to } = instruction
                && let [Line { instruction: end @ (Instruction::Return | Instruction::Fail), .. }] =
                    &graph.block(to).lines[..]
            {
                instruction = end.clone();
            }
            graph.blocks[label.index()].lines[position].instruction = instruction;
        }
    }
}

/// Where the block at `to` is sure to go when `source` has gone to it.
fn foregone(graph: &Graph, source: &Instruction, to: Label) -> Option<Label> {
    match (source, &graph.block(to).lines.first()?.instruction) {
        (_, Instruction::Jump { to }) => Some(*to),
        (Instruction::Lookup { index, key, .. }, Instruction::Lookup { index: next, key: next_key, otherwise, .. }) => {
            (index == next && key == next_key).then_some(*otherwise)
        }
        _ => None,
    }
}

/// Drops the blocks that nothing goes to, and joins a block to the one before it if only that does.
pub fn drop_unreachable(graph: &mut Graph, roots: &[Label]) {
    let mut entrances = vec![0usize; graph.blocks.len()];
    let mut pending = roots.to_vec();
    while let Some(label) = pending.pop() {
        entrances[label.index()] += 1;
        if entrances[label.index()] == 1 {
            for line in &graph.block(label).lines {
                line.instruction.roles(&mut |role| {
                    if let Role::GoesTo(to) = role {
                        pending.push(to);
                    }
                });
            }
        }
    }

    let mut order: Vec<Label> = Vec::new();
    for label in std::mem::take(&mut graph.order).into_iter().filter(|label| entrances[label.index()] > 0) {
        let leads_here = |before: &&Label| {
            let last = graph.block(**before).lines.last();
            matches!(last, Some(Line { instruction: Instruction::Jump { to }, .. }) if *to == label)
        };
        match order.last().filter(leads_here) {
            Some(before) if entrances[label.index()] == 1 => {
                let lines = std::mem::take(&mut graph.blocks[label.index()].lines);
                graph.blocks[before.index()].lines.pop();
                graph.blocks[before.index()].lines.extend(lines);
            }
            _ => order.push(label),
        }
    }
    graph.order = order;
}
