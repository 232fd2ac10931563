//! Ranks of constraints, and whether moves lower them.
//!
//! A rank is a list of measures, compared like words in a dictionary. A measure counts as falling only where it is
//! also bounded from below, so no rank falls for ever. Nor does a multiset of ranks, in which one may be replaced by
//! any number of lower ones.

use super::moves::size;
use super::{Bounds, Move, Need};
use crate::semantics::{Functor, Integers, Linear, Position, Tree, Var, functor_of, spend};
use std::collections::BTreeMap;

/// The most ranked constraints that a move may add, for each to be paired with one that it removes.
const MAX_PAIRED: usize = 6;

#[derive(Clone, PartialEq)]
pub enum Measure {
    /// A linear expression in [`value_of_argument`] and [`size_of_argument`].
    Sum(Linear),
    /// The absolute value of an argument.
    Absolute(usize),
}

/// Arguments count from zero.
pub fn value_of_argument(index: usize) -> Linear {
    Linear::var(Var(2 * index as u32))
}

pub fn size_of_argument(index: usize) -> Linear {
    Linear::var(Var(2 * index as u32 + 1))
}

/// A measure of one constraint: the greatest of these expressions.
type Height = Vec<Linear>;
type Rank = Vec<Height>;

impl Measure {
    /// The arguments that it is made of, with their coefficients.
    pub fn parts(&self) -> Vec<(usize, Need, i64)> {
        let part = |(Var(number), &factor): (&Var, &i64)| {
            (*number as usize / 2, if number % 2 == 0 { Need::Integer } else { Need::Ground }, factor)
        };
        match self {
            Measure::Sum(sum) => sum.terms.iter().map(part).collect(),
            Measure::Absolute(index) => vec![(*index, Need::Integer, 1)],
        }
    }

    pub fn of(&self, constraint: &Tree) -> Option<Height> {
        let start = if let Measure::Sum(sum) = self { sum.constant } else { 0 };
        let sum = self.parts().into_iter().try_fold(Linear::constant(start), |sum, (index, need, factor)| {
            let argument = constraint.args().get(index)?;
            let value = || Linear::from_tree(argument).filter(|_| argument.args().is_empty());
            sum.plus(factor, &if need == Need::Integer { value() } else { size(argument) }?)
        })?;
        Some(if let Measure::Absolute(_) = self { vec![sum.negated(), sum] } else { vec![sum] })
    }
}

/// The constraints that have no rank do not count.
#[derive(Clone, Default)]
pub struct Ranks(pub BTreeMap<Functor, Vec<Measure>>);

impl Ranks {
    pub(super) fn covers(&self, constraint: &Tree) -> bool {
        self.0.contains_key(&functor_of(constraint))
    }

    pub(super) fn needs(&self) -> impl Iterator<Item = (Position, Need)> {
        self.0.iter().flat_map(|(functor, measures)| {
            measures.iter().flat_map(Measure::parts).map(|(index, need, _)| ((functor.clone(), index), need))
        })
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.needs().any(|(_, need)| need == Need::Integer)
    }

