//! What `--stats` reports.

use crate::{RuleStatistics, Statistics};
use serde::Serialize;
use std::fmt;

#[derive(Clone, Debug, Serialize)]
pub struct StatisticsReply {
    pub steps: u64,
    pub peak_store: u64,
    pub peak_memory: usize,
    /// The busiest first.
    pub rules: Vec<RuleWork>,
}

#[derive(Clone, Debug, Serialize)]
pub struct RuleWork {
    pub rule: String,
    pub tries: u64,
    pub candidates: u64,
    pub firings: u64,
    /// Its part of all tries, candidates and firings.
    pub share: f64,
}

impl From<Statistics> for StatisticsReply {
    fn from(Statistics { steps, peak_store, peak_memory, mut rules, .. }: Statistics) -> StatisticsReply {
        let work = |rule: &RuleStatistics| rule.tries + rule.candidates + rule.firings;
        let total = rules.iter().map(work).sum::<u64>().max(1);
        rules.sort_by_key(|rule| std::cmp::Reverse(work(rule)));

        let rules = rules.into_iter().map(|rule| RuleWork {
            share: work(&rule) as f64 / total as f64,
            rule: rule.name,
            tries: rule.tries,
            candidates: rule.candidates,
            firings: rule.firings,
        });
        StatisticsReply { steps, peak_store, peak_memory, rules: rules.collect() }
    }
}

impl fmt::Display for StatisticsReply {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width = self.rules.iter().map(|work| work.rule.chars().count()).fold(4, usize::max).min(60);
        writeln!(f, "{:width$} {:>11} {:>11} {:>11} {:>6}", "rule", "tries", "candidates", "firings", "work")?;
        for RuleWork { rule, tries, candidates, firings, share } in &self.rules {
            writeln!(f, "{rule:width$} {tries:11} {candidates:11} {firings:11} {:5.1}%", share * 100.0)?;
        }
        let megabytes = self.peak_memory as f64 / f64::from(1 << 20);
        write!(f, "{} steps; at most {} constraints stored and {megabytes:.1} MB in use", self.steps, self.peak_store)
    }
}
