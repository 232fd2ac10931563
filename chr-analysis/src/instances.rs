//! Goals to try in the search for evidence: instances of a general one, those with the smallest values first.

use crate::semantics::{Goal, Groundness, Linear, Scratch, System, Tree, Types, Var, letter, spend};
use hashbrown::HashSet;
use std::collections::BTreeSet;

/// How far, in all, the values may be from the first choices; and the most instances to make at one distance.
const MAX_COST: usize = 7;
const MAX_PER_COST: usize = 30;

/// What the first choice for a variable is.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// The least number; any other value differs from those before it.
    Least,
    /// Numbers differ too.
    Distinct,
    /// All values are equal.
    Same,
}

pub struct Instances<'s> {
    system: &'s System<'s>,
    types: Types,
    /// The arguments that preconditions demand to be ground.
    demanded: Groundness,
    is_ground: bool,
}

/// The making of instances of one goal.
struct Choices<'c> {
    instances: &'c Instances<'c>,
    general: &'c Goal,
    /// The variables to give values to.
    vars: Vec<Var>,
    numbers: BTreeSet<Var>,
    must_be_ground: BTreeSet<Var>,
}

impl<'s> Instances<'s> {
    pub fn new(system: &'s System<'s>, is_ground: bool) -> Instances<'s> {
        Instances { system, types: Types::of(system), demanded: Groundness::of(system, false), is_ground }
    }

    /// The variables of `goal` that are compared or computed with, there or by the rules.
    pub fn numbers(&self, goal: &Goal) -> BTreeSet<Var> {
        let state = &goal.state;
        let is_about_numbers = |goal: &&Tree| {
            matches!(goal.parts().0, "is" | "integer" | "number" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=")
        };
        let waiting = state.pending.iter().map(|(_, goal)| goal).filter(is_about_numbers).flat_map(Tree::vars);
        let used =
            state.globals.iter().flat_map(Tree::vars).filter(|&var| self.types.is_number(&state.constraints, var));
        state.integers.vars().into_iter().chain(waiting).chain(used).collect()
    }

    /// Instances that `chr run` can take, and that meet the preconditions. The variables `to_keep` stay unbound.
    pub fn of<'g>(&'g self, general: &'g Goal, to_keep: &[Var]) -> impl Iterator<Item = Goal> + use<'g, 's> {
        let all: BTreeSet<Var> = general.state.globals.iter().flat_map(Tree::vars).collect();
        let must_be_ground =
            if self.is_ground { all.clone() } else { self.demanded.vars(general.state.constraints.iter()) };
        let vars = all.into_iter().filter(|var| !to_keep.contains(var)).collect();
        let choices = Choices { instances: self, general, vars, numbers: self.numbers(general), must_be_ground };

        let rounds =
            (0..=MAX_COST).flat_map(|cost| [Style::Least, Style::Distinct, Style::Same].map(|style| (cost, style)));
        let made = rounds.flat_map(move |(cost, style)| {
            let mut found = Vec::new();
            choices.extend(Scratch::new(general.state.clone(), true), 0, (cost, style), &mut found);
            found
        });
        let mut seen = HashSet::new();
        made.filter(move |goal| seen.insert(goal.state.constraints.clone()))
    }

    /// `general` itself, with its comparisons of unknowns or its unbound numbers, where such a goal is asked about.
    pub fn symbolic(&self, general: &Goal) -> Option<Goal> {
        let is_allowed = !self.is_ground && self.demanded.vars(general.state.constraints.iter()).is_empty();
        (is_allowed && !general.state.is_vague()).then(|| general.clone())
    }
}

