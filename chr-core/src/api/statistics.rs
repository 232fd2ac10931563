//! What a goal has done.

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
