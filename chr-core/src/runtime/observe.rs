//! Watching a run: counts for each rule, and the events that the probes of instrumented code stand for.

use super::event::Step;
use super::{Event, EventKind, Miss, State, StreamId};
use crate::compile::ir::{Probe, Reg};
use crate::compile::{Instrumentation, Variant};
use crate::exception::Exception;
use crate::load::RuleId;
use crate::meter::{Limit, Overrun, shielded};
use crate::term::{Buffer, Root, Word};
use std::ops::ControlFlow;

pub type Observer = Box<dyn FnMut(&Event) -> ControlFlow<()> + Send>;

/// What has been counted for one rule.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Tally {
    pub firings: u64,
    pub attempts: u64,
    pub candidates: u64,
}

#[derive(Default)]
pub struct Observation {
    tallies: Buffer<Tally>,
    observer: Option<Observer>,
    /// `chr_trace/0` has been called.
    is_tracing: bool,
    is_counting: bool,
    is_inert: bool,
    is_lenient: bool,
    /// What runs now is not a part of the goal, so no event is reported.
    is_paused: bool,
    /// A built-in has used the store, the database, the clock, the input or random numbers.
    has_used_state: bool,
    /// `put_attr/3` has run, so answers may have goals waiting.
    has_coroutines: bool,
    firings: usize,
    /// How many events have been reported. The heap has a count too, which falls behind when any are undone.
    events: i64,
}

/// The counts from before a pause.
pub struct Pause {
    tallies: Vec<Tally>,
    firings: usize,
}

impl Observation {
    #[cfg(feature = "native")]
    pub const TALLIES: usize = std::mem::offset_of!(Observation, tallies);

    pub fn new(rules: usize) -> Observation {
        Observation { tallies: vec![Tally::default(); rules].into(), ..Observation::default() }
    }

    pub fn tallies(&self) -> &[Tally] {
        self.tallies.items()
    }

    #[inline(always)]
    pub fn tally(&mut self, rule: RuleId) -> &mut Tally {
        &mut self.tallies.items_mut()[rule.0 as usize]
    }

    pub fn reset_tallies(&mut self) {
        self.tallies.items_mut().fill(Tally::default());
    }

    /// Nothing that happens until [`resume`](Self::resume) is reported or counted.
    pub fn pause(&mut self) -> Pause {
        self.is_paused = true;
        Pause { tallies: self.tallies().to_vec(), firings: self.firings }
    }

    pub fn resume(&mut self, pause: Pause) {
        self.is_paused = false;
        self.tallies.items_mut().copy_from_slice(&pause.tallies);
        self.firings = pause.firings;
    }

    pub fn set_observer(&mut self, observer: Option<Observer>) {
        self.observer = observer;
    }

    pub fn set_tracing(&mut self, is_tracing: bool) {
        self.is_tracing = is_tracing;
    }

    pub fn start_counting(&mut self) {
        self.is_counting = true;
    }

    pub fn suspend_rules(&mut self) {
        self.is_inert = true;
    }

    pub fn become_lenient(&mut self) {
        self.is_lenient = true;
    }

    #[inline(always)]
    pub fn note_use_of_state(&mut self) {
        self.has_used_state = true;
    }

    pub fn take_use_of_state(&mut self) -> bool {
        std::mem::take(&mut self.has_used_state)
    }

    pub fn note_coroutine(&mut self) {
        self.has_coroutines = true;
    }

    pub fn has_coroutines(&self) -> bool {
        self.has_coroutines
    }

    /// The form of the code that should be running.
    pub fn variant(&self) -> Variant {
        let instrumentation = if self.is_inert {
            Instrumentation::Inert
        } else if self.observer.is_some() || self.is_tracing {
            Instrumentation::Observing
        } else if self.is_counting {
            Instrumentation::Counting
        } else {
            Instrumentation::Plain
        };
        Variant { instrumentation, is_lenient: self.is_lenient }
    }
}

