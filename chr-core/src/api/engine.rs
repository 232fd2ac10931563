//! A store, and the goals that run on it.

use super::program::without_prompt;
use super::runner::Runner;
use super::{Answer, Answers, Program, RuleStatistics, Statistics, system};
use crate::error::Error;
use crate::load::{Key, ModuleId};
use crate::meter::{Limit, Limits, Progress, shielded};
use crate::runtime::{Constraint, Event, Files, Level, Sink, State, StreamId, observe};
use crate::syntax;
use crate::term::Word;
use chr_parser::{Diagnostic, Severity, Style, Syntax, Term};
use std::io::{BufRead, Write};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// Listing the goals that wait may take this many steps for each cell of the heap, beyond the limit on steps.
const LISTING_STEPS: u64 = 100;

/// A constraint store with its bindings, on which goals run. It is a value: it can move between threads.
///
/// Variables are known by name, and last from one goal to the next.
pub struct Engine {
    id: u64,
    runner: Box<Runner>,
    has_started: bool,
    shares_budget: bool,
}

/// A state that [`Engine::undo`] can go back to.
#[derive(Debug)]
#[must_use = "a mark costs memory until it is undone or committed"]
pub struct Mark {
    engine: u64,
    level: Level,
    epoch: u64,
    variables: usize,
}

impl Engine {
    /// An empty store for `program`. Its directives run before the first goal.
    pub fn new(program: &Program) -> Engine {
        static ENGINES: AtomicU64 = AtomicU64::new(0);
        let id = ENGINES.fetch_add(1, Ordering::Relaxed);
        let mut runner = Box::new(Runner::new(program, system::host(program.0.settings.clock.clone(), id)));
        if program.0.settings.tuning.stresses_collector {
            runner.state_mut().collector.stress();
        }
        Engine { id, runner, has_started: false, shares_budget: false }
    }

