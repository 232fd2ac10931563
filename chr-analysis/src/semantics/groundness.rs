//! The arguments that are ground in every state.

use super::{Kind, Rule, System, Tree, Var, conjuncts, inner_goals, simple_goals};
use std::collections::BTreeSet;

/// A constraint's name and arity.
pub type Functor = (String, usize);
/// One argument of a constraint, counted from zero.
pub type Position = (Functor, usize);

pub fn functor_of(constraint: &Tree) -> Functor {
    (constraint.parts().0.into(), constraint.args().len())
}

pub fn arguments(constraint: &Tree) -> impl Iterator<Item = (Position, &Tree)> {
    constraint.args().iter().enumerate().map(|(index, argument)| ((functor_of(constraint), index), argument))
}

pub struct Groundness(BTreeSet<Position>);

fn is_test_of_groundness(goal: &Tree) -> bool {
    matches!(goal.functor(), ("ground" | "integer" | "number" | "atom" | "atomic" | "float", 1))
}

impl Groundness {
    /// The arguments that a precondition demands to be ground, and, if `goals_are_ground`, those that the rules keep so.
    pub fn of(system: &System, goals_are_ground: bool) -> Groundness {
        let demanded: BTreeSet<Position> = system.preconditions.iter().flat_map(demanded_by).collect();
        let heads = system.rules.iter().flat_map(Rule::head_trees).filter(|_| goals_are_ground);
        let mut ground = Groundness(heads.flat_map(arguments).map(|(position, _)| position).collect());
        ground.0.extend(demanded.iter().cloned());
        loop {
            let before = ground.0.len();
            for rule in &system.rules {
                let known = ground.in_rule(system, rule);
                let posted = simple_goals(&rule.body).into_iter().flat_map(arguments);
                for (position, _) in posted.filter(|(_, argument)| argument.vars().any(|var| !known.contains(&var))) {
                    if !demanded.contains(&position) {
                        ground.0.remove(&position);
                    }
                }
            }
            if ground.0.len() == before {
                return ground;
            }
        }
    }

    /// The variables that are ground by standing in `constraints`.
    pub fn vars<'t>(&self, constraints: impl Iterator<Item = &'t Tree>) -> BTreeSet<Var> {
        let ground = constraints.flat_map(arguments).filter(|(position, _)| self.0.contains(position));
        ground.flat_map(|(_, argument)| argument.vars()).collect()
    }

    /// Whether the variables of `goal`, which is a part of `rule`, are ground when it runs, or else new.
    pub fn has_ground_inputs(&self, system: &System, rule: &Rule, goal: &Tree) -> bool {
        let mut known = self.vars(rule.head_trees());
        let mut seen: BTreeSet<Var> = rule.head_trees().flat_map(Tree::vars).collect();
        for step in rule.guard.iter().chain(conjuncts(&rule.body)) {
            if let Some(position) =
                simple_goals(step).iter().position(|part| std::ptr::eq(*part, simple_goals(goal)[0]))
            {
                // Within a control construct, what the goals before it have bound depends on the way taken.
                let within: BTreeSet<Var> =
                    simple_goals(step)[..position].iter().flat_map(|part| part.vars()).collect();
                return goal.vars().all(|var| known.contains(&var) || !(seen.contains(&var) || within.contains(&var)));
            }
            learn(system, rule, step, &mut known, &seen);
            seen.extend(step.vars());
        }
        false
    }

    /// The variables that are ground once `rule` has fired.
    pub fn in_rule(&self, system: &System, rule: &Rule) -> BTreeSet<Var> {
        let mut known = self.vars(rule.head_trees());
        let mut seen = rule.head_trees().flat_map(Tree::vars).collect();
        for goal in rule.guard.iter().chain(conjuncts(&rule.body)) {
            learn(system, rule, goal, &mut known, &seen);
            seen.extend(goal.vars());
        }
        known
    }
}

fn learn(system: &System, rule: &Rule, goal: &Tree, known: &mut BTreeSet<Var>, seen: &BTreeSet<Var>) {
    let is_known = |tree: &Tree| tree.vars().all(|var| known.contains(&var));
    let grounds_all = match goal.parts() {
        ("=" | "==", [left, right]) => is_known(left) || is_known(right),
        ("is", [_, value]) => is_known(value),
        (",", _) => return conjuncts(goal).into_iter().for_each(|part| learn(system, rule, part, known, seen)),
        ("->", [condition, then]) => {
            return [condition, then].into_iter().for_each(|part| learn(system, rule, part, known, seen));
        }
        (";", [left, right]) => {
            let [left, right] = [left, right].map(|side| {
                let mut known = known.clone();
                learn(system, rule, side, &mut known, seen);
                known
            });
            return *known = &left & &right;
        }
        ("copy_term" | "functor" | "length", _) => false,
        _ if inner_goals(goal).is_some() => false,
        _ => {
            is_test_of_groundness(goal)
                || (system.kind(rule.home, goal) == Kind::Function
                    && goal.args().len() > 1
                    && !goal.parts().0.starts_with(['@', '\\'])
                    && goal.vars().all(|var| known.contains(&var) || !seen.contains(&var)))
        }
    };
    known.extend(goal.vars().filter(|_| grounds_all));
}

/// What a rule such as `p(X) <=> \+ integer(X) | throw(...)` demands.
fn demanded_by(precondition: &Rule) -> Vec<Position> {
    let ([head], [guard]) = (&precondition.heads[..], &precondition.guard[..]) else { return Vec::new() };
    let distinct: BTreeSet<Var> = head.tree.args().iter().filter_map(Tree::as_var).collect();
    match guard.parts() {
        ("\\+", [test]) if is_test_of_groundness(test) && distinct.len() == head.tree.args().len() => {
            arguments(&head.tree)
                .filter(|(_, argument)| test.vars().any(|var| Some(var) == argument.as_var()))
                .map(|(position, _)| position)
                .collect()
        }
        _ => Vec::new(),
    }
}
