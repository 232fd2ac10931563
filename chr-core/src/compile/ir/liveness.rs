//! Which registers are needed where.
//!
//! **Invariant.** A register is live at the top of a block if some path from there reads it before writing it. A frame
//! holds exactly the registers that are live at its `Resume`, so the collector never meets a stale word.

use super::{Graph, Instruction, Label, Line, Part, Reg, Role, Saved};

/// A set of registers that is emptied in constant time.
struct Registers {
    members: Vec<Reg>,
    /// Where each register is among the members, if it is one.
    places: Vec<u32>,
}

impl Registers {
    fn contains(&self, register: Reg) -> bool {
        self.members.get(self.places[register.index()] as usize) == Some(&register)
    }

    fn insert(&mut self, register: Reg) {
        if !self.contains(register) {
            self.places[register.index()] = self.members.len() as u32;
            self.members.push(register);
        }
    }

    fn remove(&mut self, register: Reg) {
        if self.contains(register) {
            let place = self.places[register.index()];
            self.members.swap_remove(place as usize);
            self.members.get(place as usize).into_iter().for_each(|moved| self.places[moved.index()] = place);
        }
    }
}

struct Analysis {
    live: Registers,
    roles: Vec<Role>,
}

impl Analysis {
    /// Turns what is live after `line` into what is live before it.
    fn step_back(&mut self, graph: &Graph, line: &Line) {
        line.roles(&mut |role| self.roles.push(role));
        while let Some(role) = self.roles.pop() {
            match role {
                Role::Reads(register) => self.live.insert(register),
                Role::Writes(register) => self.live.remove(register),
                Role::GoesTo(label) => graph.block(label).live.iter().for_each(|&register| self.live.insert(register)),
            }
        }
    }

    /// Tells whether more is live at the top of the block than was known.
    fn update(&mut self, graph: &mut Graph, label: Label) -> bool {
        self.live.members.clear();
        graph.block(label).lines.iter().rev().for_each(|line| self.step_back(graph, line));

        let known = &mut graph.blocks[label.index()].live;
        let has_grown = self.live.members.len() > known.len();
        if has_grown {
            known.clone_from(&self.live.members);
            known.sort_unstable();
        }
        has_grown
    }

    /// Drops the loads that nothing reads, and fills in the block's frame.
    fn trim(&mut self, graph: &mut Graph, label: Label) {
        self.live.members.clear();
        let mut lines = std::mem::take(&mut graph.blocks[label.index()].lines);
        for line in lines.iter_mut().rev() {
            if let Instruction::Unpack { parts, .. } | Instruction::Match { parts, .. } = &mut line.instruction {
                let is_needed = |part: &&Part| self.live.contains(part.into);
                *parts = parts.iter().filter(is_needed).copied().collect();
            }
            self.step_back(graph, line);
        }

        lines.retain(|line| !matches!(&line.instruction, Instruction::Unpack { parts, .. } if parts.is_empty()));
        if let Instruction::Resume { saved } = &mut lines[0].instruction {
            *saved = Saved(graph.block(label).live.as_slice().into());
        }
        graph.blocks[label.index()].lines = lines;
    }
}

pub fn analyse(graph: &mut Graph) {
    let live = Registers { members: Vec::new(), places: vec![0; graph.registers] };
    let mut analysis = Analysis { live, roles: Vec::new() };

    let mut sources = vec![Vec::new(); graph.blocks.len()];
    for &label in &graph.order {
        for line in &graph.block(label).lines {
            line.instruction.roles(&mut |role| {
                if let Role::GoesTo(to) = role {
                    sources[to.index()].push(label);
                }
            });
        }
    }

    let mut pending = graph.order.clone();
    let mut is_pending = vec![true; graph.blocks.len()];
    while let Some(label) = pending.pop() {
        is_pending[label.index()] = false;
        if analysis.update(graph, label) {
            let sources = sources[label.index()].iter();
            pending.extend(sources.filter(|source| !std::mem::replace(&mut is_pending[source.index()], true)));
        }
    }

    for label in graph.order.clone() {
        analysis.trim(graph, label);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::ir::{Block, Out, ProcedureId};

    #[test]
    fn a_frame_holds_what_is_read_after_the_call_and_no_more() {
        let block = |instructions: Vec<Instruction>| Block {
            lines: instructions.into_iter().map(|instruction| Line { instruction, site: None }).collect(),
            live: Vec::new(),
        };
        let call = Instruction::Call { procedure: ProcedureId(0), args: [Reg(0).into()].into(), resume: Label(1) };
        let unify = Instruction::Unify { left: Reg(1).into(), right: Reg(2).into() };
        let blocks = vec![
            block(vec![Instruction::NewVar { into: Out(Reg(2)) }, call]),
            block(vec![Instruction::Resume { saved: Saved::default() }, unify, Instruction::Return]),
        ];
        let mut graph = Graph { blocks, order: vec![Label(0), Label(1)], registers: 3 };

        analyse(&mut graph);
        assert_eq!(graph.blocks[0].live, [Reg(0), Reg(1)]);
        assert!(
            matches!(&graph.blocks[1].lines[0].instruction, Instruction::Resume { saved } if *saved.0 == [Reg(1), Reg(2)])
        );
    }
}
