//! Critical pairs, for people and as JSON.

use super::pairs::{Joining, Pair, Pairs};
use crate::evidence::{Derivation, Join};
use crate::report::{counted, rows};
use crate::semantics::{Names, State, System, Tree};
use crate::{Options, shell_quote};
use serde::Serialize;
use std::cmp::Reverse;

/// With more pairs than this to show, the text has a summary and one of them.
const SHOWN_IN_FULL: usize = 2;
const SUMMARY_LINES: usize = 12;
const WHERE_REACHED: &str = "it joins in every state that a goal can reach, since the program computes a closure";

#[derive(Serialize)]
pub struct PairDetails {
    rules: [String; 2],
    rule_texts: [String; 2],
    /// The constraints of the overlap that each rule fires on, counted from 1.
    heads: [Vec<usize>; 2],
    overlap: String,
    outcomes: [String; 2],
    status: &'static str,
    joined: Option<String>,
    /// How many cases were joined one by one.
    cases: usize,
    reason: Option<String>,
    goal: String,
}

impl Pairs {
    /// The pairs that diverge, or else those that are undecided. Each has a command that explores it.
    pub fn text(&self, system: &System, options: &Options) -> String {
        let mut shown: Vec<&Pair> = self.diverging().map(|(pair, _)| pair).collect();
        let is_refuted = !shown.is_empty();
        if options.is_verbose {
            shown.extend(self.found.iter().filter(|pair| !matches!(pair.joining, Joining::Diverges(_))));
        } else if !is_refuted {
            shown.extend(self.found.iter().filter(|pair| matches!(pair.joining, Joining::Unknown(_))));
        }
        if options.is_verbose || shown.len() <= SHOWN_IN_FULL {
            return shown.iter().map(|pair| pair.text(system, &options.file)).collect();
        }

        let smallest = shown.iter().min_by_key(|pair| pair.size()).map(|pair| pair.text(system, &options.file));
        let heading = if is_refuted {
            "how many pairs of each two rules do not join"
        } else {
            "how many pairs of each two rules are undecided"
        };
        let summary = summary(system, &shown);
        format!("\n{heading}:\n{summary}\nthe smallest of them (--verbose shows all):{}", smallest.unwrap_or_default())
    }

    pub fn details(&self, system: &System) -> Vec<PairDetails> {
        self.found.iter().map(|pair| pair.details(system)).collect()
    }
}

/// How many pairs each two rules have.
fn summary(system: &System, pairs: &[&Pair]) -> String {
    let line = |group: &[&Pair]| {
        let [first, second] = group[0].overlap.rules.map(|rule| system.rules[rule].name.as_str());
        (
            if group[0].is_of_one_rule() { format!("{first} with itself") } else { format!("{first} and {second}") },
            group.len().to_string(),
        )
    };
    let mut lines: Vec<_> = pairs.chunk_by(|one, other| one.overlap.rules == other.overlap.rules).map(line).collect();
    let hidden = lines.split_off(lines.len().min(SUMMARY_LINES)).len();
    rows(&lines)
        + &if hidden > 0 {
            format!("  and those of {} of rules\n", counted(hidden, "more couple"))
        } else {
            String::new()
        }
}

impl Pair {
    fn is_of_one_rule(&self) -> bool {
        self.overlap.rules[0] == self.overlap.rules[1]
    }

    /// Goals that can be run come first.
    fn size(&self) -> (bool, usize, usize) {
        let goal =
            if let Joining::Diverges(divergence) = &self.joining { &divergence.goal } else { &self.overlap.goal };
        let constraints = &goal.state.constraints;
        (goal.is_symbolic(), constraints.len(), constraints.iter().flat_map(Tree::subtrees).count())
    }

    fn show(&self, system: &System, state: &State) -> String {
        state.text(system.program, &self.overlap.goal.names)
    }

    fn goal(&self, system: &System) -> String {
        if let Joining::Diverges(divergence) = &self.joining { &divergence.goal } else { &self.overlap.goal }
            .text(system.program)
    }

    fn heads(&self) -> [Vec<usize>; 2] {
        self.overlap.tuples.each_ref().map(|tuple| tuple.iter().map(|position| position + 1).collect())
    }

