//! Looking for a join: a state that both outcomes of a fork lead to, case by case if need be.

use crate::evidence::{Derivation, FAILED_CHECK, Fork, Join, Sides};
use crate::search::{Search, start};
use crate::semantics::{Fingerprint, Split, State, Tree, Undecided, same};
use hashbrown::HashMap;
use petgraph::graph::NodeIndex;

/// The most states to visit from each outcome, and the most splits within one another.
const MAX_STATES: usize = 200;
const MAX_SPLITS: usize = 10;

/// No join was found.
pub struct Apart {
    /// The origin, in the case that does not join.
    pub origin: State,
    /// Why there might still be one.
    pub obstacle: Option<Undecided>,
}

/// A join that has passed its check.
pub fn find(sides: &Sides, fork: &Fork) -> Result<Join, Box<Apart>> {
    let join = by_cases(sides, fork, MAX_SPLITS)?;
    if sides.systems[0].budget.grant(2, || join.holds(sides, fork)) {
        Ok(join)
    } else {
        Err(Apart { origin: fork.origin.clone(), obstacle: Some(FAILED_CHECK.into()) }.into())
    }
}

fn by_cases(sides: &Sides, fork: &Fork, splits_left: usize) -> Result<Join, Box<Apart>> {
    let [left, right] = sides.systems;
    let attempt = || if fork.is_impossible(sides) { Ok(Join::Impossible) } else { meet(sides, &fork.outcomes) };
    let ((outcome, mut splits), more_splits) = left.noting_splits(|| right.noting_splits(attempt));
    let obstacle = match outcome {
        Ok(join) => return Ok(join),
        Err(obstacle) => obstacle,
    };

    splits.extend(more_splits.into_iter().chain(Split::sharpening(&fork.origin)));
    splits.sort_by_key(|split| split.sides().iter().flat_map(Tree::subtrees).count());
    let divides = |split: Split| {
        let cases = fork.cases(sides, &split)?;
        let tells_nothing = cases.iter().any(|case| same(&case.origin, &fork.origin));
        (!tells_nothing).then_some((split, cases))
    };
    let may_split = splits_left > 0 && !left.budget.is_spent();
    let Some((split, cases)) = splits.into_iter().filter(|_| may_split).find_map(divides) else {
        return Err(Apart { origin: fork.origin.clone(), obstacle }.into());
    };
    let joins = cases.iter().map(|case| by_cases(sides, case, splits_left - 1));
    Ok(Join::Cases(split, joins.collect::<Result<_, _>>()?))
}

/// The states that one outcome has led to, as they are compared.
struct Reach {
    search: Search,
    views: HashMap<Fingerprint, Vec<(NodeIndex, State)>>,
    /// The nodes before this one are in `views`.
    viewed: usize,
}

/// Searches from both outcomes in turn.
fn meet(sides: &Sides, outcomes: &[State; 2]) -> Result<Join, Option<Undecided>> {
    let mut reaches =
        outcomes.clone().map(|state| Reach { search: Search::from(state, true), views: HashMap::new(), viewed: 0 });
    loop {
        if let Some(derivations) = (0..2).find_map(|side| compare_new_states(sides, &mut reaches, side)) {
            return Ok(Join::Meets(derivations.into()));
        }
        let has_more = [0, 1].map(|side| reaches[side].search.advance(sides.systems[side], MAX_STATES));
        if has_more == [false; 2] {
            return Err(reaches.into_iter().flat_map(|reach| reach.search.undecided).next());
        }
    }
}

fn compare_new_states(sides: &Sides, reaches: &mut [Reach; 2], side: usize) -> Option<[Derivation; 2]> {
    while reaches[side].viewed < reaches[side].search.graph.node_count() {
        let node = NodeIndex::new(reaches[side].viewed);
        reaches[side].viewed += 1;
        let Some(view) = (sides.view)(side, reaches[side].search.state(node)) else { continue };

        let fingerprint = Fingerprint::of(&view);
        let mut rivals = reaches[1 - side].views.get(&fingerprint).into_iter().flatten();
        if let Some(&(rival, _)) = rivals.find(|(_, other)| same(&view, other)) {
            let way = |of: usize| reaches[of].search.derivation(start(), if of == side { node } else { rival });
            return Some([way(0)?, way(1)?]);
        }
        reaches[side].views.entry(fingerprint).or_default().push((node, view));
    }
    None
}
