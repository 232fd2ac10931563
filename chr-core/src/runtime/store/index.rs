//! An index: chains of constraints, newest first, one for each hash of a key.
//!
//! Keys are never compared. Two that share a hash share a chain, and matching the head tells them apart.
//!
//! **Invariant.** Every stored constraint is in the chain for the hash of its key, unless a binding has yet to be noted.

use super::chains::{Chains, chain_hash};
use crate::compile::ir::IndexId;
use crate::layout::ARGUMENTS;
use crate::term::{Heap, SEED, Tag, Undo, Word, mix};

/// A [`Path`](crate::plan::Path), with headers in place of names.
pub struct KeyPart {
    pub argument: usize,
    pub steps: Box<[(Word, usize)]>,
}

pub struct Index {
    id: IndexId,
    key: Box<[KeyPart]>,
    /// Where a constraint has its links for this index.
    link: usize,
    /// The one chain of an index without a key.
    only_chain: Word,
    chains: Chains,
    /// The choice point under which a new constraint last found the index empty, so that all in it are newer. Refiling
    /// also empties it for a moment, but puts an old constraint back, whose changes need the trail.
    stamp: u64,
    /// The constraint that was refiled last: its hash, itself, and the heap's era then.
    latest: (Word, Word, u64),
}

/// Where native code finds the fields.
#[cfg(feature = "native")]
impl Index {
    pub const ONLY_CHAIN: usize = std::mem::offset_of!(Index, only_chain);
    pub const CHAINS: usize = std::mem::offset_of!(Index, chains);
    pub const STAMP: usize = std::mem::offset_of!(Index, stamp);

    pub fn key(&self) -> &[KeyPart] {
        &self.key
    }
}

impl Index {
    pub fn new(id: IndexId, key: Box<[KeyPart]>, link: usize) -> Index {
        Index { id, key, link, only_chain: Word::NONE, chains: Chains::default(), stamp: 0, latest: Default::default() }
    }

    pub fn link(&self) -> usize {
        self.link
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.only_chain == Word::NONE && self.chains.is_empty()
    }

    #[inline(always)]
    pub fn has_key(&self) -> bool {
        !self.key.is_empty()
    }

    /// The newest constraint with this hash, or `NONE`.
    #[inline(always)]
    pub fn first(&self, hash: Word) -> Word {
        if self.has_key() { self.chains.first(hash) } else { self.only_chain }
    }

    /// The hash of a constraint's key. Where a path cannot be followed to its end, the term in the way stands in.
    #[inline(always)]
    pub fn hash_of(&self, heap: &Heap, constraint: Word) -> Word {
        let mut hash = SEED;
        for part in &self.key {
            let mut term = heap[constraint.address() + ARGUMENTS + part.argument];
            for &(functor, position) in &part.steps {
                term = heap.resolve(term);
                if !heap.has_functor(term, functor) {
                    (hash, term) = (mix(hash, functor.0), if term.is(Tag::Var) { term } else { Word::NONE });
                    break;
                }
                term = heap.arg(term, position);
            }
            hash = heap.hash(hash, term);
        }
        chain_hash(hash)
    }

    /// Makes `first` the start of a chain, without a trail entry, and gives the constraint that was.
    #[inline(always)]
    pub fn replace_first(&mut self, hash: Word, first: Word) -> Word {
        if self.has_key() { self.chains.replace(hash, first) } else { std::mem::replace(&mut self.only_chain, first) }
    }

    /// The same, so that backtracking to the newest choice point restores it.
    #[inline(always)]
    fn set_first(&mut self, heap: &mut Heap, hash: Word, first: Word) -> Word {
        let old = self.replace_first(hash, first);
        if self.stamp < heap.epoch() {
            heap.record(Undo::Chain { index: self.id.0, hash: hash.address() as u32, old: old.address() as u32 });
        }
        old
    }

