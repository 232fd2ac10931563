//! Termination under the abstract semantics, which covers every order of firing.
//!
//! A proof sets rules aside in stages. Each stage shows that some can fire only finitely often while the rules that remain
//! are firing, so that an infinite derivation would have to end in the others alone.

mod demands;
mod loops;
mod moves;
mod ranking;

use crate::report::ANY_ORDER;
use crate::semantics::{Bindings, System, Tree, Undecided};
use crate::{Conclusion, Report};
use chr_core::{Error, Program};
use demands::{Demands, Need};
use moves::Move;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::time::Duration;

#[derive(Default)]
pub(crate) struct Proof {
    /// The names of the rules that each stage sets aside, and why.
    stages: Vec<(Vec<String>, String)>,
    /// The arguments that must be ground in the goal, and whether each must be an integer.
    demands: Vec<(String, usize, bool)>,
    /// The rules that may fire for ever. With none, the program terminates.
    pub remaining: BTreeSet<usize>,
    obstacle: Option<Undecided>,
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

pub(crate) fn prove(system: &System) -> Proof {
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
        nodes
            .iter()
            .copied()
            .filter(feeds)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|target| _ = graph.add_edge(source, target, ()));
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
        more.add(&ranking, &group, all).then(|| *demands = more)?;
        Some((
            group.iter().zip(decreases).filter(|(_, decreases)| *decreases).map(|(&one, _)| one).collect(),
            ranking.describe(),
        ))
    })
}

/// Proves that `program` terminates, or finds a goal on which it does not, within `time`.
pub fn termination(program: &Program, time: Duration) -> Result<Report, Error> {
    let system = System::new(program, time / 2)?;
    let proof = prove(&system);
    if proof.remaining.is_empty() {
        return Ok(proved(&proof));
    }
    system.allow(time / 2);
    if let Some(found) = proof
        .remaining
        .iter()
        .take_while(|_| !system.is_out_of_time())
        .find_map(|&rule| loops::find(&system, &system.rules[rule]))
    {
        let text = format!(
            "not terminating: the goal `{}` has an infinite derivation\n{}note: {ANY_ORDER}\n",
            found.goal, found.text
        );
        return Ok(Report {
            conclusion: Conclusion::Fails,
            json: json!({ "verdict": "not_terminating", "goal": found.goal, "loop": found.rules, "text": text }),
            text,
        });
    }
    let names: Vec<&str> = proof.remaining.iter().map(|&rule| system.rules[rule].name.as_str()).collect();
    let reason =
        proof.obstacle.unwrap_or_else(|| format!("neither a ranking nor a loop was found for {}", names.join(", ")));
    let text = format!("unknown: {reason}\n");
    Ok(Report {
        conclusion: Conclusion::Unknown,
        json: json!({ "verdict": "unknown", "reason": reason, "text": text }),
        text,
    })
}

fn proved(proof: &Proof) -> Report {
    let mut text = format!("terminating{}\n", proof.requirement().map_or(String::new(), |needs| format!(", {needs}")));
    if !proof.stages.is_empty() {
        text += "each rule in turn can fire only finitely often, and is set aside:\n";
    }
    text.extend(
        proof
            .stages
            .iter()
            .zip(1..)
            .map(|((rules, reason), number)| format!("  {number}. {}: {reason}\n", rules.join(", "))),
    );
    let ranking: Value =
        proof.stages.iter().map(|(rules, reason)| json!({ "rules": rules, "reason": reason })).collect();
    let ground: Value = proof.demands.iter().map(|(constraint, argument, integer)| json!({ "constraint": constraint, "argument": argument, "integer": integer })).collect();
    Report {
        conclusion: Conclusion::Holds,
        json: json!({ "verdict": "terminating", "ranking": ranking, "ground": ground, "text": text }),
        text,
    }
}
