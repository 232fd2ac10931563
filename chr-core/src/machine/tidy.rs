//! Dropping trail entries that no backtracking needs, so that a long run under a choice point stays in bounded space.

use super::Machine;
use super::control::Choice;
use crate::term::{Undo, Word};
use hashbrown::HashSet;

/// What a trail entry restores.
#[derive(PartialEq, Eq, Hash)]
enum Location {
    Cell(u32),
    Chain(u32, Word),
    Index(u32),
    Global(crate::term::Atom),
}

impl Machine {
    /// Between two choice points, only the first change to each location matters.
    pub(super) fn tidy_trail(&mut self) {
        let newest = self.store.epoch;
        let (mut restored, mut segment) = (HashSet::new(), 0);
        retain(&mut self.heap.trail, &mut self.choices, |choice, change| {
            if std::mem::replace(&mut segment, choice.epoch) != choice.epoch && !restored.is_empty() {
                restored = HashSet::new();
            }
            match *change {
                Undo::Cell { address, .. } => address < choice.heap && restored.insert(Location::Cell(address)),
                Undo::Chain { index, hash, old } => {
                    !restored.contains(&Location::Index(index))
                        && restored.insert(Location::Chain(index, hash))
                        && (choice.epoch != newest
                            || old != Word::NONE
                            || self.store.indexes[index as usize].first(hash) != old)
                }
                Undo::Emptied { index, .. } => restored.insert(Location::Index(index)),
                Undo::Global { name, .. } => restored.insert(Location::Global(name)),
                Undo::Fired { .. } => true,
                Undo::Ground { .. } => false,
            }
        });
    }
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