    /// Puts a constraint that has just been built at the front of its chain.
    #[inline(always)]
    pub fn push(&mut self, heap: &mut Heap, constraint: Word) {
        let epoch = heap.epoch();
        if self.stamp < epoch && self.is_empty() {
            heap.record(Undo::Emptied { index: self.id.0, old_stamp: std::mem::replace(&mut self.stamp, epoch) });
        }

        let hash = self.hash_of(heap, constraint);
        let next = self.set_first(heap, hash, constraint);
        heap[constraint.address() + self.link] = hash;
        heap[constraint.address() + self.link + 1] = next;
        if next != Word::NONE {
            heap.set(next.address() + self.link, constraint);
        }
    }

    #[inline(always)]
    pub fn unlink(&mut self, heap: &mut Heap, constraint: Word) {
        let link = constraint.address() + self.link;
        let (previous, next) = (heap[link], heap[link + 1]);
        self.join(heap, previous, next);
        if !previous.is(Tag::Int) {
            // Or one removed constraint could keep every later one from being collected.
            heap.set(link, Word::NONE);
        }
    }

    /// Makes `next` follow `previous`, which is a constraint or the hash of a chain.
    #[inline(always)]
    fn join(&mut self, heap: &mut Heap, previous: Word, next: Word) {
        if previous.is(Tag::Int) {
            self.set_first(heap, previous, next);
        } else {
            heap.set(previous.address() + self.link + 1, next);
        }
        if next != Word::NONE {
            heap.set(next.address() + self.link, previous);
        }
    }

    #[inline]
    pub fn prepare_to_refile(&self, heap: &Heap, constraint: Word) {
        if self.chains.is_large() {
            self.chains.prefetch(heap[constraint.address() + self.link]);
            self.chains.prefetch(self.hash_of(heap, constraint));
        }
    }

    /// After a binding: if `constraint` starts a run whose key has changed, merges the run into its new chain.
    pub fn refile(&mut self, heap: &mut Heap, mut constraint: Word) {
        let (hash, previous) = (self.hash_of(heap, constraint), heap[constraint.address() + self.link]);
        if hash == if previous.is(Tag::Int) { previous } else { self.hash_of(heap, previous) } {
            return;
        }
        // Constraints that are bound to one key, the newest first, would each walk past all those before.
        let (latest_hash, latest, era) = self.latest;
        let is_shortcut = latest_hash == hash
            && era == heap.era()
            && heap.is_alive(latest)
            && heap.age(latest) > heap.age(constraint);
        let (first, mut newer) =
            (constraint, if is_shortcut && self.hash_of(heap, latest) == hash { latest } else { hash });
        while constraint != Word::NONE && (constraint == first || self.hash_of(heap, constraint) == hash) {
            self.latest = (hash, constraint, heap.era());
            let rest = heap[constraint.address() + self.link + 1];
            self.unlink(heap, constraint);
            let mut older = if newer == hash { self.first(hash) } else { heap[newer.address() + self.link + 1] };
            while older != Word::NONE && heap.age(older) > heap.age(constraint) {
                heap.tab().charge(1);
                (newer, older) = (older, heap[older.address() + self.link + 1]);
            }
            self.join(heap, newer, constraint);
            self.join(heap, constraint, older);
            (newer, constraint) = (constraint, rest);
        }
    }

    /// Takes back an `Undo::Emptied`.
    pub fn clear(&mut self, old_stamp: u64) {
        (self.only_chain, self.stamp) = (Word::NONE, old_stamp);
        self.chains.clear();
    }

    /// The first constraint of each chain.
    pub fn firsts(&self) -> impl Iterator<Item = Word> {
        self.chains.firsts().chain((self.only_chain != Word::NONE).then_some(self.only_chain))
    }

    pub fn each_root(&mut self, visit: &mut impl FnMut(&mut Word)) {
        self.chains.each_root(visit);
        visit(&mut self.only_chain);
    }

    pub fn bytes(&self) -> usize {
        self.chains.bytes()
    }
}
