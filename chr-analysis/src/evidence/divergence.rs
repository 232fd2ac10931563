//! Evidence against confluence: two derivations from one goal, into sets of states that nothing leaves.

use super::Derivation;
use crate::semantics::{Goal, State, System, equivalent, same};

pub struct Divergence {
    pub goal: Goal,
    pub derivations: [Derivation; 2],
    /// For each derivation, all the states that its last one leads to.
    pub ends: [Vec<State>; 2],
}

impl Divergence {
    pub fn holds(&self, system: &System) -> bool {
        let arrives = |(derivation, end): (&Derivation, &Vec<State>)| {
            same(&derivation.start, &self.goal.state)
                && derivation.is_possible(system)
                && makes_no_choice(system, derivation)
                && end.iter().any(|state| same(state, derivation.end()))
                && is_closed(system, end)
        };
        let [left, right] = &self.ends;
        let are_apart = left.iter().all(|one| right.iter().all(|other| equivalent(one, other) == Some(false)));
        self.goal.state.history.is_empty() && are_apart && self.derivations.iter().zip(&self.ends).all(arrives)
    }
}

/// The alternatives of a disjunction are meant to differ.
fn makes_no_choice(system: &System, derivation: &Derivation) -> bool {
    let mut steps = derivation.states().zip(&derivation.steps);
    steps.all(|(before, (rule, _))| !system.successors_by([*rule], before, false).has_search)
}

fn is_closed(system: &System, states: &[State]) -> bool {
    states.iter().all(|state| {
        let successors = system.successors(state, false);
        let stays = |(_, next): &(usize, State)| states.iter().any(|known| same(known, next));
        !state.is_vague() && successors.undecided.is_empty() && successors.states.iter().all(stays)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{load, state, system};

    fn diverges(source: &str) -> bool {
        let program = load(source);
        let system = system(&program);
        let [a, b, c] = ["a", "b", "c"].map(|goal| state(&system, goal));
        let step = |rule, end: &State| Derivation { start: a.clone(), steps: vec![(rule, end.clone())] };
        let derivations = [step(0, &b), step(1, &c)];
        Divergence { goal: Goal { names: Vec::new(), state: a }, derivations, ends: [vec![b], vec![c]] }.holds(&system)
    }

    #[test]
    fn an_end_that_can_be_left_is_refused() {
        assert!(diverges("a <=> b.\na <=> c."));
        assert!(!diverges("a <=> b.\na <=> c.\nb <=> c."));
    }
}