    /// What to call each firing. Two copies of a rule differ in the constraints that they take.
    fn labels(&self, system: &System) -> [String; 2] {
        [0, 1].map(|side| {
            let name = &system.rules[self.overlap.rules[side]].name;
            let taken: Vec<String> = self.heads()[side].iter().map(|position| format!("#{position}")).collect();
            if self.is_of_one_rule() {
                format!("after {name} on {}", taken.join(", "))
            } else {
                format!("after {name}")
            }
        })
    }

    fn text(&self, system: &System, file: &str) -> String {
        let mut texts = self.overlap.rules.map(|rule| format!("{}\n", system.rules[rule].text)).to_vec();
        texts.dedup();
        let mut lines = vec![("overlap".to_string(), self.overlap.goal.text(system.program))];
        let outcomes = self.overlap.outcomes.iter().flatten().map(|state| self.show(system, state));
        lines.extend(self.labels(system).into_iter().zip(outcomes));

        let mut ending = format!("  chr explore {file} -g {}\n", shell_quote(&self.goal(system)));
        match &self.joining {
            Joining::Diverges(divergence) => {
                let ends =
                    divergence.derivations.iter().map(|way| way.end().text(system.program, &divergence.goal.names));
                let labels = if self.goal(system) == lines[0].1 {
                    ["the goal ends in", "or in"]
                } else {
                    lines.push(("the goal".into(), self.goal(system)));
                    ["ends in", "or in"]
                };
                lines.extend(labels.map(String::from).into_iter().zip(ends));
            }
            Joining::Unknown(reason) => lines.push(("undecided".into(), reason.clone())),
            Joining::JoinsWhereReached => ending = format!("  {WHERE_REACHED}\n"),
            Joining::Joins(join) => ending = self.join_text(system, join),
        }
        format!("\n{}{}{ending}", texts.concat(), rows(&lines))
    }

    fn join_text(&self, system: &System, join: &Join) -> String {
        let goal = &self.overlap.goal;
        let meeting = |(tests, [left, right]): (Vec<Tree>, &[Derivation; 2])| {
            let mut names = Names::new(system.program, &goal.names, &goal.state);
            let tests: Vec<String> = tests.iter().map(|test| names.show(test)).collect();
            let case = if tests.is_empty() { String::new() } else { format!("if {}, ", tests.join(" and ")) };
            let indented = |way: &Derivation| {
                way.text(system, &goal.names).lines().map(|line| format!("  {line}\n")).collect::<String>()
            };
            format!("  {case}it joins by\n{}  and\n{}", indented(left), indented(right))
        };
        join.meetings().into_iter().map(meeting).collect()
    }

    fn details(&self, system: &System) -> PairDetails {
        let rules = self.overlap.rules.map(|rule| &system.rules[rule]);
        let meetings = if let Joining::Joins(join) = &self.joining { join.meetings() } else { Vec::new() };
        let common = meetings.first().map_or_else(State::failed, |(_, [left, _])| left.end().clone());
        let (status, joined, reason) = match &self.joining {
            Joining::Joins(_) => ("joins", Some(common), None),
            Joining::JoinsWhereReached => {
                ("joins", Some(closure(system, &self.overlap.goal.state)), Some(WHERE_REACHED.into()))
            }
            Joining::Diverges(_) => ("does_not_join", None, None),
            Joining::Unknown(reason) => ("unknown", None, Some(reason.clone())),
        };
        let outcome =
            |side: usize| self.overlap.outcomes.as_ref().map_or("?".into(), |both| self.show(system, &both[side]));
        PairDetails {
            rules: rules.map(|rule| rule.name.clone()),
            rule_texts: rules.map(|rule| rule.text.clone()),
            heads: self.heads(),
            overlap: self.overlap.goal.text(system.program),
            outcomes: [0, 1].map(outcome),
            status,
            joined: joined.map(|state| self.show(system, &state)),
            cases: meetings.len(),
            reason,
            goal: self.goal(system),
        }
    }
}

/// Where a closure takes `state`. Removing comes first, and of two copies the one that has fired more is kept.
fn closure(system: &System, state: &State) -> State {
    let next = |state: &State| {
        let successors = system.successors(state, true).states.into_iter().map(|(_, next)| next);
        successors.min_by_key(|next| (next.constraints.len(), Reverse(next.history.len())))
    };
    system.budget.grant(50, || std::iter::successors(Some(state.clone()), next).last()).unwrap_or_default()
}
