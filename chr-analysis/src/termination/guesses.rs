//! The ranks that a person would try first.

use crate::evidence::stages::{Measure, Ranks, size_of_argument, value_of_argument};
use crate::semantics::{Functor, Linear};

/// The most guesses of one family, and the most arguments of a constraint to look at.
const MAX_GUESSES: usize = 1500;
const MAX_ARGUMENTS: usize = 6;

/// The size of one argument, its value, or minus that.
fn single(arity: usize) -> Vec<Measure> {
    let negated = |index| value_of_argument(index).negated();
    let kinds: [fn(usize) -> Linear; 3] = [size_of_argument, value_of_argument, negated];
    kinds.into_iter().flat_map(|kind| (0..arity.min(MAX_ARGUMENTS)).map(kind)).map(Measure::Sum).collect()
}

/// One measure for each constraint, or none.
pub fn simple(functors: Vec<Functor>) -> impl Iterator<Item = Ranks> {
    combinations(functors, |&(_, arity)| {
        let indexes = || 0..arity.min(MAX_ARGUMENTS);
        let differences = indexes().flat_map(|first| {
            let others = indexes().filter(move |&second| second != first);
            others.filter_map(move |second| value_of_argument(first).plus(-1, &value_of_argument(second)))
        });
        let measures =
            single(arity).into_iter().chain(differences.map(Measure::Sum)).chain(indexes().map(Measure::Absolute));
        let ranks = measures.chain([Measure::Sum(Linear::default())]).map(|measure| Some(vec![measure]));
        [None].into_iter().chain(ranks).collect()
    })
}

/// Two measures for each constraint, of which the second breaks ties.
pub fn lexicographic(functors: Vec<Functor>) -> impl Iterator<Item = Ranks> {
    combinations(functors, |&(_, arity)| pairs(&single(arity)).into_iter().map(Some).chain([None]).collect())
}

pub fn pairs(measures: &[Measure]) -> Vec<Vec<Measure>> {
    let after = |first: &Measure| {
        let others = measures.iter().filter(|second| *second != first);
        others.map(|second| vec![first.clone(), second.clone()]).collect::<Vec<_>>()
    };
    measures.iter().flat_map(after).collect()
}

/// The ways to pick an option for each functor, counting through them like an odometer.
pub fn combinations(
    functors: Vec<Functor>,
    options: impl Fn(&Functor) -> Vec<Option<Vec<Measure>>>,
) -> impl Iterator<Item = Ranks> {
    let wheels: Vec<_> = functors.into_iter().map(|functor| (options(&functor), functor)).collect();
    let total = wheels.iter().fold(1usize, |total, (options, _)| total.saturating_mul(options.len()));
    (0..total.min(MAX_GUESSES)).map(move |mut number| {
        let mut ranks = Ranks::default();
        for (options, functor) in &wheels {
            ranks.0.extend(options[number % options.len()].clone().map(|rank| (functor.clone(), rank)));
            number /= options.len();
        }
        ranks
    })
}
