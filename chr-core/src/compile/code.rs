//! Bytecode: the blocks of all procedures, laid out in a row.
//!
//! **Invariant.** Every instruction here has passed the verifier, and code is only ever added. So a position that a
//! frame holds stays good, and the executors may trust registers, labels and frames without a check.

use super::ir::{Graph, Instruction, Label, Line, ProcedureId, Reg, Site};
use super::verify::{Listing, verify};
use crate::load::Key;
use crate::signatures::Signatures;
use crate::term::Buffer;
use hashbrown::HashMap;
use std::sync::Arc;

/// A form of the constraints' code. Each is compiled apart, so plain code pays nothing for the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Variant {
    pub instrumentation: Instrumentation,
    /// Arguments that are declared ground have been seen to hold variables, so heads unify with them.
    pub is_lenient: bool,
}

/// What the code of rules reports while it runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Instrumentation {
    #[default]
    Plain,
    /// Counts attempts and candidates.
    Counting,
    /// Reports each step of the refined semantics, and leaves out the optimisations that would show.
    Observing,
    /// Only stores each constraint, for the analyses, which apply the rules themselves.
    Inert,
}

#[derive(Clone)]
pub struct Procedure {
    pub key: Key,
    /// `None` until it has been compiled.
    pub entry: Option<Label>,
    /// How many registers a call fills.
    pub parameters: usize,
    /// What a call counts for: 1 for clauses, and 0 for a constraint, whose firings count.
    pub steps: u8,
}

/// The code that the runtime goes to by itself.
#[derive(Clone, Copy, Default)]
pub struct Fixed {
    pub fail: Label,
    pub proceed: Label,
    /// Where a query returns to, and the alternative of its first choice point.
    pub succeeded: Label,
    pub exhausted: Label,
    /// Runs the tasks in the first register.
    pub wake: Label,
    /// A frame that returns here is an active `catch/3`. It holds the catcher, the recovery and a mark.
    pub catching: Label,
    pub call: ProcedureId,
    /// The library's interpreter of control constructs, its caller of dynamic predicates, and its caller of hooks.
    pub control: ProcedureId,
    pub dynamic: ProcedureId,
    pub hooks: ProcedureId,
}

#[derive(Clone, Default)]
pub struct Code {
    instructions: Buffer<Instruction>,
    sites: Vec<Option<Arc<Site>>>,
    /// Whether each instruction starts a block.
    block_starts: Vec<bool>,
    procedures: Vec<Procedure>,
    by_key: HashMap<Key, ProcedureId>,
    /// For each variant but the present one, where the constraints that have been compiled start.
    variants: HashMap<Variant, Vec<Option<Label>>>,
    variant: Variant,
    registers: usize,
    fixed: Fixed,
}

impl Code {
    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    #[inline(always)]
    pub fn at(&self, position: Label) -> &Instruction {
        &self.instructions[position.index()]
    }

    #[cfg(feature = "native")]
    pub fn starts_block(&self, position: Label) -> bool {
        self.block_starts[position.index()]
    }

    pub fn site(&self, position: Label) -> Option<&Site> {
        self.sites[position.index()].as_deref()
    }

    /// The registers in a frame that returns to `resume`.
    #[inline(always)]
    pub fn saved_at(&self, resume: Label) -> &[Reg] {
        let Instruction::Resume { saved } = self.at(resume) else { unreachable!("frames return to a `Resume`") };
        &saved.0
    }

    #[inline(always)]
    pub fn procedure(&self, procedure: ProcedureId) -> &Procedure {
        &self.procedures[procedure.0 as usize]
    }

    pub fn procedures(&self) -> &[Procedure] {
        &self.procedures
    }

    pub fn find(&self, key: &Key) -> Option<ProcedureId> {
        self.by_key.get(key).copied()
    }

    #[inline(always)]
    pub fn fixed(&self) -> &Fixed {
        &self.fixed
    }

    /// How many registers the code needs.
    pub fn registers(&self) -> usize {
        self.registers
    }

    pub fn variant(&self) -> Variant {
        self.variant
    }

    pub fn bytes(&self) -> usize {
        self.len() * 2 * size_of::<Instruction>()
    }

    /// Adds a procedure whose code is still to come.
    pub(super) fn declare(&mut self, key: Key, parameters: usize, steps: u8) -> ProcedureId {
        let id = ProcedureId(self.procedures.len() as u32);
        self.by_key.insert(key.clone(), id);
        self.procedures.push(Procedure { key, entry: None, parameters, steps });
        self.registers = self.registers.max(parameters);
        id
    }

    pub(super) fn define(&mut self, procedure: ProcedureId, entry: Label) {
        self.procedures[procedure.0 as usize].entry = Some(entry);
    }

    pub(super) fn set_fixed(&mut self, fixed: Fixed) {
        self.fixed = fixed;
    }

    /// Makes the first `constraints` procedures enter this variant of their code from now on.
    pub(super) fn switch_to(&mut self, variant: Variant, constraints: usize) {
        let mut entries = self.variants.remove(&variant).unwrap_or_else(|| vec![None; constraints]);
        self.procedures
            .iter_mut()
            .zip(&mut entries)
            .for_each(|(procedure, entry)| std::mem::swap(&mut procedure.entry, entry));
        self.variants.insert(std::mem::replace(&mut self.variant, variant), entries);
    }

    /// Lays out a graph, verifies it and adds it. Each of `entries` is a block, with the number of registers that are
    /// filled when it is entered from outside. Gives the position of each block.
    pub(super) fn add(&mut self, mut graph: Graph, entries: &[(Label, usize)], builtins: &Signatures) -> Vec<Label> {
        let start = self.len();
        let mut positions = vec![Label::default(); graph.blocks.len()];
        let (mut lines, mut blocks) = (Vec::<Line>::new(), Vec::new());
        for &label in &graph.order {
            let block = std::mem::take(&mut graph.blocks[label.index()]);
            // A block that holds only a jump keeps it, so that no two blocks start at one position.
            let is_alone = blocks.last().is_some_and(|(top, _): &(Label, _)| top.index() + 1 == start + lines.len());
            lines.pop_if(|last| !is_alone && matches!(last.instruction, Instruction::Jump { to } if to == label));
            positions[label.index()] = Label((start + lines.len()) as u32);
            blocks.push((positions[label.index()], block.live));
            lines.extend(block.lines);
        }
        lines.iter_mut().for_each(|line| line.instruction.labels(&mut |label| *label = positions[label.index()]));

        let entries: Vec<_> = entries.iter().map(|&(label, filled)| (positions[label.index()], filled)).collect();
        let listing = Listing { start, lines: &lines, blocks: &blocks, entries: &entries, registers: graph.registers };
        if let Err(flaw) = verify(&listing, &self.procedures, builtins) {
            panic!("the compiler has made unsound code: {flaw}");
        }

        self.registers = self.registers.max(graph.registers);
        self.block_starts.resize(start + lines.len(), false);
        blocks.iter().for_each(|(top, _)| self.block_starts[top.index()] = true);
        self.sites.extend(lines.iter_mut().map(|line| line.site.take()));
        self.instructions.edit(|all| all.extend(lines.into_iter().map(|line| line.instruction)));
        positions
    }
}
