//! The table from a key's hash to the first constraint of its chain.
//!
//! A large store spends its time waiting for memory, so a slot is eight bytes and a look-up mostly reads one cache
//! line. A general hash table reads two, one after the other.
//!
//! **Invariant.** At most five eighths of the slots have a hash, so every search ends.

use crate::term::{Buffer, SPREAD, Tag, Word};

const FEWEST_SLOTS: usize = 32;
const MOST_SPARSE_SLOTS: usize = 1 << 11;

/// A slot keeps its hash when its chain ends, because a rule that removes a key often adds it again.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Slot {
    /// Zero in a slot that has never been used.
    hash: u32,
    /// The constraint's address, or zero.
    first: u32,
}

impl Slot {
    #[inline(always)]
    fn constraint(self) -> Word {
        constraint_at(self.first)
    }
}

/// The constraint at an address, or `NONE` for zero.
#[inline(always)]
pub fn constraint_at(address: u32) -> Word {
    if address == 0 { Word::NONE } else { Word::pointer(Tag::Struct, address as usize) }
}

/// A hash as the table takes it: an integer word, fit to be kept on the heap, and never zero.
#[inline(always)]
pub fn chain_hash(hash: u64) -> Word {
    Word::count((hash as u32 | 1 << 31) as usize)
}

/// Consecutive keys fill runs of slots, so a search leaps after its first step. An odd stride comes to every slot in the end.
#[inline(always)]
fn stride(hash: u32) -> usize {
    (u64::from(hash >> 8).wrapping_mul(SPREAD) >> 32 | 1) as usize
}

#[derive(Default)]
pub struct Chains {
    /// None, or a power of two.
    slots: Buffer<Slot>,
    /// How many chains there are.
    count: usize,
    /// How many more slots may get a hash before the table is rebuilt.
    room: usize,
}

/// Where native code finds the fields.
#[cfg(feature = "native")]
impl Chains {
    pub const SLOTS: usize = std::mem::offset_of!(Chains, slots);
    pub const COUNT: usize = std::mem::offset_of!(Chains, count);
    pub const ROOM: usize = std::mem::offset_of!(Chains, room);
}

impl Chains {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The first constraint with this hash, or `NONE`.
    #[inline(always)]
    pub fn first(&self, hash: Word) -> Word {
        if self.is_empty() { Word::NONE } else { self.slots[self.position(hash.address() as u32)].constraint() }
    }

    /// Makes `first` the start of a chain, and gives the constraint that was. Either may be `NONE`.
    #[inline(always)]
    pub fn replace(&mut self, hash: Word, first: Word) -> Word {
        if self.room == 0 {
            self.rebuild();
        }
        let new = Slot { hash: hash.address() as u32, first: first.address() as u32 };
        let position = self.position(new.hash);
        let old = std::mem::replace(&mut self.slots[position], new);
        self.room -= usize::from(old.hash == 0);
        self.count = self.count + usize::from(new.first != 0) - usize::from(old.first != 0);
        old.constraint()
    }

    /// The slot that has `hash`, or else the unused one that would get it.
    #[inline(always)]
    fn position(&self, hash: u32) -> usize {
        let (mask, mut position, mut step) = (self.slots.len() - 1, hash as usize, 1);
        while ![hash, 0].contains(&self.slots[position & mask].hash) {
            position = position.wrapping_add(step);
            step = stride(hash);
        }
        position & mask
    }

    /// Drops the slots whose chains have ended, and makes room for at least half as many chains again.
    #[cold]
    fn rebuild(&mut self) {
        // While the table fits the cache, sparseness is cheap, and spares the processor wrong guesses about collisions.
        let sparse = if self.count > FEWEST_SLOTS / 4 { (self.count * 8).min(MOST_SPARSE_SLOTS) } else { 0 };
        let length = (self.count * 5 / 2).max(sparse).next_power_of_two().max(FEWEST_SLOTS);
        let old = std::mem::replace(&mut self.slots, Buffer::filled(Slot::default(), length));
        for slot in old.items().iter().copied().filter(|slot| slot.first != 0) {
            let position = self.position(slot.hash);
            self.slots[position] = slot;
        }
        self.room = length * 5 / 8 - self.count;
    }

    pub fn clear(&mut self) {
        // Emptying costs as much as the table is large, however little is in it.
        if self.slots.len() == FEWEST_SLOTS {
            self.slots.items_mut().fill(Slot::default());
            (self.count, self.room) = (0, FEWEST_SLOTS * 5 / 8);
        } else {
            *self = Chains::default();
        }
    }

    /// The first constraint of each chain.
    pub fn firsts(&self) -> impl Iterator<Item = Word> {
        self.slots.items().iter().filter(|slot| slot.first != 0).map(|slot| slot.constraint())
    }

    /// Lets the collector move each first constraint.
    pub fn each_root(&mut self, visit: &mut impl FnMut(&mut Word)) {
        for slot in self.slots.items_mut().iter_mut().filter(|slot| slot.first != 0) {
            let mut first = slot.constraint();
            visit(&mut first);
            slot.first = first.address() as u32;
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.slots.items())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_whose_chains_keep_ending_stays_small() {
        let mut chains = Chains::default();
        for key in 1..100_000 {
            assert_eq!(chains.replace(chain_hash(key), constraint_at(key as u32)), Word::NONE);
            assert_eq!(chains.first(chain_hash(key)), constraint_at(key as u32));
            chains.replace(chain_hash(key - 1), Word::NONE);
        }
        assert_eq!(chains.firsts().collect::<Vec<_>>(), [constraint_at(99_999)]);
        assert_eq!(chains.bytes(), FEWEST_SLOTS * size_of::<Slot>());
    }
}
