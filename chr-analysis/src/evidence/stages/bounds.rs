//! Integer arguments that stay within some bound, so that a rank may take its floor from them.
//!
//! An argument is bounded above if each move gives it a value no greater than a constant, or than such an argument of
//! a head. Then none ever exceeds the greatest of those constants and of the values that the store began with.

use super::Move;
use crate::semantics::{Comparison, Integers, Linear, Position, Relation, Tree, arguments};
use std::collections::BTreeSet;

/// The arguments that may grow for ever upwards, and downwards; or `None`, where no argument counts as bounded.
#[derive(Default)]
pub struct Bounds(Option<[BTreeSet<Position>; 2]>);

const UPWARDS: usize = 0;
const DIRECTIONS: [usize; 2] = [UPWARDS, 1];

/// The value of an argument, turned so that `direction` is upwards.
fn height(argument: &Tree, direction: usize) -> Option<Linear> {
    let value = Linear::from_tree(argument).filter(|_| argument.args().is_empty())?;
    Some(if direction == UPWARDS { value } else { value.negated() })
}

/// The heights of the arguments of the heads that do not grow.
fn ceilings(one: &Move, growing: &BTreeSet<Position>, direction: usize) -> Vec<Linear> {
    let steady = one.rule.head_trees().flat_map(arguments).filter(|(position, _)| !growing.contains(position));
    steady.filter_map(|(_, argument)| height(argument, direction)).collect()
}

impl Bounds {
    pub fn of(moves: &[&Move]) -> Bounds {
        Bounds(Some(DIRECTIONS.map(|direction| growing(moves, direction))))
    }

    /// Whether a bound on an argument of such a constraint may have been relied on.
    pub(super) fn covers(&self, constraint: &Tree) -> bool {
        let is_bounded = |position: &Position| self.0.iter().flatten().any(|growing| !growing.contains(position));
        arguments(constraint).any(|(position, _)| is_bounded(&position))
    }

    /// The directions in which the unknowns of `case` can go on for ever: its comparisons, without their constants.
    pub fn cone(&self, one: &Move, case: &Integers) -> Integers {
        let tests = case
            .0
            .iter()
            .filter(|test| test.relation != Relation::Unequal)
            .map(|test| (test.relation, test.expression.clone()));
        let bounded =
            self.0.iter().flat_map(|growing| DIRECTIONS.map(|direction| ceilings(one, &growing[direction], direction)));
        let mut cone = Integers::default();
        for (relation, expression) in tests.chain(bounded.flatten().map(|height| (Relation::AtMost, height))) {
            cone.add(Comparison::new(relation, Linear { constant: 0, ..expression }));
        }
        cone
    }
}

fn growing(moves: &[&Move], direction: usize) -> BTreeSet<Position> {
    let mut growing = BTreeSet::new();
    loop {
        let before = growing.len();
        for one in moves {
            let ceilings = ceilings(one, &growing, direction);
            for (position, argument) in one.added.iter().flat_map(arguments) {
                let is_held = |value: Linear| {
                    let is_held_in = |case: &Integers| {
                        ceilings.iter().any(|ceiling| case.proves("=<", &value, ceiling))
                            || case.lower_bound(&value.negated()).is_some()
                    };
                    ceilings.contains(&value) || one.cases.iter().all(is_held_in)
                };
                if !growing.contains(&position) && !height(argument, direction).is_some_and(is_held) {
                    growing.insert(position);
                }
            }
        }
        if growing.len() == before {
            return growing;
        }
    }
}
