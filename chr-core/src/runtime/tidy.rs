//! Dropping trail entries that no backtracking needs, so that a long run under a choice point stays in bounded space.

use super::control::Choice;
use super::store::Store;
use crate::compile::ir::IndexId;
use crate::term::{Atom, Undo, Word};
use hashbrown::HashSet;

/// What a trail entry restores.
#[derive(PartialEq, Eq, Hash)]
enum Location {
    Cell(u32),
    Chain(u32, u32),
    Index(u32),
    Global(Atom),
}

/// Between two choice points, only the first change to each location matters.
pub fn tidy(trail: &mut Vec<Undo>, choices: &mut [Choice], store: &Store) {
    let newest = choices.last().map_or(0, |choice| choice.epoch);
    let (mut restored, mut segment) = (HashSet::new(), 0);
    retain(trail, choices, |choice, change| {
        if std::mem::replace(&mut segment, choice.epoch) != choice.epoch && !restored.is_empty() {
            restored = HashSet::new();
        }
        match *change {
            Undo::Cell { address, .. } => address < choice.heap && restored.insert(Location::Cell(address)),
            Undo::Chain { index, hash, old } => {
                let is_as_it_was = choice.epoch == newest
                    && old == 0
                    && store.index(IndexId(index)).first(Word::count(hash as usize)) == Word::NONE;
                !restored.contains(&Location::Index(index))
                    && restored.insert(Location::Chain(index, hash))
                    && !is_as_it_was
            }
            Undo::Emptied { index, .. } => restored.insert(Location::Index(index)),
            Undo::Global { name, .. } => restored.insert(Location::Global(name)),
            Undo::Fired { .. } => true,
            Undo::Ground { .. } => false,
        }
    });
}

/// Keeps the entries that `keep` accepts, given the choice point that each is the nearest after.
pub fn retain(trail: &mut Vec<Undo>, choices: &mut [Choice], mut keep: impl FnMut(&Choice, &Undo) -> bool) {
    let mut kept = 0;
    for level in 0..choices.len() {
        let end = choices.get(level + 1).map_or(trail.len(), |next| next.trail as usize);
        let start = std::mem::replace(&mut choices[level].trail, kept as u32) as usize;
        for position in start..end {
            if keep(&choices[level], &trail[position]) {
                trail[kept] = trail[position];
                kept += 1;
            }
        }
    }
    trail.truncate(kept);
}
