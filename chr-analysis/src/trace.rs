//! What the engine really does, step by step.

use chr_core::{Answer, Constraint, Engine, Error, Event, EventKind, Miss, Program};
use chr_parser::{Operators, Style, Term};
use hashbrown::HashMap;
use serde_json::{Map, Value, json};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

/// What to record.
#[derive(Clone, Debug)]
pub struct TraceOptions {
    /// Record the refined semantics' own steps too, and why rules do not fire.
    pub verbose: bool,
    /// Record only the steps of these rules, unless there are none.
    pub rules: Vec<String>,
    /// The run is stopped at this many steps, or when they hold this many constraints in all.
    pub max_steps: usize,
    /// See `max_steps`.
    pub max_constraints: usize,
}

/// A recorded run.
pub struct Trace {
    /// The first answer, if there is one.
    pub outcome: Result<Option<Answer>, Error>,
    /// Why the run was stopped, if the trace grew too long.
    pub cut: Option<String>,
    /// All that the goal wrote.
    pub output: String,
    program: Program,
    steps: Vec<Step>,
}

/// A constraint's number and text.
type Shown = (u64, Arc<str>);

struct Step {
    kind: EventKind,
    text: String,
    depth: usize,
    /// The rule's number and name.
    rule: Option<(usize, String)>,
    constraints: Vec<Shown>,
    store: Vec<Shown>,
    /// How much had been written by then.
    written: usize,
    firing: Option<Firing>,
}

struct Firing {
    number: u64,
    kept: Vec<Shown>,
    removed: Vec<Shown>,
    added: Vec<Shown>,
    substitution: Vec<(String, String)>,
    bindings: Vec<(String, String)>,
}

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
    let (steps, size, firings, latest_firing, depth, bindings, texts, cut) = Default::default();
    let (options, operators) = (options.clone(), program.operators().clone());
    let recorder = Arc::new(Mutex::new(Recorder {
        options,
        operators,
        steps,
        size,
        firings,
        latest_firing,
        depth,
        bindings,
        texts,
        cut,
    }));
    let shared = recorder.clone();
    engine.capture_output();
    let outcome = engine.start_directives().and_then(|_| {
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
    Trace { outcome, cut, output: engine.take_output(), program: program.clone(), steps }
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
                written: event.bytes_written(),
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
                (self.show(event.store()), event.bytes_written());
        }
        if let Some(firing) = &mut self.steps[position].firing {
            firing.added.extend(added);
            firing.bindings.extend(bindings);
        }
    }
}

impl Trace {
    /// Each step, with what was written since the one before.
    fn with_output(&self) -> impl Iterator<Item = (&Step, &str)> {
        self.steps.iter().scan(0, |seen, step| {
            let range = *seen..step.written.max(*seen);
            *seen = range.end;
            Some((step, self.output.get(range).unwrap_or("")))
        })
    }

    /// Each step as lines of text, and then any output that follows the last.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let rest = self
            .output
            .get(self.steps.iter().map(|step| step.written).max().unwrap_or(0)..)
            .filter(|rest| !rest.is_empty());
        self.with_output().map(|(step, output)| step.text(output)).chain(rest.map(|rest| format!("output {rest:?}\n")))
    }

    /// The program's rules, for the `rules` of the JSON.
    pub fn rules_json(&self) -> Value {
        let rule = |(name, rule)| {
            let (text, line) = self.program.written(rule).unwrap_or_default();
            json!({ "name": name, "text": format!("{text}."), "line": line, "end_line": line + text.matches('\n').count() })
        };
        self.program.rules().map(rule).collect()
    }

    /// Each element of the JSON's `steps`.
    pub fn steps_json(&self) -> impl Iterator<Item = Value> {
        self.with_output().map(|(step, output)| step.json(output))
    }
}

impl Step {
    fn text(&self, output: &str) -> String {
        let output = Some(format!("{output:?}")).filter(|_| !output.is_empty());
        let (Some(firing), Some((_, rule))) = (&self.firing, &self.rule) else {
            return format!("{}{}\n", output.map_or(String::new(), |output| format!("output {output}\n")), self.text);
        };
        let list = |constraints: &[Shown]| constraints.iter().map(|(_, text)| &**text).collect::<Vec<_>>().join(", ");
        let bindings: Vec<String> = firing.bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let store = if self.store.is_empty() { "(empty)".into() } else { list(&self.store) };
        let rows = [
            list(&firing.kept),
            list(&firing.removed),
            list(&firing.added),
            bindings.join(", "),
            output.unwrap_or_default(),
            store,
        ];
        let rows = ["kept", "removed", "added", "bindings", "output", "store"]
            .into_iter()
            .zip(rows)
            .filter(|(_, value)| !value.is_empty());
        rows.fold(format!("{}. {rule}\n", firing.number), |text, (label, value)| {
            text + &format!("   {label:9}{value}\n")
        })
    }

    fn json(&self, output: &str) -> Value {
        let list = |constraints: &[Shown]| {
            constraints.iter().map(|(id, text)| json!({ "id": id, "term": &**text })).collect::<Value>()
        };
        let table = |pairs: &[(String, String)]| {
            Value::Object(pairs.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Map<_, _>>())
        };
        let (event, reason) = match self.kind {
            EventKind::Miss(Miss::NoMatch) => ("miss".into(), Some("no_match")),
            EventKind::Miss(Miss::NoPartner) => ("miss".into(), Some("no_partner")),
            EventKind::Miss(Miss::GuardFailed) => ("miss".into(), Some("guard_failed")),
            EventKind::Miss(_) => ("miss".into(), Some("already_fired")),
            kind => (format!("{kind:?}").to_lowercase(), None),
        };
        let mut json = json!({ "event": event, "text": self.text, "depth": self.depth, "store": list(&self.store), "output": output });
        if let Some((number, name)) = &self.rule {
            (json["rule"], json["rule_index"]) = (json!(name), json!(number));
        }
        reason.inspect(|reason| json["reason"] = json!(reason));
        match &self.firing {
            Some(Firing { number, kept, removed, added, substitution, bindings }) => {
                (json["number"], json["kept"], json["removed"], json["added"]) =
                    (json!(number), list(kept), list(removed), list(added));
                (json["match"], json["bindings"]) = (table(substitution), table(bindings));
            }
            None => json["constraints"] = list(&self.constraints),
        }
        json
    }
}
