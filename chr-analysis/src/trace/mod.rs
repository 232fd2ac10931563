//! What the engine really does, step by step.

mod display;
mod recorder;

pub use display::RuleText;
pub use recorder::trace;

use chr_core::{Answer, Error, EventKind};
use std::sync::Arc;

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
    /// What happened.
    pub steps: Steps,
}

/// The steps of a run. They serialise one by one, because a tree of the whole would take many times its text.
pub struct Steps {
    all: Vec<Step>,
    output: String,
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
