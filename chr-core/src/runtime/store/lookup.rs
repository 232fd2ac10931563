//! Finding the candidates for a partner.

use super::chains::chain_hash;
use super::index::{Index, KeyPart};
use super::{Store, chain};
use crate::compile::ir::IndexId;
use crate::layout::ARGUMENTS;
use crate::term::{Attribute, Heap, Tag, Word};

/// More candidates than this keep their order when variables are unified, because reordering costs their number.
const LONGEST_REORDERED: usize = 64;

/// The constraints that may have a key.
pub struct Candidates {
    /// The first of them, or `NONE`.
    pub first: Word,
    /// A list of the others, or `NONE` if they follow it in its chain.
    pub queue: Word,
}

impl Candidates {
    const NONE: Candidates = Candidates { first: Word::NONE, queue: Word::NONE };
}

/// Terms that can be gone through more than once.
pub trait Terms: Iterator<Item = Word> + Clone {}

impl<T: Iterator<Item = Word> + Clone> Terms for T {}

impl Store {
    /// The candidates come in SWI-Prolog's order. It takes the constraints of the first variable in `via`: the newest
    /// first, but those from before a merge the oldest first.
    #[inline(always)]
    pub fn look_up(&mut self, heap: &mut Heap, id: IndexId, key: impl Terms, via: impl Terms) -> Candidates {
        let index = &self.indexes[id.0 as usize];
        if index.is_empty() {
            return Candidates::NONE;
        }

        let mut hash = 0;
        for (part, term) in index.key().iter().zip(key.clone()) {
            let term = heap.resolve(term);
            if term.is(Tag::Var) && part.may_be_loose {
                let may_have = |&record: &usize| heap.summary(record).may_have(index.kind());
                let Some(record) = heap.attributes(term).filter(may_have) else { return Candidates::NONE };
                if part.is_loose(heap, term) {
                    return self.among_joiners(heap, id, record, key, via);
                }
            }
            hash = heap.hash_part(hash, term);
        }

        let first = index.first(if index.has_key() { chain_hash(hash) } else { super::UNHASHED });
        let (link, in_chain) = (index.link(), Candidates { first, queue: Word::NONE });
        if first == Word::NONE || !self.has_merges || heap[first.address() + link + 1] == Word::NONE {
            return in_chain;
        }
        let Some(merged) = self.merged_at(heap, via) else { return in_chain };

        self.found.clear();
        self.found.extend(chain(heap, first, link).take(LONGEST_REORDERED + 1));
        if self.reorder_found(heap, merged) { self.queue_found(heap) } else { in_chain }
    }

    #[inline(never)]
    fn among_joiners(
        &mut self,
        heap: &mut Heap,
        id: IndexId,
        record: usize,
        key: impl Terms,
        via: impl Terms,
    ) -> Candidates {
        let index = &self.indexes[id.0 as usize];
        self.found.clear();
        for joiner in heap.watchers(record, Attribute::Joiners) {
            if heap.kind(joiner) == index.kind() && may_have_key(heap, index, joiner, key.clone()) {
                self.found.push(joiner);
            }
        }

        if self.found.len() > 1 {
            self.found.sort_unstable_by(|left, right| right.cmp(left));
            self.found.dedup();
            if let Some(merged) = self.merged_at(heap, via) {
                self.reorder_found(heap, merged);
            }
        }
        self.queue_found(heap)
    }

    /// The age of the next constraint when the first variable in `via` was last unified with another constrained one.
    fn merged_at(&mut self, heap: &mut Heap, via: impl Terms) -> Option<u64> {
        let first_variable = via.filter(|term| self.has_merges && !term.is_immediate()).find_map(|term| {
            heap.collect_variables(term, &mut self.variables);
            self.variables.drain(..).next()
        })?;
        heap.attribute(first_variable, Attribute::Merged).filter(|&age| age != Word::NONE).map(|age| age.value() as u64)
    }

    /// Tells whether their order has changed.
    fn reorder_found(&mut self, heap: &Heap, merged: u64) -> bool {
        let newer = self.found.partition_point(|&constraint| heap.age(constraint) >= merged);
        self.found[newer..].reverse();
        self.found.len() > newer + 1 && self.found.len() <= LONGEST_REORDERED
    }

    #[inline(always)]
    fn queue_found(&self, heap: &mut Heap) -> Candidates {
        match self.found.split_first() {
            Some((&first, others)) => Candidates { first, queue: heap.list(others) },
            None => Candidates::NONE,
        }
    }
}

/// Compares only the arguments for which the key has a constant or a variable. Matching the head does the rest.
#[inline(always)]
fn may_have_key(heap: &Heap, index: &Index, constraint: Word, key: impl Terms) -> bool {
    let differs = |(part, term): (&KeyPart, Word)| {
        let term = heap.resolve(term);
        let is_simple = part.steps.is_empty() && (term.is(Tag::Var) || term.is_immediate());
        is_simple && heap.resolve(heap[constraint.address() + ARGUMENTS + part.argument]) != term
    };
    !index.key().iter().zip(key).any(differs)
}
