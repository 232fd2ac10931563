//! Proving two programs equivalent by their critical states.
//!
//! Let both be confluent and terminate. Suppose that from the heads and guard of each rule, that rule's program, after
//! at least one step, reaches a state that the other reaches too. Then they agree on every goal, by induction on the
//! length of its derivations. The common state must have no helper left that could matter later, unless the other
//! program has one like it, whose rules are then compared as well.

use super::SIDES;
use super::vocabulary::Vocabulary;
use crate::confluence::{Domain, Study, assumptions};
use crate::evidence::{Fork, Sides};
use crate::joining;
use crate::semantics::{Functor, Goal, Groundness, Head, Rule, State, System, Tree, Undecided, Var};
use hashbrown::HashMap;
use std::collections::BTreeSet;

pub struct Proof {
    pub critical_states: usize,
    pub notes: Vec<String>,
}

pub fn prove(systems: [&System; 2], shared: &BTreeSet<Functor>, is_ground: bool) -> Result<Proof, Undecided> {
    let (mut notes, mut stand_ins) = (Vec::<String>::new(), Vec::new());
    for (system, side) in systems.into_iter().zip(SIDES) {
        let study = system.budget.share(3, || Study::of(system, Domain { is_ground, invariant: None }, false));
        if !study.is_canonical {
            return Err(match study.finding.verdict {
                "confluent" | "locally_confluent" => format!("{side} was not proved to terminate"),
                _ => format!("{side} was not proved to be confluent ({})", study.finding.headline().trim_end()),
            });
        } else if let Some(rule) = system.rules.iter().find(|rule| rule.computes_too_early()) {
            return Err(format!("in {side}, {} computes with a variable before anything can have bound it", rule.name));
        }
        let own_note = system.precondition_note();
        notes.extend(own_note.iter().map(|note| format!("in {side}, {note}")));
        notes.extend(study.notes.into_iter().filter(|note| Some(note) != own_note.as_ref()));
        stand_ins.push(study.stand_in);
    }
    let systems = [0, 1].map(|side| stand_ins[side].as_ref().unwrap_or(systems[side]));

    let mut refusal = None;
    for vocabulary in Vocabulary::candidates(systems, shared) {
        let rules = with_propagations_paired(systems, &vocabulary);
        let paired = [0, 1].map(|side| systems[side].with_rules(rules[side].clone()));
        match compare(paired.each_ref(), &vocabulary, is_ground) {
            Err(reason) => refusal = refusal.or(Some(reason)),
            Ok(critical_states) => {
                for (system, side) in paired.iter().zip(SIDES) {
                    assumptions(system).map_err(|reason| format!("in {side}, {reason}"))?;
                    notes.extend(
                        system.notes().into_iter().filter(|note| Some(note) != system.precondition_note().as_ref()),
                    );
                }
                let mut seen = BTreeSet::new();
                notes.retain(|note| seen.insert(note.clone()));
                return Ok(Proof { critical_states, notes });
            }
        }
    }
    Err(refusal.unwrap_or_default())
}

/// The rules, after one propagation for each heads and guard that either program propagates from, so that a history
/// means the same in both. Its body is all that the program concludes there, which may be nothing.
fn with_propagations_paired(systems: [&System; 2], vocabulary: &Vocabulary) -> [Vec<Rule>; 2] {
    let (mut paired, mut others): (Vec<[Rule; 2]>, [Vec<Rule>; 2]) = Default::default();
    for (side, rule) in (0..2).flat_map(|side| systems[side].rules.iter().map(move |rule| (side, rule))) {
        let without_body = |to: usize| {
            let heads = rule
                .head_trees()
                .map(|head| Some(Head { tree: vocabulary.translate(head, side, to)?, removed: false }));
            let home = rule.home.filter(|_| to == side);
            Some(Rule { heads: heads.collect::<Option<_>>()?, body: Tree::node("true", []), home, ..rule.clone() })
        };
        let Some(bare) = without_body(0).zip(without_body(1)).filter(|_| rule.is_propagation()) else {
            others[side].push(rule.clone());
            continue;
        };
        let known = paired.iter().position(|pair| premises(&pair[side]).is_variant_of(&premises(rule)));
        let position = known.unwrap_or_else(|| {
            paired.push(bare.into());
            paired.len() - 1
        });
        add_conclusions(&mut paired[position][side], rule);
    }
    [0, 1].map(|side| paired.iter().map(|pair| pair[side].clone()).chain(others[side].iter().cloned()).collect())
}

