//! Evidence of termination: stages that set moves aside until none is left.
//!
//! Each stage shows that some moves are made only finitely often while those that remain are being made, so that an
//! infinite derivation would have to end in the others alone.

mod bounds;
mod calls;
mod dataflow;
mod demands;
mod exhaustion;
mod growth;
mod moves;
mod ranks;

pub use bounds::Bounds;
pub use dataflow::Outputs;
pub use demands::{Demands, Need};
pub use moves::{Move, moves};
pub use ranks::{Measure, Ranks, size_of_argument, value_of_argument};

use crate::semantics::{Functor, System, Tree, functor_of};
use std::collections::BTreeMap;

/// Why some moves are made only finitely often. A move is known by its position among all of them.
#[derive(Clone)]
pub enum Stage {
    /// Its tests contradict one another.
    Impossible(usize),
    /// Nothing adds a `head` that it removes, or else any of its heads. That may take their numbers to see.
    Exhausted { target: usize, head: Option<usize>, by_numbers: bool },
    /// No move raises the sum of the constraints' weights.
    Weights(BTreeMap<Functor, u64>),
    /// No move raises the multiset of the constraints' ranks, or each adds only lower ones.
    Ranks { ranks: Ranks, with_bounds: bool },
    /// Each constraint is a call, which makes only calls of lower rank and binds only its outputs.
    Dataflow { ranks: Ranks, outputs: Outputs },
}

/// A proof in progress.
#[derive(Clone)]
pub struct Replay<'r> {
    all: &'r [Move<'r>],
    pub remaining: Vec<&'r Move<'r>>,
    /// What the stages so far need of a goal.
    pub demands: Demands,
}

impl<'r> Replay<'r> {
    /// `None` if the rules do not keep ground what their calls need to be.
    pub fn start(all: &'r [Move<'r>]) -> Option<Replay<'r>> {
        let mut demands = Demands::default();
        all.iter().try_for_each(|one| demands.add_calls_of(one))?;
        demands.close(all)?;
        Some(Replay { all, remaining: all.iter().collect(), demands })
    }

    /// The proof after `stage`, and the moves that it sets aside; or `None` if it does not hold.
    pub fn after(&self, system: &System, stage: &Stage) -> Option<(Replay<'r>, Vec<&'r Move<'r>>)> {
        let mut demands = Demands::default();
        let finished = match stage {
            Stage::Impossible(target) => {
                let target = self.all.get(*target).filter(|one| one.cases.is_empty())?;
                demands.add_numbers_of(target)?;
                vec![target]
            }
            Stage::Exhausted { target, head, by_numbers } => {
                let target = self.all.get(*target)?;
                exhaustion::check(target, *head, &self.remaining, by_numbers.then_some(&mut demands))?;
                vec![target]
            }
            Stage::Weights(weights) => lighter(weights, &self.remaining)?,
            Stage::Ranks { ranks, with_bounds } => {
                let bounds = if *with_bounds { Bounds::of(&self.remaining) } else { Bounds::default() };
                let finished = ranks.lowered_by(&self.remaining, &bounds)?;
                demands.add_ranks(ranks, &bounds, &self.remaining)?;
                finished
            }
            Stage::Dataflow { ranks, outputs } => {
                let is_of_inputs = ranks.needs().all(|(position, _)| !outputs.0.contains(&position));
                let is_ranked = |one: &Move| one.added.iter().all(|call| ranks.is_smaller_call(one, call));
                outputs.with_sizes(system, self.all).filter(|moves| is_of_inputs && moves.iter().all(is_ranked))?;
                let demands = outputs.demands(system);
                return Some((Replay { all: self.all, remaining: Vec::new(), demands }, self.all.iter().collect()));
            }
        };
        demands.0.extend(self.demands.0.iter().cloned());
        demands.close(self.all)?;

        let remaining: Vec<_> =
            self.remaining.iter().copied().filter(|one| finished.iter().all(|done| done.id != one.id)).collect();
        (remaining.len() < self.remaining.len()).then_some((Replay { all: self.all, remaining, demands }, finished))
    }
}

/// The moves that lower the total weight, if none raises it.
fn lighter<'r>(weights: &BTreeMap<Functor, u64>, moves: &[&'r Move<'r>]) -> Option<Vec<&'r Move<'r>>> {
    let weight = |constraint: &Tree| u128::from(weights.get(&functor_of(constraint)).copied().unwrap_or(0));
    let mut lighter = Vec::new();
    for &one in moves {
        let fall = one.rule.removed().map(weight).sum::<u128>().checked_sub(one.added.iter().map(weight).sum())?;
        lighter.extend((fall > 0).then_some(one));
    }
    Some(lighter)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{load, system};

    fn holds(source: &str, stage: &Stage) -> bool {
        let program = load(source);
        let system = system(&program);
        Replay::start(&moves(&system).unwrap()).unwrap().after(&system, stage).is_some()
    }

    fn ranked_by(measure: Measure, with_bounds: bool) -> Stage {
        Stage::Ranks { ranks: Ranks([(("p".to_string(), 1), vec![measure])].into()), with_bounds }
    }

    #[test]
    fn a_rank_must_fall_and_have_a_floor() {
        let by_value = ranked_by(Measure::Sum(value_of_argument(0)), false);
        assert!(holds("p(X) <=> X > 0 | Y is X - 1, p(Y).", &by_value));
        assert!(!holds("p(X) <=> X < 0 | Y is X - 1, p(Y).", &by_value));
        assert!(!holds("p(X) <=> X > 0 | Y is X * X, p(Y).", &by_value));
        assert!(!holds("p(X) <=> X > 0 | Y is X / 2, p(Y).", &by_value));
    }

    #[test]
    fn another_constraint_is_a_floor_only_if_it_stays_put() {
        let (counting, upwards) = ("top(T) \\ p(X) <=> X < T | Y is X + 1, p(Y).\n", value_of_argument(0).negated());
        let stage = ranked_by(Measure::Sum(upwards), true);
        assert!(holds(counting, &stage));
        assert!(!holds(&format!("{counting}top(T) <=> U is T + 1, top(U)."), &stage));
    }

    #[test]
    fn no_move_may_raise_the_weight() {
        let weights = |a, b| Stage::Weights([(("a".to_string(), 0), a), (("b".to_string(), 0), b)].into());
        assert!(holds("a <=> b, b.\nb, b, b <=> a.", &weights(5, 2)));
        assert!(!holds("a <=> b, b.\nb, b, b <=> a.", &weights(4, 1)));
    }
}
