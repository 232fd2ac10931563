//! The machine that runs compiled code.
//!
//! Everything that a program builds, its constraints included, is on one heap. So backtracking is the same for all of
//! it, and so is garbage collection. Control is an explicit stack of frames and a stack of choice points.

mod arithmetic;
mod chains;
mod collector;
mod control;
mod database;
mod exceptions;
mod history;
mod index;
mod joins;
mod limits;
mod meta_call;
mod observe;
mod output;
mod patterns;
mod record;
mod registers;
mod report;
mod run;
mod store;
mod tidy;
mod wake;

pub use database::Access;
pub use output::{Output, column_after};
pub use record::{HISTORY_FLAGS, link_offset};
pub use registers::Registers;

use crate::api::Compiled;
use crate::compile::{Code, Instrumentation};
use crate::term::{Atom, Atoms, Exporter, Heap, Snapshot, Unchecked, Word};
use chr_parser::{Name, Operators, Term};
use hashbrown::HashMap;

use std::sync::Arc;

/// The solutions that one `findall` has collected so far.
pub struct Bag {
    /// The number of choice points when it was opened, so that an exception can close it.
    pub level: usize,
    pub solutions: Vec<Snapshot>,
}

/// What has been counted for one rule.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub firings: u64,
    pub attempts: u64,
    pub candidates: u64,
}

pub struct Machine {
    pub program: Arc<Compiled>,
    code: Arc<Code>,
    /// How many of the code's constants are in their registers.
    constants_loaded: usize,
    /// The instruction that raised the latest exception.
    raised_at: usize,

    pub heap: Heap,
    pub atoms: Atoms,
    pub store: store::Store,
    history: history::History,
    scratch: wake::Scratch,

    stack: Unchecked<Word>,
    /// The frame to return to: the position just past it.
    frame: usize,
    /// The stack below this belongs to choice points.
    protected: usize,
    pub choices: Vec<control::Choice>,
    /// Choice points are numbered as they are made.
    clock: u64,
    guard_start: usize,

    /// The variables that goals from outside have named, in order of appearance.
    pub variables: Vec<(Name, Word)>,
    /// Global variables that backtracking restores, and those that it does not.
    pub globals: HashMap<Atom, Word>,
    pub lasting_globals: HashMap<Atom, Snapshot>,
    pub bags: Vec<Bag>,
    /// The size of the snapshots in bags and global variables.
    pub snapshot_bytes: usize,
    pub database: database::Database,
    callees: HashMap<(crate::load::ModuleId, Word), meta_call::Target>,
    /// Whether `put_attr/3` has ever run, so that answers may have goals waiting.
    pub has_coroutines: bool,

    pub operators: Operators,
    pub output: Output,
    pub input: Option<Box<dyn std::io::BufRead + Send>>,
    /// Text that has been read from the input but not yet consumed.
    pub unread: String,
    pub random: fastrand::Rng,

    pub budget: limits::Budget,
    pub tallies: Vec<Tally>,
    pub observation: observe::Observation,
    instrumentation: Instrumentation,
}

impl Machine {
    pub fn new(program: Arc<Compiled>) -> Machine {
        let mut atoms = program.atoms.clone();
        let mut machine = Machine {
            code: program.code.clone(),
            constants_loaded: 0,
            raised_at: 0,
            heap: program.statics.clone(),
            store: store::Store::new(&program.definitions, &program.plan, &mut atoms),
            atoms,
            history: Default::default(),
            scratch: Default::default(),
            stack: Unchecked::default(),
            frame: 0,
            protected: 0,
            choices: Vec::new(),
            clock: 0,
            guard_start: 0,
            variables: Vec::new(),
            globals: HashMap::new(),
            lasting_globals: HashMap::new(),
            bags: Vec::new(),
            snapshot_bytes: 0,
            database: Default::default(),
            callees: HashMap::new(),
            has_coroutines: false,
            operators: program.definitions.operators.clone(),
            output: Output::default(),
            input: None,
            unread: String::new(),
            random: fastrand::Rng::new(),
            budget: limits::Budget::new(program.statics.len()),
            tallies: vec![Tally::default(); program.definitions.rules.len()],
            observation: Default::default(),
            instrumentation: Instrumentation::Plain,
            program,
        };
        machine.assert_initial_clauses();
        machine
    }

    pub fn atom(&mut self, name: &str) -> Word {
        Word::atom(self.atoms.intern(name))
    }

    pub fn compound(&mut self, name: &str, args: &[Word]) -> Word {
        self.heap.compound(self.atoms.intern(name), args)
    }

    pub fn exporter(&self) -> Exporter<'_> {
        Exporter::new(&self.heap, &self.atoms, self.budget.limits.memory)
    }

    /// An exporter that calls the goal's variables by their names. One that starts with `_` is the last choice.
    pub fn naming_exporter(&self) -> Exporter<'_> {
        let mut exporter = self.exporter();
        for hidden in [false, true] {
            let variables = self.variables.iter().filter(|(name, _)| name.starts_with('_') == hidden);
            variables.for_each(|(name, value)| exporter.offer_name(*value, name));
        }
        exporter
    }

    /// `term` as a tree, for an error term.
    pub fn term(&self, term: Word) -> Term {
        self.exporter().export_whole(term)
    }
}
