//! Programs that are functions: each rule replaces one constraint, reads its inputs and binds only its outputs.
//!
//! An input may then be the output of another call, as in `rev(T, S), app(S, [H], R)`. Each variable has one producer,
//! and none depends on itself. So once the calls before it have ended, a call's inputs no longer change, and their
//! sizes can rank it, whether or not they are ground.

use super::{Demands, Move, Need, growth};
use crate::semantics::{Comparison, Kind, Position, Rule, System, Tree, Var, arguments, conjuncts, spend};
use std::collections::BTreeSet;

#[derive(Clone, Default)]
pub struct Outputs(pub BTreeSet<Position>);

/// One goal of a body.
struct Producer {
    inputs: Vec<Var>,
    outputs: Vec<Var>,
}

impl Outputs {
    fn split<'t>(&self, constraint: &'t Tree) -> (Vec<&'t Tree>, Vec<&'t Tree>) {
        let (outputs, inputs): (Vec<_>, Vec<_>) =
            arguments(constraint).partition(|(position, _)| self.0.contains(position));
        let terms = |part: Vec<(Position, &'t Tree)>| part.into_iter().map(|(_, term)| term).collect();
        (terms(inputs), terms(outputs))
    }

    /// What a goal must be like.
    pub(super) fn demands(&self, system: &System) -> Demands {
        let need = |(position, _): (Position, &Tree)| {
            let need = if self.0.contains(&position) { Need::Output } else { Need::Ground };
            (position, need)
        };
        Demands(system.rules.iter().flat_map(Rule::head_trees).flat_map(arguments).map(need).collect())
    }

    /// The moves with what is known of the sizes of their calls' outputs, if all the rules are such functions.
    pub fn with_sizes<'r>(&self, system: &System, moves: &[Move<'r>]) -> Option<Vec<Move<'r>>> {
        let is_function = |one: &Move| one.call_inputs.is_empty() && self.is_function(system, one.rule) == Some(true);
        moves.iter().all(is_function).then(|| growth::with_output_sizes(self, moves))
    }

    fn is_function(&self, system: &System, rule: &Rule) -> Option<bool> {
        spend(50);
        let [head] = &rule.heads[..] else { return None };
        let (inputs, outputs) = self.split(&head.tree);
        let given: BTreeSet<Var> = inputs.into_iter().chain(&rule.guard).flat_map(Tree::vars).collect();
        let owned: BTreeSet<Var> = outputs.iter().filter_map(|output| output.as_var()).collect();
        let mut producers: Vec<Producer> = conjuncts(&rule.body)
            .into_iter()
            .map(|goal| self.producer(system, rule, goal, &given))
            .collect::<Option<_>>()?;

        let produced: Vec<Var> = producers.iter().flat_map(|producer| producer.outputs.clone()).collect();
        let mut open: BTreeSet<Var> = produced.iter().copied().collect();
        let is_owner = head.removed && owned.len() == outputs.len() && owned.is_disjoint(&given);
        if !is_owner || open.len() < produced.len() || !open.is_disjoint(&given) {
            return Some(false);
        }
        while let Some(next) =
            producers.iter().position(|producer| producer.inputs.iter().all(|var| !open.contains(var)))
        {
            producers.remove(next).outputs.iter().for_each(|var| _ = open.remove(var));
        }
        Some(producers.is_empty())
    }

    fn producer(&self, system: &System, rule: &Rule, goal: &Tree, given: &BTreeSet<Var>) -> Option<Producer> {
        let (inputs, outputs) = match (goal.parts(), system.kind(rule.home, goal)) {
            (_, Kind::Constraint) => self.split(goal),
            (("=" | "is", [result @ Tree::Var(var), value]), _) if !given.contains(var) => (vec![value], vec![result]),
            (("=", [value, result @ Tree::Var(_)]), _) => (vec![value], vec![result]),
            (("true" | "fail" | "false", []), _) | (_, Kind::Output) => (Vec::new(), Vec::new()),
            _ => Comparison::opposite(goal).map(|_| (Vec::new(), Vec::new()))?,
        };
        let outputs = outputs.into_iter().map(Tree::as_var).collect::<Option<_>>()?;
        Some(Producer { inputs: inputs.into_iter().flat_map(Tree::vars).collect(), outputs })
    }
}
