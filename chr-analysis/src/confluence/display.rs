//! Critical pairs, for people and as JSON.

use super::join::Joining;
use super::pairs::{Pair, Pairs};
use crate::report::counted;
use crate::semantics::{State, System};
use crate::shell_quote;
use serde_json::{Value, json};

/// The most undecided pairs that the text lists.
const UNDECIDED_SHOWN: usize = 10;

impl Pairs {
    /// The pairs that are not known to join. Each has a command that explores it in `file`.
    pub fn text(&self, system: &System, file: &str) -> String {
        let shown = self.diverging().chain(self.undecided().take(UNDECIDED_SHOWN));
        let mut text: String = shown.map(|pair| pair.text(system, file)).collect();
        if let Some(hidden @ 1..) = self.undecided().count().checked_sub(UNDECIDED_SHOWN) {
            text += &format!("\nand {} undecided; --json lists all\n", counted(hidden, "more pair"));
        }
        text
    }

    pub fn json(&self, system: &System) -> Value {
        self.found.iter().map(|pair| pair.json(system)).collect()
    }
}

impl Pair {
    fn show(&self, system: &System, state: &State) -> String {
        state.text(system.program, &self.overlap.globals)
    }

    fn goal(&self, system: &System) -> String {
        self.show(system, if let Joining::Diverges { goal, .. } = &self.joining { goal } else { &self.overlap.state })
    }

    fn text(&self, system: &System, file: &str) -> String {
        let [first, second] = self.overlap.rules.map(|rule| &system.rules[rule]);
        let mut rows = vec![("overlap".to_string(), self.show(system, &self.overlap.state))];
        let outcomes = self.overlap.outcomes.iter().flatten().zip([first, second]);
        rows.extend(outcomes.map(|(state, rule)| (format!("after {}", rule.name), self.show(system, state))));
        match &self.joining {
            Joining::Diverges { ends, .. } => rows.extend(
                ["the goal ends in", "or in"]
                    .map(String::from)
                    .into_iter()
                    .zip(ends.iter().map(|end| self.show(system, end))),
            ),
            Joining::Unknown(reason) => rows.push(("undecided".into(), reason.clone())),
            Joining::Joins(_) => {}
        }
        let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0).min(60);
        let rows: String = rows.iter().map(|(label, value)| format!("  {label:width$}  {value}\n")).collect();
        format!(
            "\n{}\n{}\n{rows}  chr explore {file} -g {}\n",
            first.text,
            second.text,
            shell_quote(&self.goal(system))
        )
    }

    fn json(&self, system: &System) -> Value {
        let rules = self.overlap.rules.map(|rule| &system.rules[rule]);
        let (status, joined, reason) = match &self.joining {
            Joining::Joins(common) => ("joins", Some(self.show(system, common)), None),
            Joining::Diverges { .. } => ("does_not_join", None, None),
            Joining::Unknown(reason) => ("unknown", None, Some(reason)),
        };
        let outcomes = self
            .overlap
            .outcomes
            .as_ref()
            .map_or(["?", "?"].map(String::from), |states| states.each_ref().map(|state| self.show(system, state)));
        json!({
            "rules": rules.map(|rule| &rule.name),
            "rule_texts": rules.map(|rule| &rule.text),
            "overlap": self.show(system, &self.overlap.state),
            "outcomes": outcomes,
            "status": status,
            "joined": joined,
            "reason": reason,
            "goal": self.goal(system),
        })
    }
}