    /// Runs the program's directives, unless they have run, and lists what went wrong. As in SWI-Prolog, one that fails
    /// or throws does not stop the others, and what they post does not stay.
    ///
    /// If this is not called, the first goal runs them, and ends with the error of one that throws.
    pub fn run_directives(&mut self) -> Result<Vec<Diagnostic>, Error> {
        let complaints = self.attempt_directives()?;
        Ok(complaints.iter().flat_map(Error::diagnostics).cloned().collect())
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

    /// The value of the variable called `name`, if a goal has mentioned it. A cyclic term is `@(Term, Equations)`.
    pub fn value(&self, name: &str) -> Option<Term> {
        let state = self.state();
        let value = state.variables.get(name)?;
        Some(state.variables.naming(state.whole_exporter()).export_whole(value))
    }

    /// The stored constraints, the oldest first.
    pub fn store(&self) -> Vec<Constraint> {
        Constraint::stored(self.state())
    }

    /// The bindings and the store as they are now.
    pub fn answer(&mut self) -> Result<Answer, Error> {
        let state = self.state();
        if !state.observation.has_coroutines() && state.program.definitions.solvers.is_empty() {
            return Answer::of(state, Word::NIL);
        }

        // The goal before may have used up its budget, so listing has one of its own.
        let limits = state.meter.limits();
        let steps = limits.steps.map(|steps| steps.saturating_add(LISTING_STEPS * (state.heap.len() as u64 + 100)));
        let time = limits.time.map(|time| time.max(Duration::from_secs(1)));
        let account = self.state_mut().meter.set_aside();
        self.set_limits(Limits { steps, time, ..limits });
        self.state_mut().meter.start_clock();

        // A solver lists its goals by rules, which do not belong in a trace or in the statistics.
        let pause = self.state_mut().observation.pause();
        let mark = self.mark();
        let answer = shielded(|| self.answer_with_waiting_goals());
        self.undo(mark);
        self.state_mut().observation.resume(pause);
        self.set_limits(limits);
        self.state_mut().meter.take_up(account);
        answer.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    /// Notes the present store and bindings. Marks nest: undoing or committing one ends those made after it.
    pub fn mark(&mut self) -> Mark {
        let state = self.runner.state_mut();
        let level = state.push_barrier();
        Mark {
            engine: self.id,
            level,
            epoch: state.control.choice(level).epoch,
            variables: state.variables.all().len(),
        }
    }

    /// Goes back to `mark`. Output and asserted clauses stay. If the mark has ended, or is another engine's, nothing
    /// happens and the result is `false`.
    pub fn undo(&mut self, mark: Mark) -> bool {
        let is_open = self.is_open(&mark);
        if is_open {
            let state = self.state_mut();
            state.undo_to(mark.level);
            state.globals.close_bags_above(mark.level);
            state.variables.truncate(mark.variables);
        }
        is_open
    }

    /// Gives `mark` up, and keeps all that was posted since.
    pub fn commit(&mut self, mark: Mark) {
        if self.is_open(&mark) {
            let state = self.state_mut();
            state.control.cut(&mut state.heap, mark.level);
        }
    }

    /// Sets the limits that each goal from now on runs under.
    pub fn set_limits(&mut self, limits: Limits) {
        self.state_mut().meter.set_limits(limits);
    }

    /// While on, the goals count against the limits together, and so does the time between them.
    pub fn share_budget(&mut self, shares: bool) {
        let meter = &mut self.runner.state_mut().meter;
        if shares {
            meter.reset();
            meter.start_clock();
        } else {
            meter.stop_clock();
        }
        self.shares_budget = shares;
    }

    /// Sends what programs write to `sink`, rather than to standard output.
    pub fn set_output(&mut self, sink: impl Write + Send + 'static) {
        self.state_mut().host.streams.set_sink(StreamId::OUTPUT, Sink::writer(sink, false));
    }

    /// Takes back [`set_output`](Self::set_output) and [`capture_output`](Self::capture_output).
    pub fn use_standard_output(&mut self) {
        self.state_mut().host.streams.set_sink(StreamId::OUTPUT, system::standard_output());
    }

    /// Sends what programs write to `user_error` where their other output goes, rather than to standard error.
    pub fn merge_error_output(&mut self) {
        self.state_mut().host.streams.set_sink(StreamId::ERRORS, Sink::Output);
    }

    /// Whether the output so far ends in the middle of a line. From now on it counts as ended.
    pub fn take_open_line(&mut self) -> bool {
        self.state_mut().host.streams.take_open_line()
    }

    /// Lets programs use files. Without this, they can use none.
    #[doc(hidden)]
    pub fn set_files(&mut self, files: Arc<dyn Files>) {
        self.state_mut().host.set_files(files);
    }

    /// A term as text, with the operators that the goals so far have declared; unless it is too long.
    #[doc(hidden)]
    pub fn show(&self, term: &Term, style: Style) -> Result<String, Error> {
        let text = self.state().operators.show(term, style).within(self.state().meter.memory_limit() / 4);
        text.map_err(|_| Error::limit(Limit::Memory, "the answer is too long to show within the memory limit"))
    }

    /// Keeps what programs write, for [`take_output`](Self::take_output).
    pub fn capture_output(&mut self) {
        let streams = &mut self.state_mut().host.streams;
        if streams.collected().is_none() {
            streams.set_sink(StreamId::OUTPUT, Sink::Text(String::new()));
        }
    }

    /// What has been captured since the last call.
    pub fn take_output(&mut self) -> String {
        self.state_mut().host.streams.take_collected()
    }

    /// Gives `read/1` something to read. Without it, the input is empty. A reader that may have to wait should give
    /// up now and then with the error `TimedOut`: the engine then checks its limits, and tries again.
    pub fn set_input(&mut self, input: impl BufRead + Send + 'static) {
        self.state_mut().host.streams.set_reader(StreamId::INPUT, Box::new(input), 0);
    }

    /// Calls `observer` at each step of the refined semantics. It can stop the goal by breaking.
    pub fn observe(&mut self, observer: impl FnMut(&Event) -> ControlFlow<()> + Send + 'static) {
        self.state_mut().observation.set_observer(Some(Box::new(observer)));
    }

    /// Drops the observer, and its cost.
    pub fn stop_observing(&mut self) {
        self.state_mut().observation.set_observer(None);
    }

    /// Calls `callback` many times a second while a goal runs. It can stop the goal by breaking.
    pub fn on_progress(&mut self, callback: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'static) {
        self.state_mut().meter.on_progress(Box::new(callback));
    }

    /// Makes later goals count tries, candidates and the size of the store, which slows them a little.
    pub fn count_work(&mut self) {
        self.state_mut().store.start_counting();
        self.state_mut().observation.start_counting();
    }

    /// What the latest goal did.
    pub fn statistics(&self) -> Statistics {
        let State { program, observation, meter, store, .. } = self.state();
        let rules = program.definitions.rule_ids().zip(observation.tallies()).map(|(rule, tally)| RuleStatistics {
            name: program.definitions.rule_name(rule),
            firings: tally.firings,
            tries: tally.attempts,
            candidates: tally.candidates,
        });
        Statistics {
            steps: meter.steps(),
            peak_memory: meter.peak_memory(),
            peak_store: store.peak(),
            rules: rules.collect(),
        }
    }

    /// As `value`, with variables that no text can name.
    pub(super) fn anonymous_value(&self, name: &str) -> Option<Term> {
        let state = self.state();
        let mut exporter = state.whole_exporter().anonymous();
        Some(exporter.export(state.variables.get(name)?))
    }

    pub(super) fn state(&self) -> &State {
        self.runner.state()
    }

    pub(super) fn state_mut(&mut self) -> &mut State {
        self.runner.state_mut()
    }

    fn is_open(&self, mark: &Mark) -> bool {
        mark.engine == self.id && self.state().control.is_open(mark.level, mark.epoch)
    }

    pub(super) fn has_no_choice_since(&self, mark: &Mark) -> bool {
        self.state().control.level().0 <= mark.level.0 + 2
    }

    /// The exception of each directive that throws one, and a warning for each that fails.
    fn attempt_directives(&mut self) -> Result<Vec<Error>, Error> {
        if std::mem::replace(&mut self.has_started, true) {
            return Ok(Vec::new());
        }
        let was_shared = self.shares_budget;
        if !was_shared {
            self.share_budget(true);
        }
        let image = self.state().program.clone();
        let startup = image.definitions.startup.iter();
        let complaints = shielded(|| {
            startup.filter_map(|(module, goal)| self.attempt_directive(*module, goal).transpose()).collect()
        });
        if !was_shared {
            self.share_budget(false);
        }
        complaints.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    fn attempt_directive(&mut self, module: ModuleId, goal: &Term) -> Result<Option<Error>, Error> {
        let program = self.state().program.clone();
        let place = || program.definitions.place(goal.span());
        let own_variables = goal.rewrite(&mut |part| Some(Term::var(format!("_ {}", part.as_var()?))));
        match self.solve(&Term::compound(":", [program.definitions.module_term(module), own_variables])).advance() {
            Ok(true) => Ok(None),
            Ok(false) => Ok(Some(Diagnostic::warning("this directive failed").at(place()).into())),
            Err(Error::Exception { ball, mut diagnostic }) => {
                diagnostic.place = diagnostic.place.or_else(|| place().map(Box::new));
                Ok(Some(Error::Exception { ball, diagnostic }))
            }
            Err(error) => Err(error),
        }
    }

    /// Runs the directives for a caller that has not asked what went wrong with them.
    pub(super) fn report_directives(&mut self) -> Result<(), Error> {
        let is_error = |complaint: &Error| complaint.diagnostics().iter().any(|said| said.severity == Severity::Error);
        self.attempt_directives()?.into_iter().find(is_error).map_or(Ok(()), Err)
    }

    fn answer_with_waiting_goals(&mut self) -> Result<Answer, Error> {
        const GOALS: &str = "_ waiting";
        let State { heap, atoms, variables, program, .. } = self.state_mut();
        let named: Vec<Word> = variables.all().iter().map(|&(_, value)| value).collect();
        let solvers = program.definitions.solvers.iter().map(|&module| program.definitions.module_term(module));
        let solvers = heap.import_fresh(atoms, &Term::list(solvers));
        let args = [heap.list(&named), solvers, variables.import(heap, atoms, &Term::var(GOALS))];

        if !self.runner.start(&library("$waiting_goals", 3), &args)? {
            return Err(Diagnostic::error("the goals that still wait could not be listed").into());
        }
        Answer::of(self.state(), self.state().variables.get(GOALS).unwrap_or(Word::NIL))
    }

    pub(super) fn begin(&mut self, goal: &Term) -> Result<bool, Error> {
        let state = self.runner.state_mut();
        if !self.shares_budget {
            state.meter.reset();
        }
        state.observation.reset_tallies();
        observe::begin(state);

        let goal = syntax::with_explicit_calls(without_prompt(goal));
        let goal = state.variables.import(&mut state.heap, &mut state.atoms, &goal);
        let call = state.code.procedure(state.code.fixed().call).key.clone();
        self.timed(|runner| runner.start(&call, &[goal]))
    }

    pub(super) fn retry(&mut self) -> Result<bool, Error> {
        self.timed(Runner::retry)
    }

    fn timed(&mut self, run: impl FnOnce(&mut Runner) -> Result<bool, Error>) -> Result<bool, Error> {
        self.state_mut().meter.start_clock();
        let outcome = run(&mut self.runner);
        if !self.shares_budget {
            self.state_mut().meter.stop_clock();
        }
        outcome
    }
}

fn library(name: &str, arity: usize) -> Key {
    Key { module: ModuleId::SYSTEM, name: name.into(), arity }
}
