//! The owners of an engine's state, and the few things that concern them all: backtracking and the limits.

use super::collector::{self, Collector};
use super::control::{Control, Frame, Level};
use super::database::Database;
use super::globals::Globals;
use super::meta_call::Targets;
use super::observe::Observation;
use super::store::Store;
use super::variables::Variables;
use super::wake::Waker;
use super::{Host, Registers};
use crate::compile::ir::Label;
use crate::compile::{Code, Constants, Image};
use crate::exception::Exception;
use crate::meter::{Limit, Meter};
use crate::term::{Atoms, Exporter, Heap, Undo, Word};
use chr_parser::{Operators, Term};
use std::sync::Arc;

/// A request for less than this is left to the next check.
const SMALL_REQUEST: usize = 1 << 16;

pub struct State {
    pub program: Arc<Image>,
    pub code: Arc<Code>,
    pub constants: Constants,
    pub registers: Registers,
    pub heap: Heap,
    pub atoms: Atoms,
    pub control: Control,
    pub store: Store,
    pub waker: Waker,
    pub database: Database,
    pub globals: Globals,
    pub variables: Variables,
    pub targets: Targets,
    pub operators: Operators,
    pub host: Host,
    pub meter: Meter,
    pub collector: Collector,
    pub observation: Observation,
}

impl State {
    pub fn new(program: Arc<Image>, host: Host) -> State {
        let constants = program.constants();
        let (mut heap, mut atoms) = (constants.new_heap(), program.atoms.clone());
        let store = Store::new(&program.definitions, &program.plan, &mut atoms);
        let collector = Collector::new(heap.len(), atoms.end());
        let database = Database::new(&program.definitions, &mut heap, &mut atoms);
        let mut registers = Registers::default();
        registers.grow_to(program.code.registers());
        State {
            code: program.code.clone(),
            constants,
            registers,
            heap,
            atoms,
            control: Control::default(),
            store,
            waker: Waker::default(),
            database,
            globals: Globals::default(),
            variables: Variables::default(),
            targets: Targets::default(),
            operators: program.definitions.operators.clone(),
            meter: Meter::new(host.clock()),
            host,
            collector,
            observation: Observation::new(program.definitions.rules.len()),
            program,
        }
    }

    /// Pushes a choice point that ends a query, or that the embedding code will undo to.
    pub fn push_barrier(&mut self) -> Level {
        let level = self.control.level();
        self.control.return_to(Frame::default());
        self.control.push_choice(&mut self.heap, &self.code, &self.registers, self.code.fixed().exhausted);
        level
    }

    /// Goes back to the newest alternative, and gives its `Resume`.
    #[inline(always)]
    pub fn backtrack(&mut self) -> Label {
        self.undo_to(self.control.alternative());
        self.control.continuation()
    }

    /// Restores the state that the choice point at `level` was made in, and drops it.
    #[inline(always)]
    pub fn undo_to(&mut self, level: Level) {
        let length = self.control.choice(level).trail as usize;
        if self.heap.trail().len() > length {
            self.unwind_trail(length);
        }
        self.control.restore(&mut self.heap, level);
    }

    #[inline(never)]
    fn unwind_trail(&mut self, length: usize) {
        while let Some(change) = self.heap.restore_cells(length) {
            // A test is cheaper than a jump through a table.
            if let Undo::Chain { .. } = change {
                self.store.undo(&self.heap, change);
            } else {
                self.undo_rare(change);
            }
        }
    }

    #[inline(never)]
    fn undo_rare(&mut self, change: Undo) {
        match change {
            Undo::Global { name, old } => self.globals.restore(name, old),
            Undo::Ground { count } => self.heap.forget_ground(count as usize),
            _ => self.store.undo(&self.heap, change),
        }
    }

    /// Checks the limits, if enough work has been done since they last were.
    #[inline(always)]
    pub fn poll(&mut self) -> Result<(), Exception> {
        if self.heap.tab().is_due() { self.check() } else { Ok(()) }
    }

    /// Charges work that no walk over a term has.
    #[inline(always)]
    pub fn work(&mut self, units: usize) -> Result<(), Exception> {
        self.heap.tab().charge(units);
        self.poll()
    }

    #[cold]
    pub fn check(&mut self) -> Result<(), Exception> {
        let memory = self.memory();
        self.meter.check(self.heap.tab(), memory)?;
        self.collector.review(memory, self.meter.memory_limit(), &self.atoms)
    }

    /// Counts the steps of a call, and tells whether its safe point has anything to do.
    #[inline(always)]
    pub fn is_check_due(&mut self, steps: u8) -> bool {
        self.meter.spend(steps) | self.heap.tab().is_due() | self.collector.is_due(&self.heap)
    }

    /// Checks the limits, and collects garbage if it is time. Only the first `live` registers matter.
    #[cold]
    pub fn safe_point(&mut self, live: usize) -> Result<(), Exception> {
        self.check()?;
        if self.collector.is_due(&self.heap) { collector::collect(self, live) } else { Ok(()) }
    }

    /// The bytes that count against the limit.
    pub fn memory(&self) -> usize {
        let State { program, code, heap, atoms, control, database, globals, variables, host, collector, .. } = self;
        let own_code = code.bytes() - program.code.bytes();
        // What is beyond this is there because the limit has been lowered, and must not keep a goal from removing it.
        let clauses = database.bytes().min(self.lasting_limit());
        let tables = collector.table_bytes() + atoms.bytes() + variables.bytes() + self.operators.bytes();
        heap.bytes() + control.bytes() + tables + clauses + globals.bytes() + host.streams.bytes() + own_code
    }

    /// What outlasts a goal may fill only so much, which leaves room for the goal that clears it.
    fn lasting_limit(&self) -> usize {
        self.meter.memory_limit() / 4 * 3
    }

    /// Fails unless `bytes` more may outlast the goal.
    pub fn reserve_lasting(&self, bytes: usize) -> Result<(), Exception> {
        let lasting = self.database.bytes() + self.globals.lasting_bytes() + self.collector.live_atom_bytes();
        if lasting + bytes > self.lasting_limit() { Err(Limit::Memory.into()) } else { Ok(()) }
    }

    /// How many more bytes may be used.
    pub fn room(&self) -> usize {
        self.meter.memory_limit().saturating_sub(self.memory())
    }

    /// Fails unless there is room for `count` items of `size` bytes, and charges for making them.
    pub fn reserve(&mut self, count: usize, size: usize) -> Result<(), Exception> {
        let bytes = count.saturating_mul(size);
        if bytes > SMALL_REQUEST && bytes > self.room() { Err(Limit::Memory.into()) } else { self.work(bytes / 16) }
    }

    /// An exporter that puts `...` for what would not fit the memory limit.
    pub fn exporter(&self) -> Exporter<'_> {
        Exporter::new(&self.heap, &self.atoms, self.meter.memory_limit())
    }

    /// One that leaves nothing out. A tree keeps what a term shares, so its size is in proportion to the heap's.
    pub fn whole_exporter(&self) -> Exporter<'_> {
        Exporter::new(&self.heap, &self.atoms, usize::MAX)
    }

    /// `term` as a tree, for an error term.
    pub fn term(&self, term: Word) -> Term {
        self.exporter().export_whole(term)
    }
}
