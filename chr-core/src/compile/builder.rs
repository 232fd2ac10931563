//! Making the graph of one procedure. The other files of this folder add what each construct needs.

use super::Linker;
use super::ir::{Block, Graph, Instruction, Label, Line, Out, Owner, Reg, Saved, Site};
use super::scope::{Scope, variable_names};
use chr_parser::Term;
use std::sync::Arc;

/// The blocks that every procedure has.
pub const ENTRY: Label = Label(0);
pub const BACKTRACK: Label = Label(1);
pub const RETURN: Label = Label(2);

/// How many of a goal's variables an error message gives the values of.
const VARIABLES_SHOWN: usize = 32;

pub struct Builder<'l, 'a> {
    pub linker: &'l mut Linker<'a>,
    pub scope: Scope,
    graph: Graph,
    current: Label,
    /// Blocks that are seldom run, and go after the others.
    aside: Vec<Label>,
    site: Option<Arc<Site>>,
}

impl<'l, 'a> Builder<'l, 'a> {
    /// Lets `build` emit a procedure.
    pub fn graph(linker: &'l mut Linker<'a>, parameters: usize, build: impl FnOnce(&mut Builder<'l, 'a>)) -> Graph {
        let blocks = [ENTRY, BACKTRACK, RETURN].map(|_| Block::default()).into();
        let graph = Graph { blocks, order: vec![ENTRY], registers: parameters };
        let scope = Scope::new(Owner::Library, parameters);
        let mut builder = Builder { linker, scope, graph, current: ENTRY, aside: Vec::new(), site: None };
        builder.set_aside(BACKTRACK, [Instruction::Fail]);
        builder.set_aside(RETURN, [Instruction::Return]);

        build(&mut builder);
        builder.emit(Instruction::Fail);
        builder.open_scope(Owner::Library, 0);
        builder.graph.order.append(&mut builder.aside);
        builder.graph
    }

    /// Starts another clause or occurrence.
    pub fn open_scope(&mut self, owner: Owner, reserved: usize) {
        self.graph.registers = self.graph.registers.max(self.scope.registers());
        self.scope = Scope::new(owner, reserved);
        self.site = None;
    }

    /// Adds an instruction, unless nothing can reach it.
    pub fn emit(&mut self, instruction: Instruction) {
        let lines = &mut self.graph.blocks[self.current.index()].lines;
        if !lines.last().is_some_and(|last| last.instruction.ends_block()) {
            lines.push(Line { instruction, site: self.site.clone() });
        }
    }

    /// Adds an instruction that writes a new register, and gives that.
    pub fn compute(&mut self, instruction: impl FnOnce(Out) -> Instruction) -> Reg {
        let into = self.scope.new_register();
        self.emit(instruction(Out(into)));
        into
    }

    pub fn new_label(&mut self) -> Label {
        self.graph.blocks.push(Block::default());
        Label(self.graph.blocks.len() as u32 - 1)
    }

    /// Starts the block `label`. The one before goes on to it.
    pub fn place(&mut self, label: Label) {
        self.emit(Instruction::Jump { to: label });
        self.graph.order.push(label);
        self.current = label;
    }

    /// Starts a block that a frame returns to.
    pub fn place_resume(&mut self, label: Label) {
        self.place(label);
        self.emit(Instruction::Resume { saved: Saved::default() });
    }

    /// Makes a whole block, out of the way.
    pub fn set_aside<const N: usize>(&mut self, label: Label, instructions: [Instruction; N]) {
        let lines = instructions.map(|instruction| Line { instruction, site: self.site.clone() });
        self.graph.blocks[label.index()].lines = lines.into();
        self.aside.push(label);
    }

    /// Lets `build` emit the code of `goal`, which an error in it will be blamed on.
    pub fn blaming(&mut self, goal: &Term, build: impl FnOnce(&mut Self)) {
        if !matches!(self.scope.owner, Owner::Library) {
            let names = variable_names(goal).take(VARIABLES_SHOWN);
            let variables = names.filter_map(|name| Some((name.clone(), self.scope.value_of(name)?))).collect();
            self.site = Some(Arc::new(Site { owner: self.scope.owner.clone(), goal: goal.clone(), variables }));
        }
        build(self);
        self.site = None;
    }
}

/// The first `count` registers.
pub fn first_registers(count: usize) -> Box<[Reg]> {
    (0..count as u32).map(Reg).collect()
}