impl Choices<'_> {
    /// Gives values to the variables from the `next` one on, at exactly this `cost`.
    fn extend(&self, scratch: Scratch, next: usize, (cost, style): (usize, Style), found: &mut Vec<Goal>) {
        if found.len() >= MAX_PER_COST || self.instances.system.budget.is_spent() {
            return;
        }
        let Some(&var) = self.vars.get(next) else {
            return found.extend((cost == 0).then(|| self.finish(scratch)).flatten());
        };
        if scratch.bindings.0.contains_key(&var) {
            return self.extend(scratch, next + 1, (cost, style), found);
        }

        let earlier: Vec<Tree> =
            self.vars[..next].iter().filter_map(|&var| scratch.bindings.apply(&Tree::Var(var)).ok()).collect();
        let is_number = self.numbers.contains(&var);
        let values = if is_number { integers(&scratch, var, &earlier, style) } else { self.terms(var, earlier, style) };
        let possible = values.into_iter().filter_map(|value| self.bind(&scratch, var, &value));
        let prices = (0usize..).map(|rank| if is_number { rank } else { rank.div_ceil(3) });
        for (price, bound) in prices.take_while(|price| *price <= cost).zip(possible) {
            self.extend(bound, next + 1, (cost - price, style), found);
        }
    }

    fn bind(&self, scratch: &Scratch, var: Var, value: &Tree) -> Option<Scratch> {
        spend(20);
        let equation = Tree::node("=", [Tree::Var(var), value.clone()]);
        let bound = self.instances.system.tell(None, &equation, scratch.clone()).ok()?.pop()?;
        self.instances.system.retry_pending(bound).ok()?.pop()
    }

    /// The values for what is no number. The variable itself stands for leaving it unbound.
    fn terms(&self, var: Var, mut earlier: Vec<Tree>, style: Style) -> Vec<Tree> {
        let must_be_ground = self.must_be_ground.contains(&var);
        let mut atoms = (0..).map(|number| Tree::node(&letter(number).to_lowercase(), []));
        let atom = atoms.find(|atom| !earlier.contains(atom));
        earlier.retain(|value| !matches!(value, Tree::Int(_)) && (value.is_ground() || !must_be_ground));

        let own =
            (!must_be_ground && style == Style::Least).then_some(Tree::Var(var)).into_iter().chain(atom).collect();
        let samples = self.instances.types.samples(&self.general.state.constraints, var);
        let mut values: Vec<Tree> = match style {
            Style::Same if !earlier.is_empty() => [earlier[..1].to_vec(), samples, own],
            Style::Distinct => [own, samples, earlier],
            _ => [own, earlier, samples],
        }
        .concat();
        let mut seen = HashSet::new();
        values.retain(|value| seen.insert(value.clone()));
        values
    }

    fn finish(&self, scratch: Scratch) -> Option<Goal> {
        let goal = self.general.changed_to(scratch);
        let is_runnable = !goal.state.is_vague() && !goal.is_symbolic();
        (is_runnable && self.instances.system.breaks_precondition(&goal.state, false) == Some(false)).then_some(goal)
    }
}

/// Small integers, and those near the bounds that `var` has.
fn integers(scratch: &Scratch, var: Var, earlier: &[Tree], style: Style) -> Vec<Tree> {
    let known = &scratch.state.integers;
    let lowest = known.lower_bound(&Linear::var(var));
    let highest = known.lower_bound(&Linear::var(var).negated()).map(|bound| -bound);
    let near_bounds = lowest.into_iter().chain(highest).flat_map(|bound| bound - 6..=bound + 6);
    let mut values: Vec<i64> = (-3..=12).chain(near_bounds).collect();
    values
        .retain(|&value| lowest.is_none_or(|lowest| lowest <= value) && highest.is_none_or(|highest| value <= highest));

    let is_last_resort = |value: i64| style == Style::Distinct && (value == 0 || earlier.contains(&Tree::Int(value)));
    values.sort_by_key(|&value| (is_last_resort(value), value.abs() + i64::from(value < 0), value < 0));
    values.dedup();
    values.into_iter().map(Tree::Int).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{load, system};

    fn first_instance(rule: &str, is_ground: bool) -> String {
        let program = load(rule);
        let system = system(&program);
        let general = system.critical_states(&system.rules[0]).unwrap().remove(0);
        Instances::new(&system, is_ground).of(&general, &[]).next().unwrap().text(&program)
    }

    #[test]
    fn the_least_values_that_meet_the_guard_come_first() {
        assert_eq!(first_instance("p(X, Y, Z) <=> X > 100, Y > X | q(Z).", false), "p(101, 102, Z)");
        assert_eq!(first_instance("p(X, Y, Z) <=> X mod 3 =:= 2 | q(Y, Z).", true), "p(2, a, b)");
    }
}
