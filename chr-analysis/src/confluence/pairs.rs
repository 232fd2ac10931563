//! Critical pairs: the overlaps whose two outcomes differ, and whether those join.

use super::join::{Joining, join};
use super::overlaps::{Overlap, overlaps};
use crate::semantics::{OUT_OF_TIME, State, System, Undecided, equivalent};
use std::mem::discriminant;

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

impl Pairs {
    /// Finds each critical pair whose overlap `is_possible`, and tries to join it.
    pub fn of(system: &System, is_possible: &impl Fn(&State) -> bool) -> Pairs {
        let (count, mut pairs) = (system.rules.len(), Pairs::default());
        let couples = (0..count).flat_map(|first| (first..count).map(move |second| [first, second]));
        for rules in couples.take_while(|_| !system.is_out_of_time()) {
            let overlaps = overlaps(system, rules).unwrap_or_else(|reason| {
                let [first, second] = rules.map(|rule| &system.rules[rule].name);
                pairs.gaps.push(format!("for {first} and {second}, {reason}"));
                Vec::new()
            });
            for overlap in overlaps {
                let is_trivial = overlap.outcomes.as_ref().is_ok_and(|[left, right]| same(left, right));
                if !is_trivial && is_possible(&overlap.state) {
                    pairs.add(Pair { joining: join(system, &overlap, is_possible), overlap });
                }
            }
        }
        if system.is_out_of_time() {
            pairs.gaps.push(OUT_OF_TIME.into());
        }
        pairs
    }

    fn add(&mut self, pair: Pair) {
        if !self.found.iter().any(|known| pair.repeats(known)) {
            self.found.push(pair);
        }
    }

    pub fn diverging(&self) -> impl Iterator<Item = &Pair> {
        self.found.iter().filter(|pair| matches!(pair.joining, Joining::Diverges { .. }))
    }

    pub fn undecided(&self) -> impl Iterator<Item = &Pair> {
        self.found.iter().filter(|pair| matches!(pair.joining, Joining::Unknown(_)))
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

impl Pair {
    fn repeats(&self, other: &Pair) -> bool {
        self.overlap.rules == other.overlap.rules
            && discriminant(&self.joining) == discriminant(&other.joining)
            && same(&self.overlap.state, &other.overlap.state)
            && match (&self.overlap.outcomes, &other.overlap.outcomes) {
                (Ok([a, b]), Ok([c, d])) => (same(a, c) && same(b, d)) || (same(a, d) && same(b, c)),
                _ => true,
            }
    }
}

fn same(left: &State, right: &State) -> bool {
    equivalent(left, right) == Some(true)
}
