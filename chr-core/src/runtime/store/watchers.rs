//! The lists of constraints that a variable's binding wakes.
//!
//! **Invariant.** A variable that is not crowded has fewer than `2 * CROWD + SPARE_CREDIT` entries in its lists,
//! apart from those of the store's present change. So they are quick to search.

use crate::load::ConstraintId;
use crate::term::{Attribute, Heap, Word};

/// How many watchers a variable may gain between sweeps, beyond as many as it has.
const SPARE_CREDIT: i64 = 8;
/// A variable with this many watchers at a sweep is crowded from then on.
const CROWD: i64 = 8;

pub const WATCHERS: [Attribute; 2] = [Attribute::Joiners, Attribute::Bystanders];

/// An integer word: a bit for each kind of constraint that may be among the joiners, whether the variable is crowded,
/// and above those its debt: the watchers added since the last sweep, less those that the sweep left.
#[derive(Clone, Copy)]
pub struct Summary(u64);

impl Summary {
    const KINDS: u32 = 28;
    pub const CROWDED: u64 = 8 << Summary::KINDS;
    const DEBT_SHIFT: u32 = Summary::KINDS + 4;

    /// Kinds share bits, so a set bit proves nothing.
    pub fn bit(kind: ConstraintId) -> u64 {
        8 << (kind.0 % Summary::KINDS)
    }

    pub fn may_have(self, kind: ConstraintId) -> bool {
        self.0 & Summary::bit(kind) != 0
    }

    pub fn is_crowded(self) -> bool {
        self.0 & Summary::CROWDED != 0
    }

    fn debt(self) -> i64 {
        self.0 as i64 >> Summary::DEBT_SHIFT
    }
}

impl Heap {
    #[inline(always)]
    pub fn summary(&self, record: usize) -> Summary {
        Summary(self[record + Attribute::Summary as usize].0)
    }

    fn set_summary(&mut self, record: usize, bits: u64) {
        self.set(record + Attribute::Summary as usize, Word(bits));
    }

    /// Makes a binding of `var` wake `constraint`, by putting it in one of the lists of watchers. Tells whether the
    /// variable has so many that the store must [`crowd`](Self::crowd) it.
    #[inline(always)]
    #[must_use]
    pub fn watch(&mut self, var: Word, constraint: Word, list: Attribute) -> bool {
        let record = self.ensure_attributes(var);
        let rest = self.skip_removed(self[record + list as usize]);
        if rest != Word::NIL && self[rest.first_cell()] == constraint {
            return false;
        }
        let watchers = self.cons(constraint, rest);
        self.set(record + list as usize, watchers);

        let kind = if matches!(list, Attribute::Joiners) { Summary::bit(self.kind(constraint)) } else { 0 };
        let summary = Summary((self.summary(record).0 | kind).wrapping_add(1 << Summary::DEBT_SHIFT));
        self.set_summary(record, summary.0);
        summary.debt() >= SPARE_CREDIT && self.sweep_watchers(record) >= CROWD && !summary.is_crowded()
    }

    pub fn crowd(&mut self, record: usize) {
        self.set_summary(record, self.summary(record).0 | Summary::CROWDED);
    }

    #[inline(always)]
    fn skip_removed(&self, mut watchers: Word) -> Word {
        while watchers != Word::NIL && !self.is_alive(self[watchers.first_cell()]) {
            watchers = self[watchers.first_cell() + 1];
        }
        watchers
    }

    /// Drops the removed watchers, and tells how many are left.
    #[cold]
    fn sweep_watchers(&mut self, record: usize) -> i64 {
        let (mut count, mut bits) = (0, self.summary(record).0 & Summary::CROWDED);
        for list in WATCHERS {
            // The cell that points to the rest of the list.
            let mut link = record + list as usize;
            loop {
                let rest = self.skip_removed(self[link]);
                if rest != self[link] {
                    self.set(link, rest);
                }
                if rest == Word::NIL {
                    break;
                } else if matches!(list, Attribute::Joiners) {
                    bits |= Summary::bit(self.kind(self[rest.first_cell()]));
                }
                count += 1;
                link = rest.first_cell() + 1;
            }
        }

        self.tab().charge(count as usize);
        self.set_summary(record, bits | (-count << Summary::DEBT_SHIFT) as u64);
        count
    }

    /// The stored constraints in one list of the variable with these attributes.
    #[inline(always)]
    pub fn watchers(&self, record: usize, list: Attribute) -> impl Iterator<Item = Word> {
        let mut rest = self[record + list as usize];
        std::iter::from_fn(move || {
            let cell = Some(self.skip_removed(rest)).filter(|&list| list != Word::NIL)?.first_cell();
            rest = self[cell + 1];
            Some(self[cell])
        })
    }

    /// The stored constraints that mention an unbound variable, perhaps repeated.
    pub fn all_watchers(&self, var: Word) -> impl Iterator<Item = Word> {
        self.attributes(var)
            .into_iter()
            .flat_map(move |record| WATCHERS.into_iter().flat_map(move |list| self.watchers(record, list)))
    }

    /// Whether nothing waits on an unbound variable any more.
    #[inline]
    pub fn is_idle(&self, var: Word) -> bool {
        self.attributes(var).is_none_or(|record| {
            self[record + Attribute::Values as usize] == Word::NIL
                && WATCHERS.iter().all(|&list| self.skip_removed(self[record + list as usize]) == Word::NIL)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::ALIVE;
    use crate::term::Atom;

    fn constraint(heap: &mut Heap, kind: u32) -> Word {
        heap.compound(Atom(kind), &[Word(ALIVE)])
    }

    #[test]
    fn a_variable_is_crowded_by_the_watchers_that_stay() {
        let mut heap = Heap::new();
        let [busy, crowded] = [(); 2].map(|()| heap.new_var());
        for _ in 0..1000 {
            let passing = constraint(&mut heap, 1);
            assert!(!heap.watch(busy, passing, Attribute::Joiners));
            heap.set_state(passing, 0);
        }

        let count = (1..100).find(|_| {
            let staying = constraint(&mut heap, 1);
            heap.watch(crowded, staying, Attribute::Joiners)
        });
        assert_eq!(count, Some(CROWD));
    }

    #[test]
    fn the_summary_has_the_kinds_of_the_joiners() {
        let mut heap = Heap::new();
        let var = heap.new_var();
        for (kind, list) in [(1, Attribute::Joiners), (2, Attribute::Bystanders)] {
            let watcher = constraint(&mut heap, kind);
            assert!(!heap.watch(var, watcher, list));
        }
        let summary = heap.summary(heap.attributes(var).unwrap());
        assert_eq!([1, 2, 3].map(|kind| summary.may_have(ConstraintId(kind))), [true, false, false]);
    }
}
