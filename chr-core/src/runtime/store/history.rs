//! The propagation history: the tuples of constraints on which a rule has fired.
//!
//! **Invariant.** A tuple is recorded unless its constraints' ages tell as much. They do while no binding can wake one
//! of them: the newest constraint of a tuple is then the only one that fires the rule on it.

use crate::layout::WATCHED;
use crate::load::RuleId;
use crate::term::{Atom, Heap, SEED, SPREAD, Tag, Undo, Word, mix};
use hashbrown::HashTable;

#[derive(Default)]
pub struct History {
    /// A tuple is a compound named by the rule's number, whose arguments are the constraints. Each is here with its hash
    /// and its address.
    tuples: HashTable<(u32, u32)>,
    /// The addresses of the latest tuples, in order. Many a history is never consulted, so they are hashed only then.
    unfiled: Vec<u32>,
    /// Constraints from this age on were stored after the latest wake.
    quiet_since: u64,
}

fn tuple_hash(heap: &Heap, rule: RuleId, tuple: impl Iterator<Item = Word>) -> u32 {
    tuple.fold(SEED ^ u64::from(rule.0) << 40, |hash, constraint| mix(hash, heap.age(constraint))) as u32
}

fn tuple_at(address: u32) -> Word {
    Word::pointer(Tag::Struct, address as usize)
}

fn recorded_hash(heap: &Heap, tuple: Word) -> u32 {
    tuple_hash(heap, RuleId(heap.functor(tuple).name().0), heap.args(tuple).iter().copied())
}

/// The table uses both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(SPREAD)
}

fn can_wake(heap: &Heap, mut tuple: impl Iterator<Item = Word>) -> bool {
    tuple.any(|constraint| heap.state(constraint) & WATCHED != 0)
}

pub trait Tuple: ExactSizeIterator<Item = Word> + Clone {}

impl<T: ExactSizeIterator<Item = Word> + Clone> Tuple for T {}

impl History {
    #[cfg(feature = "native")]
    pub const QUIET_SINCE: usize = std::mem::offset_of!(History, quiet_since);

    pub fn note_wake(&mut self, next_age: u64) {
        self.quiet_since = next_age;
    }

    #[inline]
    pub fn has_fired(&mut self, heap: &Heap, rule: RuleId, mut tuple: impl Tuple, active: Word, by_age: bool) -> bool {
        if active == Word::NONE {
            return false;
        } else if by_age && (heap.age(active) >= self.quiet_since || !can_wake(heap, tuple.clone())) {
            return tuple.any(|partner| partner > active);
        } else if !self.unfiled.is_empty() {
            self.file_all(heap);
        }

        let hash = tuple_hash(heap, rule, tuple.clone());
        let header = Word::header(Atom(rule.0), tuple.len());
        let is_same = |&(other_hash, address): &(u32, u32)| {
            other_hash == hash
                && heap[address as usize] == header
                && tuple.clone().eq(heap.run(address as usize + 1, tuple.len()).iter().copied())
        };
        self.tuples.find(widened(hash), is_same).is_some()
    }

    #[inline]
    pub fn remember(&mut self, heap: &mut Heap, rule: RuleId, tuple: impl Tuple, by_age: bool) {
        if by_age && !can_wake(heap, tuple.clone()) {
            return;
        }
        let record = Word::pointer(Tag::Struct, heap.len());
        heap.push(Word::header(Atom(rule.0), tuple.len()));
        tuple.for_each(|constraint| heap.push(constraint));
        self.unfiled.push(record.address() as u32);
        heap.record(Undo::Fired { tuple: record });
    }

    fn file_all(&mut self, heap: &Heap) {
        for address in self.unfiled.drain(..) {
            let tuple = tuple_at(address);
            // Backtracking that revived one of its constraints would also drop the tuple.
            let is_past = address as usize >= heap.mark() && !heap.args(tuple).iter().all(|&head| heap.is_alive(head));
            if !is_past {
                let hash = recorded_hash(heap, tuple);
                self.tuples.insert_unique(widened(hash), (hash, address), |entry| widened(entry.0));
            }
        }
    }

    /// Takes back the latest tuple, which is still on the heap.
    pub fn forget(&mut self, heap: &Heap, tuple: Word) {
        let address = tuple.address() as u32;
        if self.unfiled.pop_if(|last| *last == address).is_none()
            && let Ok(entry) = self.tuples.find_entry(widened(recorded_hash(heap, tuple)), |entry| entry.1 == address)
        {
            entry.remove();
        }
    }

    /// Lets the collector drop or move each tuple.
    pub fn retain(&mut self, mut keep: impl FnMut(Word) -> Option<Word>) {
        let mut keep = |address: &mut u32| {
            let kept = keep(tuple_at(*address));
            kept.inspect(|tuple| *address = tuple.address() as u32).is_some()
        };
        self.tuples.retain(|(_, address)| keep(address));
        self.unfiled.retain_mut(keep);
    }

    pub fn bytes(&self) -> usize {
        self.tuples.allocation_size() + size_of_val(&self.unfiled[..])
    }
}
