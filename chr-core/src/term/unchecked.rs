//! The crate's only `unsafe`: indexing without a bounds check.
//!
//! **Invariant.** An index into the heap, the stack or the code was made by the machine or the compiler, for an item
//! that is still there: backtracking drops every word that points past the new end of the heap, and the collector
//! rewrites every word that it keeps. No index comes from a user, whose built-ins hold terms only for the length of one
//! call. Debug builds check every index, and the tests and the fuzzers run on them.
#![allow(unsafe_code)]

use std::ops::{Index, IndexMut};

/// A vector whose indexes are trusted.
#[derive(Clone)]
pub struct Unchecked<T>(pub Vec<T>);

impl<T> Default for Unchecked<T> {
    fn default() -> Self {
        Unchecked(Vec::new())
    }
}

impl<T> Index<usize> for Unchecked<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.0.len(), "index {index} of {}", self.0.len());
        // SAFETY: the module's invariant.
        unsafe { self.0.get_unchecked(index) }
    }
}

impl<T> IndexMut<usize> for Unchecked<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.0.len(), "index {index} of {}", self.0.len());
        // SAFETY: the module's invariant.
        unsafe { self.0.get_unchecked_mut(index) }
    }
}

impl<T> Unchecked<T> {
    /// The `length` items from `start` on.
    #[inline(always)]
    pub fn run(&self, start: usize, length: usize) -> &[T] {
        debug_assert!(start + length <= self.0.len());
        // SAFETY: the module's invariant.
        unsafe { self.0.get_unchecked(start..start + length) }
    }

    /// The four items from `start` on.
    #[inline(always)]
    pub fn four(&self, start: usize) -> [T; 4]
    where
        T: Copy,
    {
        std::array::from_fn(|offset| self[start + offset])
    }

    #[inline(always)]
    pub fn set_four(&mut self, start: usize, items: [T; 4]) {
        debug_assert!(start + 4 <= self.0.len());
        // SAFETY: the module's invariant.
        unsafe { self.0.as_mut_ptr().add(start).cast::<[T; 4]>().write(items) }
    }
}
