//! How a constraint lies on the heap.
//!
//! `[header, state, arguments..., (previous, next) for each index]`
//!
//! To the collector this is a compound. Its header has the constraint's number for a name. The state is an integer:
//! the bits below, and above them the constraint's age. In a chain, the first constraint has the chain's hash for its
//! `previous`. A removed constraint keeps its `next`, so that a loop that stands on it can go on.
//!
//! The heap keeps the order of its cells, so of two constraints the newer is the greater word.

use crate::term::{Heap, Word};

/// A kind of constraint, numbered in order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstraintId(pub u32);

pub const STATE: usize = 1;
pub const ARGUMENTS: usize = 2;

pub const ALIVE: u64 = 1 << 3;
/// The constraint had a variable when it was stored, so a binding may wake it.
pub const WATCHED: u64 = 1 << 4;
const FIRST_FLAG: u8 = 5;
/// How many single-headed propagation rules can keep their history in the state.
pub const HISTORY_FLAGS: u8 = 11;
pub const AGE_SHIFT: u8 = FIRST_FLAG + HISTORY_FLAGS;

pub fn history_flag(flag: u8) -> u64 {
    1 << (FIRST_FLAG + flag)
}

/// Where a constraint's `previous` for its `index`th index is. `next` follows.
pub fn link_offset(arity: usize, index: usize) -> usize {
    ARGUMENTS + arity + 2 * index
}

impl Heap {
    #[inline(always)]
    pub fn state(&self, constraint: Word) -> u64 {
        self[constraint.address() + STATE].0
    }

    #[inline(always)]
    pub fn set_state(&mut self, constraint: Word, state: u64) {
        self.set(constraint.address() + STATE, Word(state));
    }

    #[inline(always)]
    pub fn is_alive(&self, constraint: Word) -> bool {
        self.state(constraint) & ALIVE != 0
    }

    /// Constraints are numbered as they are stored.
    #[inline(always)]
    pub fn age(&self, constraint: Word) -> u64 {
        self.state(constraint) >> AGE_SHIFT
    }

    #[inline(always)]
    pub fn kind(&self, constraint: Word) -> ConstraintId {
        ConstraintId(self[constraint.address()].name().0)
    }

    /// The next older constraint in a chain that is still stored, or `NONE`.
    #[inline(always)]
    pub fn next_alive(&self, mut constraint: Word, link: usize) -> Word {
        loop {
            constraint = self[constraint.address() + link + 1];
            if constraint == Word::NONE || self.is_alive(constraint) {
                return constraint;
            }
        }
    }
}