    /// The ranks of those of `constraints` that count.
    fn of<'t>(&self, constraints: impl IntoIterator<Item = &'t Tree>) -> Option<Vec<Rank>> {
        let ranked =
            constraints.into_iter().filter_map(|constraint| Some((constraint, self.0.get(&functor_of(constraint))?)));
        ranked.map(|(constraint, measures)| measures.iter().map(|measure| measure.of(constraint)).collect()).collect()
    }

    /// Whether `holds` is true in each case of what `one` knows.
    fn in_each_case(&self, one: &Move, bounds: &Bounds, holds: impl Fn(&Order) -> bool) -> bool {
        let lengths: Vec<usize> = self.0.values().map(Vec::len).collect();
        let order = |known: Integers| Order { cone: bounds.cone(one, &known), known };
        lengths.iter().all(|length| *length == lengths[0])
            && one.knowledge(self.has_numbers()).into_iter().map(order).all(|order| holds(&order))
    }

    /// The moves that these ranks show to be made only finitely often.
    pub(super) fn lowered_by<'r>(&self, moves: &[&'r Move<'r>], bounds: &Bounds) -> Option<Vec<&'r Move<'r>>> {
        spend(moves.len());
        let (adding, others): (Vec<&Move>, Vec<&Move>) =
            moves.iter().partition(|one| one.added.iter().any(|added| self.covers(added)));
        let mut lowering: Vec<&Move> =
            others.into_iter().filter(|one| one.rule.removed().any(|head| self.covers(head))).collect();

        if adding.iter().all(|one| self.adds_only_lower(one, moves, bounds) == Some(true)) {
            lowering.extend(adding);
        } else {
            for one in adding {
                lowering.extend(self.lowers_the_multiset(one, bounds)?.then_some(one));
            }
        }
        lowering.sort_by_key(|one| one.id);
        Some(lowering)
    }

    /// Whether each constraint that `one` adds is lower than one that it removes. For a propagation, it must be lower
    /// than all the ranked heads, and no move may add to the others. If all moves are so, finitely many are ever added.
    fn adds_only_lower(&self, one: &Move, moves: &[&Move], bounds: &Bounds) -> Option<bool> {
        let added = self.of(&one.added)?;
        if !one.rule.is_propagation() {
            let removed = self.of(one.rule.removed())?;
            return Some(self.in_each_case(one, bounds, |order| {
                added.iter().all(|new| removed.iter().any(|old| order.is_lower(new, old)))
            }));
        }
        let heads = self.of(one.rule.head_trees())?;
        let is_added =
            |head: &Tree| moves.iter().flat_map(|other| &other.added).any(|added| added.functor() == head.functor());
        Some(
            !heads.is_empty()
                && one.rule.head_trees().all(|head| self.covers(head) || !is_added(head))
                && self.in_each_case(one, bounds, |order| {
                    added.iter().all(|new| heads.iter().all(|old| order.is_lower(new, old)))
                }),
        )
    }

    /// `None` if the move may raise it.
    fn lowers_the_multiset(&self, one: &Move, bounds: &Bounds) -> Option<bool> {
        let (added, removed) =
            (self.of(&one.added).filter(|added| added.len() <= MAX_PAIRED)?, self.of(one.rule.removed())?);
        let removed: Vec<&Rank> = removed.iter().collect();
        let replaces =
            |strictly| self.in_each_case(one, bounds, |order| order.replaces(&added, &removed, &[], strictly));
        replaces(false).then(|| replaces(true))
    }

    /// Whether `call`, if it has a rank, has a lower one than the head of `one`.
    pub fn is_smaller_call(&self, one: &Move, call: &Tree) -> bool {
        let ranks = self.of([call]).zip(self.of(one.rule.head_trees()));
        let Some((calls, heads)) = ranks.filter(|(_, heads)| heads.len() == 1 && !self.has_numbers()) else {
            return false;
        };
        self.in_each_case(one, &Bounds::default(), |order| calls.iter().all(|call| order.is_lower(call, &heads[0])))
    }
}

/// The comparison of ranks, in one case of one move.
struct Order {
    known: Integers,
    cone: Integers,
}

impl Order {
    /// Whether none of `lower` can stand in the relation `exceeds` to all of `upper`.
    fn never(known: &Integers, lower: &Height, exceeds: &str, upper: &Height) -> bool {
        lower.iter().all(|low| {
            let mut supposed = known.clone();
            upper.iter().for_each(|high| supposed.state(exceeds, low, high));
            supposed.is_satisfiable() == Some(false)
        })
    }

    fn is_at_most(&self, lower: &Height, upper: &Height) -> bool {
        lower == upper || Order::never(&self.known, lower, ">", upper)
    }

    fn falls(&self, lower: &Height, upper: &Height) -> bool {
        let slopes = upper.iter().map(|high| Linear { constant: 0, ..high.clone() }).collect();
        Order::never(&self.known, lower, ">=", upper)
            && Order::never(&self.cone, &vec![Linear::default()], ">", &slopes)
    }

    fn is_lower(&self, lower: &Rank, upper: &Rank) -> bool {
        let mut no_greater = lower.iter().zip(upper).take_while(|(low, high)| self.is_at_most(low, high));
        no_greater.any(|(low, high)| self.falls(low, high))
    }

    /// The multiset order. Each of `added` takes the place of one of `removed` that is no lower, or is `deferred`; and
    /// each deferred one is lower than one that is left. If `strictly`, one must be left.
    fn replaces(&self, added: &[Rank], removed: &[&Rank], deferred: &[&Rank], strictly: bool) -> bool {
        let is_covered = |new: &&Rank| removed.iter().any(|old| self.is_lower(new, old));
        let Some((new, others)) = added.split_first() else {
            return !(strictly && removed.is_empty()) && deferred.iter().all(is_covered);
        };
        let in_place_of = |position: usize| {
            new.iter().zip(removed[position]).all(|(low, high)| self.is_at_most(low, high))
                && self.replaces(others, &[&removed[..position], &removed[position + 1..]].concat(), deferred, strictly)
        };
        (is_covered(&new) && self.replaces(others, removed, &[deferred, &[new]].concat(), strictly))
            || (0..removed.len().min(MAX_PAIRED)).any(in_place_of)
    }
}
