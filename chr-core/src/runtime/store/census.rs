//! An index that is made on demand, for a program that keeps reading one kind of constraint by an argument.
//!
//! Rules pay nothing for it, because nothing keeps it up to date. It is dropped instead.
//!
//! **Invariant.** It has every stored constraint of its kind, as long as none has been stored since, the collector has
//! not run, and backtracking has undone no change to the store from before it was made.

use super::Store;
use crate::layout::ConstraintId;
use crate::runtime::control::{Control, Level};
use crate::term::{Heap, Tag, Undo, Word};
use hashbrown::HashMap;

/// Making it costs a few scans, so it waits for as many.
const SCANS_FIRST: usize = 4;
/// How far back on the trail the latest change to the store is looked for.
const LONGEST_SEARCH: usize = 4096;

/// A kind, one of its arguments, and the age of the next constraint.
type Question = (ConstraintId, usize, u64);

#[derive(Default)]
pub struct Census {
    question: Option<Question>,
    scans: usize,
    /// The constraints by the argument, where that is an integer or an atom. The others are under `None`.
    table: Option<HashMap<Option<Word>, Vec<Word>>>,
    /// The heap's era then, and the oldest choice point that was newer than every change to the store.
    era: u64,
    anchor: Option<(Level, u64)>,
}

fn anchor(heap: &Heap, control: &Control) -> Option<(Level, u64)> {
    // A removal overwrites a constraint's state, which is an integer.
    let may_change_store = |change: &Undo| match change {
        Undo::Cell { old, .. } => old.is(Tag::Int),
        Undo::Chain { .. } | Undo::Emptied { .. } => true,
        Undo::Fired { .. } | Undo::Global { .. } | Undo::Ground { .. } => false,
    };
    let later = heap.trail().iter().rev().take(LONGEST_SEARCH).take_while(|change| !may_change_store(change)).count();
    let unchanged_from = heap.trail().len() - later;

    let levels = (0..control.level().0).rev().take(LONGEST_SEARCH).map(Level);
    let oldest = levels.take_while(|&level| control.choice(level).trail as usize >= unchanged_from).last()?;
    Some((oldest, control.choice(oldest).epoch))
}

impl Store {
    /// The constraints of one kind that may have the integer or atom `value` as an argument, the newest first.
    pub fn with_argument(
        &mut self,
        heap: &Heap,
        control: &Control,
        kind: ConstraintId,
        (position, value): (usize, Word),
    ) -> Vec<Word> {
        let (question, census) = (Some((kind, position, self.next_age)), &mut self.census);
        let holds =
            census.era == heap.era() || census.anchor.is_some_and(|(level, epoch)| control.is_open(level, epoch));
        if census.question != question || (census.table.is_some() && !holds) {
            *census = Census { question, ..Census::default() };
        }

        census.scans += 1;
        if census.scans <= SCANS_FIRST {
            return self.of_kind(heap, kind, |args| !heap.clash(value, args[position]));
        } else if census.table.is_none() {
            let mut table = HashMap::<_, Vec<_>>::new();
            for constraint in self.of_kind(heap, kind, |_| true) {
                // A binding may be undone, so only what was a constant from the start counts.
                let argument = self.arguments(heap, constraint)[position];
                table.entry(argument.is_immediate().then_some(argument)).or_default().push(constraint);
            }
            self.census = Census { table: Some(table), era: heap.era(), anchor: anchor(heap, control), ..self.census };
        }

        let groups = self.census.table.iter().flat_map(|table| [Some(value), None].map(|key| table.get(&key)));
        let mut found: Vec<Word> = groups.flatten().flatten().copied().collect();
        heap.tab().charge(found.len());
        found.retain(|&constraint| heap.is_alive(constraint));
        found.sort_by(|left, right| right.cmp(left));
        found
    }
}
