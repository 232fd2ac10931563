//! Which constraints of two programs correspond: the shared ones, and helpers that are taken to be one another.

use crate::semantics::{Functor, Kind, Rule, Scratch, State, System, Tree, conjuncts, functor_of, injections};
use std::collections::BTreeSet;

/// The most ways to pair the helpers off.
const MAX_PAIRINGS: usize = 24;

pub struct Vocabulary {
    /// What each program calls a constraint that both have, or have one like.
    pairs: Vec<[Functor; 2]>,
    /// In each program, the helpers that can never change anything else.
    harmless: [BTreeSet<Functor>; 2],
}

impl Vocabulary {
    /// First with no helpers paired, and then with them all, in each way that their arities allow.
    pub fn candidates(systems: [&System; 2], shared: &BTreeSet<Functor>) -> Vec<Vocabulary> {
        let harmless = systems.map(|system| harmless(system, shared));
        let helpers = [0, 1].map(|side| {
            let heads = systems[side].rules.iter().flat_map(Rule::head_trees).map(functor_of);
            let own = heads.filter(|functor| !shared.contains(functor) && !harmless[side].contains(functor));
            own.collect::<BTreeSet<_>>().into_iter().collect::<Vec<_>>()
        });
        let fewer = usize::from(helpers[1].len() < helpers[0].len());
        let (own, theirs) = (&helpers[fewer], &helpers[1 - fewer]);
        let fits =
            |chosen: &[usize], _: &()| (own[chosen.len() - 1].1 == theirs[chosen[chosen.len() - 1]].1).then_some(());
        let pairings = injections(own.len(), theirs.len(), (), fits).into_iter().flatten().filter(|_| !own.is_empty());

        let with = |partners: Vec<usize>| {
            let paired = own.iter().zip(partners).map(|(helper, partner)| {
                let mut pair = [helper.clone(), theirs[partner].clone()];
                pair.rotate_left(fewer);
                pair
            });
            let pairs = shared.iter().map(|functor| [functor.clone(), functor.clone()]).chain(paired).collect();
            Vocabulary { pairs, harmless: harmless.clone() }
        };
        [Vec::new()].into_iter().chain(pairings.map(|(partners, ())| partners).take(MAX_PAIRINGS)).map(with).collect()
    }

    /// What program `to` calls a constraint of program `from`.
    pub fn translate(&self, constraint: &Tree, from: usize, to: usize) -> Option<Tree> {
        let pair = self.pairs.iter().find(|pair| pair[from] == functor_of(constraint))?;
        Some(Tree::node(&pair[to].0, constraint.args().to_vec()))
    }

    /// A state of program `from` as one of program `to`, without its harmless helpers.
    pub fn translate_state(&self, systems: [&System; 2], state: &State, from: usize, to: usize) -> Option<State> {
        let is_harmless = |&position: &usize| self.harmless[from].contains(&functor_of(&state.constraints[position]));
        let mut state = state.without(&(0..state.constraints.len()).filter(is_harmless).collect::<Vec<_>>());
        state.constraints =
            state.constraints.iter().map(|constraint| self.translate(constraint, from, to)).collect::<Option<_>>()?;

        // Each program may have its own meaning for a predicate, but not for a built-in.
        for (home, goal) in &mut state.pending {
            let is_built_in = |system: &System, home| system.kind(home, goal) == Kind::Function;
            if !(is_built_in(systems[from], home.take()) && systems.iter().all(|system| is_built_in(system, None))) {
                return None;
            }
        }
        Some(Scratch::new(state, true).finish())
    }
}

/// The helpers whose rules only remove and add other such helpers.
fn harmless(system: &System, shared: &BTreeSet<Functor>) -> BTreeSet<Functor> {
    let mut harmless: BTreeSet<Functor> =
        chr_core::Outline(system.program).constraints().filter(|functor| !shared.contains(functor)).collect();
    loop {
        let before = harmless.len();
        for rule in &system.rules {
            let is_idle = |goal: &Tree| goal.functor() == ("true", 0) || harmless.contains(&functor_of(goal));
            if !rule.removed().chain(conjuncts(&rule.body)).all(is_idle) {
                rule.head_trees().for_each(|head| _ = harmless.remove(&functor_of(head)));
            }
        }
        if harmless.len() == before {
            return harmless;
        }
    }
}
