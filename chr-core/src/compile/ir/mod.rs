//! The intermediate representation: each procedure is a graph of blocks over virtual registers.
//!
//! A block is entered only at its top. A test may leave it in the middle, and its last instruction always does. The
//! passes work on this graph once, for both executors. Bytecode is the same instructions, laid out in a row.

mod display;
mod instruction;
mod liveness;
mod operand;
mod simplify;

pub use display::Names;
pub use instruction::{Instruction, Probe};
pub use operand::{Case, IndexId, Label, Operand, Out, Part, ProcedureId, Reg, Role, Saved, Slot};

use crate::load::{Key, RuleId};
use chr_parser::{Name, Term};
use std::sync::Arc;

/// Whose code this is.
#[derive(Clone)]
pub enum Owner {
    Library,
    Clause(Key),
    /// A rule, with the register of each head's constraint. The active one may not be stored, so its arguments count.
    Rule {
        rule: RuleId,
        active: usize,
        tuple: Arc<[Reg]>,
    },
}

/// The goal of the user's program that an instruction belongs to, for error messages.
pub struct Site {
    pub owner: Owner,
    pub goal: Term,
    /// Those of the goal's variables that have a value when it starts.
    pub variables: Vec<(Name, Operand)>,
}

#[derive(Clone)]
pub struct Line {
    pub instruction: Instruction,
    pub site: Option<Arc<Site>>,
}

impl Line {
    /// Visits what the line does, in order. An error message about it reads registers too.
    pub fn roles(&self, visit: &mut impl FnMut(Role)) {
        if let Some(site) = self.site.as_ref().filter(|_| self.instruction.can_throw()) {
            site.variables.iter().filter_map(|(_, value)| value.register()).for_each(|r| visit(Role::Reads(r)));
            site.owner.registers(visit);
        }
        self.instruction.roles(visit);
        if let (Some(site), Instruction::Resume { .. }) = (&self.site, &self.instruction) {
            site.owner.registers(visit);
        }
    }
}

impl Owner {
    fn registers(&self, visit: &mut impl FnMut(Role)) {
        if let Owner::Rule { active, tuple, .. } = self {
            let arguments = (0..tuple[*active].0).map(Reg);
            arguments.chain(tuple.iter().copied()).for_each(|register| visit(Role::Reads(register)));
        }
    }
}

#[derive(Default)]
pub struct Block {
    pub lines: Vec<Line>,
    /// The registers whose values are needed at its top, in order.
    pub live: Vec<Reg>,
}

pub struct Graph {
    /// By label.
    pub blocks: Vec<Block>,
    /// The blocks in the order of their code. The first is the entry.
    pub order: Vec<Label>,
    /// How many registers it uses.
    pub registers: usize,
}

impl Graph {
    pub fn block(&self, label: Label) -> &Block {
        &self.blocks[label.index()]
    }

    /// Runs the passes. The blocks at `roots` stay, whether or not anything goes to them.
    pub fn finish(&mut self, roots: &[Label], shortens_jumps: bool) {
        if shortens_jumps {
            simplify::shorten_jumps(self);
        }
        simplify::drop_unreachable(self, roots);
        liveness::analyse(self);
    }
}
