//! Rankings: ways to measure a store that no move increases, and that some decrease.

use super::moves::Move;
use crate::semantics::{Comparison, Integers, Linear, Relation, System, Tree, Var};
use std::collections::BTreeMap;

/// The most rankings of each family to try.
const MAX_TRIES: usize = 5000;
const MAX_WEIGHT: usize = 3;
/// A variable's size is an unknown of its own, numbered this much above the variable.
const SIZE_OFFSET: u32 = 1 << 20;

pub type Functor<'r> = (&'r str, usize);

/// What is measured of one constraint. Arguments count from zero.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Ignored,
    Zero,
    Size(usize),
    Value(usize),
    Negation(usize),
    Difference(usize, usize),
}

pub enum Ranking<'r> {
    /// The sum of the constraints' weights.
    Weights(BTreeMap<Functor<'r>, usize>),
    /// The multiset of the constraints' measures: one may be replaced by any number of smaller ones.
    Measures(BTreeMap<Functor<'r>, Measure>),
}

/// A ranking for `moves`, and which of them decrease it.
pub fn find<'r>(system: &System, moves: &[&'r Move<'r>]) -> Option<(Ranking<'r>, Vec<bool>)> {
    let functors: Vec<Functor> = moves
        .iter()
        .flat_map(|one| one.heads())
        .map(Tree::functor)
        .collect::<std::collections::BTreeSet<_>>()
        .into_iter()
        .collect();
    let facts: Vec<Integers> = moves.iter().map(|one| with_sizes(one)).collect();
    let weights = assignments(&functors, |_| (0..=MAX_WEIGHT).collect()).map(Ranking::Weights);
    let mut rankings =
        weights.chain(assignments(&functors, measures).map(Ranking::Measures)).take_while(|_| !system.is_out_of_time());
    rankings.find_map(|ranking| {
        let mut decreases =
            moves.iter().zip(&facts).map(|(one, facts)| ranking.change(one, facts)).collect::<Option<Vec<bool>>>()?;
        // A propagation uses up a tuple. That is progress only if nothing brings tuples back at the same height.
        let all_fall = moves.iter().zip(&facts).all(|(one, facts)| ranking.falls_outright(one, facts));
        decreases.iter_mut().for_each(|decreases| *decreases |= all_fall);
        let only_removes = |(one, &decreases): (&&Move, &bool)| !one.rule.is_propagation() || !decreases;
        (all_fall || (decreases.contains(&true) && moves.iter().zip(&decreases).all(only_removes)))
            .then_some((ranking, decreases))
    })
}

fn measures(arity: usize) -> Vec<Measure> {
    let single = [Measure::Size, Measure::Value, Measure::Negation]
        .into_iter()
        .flat_map(|measure| (0..arity.min(8)).map(measure));
    let pairs = (0..arity.min(5)).flat_map(|first| {
        (0..arity.min(5)).filter(move |&second| second != first).map(move |second| Measure::Difference(first, second))
    });
    [Measure::Ignored].into_iter().chain(single).chain(pairs).chain([Measure::Zero]).collect()
}

/// The ways to pick an option for each functor, counting through them like an odometer.
fn assignments<'r, T: Copy>(
    functors: &[Functor<'r>],
    options: impl Fn(usize) -> Vec<T>,
) -> impl Iterator<Item = BTreeMap<Functor<'r>, T>> {
    let wheels: Vec<(Functor, Vec<T>)> = functors.iter().map(|&functor| (functor, options(functor.1))).collect();
    let total = wheels.iter().fold(1usize, |total, (_, options)| total.saturating_mul(options.len()));
    (0..total.min(MAX_TRIES)).map(move |mut number| {
        let mut turn = |options: &[T]| {
            let option = options[number % options.len()];
            number /= options.len();
            option
        };
        wheels.iter().map(|(functor, options)| (*functor, turn(options))).collect()
    })
}

fn with_sizes(one: &Move) -> Integers {
    let mut facts = one.facts();
    for var in (0..one.rule.names.len() as u32).map(|number| Var(number + SIZE_OFFSET)) {
        facts.add(Comparison::new(Relation::AtMost, Linear::var(var).negated().offset(1)));
    }
    facts
}

impl Measure {
    fn of(self, constraint: &Tree) -> Option<Linear> {
        let value = |position: usize| {
            Some(&constraint.args()[position]).filter(|arg| arg.args().is_empty()).and_then(Linear::from_tree)
        };
        match self {
            Measure::Ignored | Measure::Zero => Some(Linear::default()),
            Measure::Size(position) => {
                constraint.args()[position].subtrees().try_fold(Linear::default(), |size, part| match part {
                    Tree::Var(var) => size.plus(1, &Linear::var(Var(var.0 + SIZE_OFFSET))),
                    _ => Some(size.offset(1)),
                })
            }
            Measure::Value(position) => value(position),
            Measure::Negation(position) => Some(value(position)?.negated()),
            Measure::Difference(first, second) => value(first)?.plus(-1, &value(second)?),
        }
    }

