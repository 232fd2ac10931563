//! A store, and the goals that run on it.

use super::{Answer, Answers, Constraint, Event, Limits, Program, Progress, RuleStatistics, Statistics};
use crate::machine::{Machine, Output, Registers};
use crate::term::Word;
use crate::{Error, syntax};
use chr_parser::{Name, Term, TermExt};
use hashbrown::HashMap;
use std::io::{BufRead, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

/// A constraint store with its bindings, on which goals run. It is a value: it can move between threads.
///
/// Variables are known by name, and last from one goal to the next.
pub struct Engine {
    id: u64,
    pub(super) machine: Box<Machine>,
    registers: Box<Registers>,
    /// Where each name is among the machine's variables.
    positions: HashMap<Name, usize>,
    pub(super) has_started: bool,
    pub(super) shares_budget: bool,
}

/// A state that [`Engine::undo`] can go back to.
#[derive(Debug)]
#[must_use = "a mark costs memory until it is undone or committed"]
pub struct Mark {
    engine: u64,
    level: usize,
    epoch: u64,
    variables: usize,
}

impl Engine {
    /// An empty store for `program`. Its directives run before the first goal.
    pub fn new(program: &Program) -> Engine {
        static ENGINES: AtomicU64 = AtomicU64::new(0);
        let (id, machine) = (ENGINES.fetch_add(1, Ordering::Relaxed), Box::new(Machine::new(program.0.clone())));
        Engine {
            id,
            machine,
            registers: Registers::new(),
            positions: HashMap::new(),
            has_started: false,
            shares_budget: false,
        }
    }

    /// Runs `goal` and keeps its first answer. If it fails or is stopped, the store and the bindings stay as they were.
    pub fn post(&mut self, goal: &Term) -> Result<bool, Error> {
        let mut answers = self.solve(goal);
        let succeeded = answers.advance()?;
        answers.keep();
        Ok(succeeded)
    }

    /// All the answers of `goal`. Nothing runs until they are asked for.
    pub fn solve(&mut self, goal: &Term) -> Answers<'_> {
        Answers { engine: self, start: None, goal: Some(goal.clone()) }
    }

    /// The value of the variable called `name`, if a goal has mentioned it.
    pub fn value(&self, name: &str) -> Option<Term> {
        let (_, value) = self.machine.variables[*self.positions.get(name)?];
        Some(self.machine.naming_exporter().export(value))
    }

    /// The stored constraints, the oldest first.
    pub fn store(&self) -> Vec<Constraint> {
        self.machine.numbered_store()
    }

    /// The bindings and the store as they are now.
    pub fn answer(&mut self) -> Result<Answer, Error> {
        if !self.machine.has_coroutines {
            return self.machine.answer(Word::NIL);
        }
        let named = Term::list(self.machine.variables.iter().map(|(name, _)| Term::var(name.clone())));
        let mark = self.mark();
        let found = self.start(&Term::compound("$waiting_goals", [named, Term::var("_ waiting")]));
        let waiting = self.machine.variables.last().filter(|_| matches!(found, Ok(true)));
        let answer = self.machine.answer(waiting.map_or(Word::NIL, |&(_, goals)| goals));
        self.undo(mark);
        answer
    }

    /// Notes the present store and bindings. Marks nest: undoing or committing one ends those made after it.
    pub fn mark(&mut self) -> Mark {
        let level = self.machine.push_barrier(&self.registers);
        Mark {
            engine: self.id,
            level,
            epoch: self.machine.choices[level].epoch,
            variables: self.machine.variables.len(),
        }
    }

    /// Goes back to `mark`. Output and asserted clauses stay. If the mark has ended, or is another engine's, nothing
    /// happens and the result is `false`.
    pub fn undo(&mut self, mark: Mark) -> bool {
        let is_open = self.is_open(&mark);
        if is_open {
            self.machine.undo_to(mark.level);
            self.machine.close_bags_above(mark.level);
            self.machine.variables.drain(mark.variables..).for_each(|(name, _)| _ = self.positions.remove(&name));
        }
        is_open
    }

    /// Gives `mark` up, and keeps all that was posted since.
    pub fn commit(&mut self, mark: Mark) {
        if self.is_open(&mark) {
            self.machine.cut(mark.level);
        }
    }

    /// Sets the limits that each goal from now on runs under.
    pub fn set_limits(&mut self, limits: Limits) {
        self.machine.budget.limits = limits;
    }

    /// Sends what programs write to `sink`, rather than to standard output.
    pub fn set_output(&mut self, sink: impl Write + Send + 'static) {
        self.machine.output = Output::to(Box::new(sink));
    }

    /// Keeps what programs write, for [`take_output`](Self::take_output).
    pub fn capture_output(&mut self) {
        self.machine.output.collected.get_or_insert_default();
    }

    /// What has been captured since the last call.
    pub fn take_output(&mut self) -> String {
        self.machine.output.collected.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Gives `read/1` something to read. Without it, the input is empty.
    pub fn set_input(&mut self, input: impl BufRead + Send + 'static) {
        self.machine.input = Some(Box::new(input));
    }

    /// Calls `observer` at each step of the refined semantics. It can stop the goal by breaking.
    pub fn observe(&mut self, observer: impl FnMut(&Event) -> ControlFlow<()> + Send + 'static) {
        self.machine.observation.observer = Some(Box::new(observer));
    }

    /// Drops the observer, and its cost.
    pub fn stop_observing(&mut self) {
        self.machine.observation.observer = None;
    }

    /// Calls `callback` many times a second while a goal runs. It can stop the goal by breaking.
    pub fn on_progress(&mut self, callback: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'static) {
        self.machine.budget.on_progress = Some(Box::new(callback));
    }

    /// Makes later goals count tries, candidates and the size of the store, which slows them a little.
    pub fn count_work(&mut self) {
        self.machine.store.peak.get_or_insert_default();
    }

    /// What the latest goal did.
    pub fn statistics(&self) -> Statistics {
        let Machine { program, tallies, budget, store, .. } = &*self.machine;
        let rules = program.definitions.rule_ids().zip(tallies).map(|(rule, tally)| RuleStatistics {
            name: program.definitions.rule_name(rule),
            firings: tally.firings,
            tries: tally.attempts,
            candidates: tally.candidates,
        });
        Statistics {
            steps: budget.steps(),
            peak_memory: budget.peak_memory,
            peak_store: store.peak.unwrap_or(0),
            rules: rules.collect(),
        }
    }

    fn is_open(&self, mark: &Mark) -> bool {
        mark.engine == self.id && self.machine.choices.get(mark.level).is_some_and(|choice| choice.epoch == mark.epoch)
    }

    pub(super) fn has_no_choice_since(&self, mark: &Mark) -> bool {
        self.machine.choices.len() <= mark.level + 2
    }

    pub(super) fn begin(&mut self, goal: &Term) -> Result<bool, Error> {
        if !self.shares_budget {
            self.machine.reset_budget();
        }
        self.machine.begin_observing();
        self.start(goal)
    }

    fn start(&mut self, goal: &Term) -> Result<bool, Error> {
        let Machine { heap, atoms, variables, .. } = &mut *self.machine;
        let mut anonymous = HashMap::new();
        let goal = heap.import(atoms, &syntax::with_explicit_calls(goal), |heap, name| {
            if Term::var(name.clone()).is_anonymous() {
                return *anonymous.entry(name.clone()).or_insert_with(|| heap.new_var());
            }
            let position = *self.positions.entry(name.clone()).or_insert(variables.len());
            if position == variables.len() {
                variables.push((name.clone(), heap.new_var()));
            }
            variables[position].1
        });
        let outcome = self.machine.start(&mut self.registers, goal);
        self.finish(outcome)
    }

    pub(super) fn retry(&mut self) -> Result<bool, Error> {
        let outcome = self.machine.retry(&mut self.registers);
        self.finish(outcome)
    }

    fn finish(&mut self, outcome: Result<bool, Error>) -> Result<bool, Error> {
        self.machine.output.reset();
        let flushed = self.machine.output.flush().map_err(|_| Error::OutputClosed);
        outcome.and_then(|succeeded| flushed.map(|()| succeeded))
    }
}
