//! A proof of termination, which sets rules aside in stages.
//!
//! Each stage shows that some can fire only finitely often while the rules that remain are firing, so that an infinite
//! derivation would have to end in the others alone.

use super::demands::{Demands, Need};
use super::moves::{self, Move};
use super::ranking;
use crate::semantics::{Bindings, System, Tree, Undecided};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Proof {
    /// The names of the rules that each stage sets aside, and why.
    pub stages: Vec<(Vec<String>, String)>,
    /// The arguments that must be ground in the goal, and whether each must be an integer.
    pub demands: Vec<(String, usize, bool)>,
    /// The rules that may fire for ever. With none, the program terminates.
    pub remaining: BTreeSet<usize>,
    /// Why no proof could be tried.
    pub obstacle: Option<Undecided>,
}

impl Proof {
    pub fn requirement(&self) -> Option<String> {
        let describe = |(constraint, argument, is_integer): &(String, usize, bool)| {
            format!("argument {argument} of {constraint} is {}", if *is_integer { "an integer" } else { "ground" })
        };
        let all = self.demands.iter().map(describe).collect::<Vec<_>>().join(", and ");
        (!all.is_empty()).then(|| format!("for goals in which {all}"))
    }

    fn set_aside(&mut self, moves: &[&Move], reason: String) {
        let mut names: Vec<String> = moves.iter().map(|one| one.rule.name.clone()).collect();
        names.dedup();
        self.stages.push((names, reason));
    }
}

/// Whether `source` may add a constraint that matches `head`.
fn supplies(source: &Move, head: &Tree) -> bool {
    let offset = source.rule.names.len() as u32;
    source.added.iter().any(|added| {
        added.functor() == head.functor() && Bindings::default().unify(added, &head.shifted(offset)) != Ok(false)
    })
}

/// Why `one` runs out of constraints to fire on, if it does while only `others` add any.
fn exhaustion(one: &Move, others: &[&Move]) -> Option<String> {
    let is_finite = |head: &&Tree| !others.iter().any(|source| supplies(source, head));
    if one.rule.is_propagation() {
        return one
            .heads()
            .all(|head| is_finite(&head))
            .then(|| "it fires once on each tuple, and no remaining rule adds to its heads".into());
    }
    let (name, arity) = one.removed().find(is_finite)?.functor();
    Some(format!(
        "each firing lowers the number of matching {}/{arity}, and no remaining rule adds one",
        chr_parser::Term::atom(name)
    ))
}

pub fn prove(system: &System) -> Proof {
    let (mut proof, mut all) = (Proof::default(), Vec::new());
    for (number, rule) in system.rules.iter().enumerate() {
        match moves::moves(system, number, rule) {
            Ok(moves) => all.extend(moves),
            Err(reason) => {
                return Proof {
                    remaining: (0..system.rules.len()).collect(),
                    obstacle: Some(format!("in {}, {reason}", rule.name)),
                    ..proof
                };
            }
        }
    }
    let (mut remaining, mut demands): (Vec<&Move>, _) = (all.iter().collect(), Demands::default());
    while !system.is_out_of_time() {
        let exhausted = remaining.iter().find_map(|&one| Some((vec![one], exhaustion(one, &remaining)?)));
        let Some((finished, reason)) = exhausted.or_else(|| rank_a_cycle(system, &remaining, &all, &mut demands))
        else {
            break;
        };
        remaining.retain(|&one| !finished.iter().any(|&done| std::ptr::eq(done, one)));
        proof.set_aside(&finished, reason);
    }
    proof.stages.dedup();
    let is_implied = |&&(functor, position, need): &&_| {
        need == Need::Ground && demands.0.contains(&(functor, position, Need::Integer))
    };
    let demand = |&((name, arity), position, need): &((&str, usize), usize, Need)| {
        (format!("{}/{arity}", chr_parser::Term::atom(name)), position + 1, need == Need::Integer)
    };
    Proof {
        demands: demands.0.iter().filter(|demand| !is_implied(demand)).map(demand).collect(),
        remaining: remaining.iter().map(|one| one.number).collect(),
        ..proof
    }
}

/// Ranks a group of moves that supply each other, and that no other remaining move supplies.
fn rank_a_cycle<'r>(
    system: &System,
    remaining: &[&'r Move<'r>],
    all: &'r [Move<'r>],
    demands: &mut Demands<'r>,
) -> Option<(Vec<&'r Move<'r>>, String)> {
    let mut graph = DiGraph::<&Move, ()>::new();
    let nodes: Vec<NodeIndex> = remaining.iter().map(|&one| graph.add_node(one)).collect();
    for &source in nodes.iter().take_while(|_| !system.is_out_of_time()) {
        // By name alone, because a ranking counts every constraint of a name, whether or not it matches.
        let feeds = |target: &NodeIndex| {
            graph[*target].heads().any(|head| graph[source].added.iter().any(|added| added.functor() == head.functor()))
        };
        let targets: Vec<NodeIndex> = nodes.iter().copied().filter(feeds).collect();
        for target in targets {
            graph.add_edge(source, target, ());
        }
    }
    let is_unfed = |group: &Vec<NodeIndex>| {
        group
            .iter()
            .all(|&node| graph.neighbors_directed(node, petgraph::Incoming).all(|source| group.contains(&source)))
    };
    kosaraju_scc(&graph).into_iter().filter(is_unfed).find_map(|mut group| {
        group.sort();
        let group: Vec<&Move> = group.into_iter().map(|node| graph[node]).collect();
        let (ranking, decreases) = ranking::find(system, &group)?;
        let mut more = demands.clone();
        if !more.add(&ranking, &group, all) {
            return None;
        }
        *demands = more;
        Some((
            group.iter().zip(decreases).filter(|(_, decreases)| *decreases).map(|(&one, _)| one).collect(),
            ranking.describe(),
        ))
    })
}
