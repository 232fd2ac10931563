//! How to ask an analysis.

use std::time::Duration;

/// Each analysis reads the fields that concern it.
#[derive(Clone, Debug)]
pub struct Options {
    /// A bound on time, beside the bounds on work. Only it can make a verdict depend on the machine.
    pub time: Option<Duration>,
    /// The most states that `explore` visits.
    pub max_states: usize,
    /// Whether a propagation rule fires only once on a tuple.
    pub has_history: bool,
    /// Ask only about goals that have no variables.
    pub is_ground: bool,
    /// Take termination for granted.
    pub assume_terminating: bool,
    /// Show the derivations that join, too.
    pub is_verbose: bool,
    /// The program's rules from this number on are no part of it, but fail on the states that cannot occur.
    pub invariant_from: Option<usize>,
    /// What to call the program in the commands that are shown.
    pub file: String,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            time: None,
            max_states: 10_000,
            has_history: true,
            is_ground: false,
            assume_terminating: false,
            is_verbose: false,
            invariant_from: None,
            file: String::new(),
        }
    }
}
