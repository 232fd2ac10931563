//! Turning the engine's events into steps.

use super::{Firing, Shown, Step, Steps, Trace, TraceOptions};
use chr_core::{Constraint, Engine, Error, Event, EventKind, Outline, Program};
use chr_parser::{Operators, Style, Term};
use hashbrown::HashMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

struct Recorder {
    options: TraceOptions,
    operators: Operators,
    steps: Vec<Step>,
    size: usize,
    /// For each firing: its depth, and its step if it is recorded.
    firings: HashMap<u64, (usize, Option<usize>)>,
    latest_firing: u64,
    depth: usize,
    bindings: Vec<(String, Term)>,
    /// Each constraint's latest text, to share between steps.
    texts: HashMap<u64, Arc<str>>,
    cut: Option<String>,
}

/// Runs `goal` on `engine` to its first answer, and records how.
pub fn trace(program: &Program, engine: &mut Engine, goal: &Term, options: &TraceOptions) -> Trace {
    let (options, operators) = (options.clone(), Outline(program).operators().clone());
    let recorder = Arc::new(Mutex::new(Recorder {
        options,
        operators,
        steps: Vec::new(),
        size: 0,
        firings: HashMap::new(),
        latest_firing: 0,
        depth: 0,
        bindings: Vec::new(),
        texts: HashMap::new(),
        cut: None,
    }));
    let shared = recorder.clone();
    engine.capture_output();
    let outcome = engine.run_directives().and_then(|_| {
        engine.take_output();
        engine
            .observe(move |event| shared.lock().map_or(ControlFlow::Break(()), |mut recorder| recorder.record(event)));
        engine.solve(goal).next().transpose()
    });
    engine.stop_observing();
    let (steps, cut) = recorder
        .lock()
        .map(|mut recorder| (std::mem::take(&mut recorder.steps), recorder.cut.take()))
        .unwrap_or_default();
    let outcome = cut.as_ref().map_or(outcome, |note| Err(Error::limit(chr_core::Limit::Steps, note)));
    let output = engine.take_output();
    Trace { outcome, cut, steps: Steps { all: steps, output: output.clone() }, output }
}

impl Recorder {
    fn text(&self, term: &Term) -> String {
        self.operators.show(term, Style::GOAL).within(2000).unwrap_or_else(|start| start + "...")
    }

    fn show(&mut self, constraints: Vec<Constraint>) -> Vec<Shown> {
        let mut show = |Constraint { id, term, .. }: Constraint| {
            let text = self.text(&term);
            self.size += 1 + text.len() / 32;
            let known = self.texts.entry(id).or_default();
            if **known != *text {
                *known = text.into();
            }
            (id, known.clone())
        };
        constraints.into_iter().map(&mut show).collect()
    }

    fn record(&mut self, event: &Event) -> ControlFlow<()> {
        if self.steps.len() >= self.options.max_steps
            || self.size > self.options.max_constraints
            || self.firings.len() > self.options.max_constraints
        {
            self.cut = Some(format!("the trace is too long, and was cut after {} steps", self.steps.len()));
            return ControlFlow::Break(());
        }
        let (kind, rule) = (event.kind(), event.rule_number().zip(event.rule()));
        match kind {
            EventKind::Fire => {
                self.latest_firing = event.firing();
                self.firings.insert(event.firing(), (self.depth + 1, None));
            }
            EventKind::Backtrack => (self.bindings, self.latest_firing) = (event.bindings(), 0),
            _ => self.depth = self.firings.get(&event.firing()).map_or(0, |&(depth, _)| depth),
        }
        if matches!(kind, EventKind::Activate | EventKind::Wake | EventKind::Return) {
            self.credit_body(event);
        }
        let is_wanted =
            self.options.rules.is_empty() || rule.as_ref().is_some_and(|(_, name)| self.options.rules.contains(name));
        if is_wanted
            && kind != EventKind::Return
            && (self.options.verbose || matches!(kind, EventKind::Fire | EventKind::Backtrack))
        {
            let (constraints, mut store) = (self.show(event.constraints()), self.show(event.store()));
            let firing = (kind == EventKind::Fire).then(|| self.firing(event));
            store.retain(|constraint| firing.as_ref().is_none_or(|firing| !firing.removed.contains(constraint)));
            self.steps.push(Step {
                kind,
                text: event.to_string(),
                depth: self.depth,
                rule,
                constraints,
                store,
                written: event.output().len(),
                firing,
            });
        }
        ControlFlow::Continue(())
    }

    fn firing(&mut self, event: &Event) -> Firing {
        self.firings.entry(event.firing()).and_modify(|(_, step)| *step = Some(self.steps.len()));
        let substitution = event.substitution().into_iter().map(|(name, value)| (name, self.text(&value))).collect();
        let (kept, removed) = (self.show(event.kept()), self.show(event.removed()));
        Firing { number: event.firing(), kept, removed, added: Vec::new(), substitution, bindings: Vec::new() }
    }

    /// Gives the firing whose body is running the constraint or the bindings that the body has just made.
    fn credit_body(&mut self, event: &Event) {
        let before = std::mem::replace(&mut self.bindings, event.bindings());
        let Some(&(_, Some(position))) = self.firings.get(&event.firing()) else { return };
        let new = self.bindings.iter().filter(|binding| !before.contains(binding));
        let bindings: Vec<_> = new.map(|(name, value)| (name.clone(), self.text(value))).collect();
        let added = if event.kind() == EventKind::Activate { self.show(event.constraints()) } else { Vec::new() };
        if event.firing() == self.latest_firing {
            self.size -= self.steps[position].store.len();
            (self.steps[position].store, self.steps[position].written) =
                (self.show(event.store()), event.output().len());
        }
        if let Some(firing) = &mut self.steps[position].firing {
            firing.added.extend(added);
            firing.bindings.extend(bindings);
        }
    }
}
