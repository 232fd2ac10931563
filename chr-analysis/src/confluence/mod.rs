//! Confluence, by critical pairs.

pub mod instances;
mod join;
mod pairs;
mod scope;

pub use join::{Joining, common_successor};
pub use pairs::{Overlap, distinct_names};
pub use scope::assumptions;

use crate::report::{ANY_ORDER, counted, note_lines};
use crate::search::Search;
use crate::semantics::{State, System, Undecided, equivalent};
use crate::{Conclusion, Report, shell_quote, termination};
use chr_core::{Error, Program};
use serde_json::{Value, json};
use std::time::Duration;

/// The most undecided pairs that the text lists.
const UNKNOWN_PAIRS_SHOWN: usize = 10;

/// How to ask about confluence.
#[derive(Clone, Debug)]
pub struct ConfluenceOptions {
    /// Take termination for granted.
    pub assume_terminating: bool,
    /// The program's rules from this number on are no part of it, but fail on the states that cannot occur.
    pub invariant_from: Option<usize>,
    /// What to call the program in the commands that are shown.
    pub file: String,
    /// The longest time to take.
    pub time: Duration,
}

pub(crate) struct Pair {
    pub overlap: Overlap,
    pub joining: Joining,
}

/// Tries to join each critical pair in turn. An error says why some are missing.
pub(crate) fn critical_pairs<'s>(
    system: &'s System,
    is_possible: &'s impl Fn(&State) -> bool,
) -> impl Iterator<Item = Result<Pair, Undecided>> + 's {
    let count = system.rules.len();
    let rule_pairs = (0..count).flat_map(move |first| (first..count).map(move |second| [first, second]));
    let overlaps =
        rule_pairs.take_while(|_| !system.is_out_of_time()).flat_map(|rules| match pairs::overlaps(system, rules) {
            Ok(overlaps) => overlaps.into_iter().map(Ok).collect(),
            Err(reason) => {
                vec![Err(format!("for {} and {}, {reason}", system.rules[rules[0]].name, system.rules[rules[1]].name))]
            }
        });
    let is_trivial =
        |overlap: &Overlap| overlap.outcomes.as_ref().is_ok_and(|[left, right]| equivalent(left, right) == Some(true));
    let overlaps = overlaps.filter(move |overlap| {
        overlap.as_ref().map_or(true, |overlap| !is_trivial(overlap) && is_possible(&overlap.state))
    });
    let pairs = overlaps.map(move |overlap| {
        overlap.map(|overlap| Pair { joining: join::join(system, &overlap, is_possible), overlap })
    });
    pairs.chain(
        std::iter::once_with(|| system.is_out_of_time().then(|| Err("the time for the analysis ran out".into())))
            .flatten(),
    )
}

/// Decides whether `program` is confluent, where its critical pairs give evidence.
pub fn confluence(program: &Program, options: &ConfluenceOptions) -> Result<Report, Error> {
    let (mut system, mut invariant) = (System::new(program, options.time)?, System::new(program, options.time)?);
    invariant.rules = system.rules.split_off(options.invariant_from.unwrap_or(system.rules.len()));
    let is_possible = |state: &State| {
        let mut search = Search::generic();
        search.add(state.clone());
        search.exhaust(&invariant, 100);
        !search.graph.node_weights().any(|node| node.state.is_failed)
    };
    let (mut pairs, mut gaps) = (Vec::new(), Vec::new());
    for pair in critical_pairs(&system, &is_possible) {
        match pair {
            Ok(pair) if pairs.iter().any(|known| is_repeat(known, &pair)) => {}
            Ok(pair) => pairs.push(pair),
            Err(reason) => gaps.push(reason),
        }
    }
    system.allow(options.time / 2);
    let mut notes = system.notes();
    notes.extend(options.invariant_from.map(|_| {
        "only the states that the invariant allows are considered, and the rules are assumed to keep it".into()
    }));
    let (verdict, conclusion, reason) = judge(&system, &pairs, gaps, options, &mut notes);
    let mut text = format!("{}: {reason}\n{}", verdict.replace('_', " "), note_lines(&notes));
    let of_kind = |diverges| {
        pairs.iter().filter(move |pair| {
            !matches!(pair.joining, Joining::Joins(_)) && matches!(pair.joining, Joining::Diverges { .. }) == diverges
        })
    };
    text.extend(
        of_kind(true).chain(of_kind(false).take(UNKNOWN_PAIRS_SHOWN)).map(|pair| pair.text(&system, &options.file)),
    );
    if let Some(hidden @ 1..) = of_kind(false).count().checked_sub(UNKNOWN_PAIRS_SHOWN) {
        text += &format!("\nand {} undecided; --json lists all\n", counted(hidden, "more pair"));
    }
    let pairs: Value = pairs.iter().map(|pair| pair.json(&system)).collect();
    Ok(Report {
        conclusion,
        text,
        json: json!({ "verdict": verdict, "reason": reason, "notes": notes, "pairs": pairs }),
    })
}