    fn describe(self) -> String {
        match self {
            Measure::Ignored | Measure::Zero => "0".into(),
            Measure::Size(position) => format!("the size of argument {}", position + 1),
            Measure::Value(position) => format!("argument {}", position + 1),
            Measure::Negation(position) => format!("minus argument {}", position + 1),
            Measure::Difference(first, second) => format!("argument {} minus argument {}", first + 1, second + 1),
        }
    }
}

/// Whether `lower` is at most `upper`; if `strictly`, whether it is less, with `upper` bounded from below.
fn is_below(facts: &Integers, lower: &Option<Linear>, upper: &Option<Linear>, strictly: bool) -> bool {
    let (Some(lower), Some(upper)) = (lower, upper) else { return false };
    lower.plus(-1, upper).is_some_and(|difference| {
        facts.entails(&Comparison::new(Relation::AtMost, difference.offset(strictly.into()))) == Some(true)
    }) && (!strictly || facts.lower_bound(upper).is_some())
}

impl Ranking<'_> {
    /// The measures of those of `constraints` that count.
    fn ranks<'t>(&self, constraints: impl Iterator<Item = &'t Tree>) -> Vec<Option<Linear>> {
        let Ranking::Measures(measures) = self else { return Vec::new() };
        let measure = |constraint: &Tree| {
            measures
                .iter()
                .find(|(functor, measure)| **functor == constraint.functor() && **measure != Measure::Ignored)
                .map(|(_, measure)| measure.of(constraint))
        };
        constraints.filter_map(measure).collect()
    }

    /// Whether the move decreases the ranking; `None` if it may increase it.
    fn change(&self, one: &Move, facts: &Integers) -> Option<bool> {
        if let Ranking::Weights(weights) = self {
            let weight = |constraint: &Tree| {
                weights.iter().find(|(functor, _)| **functor == constraint.functor()).map_or(0, |(_, weight)| *weight)
            };
            return one
                .removed()
                .map(weight)
                .sum::<usize>()
                .checked_sub(one.added.iter().map(weight).sum())
                .map(|fall| fall > 0);
        }
        let (removed, added) = (self.ranks(one.removed()), self.ranks(one.added.iter()));
        // A propagation that adds only smaller constraints is judged with all the others, by `falls_outright`.
        let falls = || (one.rule.is_propagation() && self.falls_outright(one, facts)).then_some(true);
        (added.len() <= 8).then(|| replaces(facts, &added, removed, Vec::new())).flatten().or_else(falls)
    }

    /// Whether each added constraint is smaller than one that is removed, or than all the heads of a propagation.
    fn falls_outright(&self, one: &Move, facts: &Integers) -> bool {
        let (heads, removed, added) =
            (self.ranks(one.heads()), self.ranks(one.removed()), self.ranks(one.added.iter()));
        if one.rule.is_propagation() {
            heads.len() == one.rule.heads.len()
                && added.iter().all(|new| heads.iter().all(|head| is_below(facts, new, head, true)))
        } else {
            !removed.is_empty() && added.iter().all(|new| removed.iter().any(|old| is_below(facts, new, old, true)))
        }
    }

    pub fn describe(&self) -> String {
        let name = |(name, arity): &Functor| format!("{}/{arity}", chr_parser::Term::atom(*name));
        let parts: Vec<String> = match self {
            Ranking::Weights(weights) => weights
                .iter()
                .filter(|(_, weight)| **weight > 0)
                .map(|(functor, weight)| format!("{} weighs {weight}", name(functor)))
                .collect(),
            Ranking::Measures(measures) => measures
                .iter()
                .filter(|(_, measure)| **measure != Measure::Ignored)
                .map(|(functor, measure)| format!("{} ranks as {}", name(functor), measure.describe()))
                .collect(),
        };
        let effect = if matches!(self, Ranking::Weights(_)) {
            "lowers the total weight"
        } else {
            "puts only constraints of lower rank in place of what it uses up, and ranks cannot fall for ever"
        };
        format!("each firing {effect}, where {}", parts.join(", "))
    }
}

/// The multiset order. Each of `added` takes the place of one of `removed` that is no smaller, or is `deferred`; and
/// each deferred one is smaller than one that is left. Tells whether any is left, or gives `None` if there is no such
/// pairing.
fn replaces(
    facts: &Integers,
    added: &[Option<Linear>],
    removed: Vec<Option<Linear>>,
    deferred: Vec<Option<Linear>>,
) -> Option<bool> {
    let Some((new, others)) = added.split_first() else {
        return deferred
            .iter()
            .all(|new| removed.iter().any(|old| is_below(facts, new, old, true)))
            .then_some(!removed.is_empty());
    };
    let may_defer = removed.iter().any(|old| is_below(facts, new, old, true));
    let when_deferred = may_defer
        .then(|| replaces(facts, others, removed.clone(), [&deferred[..], std::slice::from_ref(new)].concat()))
        .flatten();
    when_deferred.or_else(|| {
        let partners = (0..removed.len()).filter(|&position| is_below(facts, new, &removed[position], false));
        partners
            .filter_map(|position| {
                replaces(facts, others, [&removed[..position], &removed[position + 1..]].concat(), deferred.clone())
            })
            .max()
    })
}
