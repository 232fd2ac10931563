//! A set of addresses, one bit each.

/// A set of heap or stack addresses.
#[derive(Clone, Default)]
pub struct Bits {
    pub blocks: Vec<u64>,
}

impl Bits {
    /// Makes room for the addresses below `end`.
    pub fn cover(&mut self, end: usize) {
        if self.blocks.len() <= end / 64 {
            self.blocks.resize(end / 64 + 1, 0);
        }
    }

    #[inline]
    pub fn contains(&self, address: usize) -> bool {
        self.blocks.get(address / 64).is_some_and(|block| block >> (address % 64) & 1 == 1)
    }

    /// Adds `address`, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, address: usize) -> bool {
        let (block, bit) = (&mut self.blocks[address / 64], 1 << (address % 64));
        let is_new = *block & bit == 0;
        *block |= bit;
        is_new
    }

    #[inline]
    pub fn insert_run(&mut self, start: usize, length: usize) {
        if start % 64 + length < 64 {
            self.blocks[start / 64] |= ((1 << length) - 1) << (start % 64);
        } else {
            (start..start + length).for_each(|address| self.blocks[address / 64] |= 1 << (address % 64));
        }
    }

    pub fn remove(&mut self, address: usize) {
        self.blocks[address / 64] &= !(1 << (address % 64));
    }
}
