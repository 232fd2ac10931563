//! What `--stats` reports.

use chr::Statistics;
use serde_json::{Value, json};

/// Each rule with its share of the work, which is tries, candidates and firings together; the busiest first.
fn shares(statistics: &Statistics) -> Vec<(&chr::RuleStatistics, f64)> {
    let work = |rule: &chr::RuleStatistics| rule.tries + rule.candidates + rule.firings;
    let total = statistics.rules.iter().map(work).sum::<u64>().max(1);
    let mut rules: Vec<_> = statistics.rules.iter().collect();
    rules.sort_by_key(|rule| std::cmp::Reverse(work(rule)));
    rules.into_iter().map(|rule| (rule, work(rule) as f64 / total as f64)).collect()
}

pub fn statistics_table(statistics: &Statistics) -> String {
    let width = statistics.rules.iter().map(|rule| rule.name.chars().count()).fold(4, usize::max).min(60);
    let mut table = format!("{:width$} {:>11} {:>11} {:>11} {:>6}\n", "rule", "tries", "candidates", "firings", "work");
    for (chr::RuleStatistics { name, tries, candidates, firings, .. }, share) in shares(statistics) {
        table += &format!("{name:width$} {tries:11} {candidates:11} {firings:11} {:5.1}%\n", share * 100.0);
    }
    let megabytes = statistics.peak_memory as f64 / f64::from(1 << 20);
    table
        + &format!(
            "{} steps; at most {} constraints stored and {megabytes:.1} MB in use",
            statistics.steps, statistics.peak_store
        )
}

pub fn statistics_json(statistics: &Statistics) -> Value {
    let rules = shares(statistics).into_iter().map(|(rule, share)| {
        json!({
            "rule": rule.name,
            "tries": rule.tries,
            "candidates": rule.candidates,
            "firings": rule.firings,
            "share": share,
        })
    });
    let Statistics { steps, peak_store, peak_memory, .. } = statistics;
    json!({ "steps": steps, "peak_store": peak_store, "peak_memory": peak_memory, "rules": rules.collect::<Value>() })
}
