//! The search for a proof of termination: it proposes stages, and keeps those that pass their check.

use super::{calls, guesses, programming, reasons};
use crate::evidence::stages::{Bounds, Move, Need, Replay, Stage, moves};
use crate::semantics::{Functor, Position, System, Tree, Undecided, functor_of, show_functor, spend};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Proof {
    pub steps: Vec<Step>,
    /// What the arguments of a goal's constraints must be.
    pub demands: BTreeMap<Position, Need>,
    /// The rules that may fire for ever. With none, the program terminates.
    pub remaining: BTreeSet<usize>,
    /// Why no proof could be tried, or finished.
    pub obstacle: Option<Undecided>,
}

/// The rules that a stage sets aside, and why.
#[derive(PartialEq, Serialize)]
pub struct Step {
    pub rules: Vec<String>,
    pub reason: String,
}

impl Proof {
    pub fn requirement(&self) -> Option<String> {
        let describe = |((functor, index), need): (&Position, &Need)| {
            let what = match need {
                Need::Ground => "ground",
                Need::Integer => "an integer",
                Need::Output => "a new variable",
            };
            format!("argument {} of {} is {what}", index + 1, show_functor(functor))
        };
        let all = self.demands.iter().map(describe).collect::<Vec<_>>().join(", and ");
        (!all.is_empty()).then(|| format!("for goals in which {all}"))
    }

    pub fn notes(&self) -> Vec<String> {
        let has_integers = self.demands.values().any(|need| *need == Need::Integer);
        Vec::from_iter(has_integers.then(|| "whatever is compared or computed with is assumed to be an integer".into()))
    }
}

pub fn prove(system: &System) -> Proof {
    let blocked =
        |reason| Proof { remaining: (0..system.rules.len()).collect(), obstacle: Some(reason), ..Proof::default() };
    let all = match moves(system) {
        Ok(all) => all,
        Err(reason) => return blocked(reason),
    };
    let Some(start) = Replay::start(&all) else {
        return blocked("a predicate is known to end only on ground terms, and the rules may give it others".into());
    };

    let (mut replay, mut steps) = (start.clone(), Vec::new());
    while let Some((next, step)) = next_stage(system, &replay) {
        replay = next;
        steps.push(step);
    }
    if !replay.remaining.is_empty()
        && let Some((whole, step)) = calls::stages(system, &all).find_map(|stage| try_stage(system, &start, &stage))
    {
        (replay, steps) = (whole, vec![step]);
    }
    steps.dedup();
    let remaining = replay.remaining.iter().map(|one| one.number).collect();
    Proof { steps, demands: replay.demands.strongest(), remaining, obstacle: system.budget.check().err() }
}

fn try_stage<'r>(system: &System, replay: &Replay<'r>, stage: &Stage) -> Option<(Replay<'r>, Step)> {
    system.budget.check().ok()?;
    let (next, finished) = replay.after(system, stage)?;
    let mut rules: Vec<String> = finished.iter().map(|one| one.rule.name.clone()).collect();
    rules.dedup();
    Some((next, Step { rules, reason: reasons::of(stage, &finished) }))
}

/// The arguments are tried in the order of what they ask of a goal, and of how plain they are.
fn next_stage<'r>(system: &System, replay: &Replay<'r>) -> Option<(Replay<'r>, Step)> {
    let first_of = |stages: &mut dyn Iterator<Item = Stage>| {
        stages.take_while(|_| !system.budget.is_spent()).find_map(|stage| try_stage(system, replay, &stage))
    };
    let ids = || replay.remaining.iter().map(|one| one.id);
    let exhausted = |by_numbers| first_of(&mut replay.remaining.iter().flat_map(|one| exhaustions(one, by_numbers)));
    exhausted(false).or_else(|| {
        let groups = unfed_groups(system, &replay.remaining);
        let ranked = |with_bounds: bool| {
            let bounds = if with_bounds { Bounds::of(&replay.remaining) } else { Bounds::default() };
            groups.iter().find_map(|group| {
                let (simple, pairs) = (guesses::simple(functors(group)), guesses::lexicographic(functors(group)));
                let all = simple.chain(programming::ranks(group, functors(group), &bounds)).chain(pairs);
                first_of(&mut all.map(|ranks| Stage::Ranks { ranks, with_bounds }))
            })
        };
        first_of(&mut groups.iter().flat_map(|group| programming::weights(group, functors(group))).map(Stage::Weights))
            .or_else(|| first_of(&mut ids().map(Stage::Impossible)))
            .or_else(|| ranked(false))
            .or_else(|| exhausted(true))
            .or_else(|| ranked(true))
    })
}

fn exhaustions(one: &Move, by_numbers: bool) -> impl Iterator<Item = Stage> {
    let removed = (0..one.rule.heads.len()).filter(|&head| one.rule.heads[head].removed).map(Some);
    let heads = removed.chain(one.rule.is_propagation().then_some(None));
    heads.map(move |head| Stage::Exhausted { target: one.id, head, by_numbers })
}

/// The constraints that the moves both take and add.
fn functors(group: &[&Move]) -> Vec<Functor> {
    let heads: BTreeSet<Functor> = group.iter().flat_map(|one| one.rule.head_trees()).map(functor_of).collect();
    let added: BTreeSet<Functor> = group.iter().flat_map(|one| &one.added).map(functor_of).collect();
    heads.intersection(&added).cloned().collect()
}

/// The groups of moves that supply each other, and that no other move supplies.
fn unfed_groups<'r>(system: &System, moves: &[&'r Move<'r>]) -> Vec<Vec<&'r Move<'r>>> {
    let mut graph = DiGraph::<&Move, ()>::new();
    let nodes: Vec<NodeIndex> = moves.iter().map(|&one| graph.add_node(one)).collect();
    for &source in nodes.iter().take_while(|_| !system.budget.is_spent()) {
        spend(4 * nodes.len());
        // By name alone, because a ranking counts every constraint of a name, whether or not it matches.
        let is_added = |head: &Tree| graph[source].added.iter().any(|added| added.functor() == head.functor());
        let targets: Vec<NodeIndex> =
            nodes.iter().copied().filter(|&target| graph[target].rule.head_trees().any(is_added)).collect();
        for target in targets {
            graph.add_edge(source, target, ());
        }
    }
    let is_unfed = |group: &Vec<NodeIndex>| {
        let mut sources = group.iter().flat_map(|&node| graph.neighbors_directed(node, petgraph::Incoming));
        sources.all(|source| group.contains(&source))
    };
    let in_order = |mut group: Vec<NodeIndex>| {
        group.sort();
        group.into_iter().map(|node| graph[node]).collect()
    };
    kosaraju_scc(&graph).into_iter().filter(is_unfed).map(in_order).collect()
}
