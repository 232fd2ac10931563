//! What a proof needs of the goal. An argument that is measured must be ground, or an integer, in every constraint
//! that ever has it, so the need passes back through each rule that adds one.

use super::{Bounds, Move, Ranks};
use crate::semantics::{Position, Tree, Var, arguments, keeps_integers, spend};
use std::collections::BTreeMap;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Ground,
    Integer,
    /// A variable that no other output is, and that no input has.
    Output,
}

#[derive(Clone, Default)]
pub struct Demands(pub BTreeSet<(Position, Need)>);

impl Demands {
    pub(super) fn add_calls_of(&mut self, one: &Move) -> Option<()> {
        one.call_inputs.iter().try_for_each(|(known, input)| self.add(one, *known, input, Need::Ground))
    }

    pub(super) fn add_numbers_of(&mut self, one: &Move) -> Option<()> {
        one.numbers.iter().try_for_each(|&var| self.add(one, one.built_ins.len(), &Tree::Var(var), Need::Integer))
    }

    pub(super) fn add_ranks(&mut self, ranks: &Ranks, bounds: &Bounds, moves: &[&Move]) -> Option<()> {
        self.0.extend(ranks.needs());
        let matters = |added: &Tree| ranks.covers(added) || bounds.covers(added);
        let mut reasoned = moves.iter().filter(|one| ranks.has_numbers() && one.added.iter().any(matters));
        reasoned.try_for_each(|one| self.add_numbers_of(one))
    }

    fn add(&mut self, one: &Move, known: usize, term: &Tree, need: Need) -> Option<()> {
        self.0.extend(sources(one, known, term, need)?);
        Some(())
    }

    /// Adds what the moves need in order to meet these demands, if they can.
    pub(super) fn close(&mut self, all: &[Move]) -> Option<()> {
        loop {
            let before = self.0.clone();
            for one in all.iter().filter(|_| !before.is_empty()) {
                for (position, argument) in one.added.iter().flat_map(arguments) {
                    spend(2);
                    let needs = [Need::Ground, Need::Integer]
                        .into_iter()
                        .filter(|&need| before.contains(&(position.clone(), need)));
                    needs.into_iter().try_for_each(|need| self.add(one, one.built_ins.len(), argument, need))?;
                }
            }
            if self.0 == before {
                return Some(());
            }
        }
    }

    /// The strongest need of each argument.
    pub fn strongest(&self) -> BTreeMap<Position, Need> {
        self.0.iter().cloned().collect()
    }
}

/// What the heads must have for `term` to have what is needed, after the first `known` built-ins.
pub(super) fn sources(one: &Move, known: usize, term: &Tree, need: Need) -> Option<Vec<(Position, Need)>> {
    let may_have_it = need == Need::Ground || matches!(term, Tree::Var(_) | Tree::Int(_));
    may_have_it.then(|| of_all(one, known, term.vars(), need))?
}

fn of_all(one: &Move, known: usize, vars: impl Iterator<Item = Var>, need: Need) -> Option<Vec<(Position, Need)>> {
    let vars: BTreeSet<Var> = vars.collect();
    let all = vars.into_iter().map(|var| of_variable(one, known, var, need)).collect::<Option<Vec<_>>>()?;
    Some(all.into_iter().flatten().collect::<BTreeSet<_>>().into_iter().collect())
}

/// Follows a variable back to the head or the built-in that gives it its value.
fn of_variable(one: &Move, known: usize, var: Var, need: Need) -> Option<Vec<(Position, Need)>> {
    const MOST_BUILT_INS: usize = 24;
    let (built_ins, variable) = (one.built_ins.get(..known).filter(|all| all.len() <= MOST_BUILT_INS)?, Tree::Var(var));
    let holds =
        |term: &Tree| if need == Need::Ground { term.vars().any(|inner| inner == var) } else { *term == variable };
    spend(known + 1);

    if one.built_ins.contains(&Tree::node("integer", [variable.clone()]))
        && one.rule.guard.contains(&Tree::node("integer", [variable.clone()]))
    {
        return Some(Vec::new());
    }
    if let Some((position, _)) = one.rule.head_trees().flat_map(arguments).find(|(_, argument)| holds(argument)) {
        return Some(vec![(position, need)]);
    }
    let (before, goal) = built_ins
        .iter()
        .enumerate()
        .find(|(_, goal)| matches!(goal.parts(), ("is" | "=", sides) if sides.iter().any(holds)))?;
    match goal.parts() {
        ("is", [result, value]) if *result == variable && need == Need::Ground => {
            of_all(one, before, value.vars(), need)
        }
        ("is", [result, value]) if *result == variable && keeps_integers(value) => {
            of_all(one, before, unrounded(value).into_iter(), need)
        }
        ("=", [left, right]) => sources(one, before, if holds(left) { right } else { left }, need),
        _ => None,
    }
}

/// The variables that must be integers for `expression` to be one.
fn unrounded(expression: &Tree) -> Vec<Var> {
    match expression.functor() {
        ("round" | "truncate" | "floor" | "ceiling" | "integer", 1) => Vec::new(),
        _ => expression.as_var().into_iter().chain(expression.args().iter().flat_map(unrounded)).collect(),
    }
}
