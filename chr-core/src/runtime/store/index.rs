//! An index: chains of constraints, newest first, one for each hash of a key.
//!
//! Keys are never compared. Two that share a hash share a chain, and matching the head tells them apart.
//!
//! A key is *loose* while one of its arguments is a variable that is not crowded. The constraints with such a key are
//! found among that variable's few watchers, so they need no hash, and a binding seldom has to move them.
//!
//! **Invariant.** Every stored constraint is in one chain. Unless its key is loose, or a binding has yet to be noted,
//! that is the chain for the hash of its key.

use super::chains::{Chains, chain_hash};
use crate::compile::ir::IndexId;
use crate::layout::{ARGUMENTS, ConstraintId};
use crate::term::{Heap, Tag, Undo, Word, mix};

/// Stands for the hash of the chain that is outside the table. It has the loose keys, or all if the index has no key.
pub const UNHASHED: Word = Word::count(1);

/// A [`Path`](crate::plan::Path), with headers in place of names.
pub struct KeyPart {
    pub argument: usize,
    pub steps: Box<[(Word, usize)]>,
    /// It is a whole argument, and a variable there has the constraint among its joiners.
    pub may_be_loose: bool,
}

impl KeyPart {
    /// Whether a resolved term makes a key loose, as this part of it.
    #[inline(always)]
    pub fn is_loose(&self, heap: &Heap, term: Word) -> bool {
        term.is(Tag::Var)
            && self.may_be_loose
            && heap.attributes(term).is_none_or(|record| !heap.summary(record).is_crowded())
    }
}

pub struct Index {
    id: IndexId,
    kind: ConstraintId,
    key: Box<[KeyPart]>,
    /// Where a constraint has its links for this index.
    link: usize,
    unhashed: Word,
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
    pub const UNHASHED: usize = std::mem::offset_of!(Index, unhashed);
    pub const CHAINS: usize = std::mem::offset_of!(Index, chains);
    pub const STAMP: usize = std::mem::offset_of!(Index, stamp);
}

impl Index {
    pub fn new(id: IndexId, kind: ConstraintId, key: Box<[KeyPart]>, link: usize) -> Index {
        let (unhashed, chains, stamp, latest) = Default::default();
        Index { id, kind, key, link, unhashed, chains, stamp, latest }
    }

    pub fn kind(&self) -> ConstraintId {
        self.kind
    }

    pub fn key(&self) -> &[KeyPart] {
        &self.key
    }

    pub fn link(&self) -> usize {
        self.link
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.unhashed == Word::NONE && self.chains.is_empty()
    }

    #[inline(always)]
    pub fn has_key(&self) -> bool {
        !self.key.is_empty()
    }

    /// The newest constraint with this hash, or `NONE`.
    #[inline(always)]
    pub fn first(&self, hash: Word) -> Word {
        if hash == UNHASHED { self.unhashed } else { self.chains.first(hash) }
    }

    /// The chain for a constraint's key. Where a path cannot be followed to its end, the term in the way stands in.
    #[inline(always)]
    pub fn hash_of(&self, heap: &Heap, constraint: Word) -> Word {
        let mut hash = 0;
        for part in &self.key {
            let mut term = heap.resolve(heap[constraint.address() + ARGUMENTS + part.argument]);
            if part.is_loose(heap, term) {
                return UNHASHED;
            }
            for &(functor, position) in &part.steps {
                if !heap.has_functor(term, functor) {
                    (hash, term) = (mix(hash, functor.0), if term.is(Tag::Var) { term } else { Word::NONE });
                    break;
                }
                term = heap.arg(term, position);
            }
            hash = heap.hash_part(hash, term);
        }
        if self.has_key() { chain_hash(hash) } else { UNHASHED }
    }

    /// Makes `first` the start of a chain, without a trail entry, and gives the constraint that was.
    #[inline(always)]
    pub fn replace_first(&mut self, hash: Word, first: Word) -> Word {
        if hash == UNHASHED { std::mem::replace(&mut self.unhashed, first) } else { self.chains.replace(hash, first) }
    }

    #[inline(always)]
    pub fn must_trail(&self, heap: &Heap) -> bool {
        self.stamp < heap.epoch()
    }

    /// As [`Self::replace_first`], so that backtracking to the newest choice point restores it.
    #[inline(always)]
    fn set_first(&mut self, heap: &mut Heap, hash: Word, first: Word) -> Word {
        let old = self.replace_first(hash, first);
        if self.must_trail(heap) {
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

    /// After a binding: if `constraint` starts a run whose key has changed, merges the run into its new chain. One whose
    /// key is loose may stay where it is.
    #[inline(always)]
    pub fn refile(&mut self, heap: &mut Heap, constraint: Word) {
        let hash = self.hash_of(heap, constraint);
        if hash != UNHASHED {
            self.move_run(heap, constraint, hash);
        }
    }

    fn move_run(&mut self, heap: &mut Heap, mut constraint: Word, hash: Word) {
        let previous = heap[constraint.address() + self.link];
        if hash == if previous.is(Tag::Int) { previous } else { self.hash_of(heap, previous) } {
            return;
        }
        // Constraints that are bound to one key, the newest first, would each walk past all those before.
        let (latest_hash, latest, era) = self.latest;
        let is_shortcut = latest_hash == hash && era == heap.era() && heap.is_alive(latest) && latest > constraint;
        let (first, mut newer) =
            (constraint, if is_shortcut && self.hash_of(heap, latest) == hash { latest } else { hash });
        while constraint != Word::NONE && (constraint == first || self.hash_of(heap, constraint) == hash) {
            self.latest = (hash, constraint, heap.era());
            let rest = heap[constraint.address() + self.link + 1];
            self.unlink(heap, constraint);
            let mut older = if newer == hash { self.first(hash) } else { heap[newer.address() + self.link + 1] };
            while older > constraint {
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
        (self.unhashed, self.stamp) = (Word::NONE, old_stamp);
        self.chains.clear();
    }

    /// The first constraint of each chain.
    pub fn firsts(&self) -> impl Iterator<Item = Word> {
        self.chains.firsts().chain((self.unhashed != Word::NONE).then_some(self.unhashed))
    }

    pub fn each_root(&mut self, visit: &mut impl FnMut(&mut Word)) {
        self.chains.each_root(visit);
        visit(&mut self.unhashed);
    }

    pub fn bytes(&self) -> usize {
        self.chains.bytes()
    }
}
