//! A plan as text.

use super::{History, Occurrence, Path, Plan};
use crate::load::{Definitions, RuleId};
use chr_parser::{Style, Term};
use std::ops::Range;

impl Plan {
    pub fn describe(&self, program: &Definitions) -> String {
        let mut lines = Vec::new();
        for (constraint, plan) in program.constraints.iter().zip(&self.constraints) {
            let indexes: Vec<String> = plan.indexes.iter().map(|paths| describe_index(paths)).collect();
            lines.push(format!("{}: {}", constraint.key, indexes.join("; ")));
            for occurrence in &plan.occurrences {
                self.describe_occurrence(program, occurrence, &mut lines);
            }
        }
        lines.into_iter().map(|line| line + "\n").collect()
    }

    /// The occurrences of one rule.
    pub fn describe_rule(&self, program: &Definitions, rule: RuleId) -> String {
        let (mut lines, all) = (Vec::new(), self.constraints.iter().flat_map(|constraint| &constraint.occurrences));
        all.filter(|occurrence| occurrence.rule == rule)
            .for_each(|occurrence| self.describe_occurrence(program, occurrence, &mut lines));
        lines.iter().map(|line| format!("{}\n", &line[2..])).collect()
    }

    fn describe_occurrence(&self, program: &Definitions, occurrence: &Occurrence, lines: &mut Vec<String>) {
        let rule = &program.rule(occurrence.rule).rule;
        let show = |term: &Term| program.operators.show(term, Style::GOAL).brief();
        let head = |at: usize| {
            format!("{} ({})", show(&rule.heads[at].term), if rule.heads[at].removed { "removed" } else { "kept" })
        };
        let guard = rule.guard_goals();
        let tests = |range: &Range<usize>| guard[range.clone()].iter().map(|goal| format!("    test {}", show(goal)));
        lines.push(format!("  {}, as {}", program.rule_name(occurrence.rule), head(occurrence.head)));
        if occurrence.is_mirror {
            return lines.push("    skipped: the other head takes every match".into());
        }
        lines.extend(tests(&occurrence.early_tests));
        for partner in &occurrence.partners {
            let key: Vec<String> = partner.key.iter().map(show).collect();
            lines.push(match &key[..] {
                [] => format!("    scan {}", head(partner.head)),
                _ => format!("    look up {} by {}", head(partner.head), key.join(", ")),
            });
            lines.extend(tests(&partner.early_tests));
        }
        if self.histories[occurrence.rule.0 as usize] == History::Recorded {
            lines.push("    consult the history".into());
        }
        lines.extend(guard.iter().map(|goal| format!("    guard {}", show(goal))));
    }
}

/// A path shows as positions counted from one: `2.1` is the first argument of the second.
fn describe_index(paths: &[Path]) -> String {
    let positions = |path: &Path| {
        let inner = path.steps.iter().map(|(_, _, position)| format!(".{}", position + 1));
        (path.argument + 1).to_string() + &inner.collect::<String>()
    };
    let key: Vec<String> = paths.iter().map(positions).collect();
    if key.is_empty() { "list".into() } else { format!("index on {}", key.join(", ")) }
}
