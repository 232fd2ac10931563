//! Evidence that two states lead to a common one, in all their instances.

use super::Derivation;
use crate::semantics::{Split, State, System, Tree, Var, same};
use std::collections::BTreeSet;

/// The rules under which each of two states goes on.
pub struct Sides<'s> {
    pub systems: [&'s System<'s>; 2],
    /// What counts of a state on one side, if it can be compared at all.
    pub view: &'s dyn Fn(usize, &State) -> Option<State>,
}

/// A state, and two that have come from it.
#[derive(Clone)]
pub struct Fork {
    pub origin: State,
    pub outcomes: [State; 2],
    /// The globals that stand for ground terms. Only of these does one case of a split always hold.
    pub ground: BTreeSet<Var>,
}

pub enum Join {
    Meets(Box<[Derivation; 2]>),
    /// The origin cannot occur.
    Impossible,
    /// A join for each case.
    Cases(Split, Vec<Join>),
}

impl<'s> Sides<'s> {
    pub fn both(system: &'s System<'s>) -> Sides<'s> {
        Sides { systems: [system; 2], view: &|_, state| Some(state.clone()) }
    }
}

impl Fork {
    pub fn is_impossible(&self, sides: &Sides) -> bool {
        let breaks = |system: &&System| system.breaks_precondition(&self.origin, true) == Some(true);
        self.origin.is_failed || sides.systems.iter().any(breaks)
    }

    /// This fork in each case of `split`.
    pub fn cases(&self, sides: &Sides, split: &Split) -> Option<Vec<Fork>> {
        let in_case = |case: &Tree| {
            let outcome = |side: usize| sides.systems[side].in_case(&self.outcomes[side], case);
            let origin = sides.systems[0].in_case(&self.origin, case)?;
            Some(Fork { origin, outcomes: [outcome(0)?, outcome(1)?], ground: self.ground.clone() })
        };
        let is_ground = split.sides().iter().flat_map(Tree::vars).all(|var| self.ground.contains(&var));
        is_ground.then(|| split.cases().iter().map(in_case).collect())?
    }
}

impl Join {
    pub fn holds(&self, sides: &Sides, fork: &Fork) -> bool {
        match self {
            Join::Impossible => fork.is_impossible(sides),
            Join::Meets(derivations) => {
                let end = |side: usize| {
                    let derivation = &derivations[side];
                    let replays =
                        same(&derivation.start, &fork.outcomes[side]) && derivation.replays(sides.systems[side], true);
                    (sides.view)(side, derivation.end()).filter(|_| replays)
                };
                end(0).zip(end(1)).is_some_and(|(left, right)| same(&left, &right))
            }
            Join::Cases(split, joins) => fork.cases(sides, split).is_some_and(|cases| {
                cases.len() == joins.len() && joins.iter().zip(&cases).all(|(join, case)| join.holds(sides, case))
            }),
        }
    }

    /// The two derivations of each case, with the tests that make the case.
    pub fn meetings(&self) -> Vec<(Vec<Tree>, &[Derivation; 2])> {
        match self {
            Join::Impossible => Vec::new(),
            Join::Meets(derivations) => vec![(Vec::new(), derivations)],
            Join::Cases(split, joins) => {
                let mut all = Vec::new();
                for (case, join) in split.cases().into_iter().zip(joins) {
                    let within = |(tests, derivations)| ([vec![case.clone()], tests].concat(), derivations);
                    all.extend(join.meetings().into_iter().map(within));
                }
                all
            }
        }
    }
}
