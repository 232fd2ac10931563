//! Confluence, by critical pairs.

mod display;
mod overlaps;
mod pairs;
mod scope;
mod witness;

pub use overlaps::Overlap;
pub use pairs::{Domain, Pairs};
pub use scope::assumptions;

use crate::evidence::with_subtraction;
use crate::instances::Instances;
use crate::report::{ANY_ORDER, Finding, counted, note_lines};
use crate::semantics::{Budget, Groundness, System};
use crate::termination::{Proof, prove};
use crate::{Options, Report};
use chr_core::{Error, Program};
use display::PairDetails;
use pairs::Joining;
use serde::Serialize;

#[derive(Serialize)]
struct Details {
    verdict: &'static str,
    reason: String,
    notes: Vec<String>,
    pairs: Vec<PairDetails>,
}

/// What has been found out about a system.
pub struct Study<'p> {
    pub finding: Finding,
    pub notes: Vec<String>,
    /// Whether every goal is proved to end, and in one state.
    pub is_canonical: bool,
    pairs: Pairs,
    /// The system that the pairs are of, where that is another one with the same answers.
    pub stand_in: Option<System<'p>>,
}

/// Decides whether `program` is confluent, where its critical pairs give evidence.
pub fn confluence(program: &Program, options: &Options) -> Result<Report, Error> {
    let mut system = System::new(program, Budget::new(program, options.time).into())?;
    let invariant = options.invariant_from.map(|first| {
        let rules = system.rules.extract_if(.., |rule| rule.home >= Some(first)).collect();
        system.with_rules(rules)
    });
    system.assume_preconditions();
    let domain = Domain { is_ground: options.is_ground, invariant: invariant.as_ref() };
    let Study { finding, notes, pairs, stand_in, .. } = Study::of(&system, domain, options.assume_terminating);

    let shown = stand_in.as_ref().unwrap_or(&system);
    let text = finding.headline() + &note_lines(&notes) + &pairs.text(shown, options);
    let details = Details { verdict: finding.verdict, reason: finding.reason, notes, pairs: pairs.details(shown) };
    Ok(Report::new(finding.conclusion, text, &details))
}

impl<'p> Study<'p> {
    pub fn of(system: &System<'p>, domain: Domain, assume_terminating: bool) -> Study<'p> {
        let mut study = Study::by_subtraction(system, domain).unwrap_or_else(|| {
            let pairs = Pairs::of(system, domain);
            let proof = || system.budget.grant(2, || prove(system));
            Study::of_pairs(system, pairs, domain, (!assume_terminating).then_some(proof))
        });
        if domain.is_ground {
            study.notes.insert(0, "only goals that have no variables are considered".into());
        }
        if domain.invariant.is_some() {
            study.notes.push(
                "only the states that the invariant allows are considered, and the rules are assumed to keep it".into(),
            );
        }
        study
    }

    /// A proof by way of the program that subtracts where this one takes a remainder.
    fn by_subtraction(system: &System<'p>, domain: Domain) -> Option<Study<'p>> {
        let changed: Vec<_> = system.rules.iter().map(with_subtraction).collect();
        let names: Vec<&str> = changed.iter().flatten().map(|rule| rule.name.as_str()).collect();
        if names.is_empty()
            || domain.invariant.is_some()
            || !system.budget.share(4, || prove(system)).remaining.is_empty()
        {
            return None;
        }

        let rules = changed.iter().zip(&system.rules).map(|(new, old)| new.as_ref().unwrap_or(old).clone());
        let stand_in = system.with_rules(rules.collect());
        let pairs = system.budget.share(2, || Pairs::of(&stand_in, domain));
        let mut study = Study::of_pairs(&stand_in, pairs, domain, Some(|| prove(&stand_in)));
        study.notes.push(format!("in {}, the remainder is read as repeated subtraction", names.join(", ")));
        study.stand_in = Some(stand_in);
        study.is_canonical.then_some(study)
    }

    /// `proof` looks for a proof of termination. Without it, termination is assumed.
    fn of_pairs(system: &System, pairs: Pairs, domain: Domain, proof: Option<impl FnOnce() -> Proof>) -> Study<'p> {
        let (mut notes, mut is_canonical) = (system.notes(), false);
        let finding = if pairs.diverging().next().is_some() {
            refute(system, &pairs, &mut notes)
        } else {
            match pairs.doubt().map_or_else(|| assumptions(system), Err) {
                Err(reason) => {
                    notes.extend(hint(system, &pairs, domain));
                    Finding::unknown(reason)
                }
                Ok(assumed) => {
                    let proof = proof.map(|prove| prove());
                    is_canonical = proof.as_ref().is_none_or(|proof| proof.remaining.is_empty());
                    notes.extend(assumed);
                    confirm(&pairs, proof, &mut notes)
                }
            }
        };
        Study { finding, notes, is_canonical, pairs, stand_in: None }
    }
}

/// The verdict when some pairs diverge.
fn refute(system: &System, pairs: &Pairs, notes: &mut Vec<String>) -> Finding {
    let instances = Instances::new(system, false);
    if pairs.diverging().all(|(_, divergence)| !instances.numbers(&divergence.goal).is_empty()) {
        let note = "only goals that compare unknown numbers were found to diverge; `--ground` asks about the goals that have no variables";
        notes.push(note.into());
    }
    notes.push(ANY_ORDER.into());
    notes.extend(pairs.gaps.last().map(|gap| format!("there may be more: {gap}")));
    let count = pairs.diverging().count();
    let verb = if count == 1 { "does" } else { "do" };
    Finding::fails("not_confluent", format!("{} {verb} not join", counted(count, "critical pair")))
}

/// Names the flag where it would let an undecided pair be taken case by case.
fn hint(system: &System, pairs: &Pairs, domain: Domain) -> Option<String> {
    let [now, then] = [false, true].map(|goals_are_ground| Groundness::of(system, goals_are_ground));
    let would_gain = |pair: &pairs::Pair| {
        let state = &pair.overlap.goal.state;
        let has_tests = state.is_vague() || pair.overlap.goal.is_symbolic();
        matches!(pair.joining, Joining::Unknown(_))
            && has_tests
            && then.vars(state.constraints.iter()) != now.vars(state.constraints.iter())
    };
    (!domain.is_ground && pairs.found.iter().any(would_gain))
        .then(|| "the goals may have unknowns in them; `--ground` asks about those that have no variables".into())
}

/// The verdict when all pairs join.
fn confirm(pairs: &Pairs, proof: Option<Proof>, notes: &mut Vec<String>) -> Finding {
    let mut joined = match pairs.found.len() {
        0 => "wherever two rules overlap, their outcomes are the same".into(),
        1 => "the one critical pair joins".into(),
        count => format!("all {count} critical pairs join"),
    };
    if pairs.found.iter().any(|pair| matches!(pair.joining, Joining::JoinsWhereReached)) {
        joined += " in the states that a goal can reach";
        notes.push("the rules only close a set of facts and remove copies, so each goal has one final state".into());
    }
    match proof {
        None => Finding::holds("confluent", format!("{joined}, and termination is assumed")),
        Some(proof) if proof.remaining.is_empty() => {
            notes.extend(proof.requirement().map(|requirement| format!("termination is proved {requirement}")));
            Finding::holds("confluent", format!("{joined}, and the program terminates"))
        }
        Some(_) if pairs.found.is_empty() => {
            Finding::holds("confluent", format!("{joined}, so termination does not matter"))
        }
        Some(_) => Finding::holds("locally_confluent", format!("{joined}, but termination was not proved")),
    }
}
