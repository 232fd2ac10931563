//! Hashing terms by structure, and variables by identity.

use super::{Attribute, Heap, Tag, Word};

/// The hash of nothing.
pub const SEED: u64 = 0x243f_6a88_85a3_08d3;

/// An odd number whose bits look random.
pub const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// The bits of a word in which neighbours differ: inside a term, and in a whole part of a key.
const NEARBY: u64 = 0b1111 << 3;
pub const IN_ORDER: u64 = (i32::MAX as u64) << 3;

/// Only so many subterms count, from the left, which bounds the cost of a large or cyclic key.
const HASHED_SUBTERMS: usize = 2048;
/// Nor do those that are nested deeper in arguments other than the last, which bounds the recursion.
const HASHED_DEPTH: usize = 256;

/// Adds `value` to a hash.
#[inline(always)]
pub fn mix(hash: u64, value: u64) -> u64 {
    let product = u128::from(hash ^ value) * u128::from(SPREAD);
    (product >> 64) as u64 ^ product as u64
}

/// Adds an integer, an atom or a variable's number, so that runs of sixteen consecutive ones give consecutive hashes.
#[inline(always)]
fn mix_nearby(hash: u64, word: u64) -> u64 {
    hash.wrapping_mul(17).wrapping_add(mix(SEED, word & !NEARBY)).wrapping_add((word & NEARBY) >> 3)
}

/// Adds a whole part of a key, so that consecutive ones give consecutive hashes. Programs tend to number things from
/// zero and to visit them in order. Such keys then never collide in a table, and are neighbours in memory.
#[inline(always)]
fn mix_in_order(hash: u64, word: u64) -> u64 {
    let scattered = (word & !IN_ORDER).wrapping_mul(SPREAD).wrapping_add(hash.wrapping_mul(SEED));
    (scattered >> 32).wrapping_add(word >> 3)
}

impl Heap {
    /// Adds a part of an index's key to a hash, which starts at zero.
    #[inline(always)]
    pub fn hash_part(&self, hash: u64, part: Word) -> u64 {
        match self.resolve(part) {
            constant if constant.is_immediate() => mix_in_order(hash, constant.0),
            var if var.is(Tag::Var) => mix_in_order(hash, self.identity(var)),
            structure => self.hash_structure(hash ^ SEED, structure, &mut { HASHED_SUBTERMS }, 0),
        }
    }

    /// Adds `term` to a hash. Identical terms add the same, wherever they are on the heap.
    pub fn hash(&self, hash: u64, term: Word) -> u64 {
        match self.resolve(term) {
            term if term.is_immediate() => mix_nearby(hash, term.0),
            var if var.is(Tag::Var) => mix_nearby(hash, self.identity(var)),
            structure => self.hash_structure(hash, structure, &mut { HASHED_SUBTERMS }, 0),
        }
    }

    /// A variable without attributes is in no stored constraint, so any hash will do for it.
    #[inline(always)]
    fn identity(&self, var: Word) -> u64 {
        self.attribute(var, Attribute::Number).unwrap_or_default().0 | Tag::Var as u64
    }

    fn hash_structure(&self, mut hash: u64, mut term: Word, budget: &mut usize, depth: usize) -> u64 {
        'last: while !term.is(Tag::Boxed) {
            self.tab().charge(2);
            hash = mix(hash, self.functor(term).0);
            let args = self.args(term);
            for (position, &arg) in args.iter().enumerate() {
                let Some(left) = budget.checked_sub(1) else { break };
                *budget = left;
                hash = match self.resolve(arg) {
                    arg if arg.is_immediate() => mix_nearby(hash, arg.0),
                    var if var.is(Tag::Var) => mix_nearby(hash, self.identity(var)),
                    structure if position + 1 == args.len() => {
                        term = structure;
                        continue 'last;
                    }
                    structure if depth < HASHED_DEPTH => self.hash_structure(hash, structure, budget, depth + 1),
                    _ => hash,
                };
            }
            return hash;
        }
        self.box_cells(term).iter().fold(hash, |hash, cell| mix(hash, cell.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_lists_that_differ_only_at_the_end_have_different_hashes() {
        let mut heap = Heap::new();
        let [one, other, same] = [1, 2, 1].map(|last| {
            let list = heap.list(&[vec![Word::int(0); 1000], vec![Word::int(last)]].concat());
            heap.hash_part(0, list)
        });
        assert!(one == same && one != other);
    }
}
