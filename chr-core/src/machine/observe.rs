//! Turning the probes of instrumented code into events.

use super::{Machine, Registers};
use crate::api::{Event, EventKind, Miss, Step};
use crate::compile::{Instrumentation, Probe, Reg};
use crate::exception::{Exception, Limit};
use crate::term::{Root, Word};
use std::ops::ControlFlow;

pub type Observer = Box<dyn FnMut(&Event) -> ControlFlow<()> + Send>;

#[derive(Default)]
pub struct Observation {
    pub observer: Option<Observer>,
    /// `chr_trace/0` has been called.
    pub is_tracing: bool,
    pub is_inert: bool,
    /// A built-in has used the store, the database, the clock, the input or random numbers.
    pub has_used_state: bool,
    pub firings: u64,
    /// How many events have been reported. The heap has a count too, which falls behind when any are undone.
    events: i64,
}

impl Machine {
    pub(super) fn wanted_instrumentation(&self) -> Instrumentation {
        if self.observation.is_inert {
            Instrumentation::Inert
        } else if self.observation.observer.is_some() || self.observation.is_tracing {
            Instrumentation::Observing
        } else if self.store.peak.is_some() {
            Instrumentation::Counting
        } else {
            Instrumentation::Plain
        }
    }

    /// Makes a new goal start afresh, rather than by backtracking over the last one.
    pub fn begin_observing(&mut self) {
        if self.observation.events != 0 {
            self.heap.set(Root::Events as usize, Word::int(self.observation.events));
        }
    }

    #[inline(never)]
    pub(super) fn probe(&mut self, r: &mut Registers, probe: &Probe) -> Result<(), Exception> {
        if self.heap[Root::Events as usize].value() != self.observation.events {
            self.announce(Step::new(EventKind::Backtrack, None, Vec::new()))?;
        }
        let words = |r: &Registers, tuple: &[Reg]| tuple.iter().map(|&register| r[register]).collect();
        let step = match *probe {
            Probe::Activate { constraint, active } if r[active] == Word::NONE => {
                r[active] = self.store.insert(&mut self.heap, constraint, &r.0[..active.0.into()]);
                Step::new(EventKind::Activate, None, vec![r[active]])
            }
            Probe::Activate { active, .. } => Step::new(EventKind::Wake, None, vec![r[active]]),
            Probe::Try { rule, active, matched } => {
                r[matched] = Word::NONE;
                Step::new(EventKind::Try, Some(rule), vec![r[active]])
            }
            Probe::Miss { reason: Miss::NoPartner, matched, .. } if r[matched] != Word::NONE => return Ok(()),
            Probe::Miss { rule, reason, ref tuple, matched } => {
                r[matched] = Word::int(1);
                Step::new(EventKind::Miss(reason), Some(rule), words(r, tuple))
            }
            Probe::Fire { rule, ref tuple, ref variables, matched, outer } => {
                self.observation.firings += 1;
                (r[matched], r[outer]) = (Word::int(1), self.heap[Root::Firing as usize]);
                self.heap.set(Root::Firing as usize, Word::count(self.observation.firings as usize));
                let variables = variables.iter().map(|(name, register)| (name.clone(), r[*register])).collect();
                Step { variables, ..Step::new(EventKind::Fire, Some(rule), words(r, tuple)) }
            }
            Probe::Finish { outer } => {
                self.announce(Step::new(EventKind::Return, None, Vec::new()))?;
                self.heap.set(Root::Firing as usize, r[outer]);
                return Ok(());
            }
            Probe::Drop { active } => Step::new(EventKind::Drop, None, vec![r[active]]),
        };
        self.announce(step)
    }

    fn announce(&mut self, step: Step) -> Result<(), Exception> {
        self.observation.events += 1;
        self.heap.set(Root::Events as usize, Word::int(self.observation.events));
        let mut observer = self.observation.observer.take();
        let event = Event { machine: self, step };
        let flow = observer.as_mut().map_or(ControlFlow::Continue(()), |observer| observer(&event));
        let is_shown = self.observation.is_tracing
            && !matches!(event.kind(), EventKind::Try | EventKind::Miss(_) | EventKind::Drop | EventKind::Return);
        let line = is_shown.then(|| format!("CHR: {event}\n"));
        self.observation.observer = observer;
        if let Some(line) = line {
            let stream = std::mem::replace(&mut self.output.to_standard_error, true);
            self.output.write(&line)?;
            self.output.to_standard_error = stream;
        }
        if flow.is_break() { Err(Limit::Interrupted.into()) } else { self.work(16) }
    }
}
