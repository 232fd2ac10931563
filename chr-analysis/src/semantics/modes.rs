//! Which way a body's arithmetic runs. To the abstract semantics it is a relation, but a real run needs its inputs.

use super::groundness::{Position, arguments};
use super::{Comparison, Rule, Tree, Var, simple_goals};
use std::collections::BTreeSet;

/// The variables that must have a value when `goal` runs.
fn inputs(goal: &Tree) -> Vec<Var> {
    match goal.parts() {
        ("is", [_, expression]) => expression.vars().collect(),
        _ if Comparison::is_arithmetic(goal) => goal.vars().collect(),
        _ => Vec::new(),
    }
}

fn outputs(goal: &Tree) -> Vec<Var> {
    match goal.parts() {
        ("is", [result, _]) => result.vars().collect(),
        ("=", _) => goal.vars().collect(),
        _ => Vec::new(),
    }
}

impl Rule {
    /// Whether the body has arithmetic on a variable that nothing before it mentions.
    pub fn computes_too_early(&self) -> bool {
        let mut seen: BTreeSet<Var> = self.head_trees().chain(&self.guard).flat_map(Tree::vars).collect();
        simple_goals(&self.body).into_iter().any(|goal| {
            let is_early = inputs(goal).iter().any(|var| !seen.contains(var));
            seen.extend(goal.vars());
            is_early
        })
    }

    /// Whether the body needs a value in an argument to which that of `other` gives one.
    pub fn needs_result_of(&self, other: &Rule) -> bool {
        self.computes_too_early() || !self.positions(inputs).is_disjoint(&other.positions(outputs))
    }

    /// The heads' arguments with a variable that some goal of the body has in this role, and that the guard lacks.
    fn positions(&self, role: fn(&Tree) -> Vec<Var>) -> BTreeSet<Position> {
        let mut vars: BTreeSet<Var> = simple_goals(&self.body).into_iter().flat_map(role).collect();
        self.guard.iter().flat_map(inputs).for_each(|tested| _ = vars.remove(&tested));
        let arguments = self.head_trees().flat_map(arguments);
        arguments
            .filter(|(_, argument)| argument.vars().any(|var| vars.contains(&var)))
            .map(|(position, _)| position)
            .collect()
    }
}
