//! The propagation history.

use super::record::WATCHED;
use super::{Machine, Registers};
use crate::compile::Reg;
use crate::load::RuleId;
use crate::term::{Atom, Heap, SEED, Undo, Word, mix};
use hashbrown::HashTable;

#[derive(Default)]
pub struct History {
    /// `(hash, tuple)`. A tuple is a compound named by the rule's number, whose arguments are the constraints.
    pub tuples: HashTable<(u64, Word)>,
    /// Constraints from this age on were stored after the latest wake.
    pub quiet_since: u64,
}

impl History {
    pub fn forget(&mut self, hash: u64, tuple: Word) {
        if let Ok(entry) = self.tuples.find_entry(hash, |entry| entry.1 == tuple) {
            entry.remove();
        }
    }
}

fn tuple_hash(heap: &Heap, rule: RuleId, tuple: impl Iterator<Item = Word>) -> u64 {
    tuple.fold(SEED ^ u64::from(rule.0) << 40, |hash, constraint| mix(hash, heap.age(constraint)))
}

fn can_wake(heap: &Heap, mut tuple: impl Iterator<Item = Word>) -> bool {
    tuple.any(|constraint| heap.state(constraint) & WATCHED != 0)
}

impl Machine {
    #[inline]
    pub(super) fn has_fired(
        &self,
        registers: &Registers,
        rule: RuleId,
        tuple: &[Reg],
        active: Word,
        by_age: bool,
    ) -> bool {
        let (heap, mut constraints) = (&self.heap, tuple.iter().map(|&register| registers[register]));
        if active == Word::NONE {
            return false;
        } else if by_age && (heap.age(active) >= self.history.quiet_since || !can_wake(heap, constraints.clone())) {
            return constraints.any(|partner| heap.age(partner) > heap.age(active));
        }
        let (hash, header) = (tuple_hash(heap, rule, constraints.clone()), Word::header(Atom(rule.0), tuple.len()));
        let is_same = |&(other_hash, other): &(u64, Word)| {
            other_hash == hash
                && heap[other.address()] == header
                && constraints.clone().eq(heap.args(other).iter().copied())
        };
        self.history.tuples.find(hash, is_same).is_some()
    }

    #[inline]
    pub(super) fn remember(&mut self, registers: &Registers, rule: RuleId, tuple: &[Reg], by_age: bool) {
        let constraints = tuple.iter().map(|&register| registers[register]);
        if by_age && !can_wake(&self.heap, constraints.clone()) {
            return;
        }
        let hash = tuple_hash(&self.heap, rule, constraints.clone());
        let record = Word::pointer(crate::term::Tag::Struct, self.heap.len());
        self.heap.push(Word::header(Atom(rule.0), tuple.len()));
        self.heap.cells.0.extend(constraints);
        self.history.tuples.insert_unique(hash, (hash, record), |entry| entry.0);
        self.heap.trail.push(Undo::Fired { hash, tuple: record });
    }
}
