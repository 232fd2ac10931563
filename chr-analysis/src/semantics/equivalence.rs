//! Whether two states are the same up to the names of local variables.

use super::{State, Tree, Var, spend};
use hashbrown::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

/// The most pairings of constraints to try.
const MAX_PAIRINGS: usize = 20_000;

/// A hash of a state that equivalent states share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64);

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// For each constraint and pending goal, a hash of its shape and of its part in the history.
fn colours(state: &State) -> Vec<u64> {
    // States are numbered in order of appearance, so the globals' variables come first and agree between states.
    let shared = state.globals.iter().flat_map(Tree::vars).map(|var| var.0 + 1).max().unwrap_or(0);
    let shape = |tree: &Tree| hash(tree.map_vars(&mut |var| Tree::Var(Var(var.0.min(shared)))));
    let shapes: Vec<u64> = state.trees().skip(state.globals.len()).map(shape).collect();
    let mut colours = shapes.clone();
    for (rule, tuple) in &state.history {
        let token = hash((rule, tuple.iter().map(|&position| shapes[position]).collect::<Vec<_>>()));
        tuple
            .iter()
            .enumerate()
            .for_each(|(head, &position)| colours[position] = colours[position].wrapping_add(hash((token, head))));
    }
    colours
}

impl Fingerprint {
    pub fn of(state: &State) -> Fingerprint {
        let mut colours = colours(state);
        colours.sort_unstable();
        Fingerprint(hash((state.is_failed, &state.globals, colours, state.integers.0.is_empty())))
    }
}

struct Pairing<'s> {
    states: [&'s State; 2],
    items: [Vec<&'s Tree>; 2],
    colours: [Vec<u64>; 2],
    /// For each item of the first state so far, its partner in the second.
    partners: Vec<usize>,
    tries_left: usize,
    is_unsure: bool,
}

/// `None` if it could not be decided.
pub fn equivalent(left: &State, right: &State) -> Option<bool> {
    let states = [left, right];
    let sizes = states.map(|state| {
        (state.is_failed, &state.globals, state.constraints.len(), state.pending.len(), state.history.len())
    });
    if sizes[0] != sizes[1] {
        return Some(false);
    }
    let items = states.map(|state| state.trees().skip(state.globals.len()).collect());
    let mut pairing = Pairing {
        states,
        items,
        colours: states.map(colours),
        partners: Vec::new(),
        tries_left: MAX_PAIRINGS,
        is_unsure: false,
    };
    let renaming = left.globals.iter().flat_map(Tree::vars).map(|var| (var, Tree::Var(var))).collect();
    let is_found = pairing.extend(&renaming);
    (is_found || !pairing.is_unsure).then_some(is_found)
}

impl Pairing<'_> {
    fn extend(&mut self, renaming: &HashMap<Var, Tree>) -> bool {
        let next = self.partners.len();
        let Some(&item) = self.items[0].get(next) else { return self.built_ins_agree(renaming) };
        let mut tried: Vec<&Tree> = Vec::new();
        for partner in 0..self.items[1].len() {
            let candidate = self.items[1][partner];
            let is_repeat = self.states[1].history.is_empty() && tried.contains(&candidate);
            if self.colours[0][next] != self.colours[1][partner] || self.partners.contains(&partner) || is_repeat {
                continue;
            } else if self.tries_left == 0 {
                self.is_unsure = true;
                return false;
            }
            self.tries_left -= 1;
            spend(renaming.len());
            tried.push(candidate);
            self.partners.push(partner);
            let mut renaming = renaming.clone();
            if item.matches(candidate, &mut renaming)
                && is_renaming(&renaming)
                && self.histories_agree()
                && self.extend(&renaming)
            {
                return true;
            }
            self.partners.pop();
        }
        false
    }

    /// Whether each token of the first state that the latest pair completes is in the second too.
    fn histories_agree(&self) -> bool {
        let latest = self.partners.len() - 1;
        let mut completed = self.states[0].history.iter().filter(|(_, tuple)| tuple.iter().max() == Some(&latest));
        completed.all(|(rule, tuple)| {
            self.states[1].history.contains(&(*rule, tuple.iter().map(|&position| self.partners[position]).collect()))
        })
    }

    fn built_ins_agree(&mut self, renaming: &HashMap<Var, Tree>) -> bool {
        let [left, right] = self.states;
        let rename = &mut |var: Var| renaming.get(&var).cloned().unwrap_or(Tree::Var(Var(var.0 + right.fresh)));
        let Some(renamed) = left.integers.map_vars(rename) else { return false };
        let directions = [(&renamed, &right.integers), (&right.integers, &renamed)];
        let mut entailments = directions
            .into_iter()
            .flat_map(|(premise, other)| other.0.iter().map(|comparison| premise.entails(comparison)));
        entailments.all(|entailed| {
            self.is_unsure |= entailed.is_none();
            entailed == Some(true)
        })
    }
}

fn is_renaming(map: &HashMap<Var, Tree>) -> bool {
    map.values().all(|value| matches!(value, Tree::Var(_)))
        && map.values().collect::<hashbrown::HashSet<_>>().len() == map.len()
}

pub fn same(left: &State, right: &State) -> bool {
    equivalent(left, right) == Some(true)
}
