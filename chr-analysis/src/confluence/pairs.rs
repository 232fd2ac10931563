//! Critical pairs: the overlaps whose two outcomes differ, and whether those join.

use super::overlaps::{Overlap, overlaps};
use super::witness::diverge;
use crate::evidence::{Divergence, Fork, Join, Sides, computes_a_closure};
use crate::instances::Instances;
use crate::joining;
use crate::search::Search;
use crate::semantics::{Goal, Groundness, Scratch, State, System, Undecided, same};

/// The most states in which an invariant's rules are given the chance to fail.
const INVARIANT_STATES: usize = 100;

/// How hard one pair is tried: with what part of the budget, and on how many instances.
#[derive(Clone, Copy)]
struct Effort {
    parts: u64,
    instances: usize,
}

const QUICK: Effort = Effort { parts: 150, instances: 12 };
const THOROUGH: Effort = Effort { parts: 6, instances: 120 };

pub enum Joining {
    Joins(Join),
    /// It joins in every state that a goal can reach, because the program computes a closure.
    JoinsWhereReached,
    Diverges(Box<Divergence>),
    Unknown(Undecided),
}

pub struct Pair {
    pub overlap: Overlap,
    pub joining: Joining,
}

/// The critical pairs of a system, and why any are missing.
#[derive(Default)]
pub struct Pairs {
    pub found: Vec<Pair>,
    pub gaps: Vec<Undecided>,
}

/// The states that a question is about.
#[derive(Clone, Copy, Default)]
pub struct Domain<'s> {
    pub is_ground: bool,
    /// Rules that fail on the states that cannot occur.
    pub invariant: Option<&'s System<'s>>,
}

impl Domain<'_> {
    fn allows(&self, state: &State) -> bool {
        self.invariant.is_none_or(|invariant| {
            let has_failed =
                |search: &Search| search.graph.node_weights().find(|node| node.state.is_failed).map(|_| ());
            Search::from(state.clone(), true).until(invariant, INVARIANT_STATES, has_failed).is_none()
        })
    }
}

struct Judge<'s> {
    system: &'s System<'s>,
    domain: Domain<'s>,
    groundness: Groundness,
    instances: Instances<'s>,
    is_closure: bool,
}

impl Pairs {
    /// Finds each critical pair, and tries to join it: all quickly, and then, until one diverges, the rest thoroughly.
    pub fn of<'s>(system: &'s System<'s>, domain: Domain<'s>) -> Pairs {
        let (groundness, instances) =
            (Groundness::of(system, domain.is_ground), Instances::new(system, domain.is_ground));
        let judge = Judge { system, domain, groundness, instances, is_closure: computes_a_closure(system) };
        let mut pairs = Pairs::default();
        let count = system.rules.len();
        for rules in (0..count).flat_map(|first| (first..count).map(move |second| [first, second])) {
            if let Err(bound) = system.budget.check() {
                pairs.gaps.push(bound);
                break;
            }
            pairs.add_those_of(&judge, rules);
        }

        if pairs.diverging().next().is_none() {
            for pair in pairs.found.iter_mut().filter(|pair| matches!(pair.joining, Joining::Unknown(_))) {
                pair.joining = judge.join(&pair.overlap, THOROUGH);
                if matches!(pair.joining, Joining::Diverges(_)) {
                    break;
                }
            }
        }
        pairs
    }

    fn add_those_of(&mut self, judge: &Judge, rules: [usize; 2]) {
        let overlaps = overlaps(judge.system, rules).unwrap_or_else(|reason| {
            let [first, second] = rules.map(|rule| &judge.system.rules[rule].name);
            self.gaps.push(format!("for {first} and {second}, {reason}"));
            Vec::new()
        });
        let earlier = self.found.len();
        for overlap in overlaps {
            let is_trivial = overlap.outcomes.as_ref().is_ok_and(|[left, right]| same(left, right));
            let is_known = || self.found[earlier..].iter().any(|known| overlap.repeats(&known.overlap));
            let is_possible = || {
                let state = &overlap.goal.state;
                judge.system.breaks_precondition(state, true) != Some(true) && judge.domain.allows(state)
            };
            if !is_trivial && !is_known() && is_possible() {
                self.found.push(Pair { joining: judge.join(&overlap, QUICK), overlap });
            }
        }
    }

    pub fn diverging(&self) -> impl Iterator<Item = (&Pair, &Divergence)> {
        self.found.iter().filter_map(|pair| match &pair.joining {
            Joining::Diverges(divergence) => Some((pair, &**divergence)),
            _ => None,
        })
    }

    /// Why some pair is undecided or missing, if one is.
    pub fn doubt(&self) -> Option<Undecided> {
        let undecided = self.found.iter().find_map(|pair| match &pair.joining {
            Joining::Unknown(reason) => Some(reason),
            _ => None,
        });
        undecided.or(self.gaps.first()).cloned()
    }
}

impl Judge<'_> {
    fn join(&self, overlap: &Overlap, effort: Effort) -> Joining {
        let (system, general) = (self.system, &overlap.goal);
        let (stubborn, obstacle) = match overlap.outcomes.clone() {
            Err(reason) => (None, Some(reason)),
            Ok(outcomes) => {
                let ground = self.groundness.vars(general.state.constraints.iter());
                let fork = Fork { origin: general.state.clone(), outcomes, ground };
                match system.budget.share(effort.parts, || joining::find(&Sides::both(system), &fork)) {
                    Ok(join) => return Joining::Joins(join),
                    Err(apart) => (Some(general.changed_to(Scratch::new(apart.origin, true))), apart.obstacle),
                }
            }
        };
        if self.is_closure {
            return Joining::JoinsWhereReached;
        }

        let stubborn = stubborn.filter(|case| !same(&case.state, &general.state));
        let among = |goals: &mut dyn Iterator<Item = Goal>| {
            let diverges = |goal: Goal| self.domain.allows(&goal.state).then(|| diverge(system, &goal))?;
            system.budget.share(effort.parts, || goals.take(effort.instances).find_map(diverges))
        };
        // `chr run` cannot compare unknowns, so such a goal is the last resort.
        let divergence = among(&mut self.instances.of(general, &[]))
            .or_else(|| among(&mut self.instances.of(stubborn.as_ref()?, &[])))
            .or_else(|| among(&mut self.instances.symbolic(general).into_iter()));
        divergence.map_or_else(
            || Joining::Unknown(obstacle.unwrap_or_else(|| self.doubt(overlap))),
            |found| Joining::Diverges(found.into()),
        )
    }

    fn doubt(&self, overlap: &Overlap) -> Undecided {
        match overlap.goal.state.pending.first() {
            Some((_, goal)) => self.system.beyond(goal),
            None if overlap.outcomes.iter().flatten().any(State::is_vague) => {
                "the outcomes have built-ins that are beyond the analysis".into()
            }
            None => "a pair does not join, but no goal that was tried has two answers".into(),
        }
    }
}

impl Overlap {
    fn repeats(&self, other: &Overlap) -> bool {
        same(&self.goal.state, &other.goal.state)
            && match (&self.outcomes, &other.outcomes) {
                (Ok([a, b]), Ok([c, d])) => (same(a, c) && same(b, d)) || (same(a, d) && same(b, c)),
                (own, theirs) => own.is_err() && theirs.is_err(),
            }
    }
}
