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
            let (first, last) = (start / 64, (start + length) / 64);
            self.blocks[first] |= u64::MAX << (start % 64);
            self.blocks[first + 1..last].fill(u64::MAX);
            self.blocks[last] |= (1 << ((start + length) % 64)) - 1;
        }
    }

    /// Visits the addresses in order.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (number, mut block) in self.blocks.iter().copied().enumerate() {
            while block != 0 {
                visit(number * 64 + block.trailing_zeros() as usize);
                block &= block - 1;
            }
        }
    }

    /// The first address from `start` on that is not in the set.
    pub fn first_absent(&self, mut start: usize) -> usize {
        while self.contains(start) {
            start += (self.blocks[start / 64] >> (start % 64)).trailing_ones() as usize;
        }
        start
    }

    pub fn remove(&mut self, address: usize) {
        self.blocks[address / 64] &= !(1 << (address % 64));
    }
}