/// Makes a new goal start afresh, rather than by backtracking over the last one.
pub fn begin(state: &mut State) {
    if state.observation.events != 0 {
        state.heap.set(Root::Events as usize, Word::int(state.observation.events));
    }
}

pub fn probe(state: &mut State, probe: &Probe) -> Result<(), Exception> {
    if state.heap[Root::Events as usize].value() != state.observation.events {
        announce(state, Step::new(EventKind::Backtrack, None, Vec::new()))?;
    }

    let State { registers, heap, store, observation, .. } = state;
    let step = match *probe {
        Probe::Activate { constraint, active } if registers[active] == Word::NONE => {
            // A variable that has a number is shown by one name all through the run.
            for &arg in registers.first(active.index()) {
                heap.variables(arg).into_iter().for_each(|var| _ = heap.ensure_attributes(var));
            }
            registers[active] = store.insert(heap, constraint, registers.first(active.index()));
            Step::new(EventKind::Activate, None, vec![registers[active]])
        }
        Probe::Activate { active, .. } => Step::new(EventKind::Wake, None, vec![registers[active]]),
        Probe::Try { rule, head, active, matched } => {
            registers[matched] = Word::NONE;
            Step { head: Some(head), ..Step::new(EventKind::Try, Some(rule), vec![registers[active]]) }
        }
        Probe::NoMatch { rule, active } => {
            Step::new(EventKind::Miss(Miss::NoMatch), Some(rule), vec![registers[active]])
        }
        Probe::Exhausted { matched, .. } if registers[matched] != Word::NONE => return Ok(()),
        Probe::Exhausted { rule, active, .. } => {
            Step::new(EventKind::Miss(Miss::NoPartner), Some(rule), vec![registers[active]])
        }
        Probe::Refused { rule, by_history, ref tuple, matched } => {
            registers[matched] = Word::int(1);
            let reason = if by_history { Miss::AlreadyFired } else { Miss::GuardFailed };
            Step::new(EventKind::Miss(reason), Some(rule), words(registers, tuple))
        }
        Probe::Fire { rule, ref tuple, ref variables, matched, outer } => {
            observation.firings += 1;
            registers[matched] = Word::int(1);
            registers[outer] = heap[Root::Firing as usize];
            heap.set(Root::Firing as usize, Word::count(observation.firings));
            let variables = variables.iter().map(|(name, value)| (name.clone(), registers.value(*value))).collect();
            Step { variables, ..Step::new(EventKind::Fire, Some(rule), words(registers, tuple)) }
        }
        Probe::Finish { outer } => {
            announce(state, Step::new(EventKind::Return, None, Vec::new()))?;
            state.heap.set(Root::Firing as usize, state.registers[outer]);
            return Ok(());
        }
        Probe::Drop { active } => Step::new(EventKind::Drop, None, vec![registers[active]]),
    };
    announce(state, step)
}

fn words(registers: &super::Registers, tuple: &[Reg]) -> Vec<Word> {
    tuple.iter().map(|&register| registers[register]).collect()
}

fn announce(state: &mut State, step: Step) -> Result<(), Exception> {
    if state.observation.is_paused {
        return Ok(());
    }
    state.observation.events += 1;
    state.heap.set(Root::Events as usize, Word::int(state.observation.events));

    let mut observer = state.observation.observer.take();
    let event = Event { state, step };
    let flow = shielded(|| observer.as_mut().map_or(ControlFlow::Continue(()), |observer| observer(&event)));
    let is_shown = state.observation.is_tracing
        && !matches!(event.kind(), EventKind::Try | EventKind::Miss(_) | EventKind::Drop | EventKind::Return);
    let line = is_shown.then(|| format!("CHR: {event}\n"));
    state.observation.observer = observer;

    if let Some(line) = line {
        state.host.streams.write_to(StreamId::ERRORS, &line)?;
    }
    if flow.map_err(Overrun::Panic)?.is_break() { Err(Limit::Interrupted.into()) } else { state.work(64) }
}
