//! Looking for a goal that has two different ends.

use crate::evidence::Divergence;
use crate::search::{Search, start};
use crate::semantics::{Goal, System};

const MAX_STATES: usize = 300;

/// A divergence from `goal` that has passed its check.
pub fn diverge(system: &System, goal: &Goal) -> Option<Divergence> {
    let found = Search::from(goal.state.clone(), false).until(system, MAX_STATES, |search| {
        let [first, second, ..] = &search.ends()[..] else { return None };
        let derivations = [search.derivation(start(), first[0])?, search.derivation(start(), second[0])?];
        let ends = [first, second].map(|nodes| nodes.iter().map(|&node| search.state(node).clone()).collect());
        Some(Divergence { goal: goal.clone(), derivations, ends })
    })?;
    system.budget.grant(4, || found.holds(system)).then_some(found)
}
