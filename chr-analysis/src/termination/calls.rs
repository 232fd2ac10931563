//! Reading a program as functions: which arguments are outputs, and which inputs shrink in recursive calls.

use super::guesses;
use crate::evidence::stages::{Measure, Move, Outputs, Ranks, Stage, size_of_argument};
use crate::semantics::{Functor, Linear, Position, Rule, System, Tree, arguments, functor_of};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use std::collections::{BTreeMap, BTreeSet};

/// The most constraints' arguments of which it is tried both ways whether they are outputs.
const MAX_OPEN: usize = 12;
const MAX_INPUTS: usize = 6;

pub fn stages(system: &System, moves: &[Move]) -> impl Iterator<Item = Stage> {
    let is_functional = system.rules.iter().all(|rule| rule.heads.len() == 1 && !rule.is_propagation());
    let open = possible_outputs(system);

    // A function's result is most often its last argument, so those choices come first.
    let last: BTreeSet<Position> = open.iter().filter(|((_, arity), index)| index + 1 == *arity).cloned().collect();
    let subsets = (0..1usize << open.len().min(MAX_OPEN)).map(move |bits| {
        let chosen = open.iter().take(MAX_OPEN).enumerate().filter(|(bit, _)| bits >> bit & 1 == 1);
        chosen.map(|(_, position)| position.clone()).collect()
    });
    let choices = [last].into_iter().chain(subsets).take_while(move |_| is_functional && !system.budget.is_spent());
    choices.map(Outputs).filter_map(|outputs| {
        let ranks = ranks(system, &outputs, &outputs.with_sizes(system, moves)?)?;
        Some(Stage::Dataflow { ranks, outputs })
    })
}

/// The arguments that are a variable in every head.
fn possible_outputs(system: &System) -> Vec<Position> {
    let all = || system.rules.iter().flat_map(Rule::head_trees).flat_map(arguments);
    let mut open: BTreeSet<Position> = all().map(|(position, _)| position).collect();
    all().filter(|(_, argument)| argument.as_var().is_none()).for_each(|(position, _)| _ = open.remove(&position));
    open.into_iter().collect()
}

/// For each constraint: its level among the groups that call one another, and two sizes that fall within its group.
fn ranks(system: &System, outputs: &Outputs, moves: &[Move]) -> Option<Ranks> {
    let head = |one: &Move| functor_of(&one.rule.heads[0].tree);
    let mut graph = DiGraph::<Functor, ()>::new();
    let functors: BTreeSet<Functor> = moves.iter().map(head).collect();
    let nodes: BTreeMap<_, _> =
        functors.into_iter().map(|functor| (functor.clone(), graph.add_node(functor))).collect();
    for one in moves {
        for &callee in one.added.iter().filter_map(|call| nodes.get(&functor_of(call))) {
            graph.update_edge(nodes[&head(one)], callee, ());
        }
    }

    let mut all = Ranks::default();
    for (group, level) in kosaraju_scc(&graph).into_iter().zip(0..) {
        let group: Vec<Functor> = group.into_iter().map(|node| graph[node].clone()).collect();
        let own: Vec<&Move> = moves.iter().filter(|one| group.contains(&head(one))).collect();
        let shrinks =
            |ranks: &Ranks| own.iter().all(|one| one.added.iter().all(|call: &Tree| ranks.is_smaller_call(one, call)));
        let found = guesses::combinations(group, |functor| sizes(functor, outputs))
            .take_while(|_| !system.budget.is_spent())
            .find(shrinks)?;
        let with_level = |(functor, sizes)| (functor, [vec![Measure::Sum(Linear::constant(level))], sizes].concat());
        all.0.extend(found.0.into_iter().map(with_level));
    }
    Some(all)
}

/// The ranks to try for one constraint: each is two measures of its inputs.
fn sizes(functor: &Functor, outputs: &Outputs) -> Vec<Option<Vec<Measure>>> {
    let inputs = (0..functor.1).filter(|&index| !outputs.0.contains(&(functor.clone(), index)));
    let sizes: Vec<Linear> = inputs.take(MAX_INPUTS).map(size_of_argument).collect();
    let total = sizes.iter().try_fold(Linear::default(), |total, size| total.plus(1, size));

    let firsts = [Linear::default()].into_iter().chain(sizes.iter().cloned()).chain(total);
    let alone =
        firsts.flat_map(|first| [0, 1].map(|tie| [first.clone(), Linear::constant(tie)].map(Measure::Sum).to_vec()));
    let sizes: Vec<Measure> = sizes.iter().cloned().map(Measure::Sum).collect();
    alone.chain(guesses::pairs(&sizes)).map(Some).collect()
}
