//! What a goal may use, and what it has used.

use std::time::Duration;

/// Bounds on each goal. Start from the default and set the fields that you need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most firings and clause calls. No limit by default.
    pub steps: Option<u64>,
    /// The longest time by the clock. No limit by default.
    pub time: Option<Duration>,
    /// The most bytes that the engine may hold. 2 GiB by default.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: None, time: None, memory: 2 << 30 }
    }
}

/// How far a running goal has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Firings and clause calls.
    pub steps: u64,
    /// Bytes in use.
    pub memory: usize,
    /// The time since the goal began.
    pub elapsed: Duration,
}

/// What the latest goal did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statistics {
    /// Firings and clause calls.
    pub steps: u64,
    /// The most bytes in use at any check.
    pub peak_memory: usize,
    /// The most constraints stored at once. Zero unless counting is on.
    pub peak_store: u64,
    /// One entry for each rule, in source order.
    pub rules: Vec<RuleStatistics>,
}

/// What one rule did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleStatistics {
    /// The rule's name; for one without, `rule` and its number.
    pub name: String,
    /// How often it fired.
    pub firings: u64,
    /// How often an active constraint tried it. Zero unless counting is on.
    pub tries: u64,
    /// How many partner constraints it examined. Zero unless counting is on.
    pub candidates: u64,
}
