//! Hashing terms by structure, and variables by identity.

use super::{Attribute, Heap, Tag, Word};

/// The hash of nothing.
pub const SEED: u64 = 0x243f_6a88_85a3_08d3;

/// An odd number whose bits look random.
pub const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// The bits of a word in which neighbours differ.
pub const NEARBY: u64 = 0b1111 << 3;

/// Only so many subterms count, from the left, which bounds the cost of a large or cyclic key.
const HASHED_SUBTERMS: usize = 256;

/// Adds `value` to a hash.
#[inline(always)]
pub fn mix(hash: u64, value: u64) -> u64 {
    let product = u128::from(hash ^ value) * u128::from(SPREAD);
    (product >> 64) as u64 ^ product as u64
}

/// Adds an integer, an atom or a variable's number, so that runs of sixteen consecutive ones give consecutive hashes.
/// Programs tend to visit keys in order, and in a table that outgrows the cache it pays that such keys are neighbours.
#[inline(always)]
fn mix_nearby(hash: u64, word: u64) -> u64 {
    hash.wrapping_mul(17).wrapping_add(mix(SEED, word & !NEARBY)).wrapping_add((word & NEARBY) >> 3)
}

impl Heap {
    /// Adds `term` to a hash. Identical terms add the same, wherever they are on the heap.
    #[inline(always)]
    pub fn hash(&self, hash: u64, term: Word) -> u64 {
        if term.is_immediate() {
            return mix_nearby(hash, term.0);
        }
        match self.resolve(term) {
            term if term.is_immediate() => mix_nearby(hash, term.0),
            var if var.is(Tag::Var) => self.hash_variable(hash, var),
            structure => self.hash_structure(hash, structure, &mut { HASHED_SUBTERMS }),
        }
    }

    /// A variable without attributes is in no stored constraint, so any hash will do for it.
    #[inline(always)]
    fn hash_variable(&self, hash: u64, var: Word) -> u64 {
        mix_nearby(hash, self.attribute(var, Attribute::Number).unwrap_or_default().0 | Tag::Var as u64)
    }

    fn hash_structure(&self, mut hash: u64, term: Word, budget: &mut usize) -> u64 {
        if term.is(Tag::Boxed) {
            return self.box_cells(term).iter().fold(hash, |hash, cell| mix(hash, cell.0));
        }
        self.tab().charge(2);
        hash = mix(hash, self.functor(term).0);
        for &arg in self.args(term) {
            let Some(left) = budget.checked_sub(1) else { break };
            *budget = left;
            hash = match self.resolve(arg) {
                arg if arg.is_immediate() => mix_nearby(hash, arg.0),
                var if var.is(Tag::Var) => self.hash_variable(hash, var),
                structure => self.hash_structure(hash, structure, budget),
            };
        }
        hash
    }
}
