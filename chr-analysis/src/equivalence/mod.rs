//! Whether two programs are operationally equivalent: every goal of the constraints that both have ends the same.

mod difference;
mod proof;
mod vocabulary;

use crate::report::{Finding, counted, note_lines, rows};
use crate::semantics::{Budget, Functor, System, show_functor};
use crate::{Options, Report};
use chr_core::{Error, Outline, Program};
use serde::Serialize;
use std::collections::BTreeSet;
use std::rc::Rc;

/// What to call each program.
const SIDES: [&str; 2] = ["the first program", "the second program"];

#[derive(Serialize)]
struct Details {
    verdict: &'static str,
    reason: String,
    notes: Vec<String>,
    shared: Vec<String>,
    goal: Option<String>,
    answers: Option<[String; 2]>,
}

/// Compares two programs on the constraints that both have.
pub fn equivalent(programs: [&Program; 2], options: &Options) -> Result<Report, Error> {
    let budget = Rc::new(Budget::new(programs[0], options.time));
    let systems =
        [System::for_analysis(programs[0], budget.clone())?, System::for_analysis(programs[1], budget.clone())?];
    let systems = systems.each_ref();
    let [own, theirs] = programs.map(|program| Outline(program).constraints().collect::<BTreeSet<Functor>>());
    let shared = &own & &theirs;

    let difference = budget.share(3, || difference::in_runs(systems, &shared, options.is_ground));
    let proof = match &difference {
        None if shared.is_empty() => Err("the programs have no constraint in common".into()),
        None => proof::prove(systems, &shared, options.is_ground),
        Some(_) => Err(String::new()),
    };
    let symbolic = || budget.grant(6, || difference::on_unknowns(systems, &shared, options.is_ground));
    let difference = difference.or_else(|| proof.is_err().then(symbolic).flatten());

    let (finding, notes) = match (&difference, proof) {
        (Some(found), _) => (
            Finding::fails("not_equivalent", format!("the goal `{}` tells them apart", found.goal)),
            found.notes.clone(),
        ),
        (None, Ok(proof)) => {
            let states = counted(proof.critical_states, "critical state");
            (
                Finding::holds("equivalent", format!("both are confluent and terminate, and they agree on {states}")),
                proof.notes,
            )
        }
        (None, Err(reason)) => (Finding::unknown(reason), vec!["no goal that was tried tells them apart".into()]),
    };
    let shared: Vec<String> = shared.iter().map(show_functor).collect();
    let privately = (own != theirs && !shared.is_empty())
        .then(|| format!("only what both programs have is compared: {}", shared.join(", ")));
    let notes: Vec<String> = notes.into_iter().chain(privately).collect();

    let (goal, answers) = difference.map(|found| (found.goal, found.answers)).unzip();
    let lines: Vec<_> = SIDES
        .iter()
        .zip(answers.iter().flatten())
        .map(|(side, answer)| (format!("{side} gives"), answer.clone()))
        .collect();
    let text = finding.headline() + &rows(&lines) + &note_lines(&notes);
    let details = Details { verdict: finding.verdict, reason: finding.reason, notes, shared, goal, answers };
    Ok(Report::new(finding.conclusion, text, &details))
}
