//! Confluence, by critical pairs.

mod display;
pub mod instances;
mod join;
mod overlaps;
mod pairs;
mod scope;

pub use join::common_successor;
pub use overlaps::{Overlap, distinct_names};
pub use pairs::Pairs;
pub use scope::assumptions;

use crate::report::{ANY_ORDER, Finding, counted, note_lines};
use crate::search::Search;
use crate::semantics::{State, System};
use crate::{Options, Report, termination};
use chr_core::{Error, Program};
use join::Joining;
use serde_json::json;
use std::time::Duration;

/// The most states in which the invariant's rules are given the chance to fail.
const INVARIANT_STATES: usize = 100;

/// Decides whether `program` is confluent, where its critical pairs give evidence.
pub fn confluence(program: &Program, options: &Options) -> Result<Report, Error> {
    let mut system = System::new(program, options.time.unwrap_or(Duration::from_secs(3)))?;
    let invariant = match options.invariant_from {
        Some(first) => {
            let mut invariant = System::new(program, options.time.unwrap_or(Duration::from_secs(3)))?;
            invariant.rules = system.rules.split_off(first);
            Some(invariant)
        }
        None => None,
    };
    let pairs = Pairs::of(&system, &|state| invariant.as_ref().is_none_or(|invariant| allows(invariant, state)));
    system.allow(options.time.unwrap_or(Duration::from_secs(3)) / 2);
    let mut notes = system.notes();
    if invariant.is_some() {
        let note = "only the states that the invariant allows are considered, and the rules are assumed to keep it";
        notes.push(note.into());
    }
    let finding = match pairs.diverging().count() {
        0 => judge(&system, &pairs, options.assume_terminating, &mut notes),
        count => refute(&pairs, count, &mut notes),
    };
    let text = finding.headline() + &note_lines(&notes) + &pairs.text(&system, &options.file);
    let Finding { verdict, conclusion, reason } = finding;
    let json = json!({ "verdict": verdict, "reason": reason, "notes": notes, "pairs": pairs.json(&system) });
    Ok(Report { conclusion, text, json })
}

fn allows(invariant: &System, state: &State) -> bool {
    let mut search = Search::generic();
    search.add(state.clone());
    search.exhaust(invariant, INVARIANT_STATES);
    !search.graph.node_weights().any(|node| node.state.is_failed)
}

/// The verdict when `count` pairs diverge.
fn refute(pairs: &Pairs, count: usize, notes: &mut Vec<String>) -> Finding {
    let compares = |joining: &Joining| matches!(joining, Joining::Diverges { goal, .. } if !goal.integers.0.is_empty());
    if pairs.found.iter().any(|pair| compares(&pair.joining)) {
        notes.push("a goal that compares unknowns diverges, though the ground instances that were tried do not".into());
    }
    notes.push(ANY_ORDER.into());
    notes.extend(pairs.gaps.last().map(|gap| format!("there may be more: {gap}")));
    let verb = if count == 1 { "does" } else { "do" };
    Finding::fails("not_confluent", format!("{} {verb} not join", counted(count, "critical pair")))
}

/// The verdict when no pair is known to diverge.
fn judge(system: &System, pairs: &Pairs, assume_terminating: bool, notes: &mut Vec<String>) -> Finding {
    match pairs.doubt().map_or_else(|| assumptions(system), Err) {
        Ok(assumed) => notes.extend(assumed),
        Err(reason) => return Finding::unknown(reason),
    }
    let joined = match pairs.found.len() {
        0 => "wherever two rules overlap, their outcomes are the same".into(),
        1 => "the one critical pair joins".into(),
        count => format!("all {count} critical pairs join"),
    };
    if assume_terminating {
        return Finding::holds("confluent", format!("{joined}, and termination is assumed"));
    }
    let proof = termination::prove(system);
    if proof.remaining.is_empty() {
        notes.extend(proof.requirement().map(|requirement| format!("termination is proved {requirement}")));
        Finding::holds("confluent", format!("{joined}, and the program terminates"))
    } else {
        Finding::holds("locally_confluent", format!("{joined}, but termination was not proved"))
    }
}