fn premises(rule: &Rule) -> Tree {
    Tree::node("premises", rule.head_trees().chain(&rule.guard).cloned())
}

/// Adds the body of `rule` to that of `whole`, which has the same premises.
fn add_conclusions(whole: &mut Rule, rule: &Rule) {
    let (mut renaming, offset) = (HashMap::new(), whole.names.len() as u32);
    premises(rule).matches(&premises(whole), &mut renaming);
    let body = rule.body.map_vars(&mut |var| renaming.get(&var).cloned().unwrap_or(Tree::Var(Var(var.0 + offset))));
    whole.body = Tree::node(",", [whole.body.clone(), body]);
    whole.names.extend(rule.names.iter().cloned());
    whole.home = rule.home;
}

/// Joins the critical states of both programs, and counts them.
fn compare(systems: [&System; 2], vocabulary: &Vocabulary, is_ground: bool) -> Result<usize, Undecided> {
    let view = |side: usize, state: &State| vocabulary.translate_state(systems, state, side, 0);
    let sides = Sides { systems, view: &view };
    let groundness = systems.map(|system| Groundness::of(system, is_ground));
    let mut count = 0;
    for (side, system) in systems.into_iter().enumerate() {
        let is_visible =
            |(_, rule): &(usize, &Rule)| rule.head_trees().all(|head| vocabulary.translate(head, side, side).is_some());
        for (number, rule) in system.rules.iter().enumerate().filter(is_visible) {
            for Goal { names, state } in system.critical_states(rule)? {
                let start = with_worst_history(system, number, state)?;
                let theirs = vocabulary.translate_state(systems, &start, side, 1 - side);
                let joins = |(_, outcome): (usize, State)| {
                    let theirs = theirs.clone()?;
                    let ground = &groundness[side].vars(start.constraints.iter())
                        & &groundness[1 - side].vars(theirs.constraints.iter());
                    let (origin, outcomes) = if side == 0 {
                        (start.clone(), [outcome, theirs])
                    } else {
                        (theirs.clone(), [theirs, outcome])
                    };
                    system.budget.share(6, || joining::find(&sides, &Fork { origin, outcomes, ground }).ok())
                };
                if system.successors_by([number], &start, true).states.into_iter().find_map(joins).is_none() {
                    system.budget.check()?;
                    let state = start.text(system.program, &names);
                    return Err(format!(
                        "they were not shown to agree on `{state}`, where {} of {} applies",
                        rule.name, SIDES[side]
                    ));
                }
                count += 1;
            }
        }
    }
    Ok(count)
}

/// Every other propagation counts as fired. A constraint that may have fired with others, in a larger state, gets a
/// mark of its own, so that it is not taken for a new copy.
fn with_worst_history(system: &System, rule: usize, mut state: State) -> Result<State, Undecided> {
    state.history = system.all_propagations(&state)?;
    state.history.remove(&(rule, (0..state.constraints.len()).collect()));
    let partners =
        || system.rules.iter().filter(|rule| rule.is_propagation() && rule.heads.len() > 1).flat_map(Rule::head_trees);
    for (position, constraint) in state.constraints.iter().enumerate() {
        if partners().any(|head| head.functor() == constraint.functor()) {
            state.history.insert((usize::MAX - position, vec![position]));
        }
    }
    Ok(state)
}
