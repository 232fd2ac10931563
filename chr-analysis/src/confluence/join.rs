//! Whether a critical pair joins.

use super::instances;
use super::overlaps::Overlap;
use crate::search::Search;
use crate::semantics::{State, System, Undecided};

/// The most states to visit for one pair.
const MAX_STATES: usize = 300;

pub enum Joining {
    /// Both outcomes lead to this state.
    Joins(State),
    /// From the goal, two states are reached that were fully explored and share no successor.
    Diverges {
        goal: State,
        ends: Box<[State; 2]>,
    },
    Unknown(Undecided),
}

/// Looks for a common successor. If none is found, the error says why there might still be one.
pub fn common_successor(system: &System, outcomes: &[State; 2]) -> Result<State, Option<Undecided>> {
    let mut search = Search::generic();
    let [left, right] = outcomes.clone().map(|state| search.add(state));
    let mut batch = 0;
    loop {
        let has_more = (0..batch).all(|_| search.advance(system, MAX_STATES));
        let from_left: hashbrown::HashSet<_> = search.reachable(left).into_iter().collect();
        match search.reachable(right).into_iter().find(|node| from_left.contains(node)) {
            Some(common) => return Ok(search.state(common).clone()),
            None if has_more => batch = 2 * batch + 1,
            None => return Err(search.undecided.into_iter().next()),
        }
    }
}

/// `is_possible` tells whether a goal meets the invariant.
pub fn join(system: &System, overlap: &Overlap, is_possible: impl Fn(&State) -> bool) -> Joining {
    let obstacle = match overlap.outcomes.as_ref().map(|outcomes| common_successor(system, outcomes)) {
        Ok(Ok(common)) => return Joining::Joins(common),
        Ok(Err(obstacle)) => obstacle,
        Err(reason) => Some(reason.clone()),
    };
    let mut fresh_goal_joins = false;
    for goal in instances::goals(system, &overlap.state).filter(is_possible) {
        let mut search = Search::default();
        search.add(goal.clone());
        search.exhaust(system, MAX_STATES);
        match search.ends()[..] {
            // The alternatives of a search are meant to differ.
            _ if search.has_disjunction || search.may_have_twins => {}
            [first, second, ..] => {
                return Joining::Diverges { goal, ends: [first, second].map(|end| search.state(end).clone()).into() };
            }
            [_] => fresh_goal_joins |= search.undecided.is_empty(),
            [] => {}
        }
        if search.graph.node_count() == MAX_STATES {
            break;
        }
    }
    Joining::Unknown(obstacle.unwrap_or_else(|| {
        match overlap.state.pending.first() {
            Some((_, goal)) => system.beyond(goal),
            None if fresh_goal_joins && overlap.outcomes.iter().flatten().all(|state| !state.is_vague()) => {
                "the pair does not join once the other propagations count as fired, \
             though its overlap does as a fresh goal"
                    .into()
            }
            None => "the outcomes have built-ins that are beyond the analysis".into(),
        }
    }))
}
