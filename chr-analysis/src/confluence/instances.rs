//! Goals to try in the search for evidence: a state as it is, and small ground instances of it.

use crate::semantics::{Scratch, State, System, Tree, letter};

/// The most instances to yield, and to consider.
const MAX_INSTANCES: usize = 12;
const MAX_CANDIDATES: usize = 400;

/// States that a goal can spell exactly, each of which is `state` or an instance of it.
pub fn goals<'s>(system: &'s System, state: &'s State) -> impl Iterator<Item = State> + 's {
    let arithmetic =
        system.rules.iter().flat_map(|rule| rule.guard.iter().chain([&rule.body])).flat_map(Tree::subtrees);
    let computes = arithmetic.into_iter().any(|goal| {
        matches!(goal.functor(), ("is" | "<" | "=<" | ">" | ">=" | "=:=" | "=\\=" | "number" | "integer", 2 | 1))
    });
    let instances = (0..MAX_CANDIDATES)
        .take_while(move |&number| !system.is_out_of_time() && (number == 0 || !state.globals.is_empty()));
    let instances = instances.filter_map(move |number| instance(system, state, number, computes)).take(MAX_INSTANCES);
    // `chr run` cannot compare unknowns, so such a goal is the last resort.
    let itself =
        move |compares: bool| (!state.is_vague() && state.integers.0.is_empty() != compares).then(|| state.clone());
    itself(false).into_iter().chain(instances).chain(itself(true))
}

/// The first candidate gives the variables distinct values. The later ones vary them.
fn instance(system: &System, state: &State, number: usize, computes: bool) -> Option<State> {
    const INTEGERS: [i64; 8] = [1, 2, 3, 4, 6, 0, -1, 12];
    let mut scratch = Scratch::new(state.clone(), false);
    let mut noise = (number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    for (position, global) in state.globals.iter().enumerate() {
        noise = noise.rotate_left(7);
        let choice = (position + (noise % 8) as usize) % 8;
        let value = if computes && number % 4 != 3 {
            Tree::Int(INTEGERS[choice])
        } else {
            Tree::node(&letter(choice % 4).to_lowercase(), [])
        };
        let is_open = !scratch.bindings.apply(global).ok()?.is_ground();
        if is_open && !(scratch.unify(global, &value).ok()? && scratch.settle().ok()?) {
            return None;
        }
    }
    let ground = system.retry_pending(scratch).ok()?.pop()?.finish();
    (!ground.is_vague()).then(|| State { globals: Vec::new(), ..ground })
}
