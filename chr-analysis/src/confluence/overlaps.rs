//! The ways in which two rules can compete for constraints.

use crate::semantics::{Bindings, Goal, Scratch, State, System, Undecided, Var, injections};
use std::collections::BTreeSet;

/// The smallest state in which two rules both apply, and one removes what the other needs.
pub struct Overlap {
    pub rules: [usize; 2],
    /// The positions of the constraints that each rule fires on.
    pub tuples: [Vec<usize>; 2],
    /// Its constraints, with both guards assumed and no history. All their variables are global.
    pub goal: Goal,
    /// The state after each rule, where every other propagation among the overlap's constraints counts as fired.
    pub outcomes: Result<[State; 2], Undecided>,
}

/// The overlaps of the two rules, leaving out those that mirror one another.
pub fn overlaps(system: &System, rules: [usize; 2]) -> Result<Vec<Overlap>, Undecided> {
    let [first, second] = rules.map(|rule| &system.rules[rule]);
    let (offset, count) = (first.names.len() as u32, first.heads.len());
    // Each head of the second rule shares a head of the first, or has a position of its own after them.
    let fits = |positions: &[usize], bindings: &Bindings| {
        let (head, position) = (positions.len() - 1, positions[positions.len() - 1]);
        let Some(shared) = first.heads.get(position) else {
            return (position == count + head).then(|| bindings.clone());
        };
        let mut bindings = (shared.tree.functor() == second.heads[head].tree.functor()).then(|| bindings.clone())?;
        // Heads that could only match a cyclic term do not overlap on finite ones.
        let unifies = bindings.unify(&shared.tree, &second.heads[head].tree.shifted(offset));
        unifies.inspect_err(|_| system.assumed_finite.set(true)).ok()?.then_some(bindings)
    };
    let sharings = injections(second.heads.len(), count + second.heads.len(), Bindings::default(), fits)
        .ok_or("they overlap in too many ways")?;
    let mut found = Vec::new();
    for (positions, bindings) in sharings {
        let shared: Vec<(usize, usize)> =
            positions.iter().copied().zip(0..).filter(|&(position, _)| position < count).collect();
        let competes = shared.iter().any(|&(own, other)| first.heads[own].removed || second.heads[other].removed);
        let sorted = |pairs: Vec<(usize, usize)>| pairs.into_iter().collect::<BTreeSet<_>>();
        let is_mirror = sorted(shared.iter().map(|&(own, other)| (other, own)).collect()) < sorted(shared.clone());
        let is_same_firing = positions.iter().copied().eq(0..count);
        if competes && !(rules[0] == rules[1] && (is_mirror || is_same_firing)) {
            found.extend(build(system, rules, &positions, bindings)?);
        }
    }
    Ok(found)
}

fn build(
    system: &System,
    rules: [usize; 2],
    positions: &[usize],
    bindings: Bindings,
) -> Result<Vec<Overlap>, Undecided> {
    let [first, second] = rules.map(|rule| &system.rules[rule]);
    let (offset, mut scratch) = (first.names.len() as u32, Scratch::new(State::default(), true));
    scratch.allocate(first.names.len() + second.names.len());
    scratch.state.constraints = first.heads.iter().map(|head| bindings.apply(&head.tree)).collect::<Result<_, _>>()?;
    let mut tuples = [(0..first.heads.len()).collect(), positions.to_vec()];
    for (head, position) in
        second.heads.iter().zip(&mut tuples[1]).filter(|(_, position)| **position >= first.heads.len())
    {
        *position = scratch.state.constraints.len();
        scratch.add_constraint(bindings.apply(&head.tree.shifted(offset))?)?;
    }
    scratch.bindings = bindings;

    let cases = system.assume_guards(&[(first, 0), (second, offset)], scratch)?;
    Ok(cases.into_iter().map(|case| complete(system, rules, &tuples, case)).collect())
}

fn complete(system: &System, rules: [usize; 2], tuples: &[Vec<usize>; 2], mut case: Scratch) -> Overlap {
    let [first, second] = rules.map(|rule| &system.rules[rule]);
    let goal = Goal::of(&mut case, |Var(number)| first.names.iter().chain(&second.names).nth(number as usize).cloned());
    let outcome = |side: usize| {
        let (rule, mut scratch) = (&system.rules[rules[side]], case.clone());
        scratch.state.history = system.all_propagations(&case.state)?;
        scratch.state.history.retain(|(rule, tuple)| (0..2).all(|side| (*rule, tuple) != (rules[side], &tuples[side])));

        let body = rule.body.shifted((side * first.names.len()) as u32);
        let states = system.commit(rules[side], tuples[side].clone(), &body, scratch)?;
        let [state] =
            <[State; 1]>::try_from(states).map_err(|_| format!("the body of {} has several solutions", rule.name))?;
        Ok::<_, Undecided>(state)
    };
    let outcomes = outcome(0).and_then(|first| Ok([first, outcome(1)?]));
    Overlap { rules, tuples: tuples.clone(), goal, outcomes }
}