fn is_repeat(known: &Pair, new: &Pair) -> bool {
    let same = |left, right| equivalent(left, right) == Some(true);
    known.overlap.rules == new.overlap.rules
        && std::mem::discriminant(&known.joining) == std::mem::discriminant(&new.joining)
        && same(&known.overlap.state, &new.overlap.state)
        && match (&known.overlap.outcomes, &new.overlap.outcomes) {
            (Ok([a, b]), Ok([c, d])) => (same(a, c) && same(b, d)) || (same(a, d) && same(b, c)),
            _ => true,
        }
}

fn judge(
    system: &System,
    pairs: &[Pair],
    gaps: Vec<Undecided>,
    options: &ConfluenceOptions,
    notes: &mut Vec<String>,
) -> (&'static str, Conclusion, String) {
    let diverging = pairs.iter().filter(|pair| matches!(pair.joining, Joining::Diverges { .. })).count();
    if diverging > 0 {
        let is_symbolic =
            |pair: &Pair| matches!(&pair.joining, Joining::Diverges { goal, .. } if !goal.integers.0.is_empty());
        notes.extend(pairs.iter().any(is_symbolic).then(|| {
            "a goal that compares unknowns diverges, though the ground instances that were tried do not".into()
        }));
        notes.push(ANY_ORDER.into());
        notes.extend(gaps.last().map(|gap| format!("there may be more: {gap}")));
        return (
            "not_confluent",
            Conclusion::Fails,
            format!("{} {} not join", counted(diverging, "critical pair"), if diverging == 1 { "does" } else { "do" }),
        );
    }
    let undecided = pairs
        .iter()
        .find_map(|pair| if let Joining::Unknown(reason) = &pair.joining { Some(reason.clone()) } else { None });
    match undecided.or(gaps.into_iter().next()).map_or_else(|| assumptions(system), Err) {
        Ok(assumed) => notes.extend(assumed),
        Err(reason) => return ("unknown", Conclusion::Unknown, reason),
    }
    let joined = match pairs.len() {
        0 => "wherever two rules overlap, their outcomes are the same".into(),
        1 => "the one critical pair joins".into(),
        count => format!("all {count} critical pairs join"),
    };
    if options.assume_terminating {
        return ("confluent", Conclusion::Holds, format!("{joined}, and termination is assumed"));
    }
    let proof = termination::prove(system);
    if proof.remaining.is_empty() {
        notes.extend(proof.requirement().map(|requirement| format!("termination is proved {requirement}")));
        ("confluent", Conclusion::Holds, format!("{joined}, and the program terminates"))
    } else {
        ("locally_confluent", Conclusion::Holds, format!("{joined}, but termination was not proved"))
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
            "rules": rules.map(|rule| &rule.name), "rule_texts": rules.map(|rule| &rule.text), "overlap": self.show(system, &self.overlap.state),
            "outcomes": outcomes, "status": status, "joined": joined, "reason": reason, "goal": self.goal(system),
        })
    }
}
