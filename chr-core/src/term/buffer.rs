//! A vector whose indexes are trusted, and whose layout native code knows.
//!
//! **Invariant.** An index into the heap, the stack or the registers was made by the runtime or by verified code, for an
//! item that is still there: backtracking drops every word that points past the new end of the heap, and the collector
//! rewrites every word that it keeps. No index comes from a user, whose built-ins hold terms only for the length of one
//! call. Debug builds check every index, and the tests and the fuzzers run on them.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::ops::{Index, IndexMut};

/// The three parts of a `Vec`, in a fixed order.
#[repr(C)]
pub struct Buffer<T> {
    start: *mut T,
    length: usize,
    capacity: usize,
}

// SAFETY: a buffer owns its items, as a `Vec` does.
unsafe impl<T: Send> Send for Buffer<T> {}
// SAFETY: the same.
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl<T> Buffer<T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    #[inline(always)]
    pub fn items(&self) -> &[T] {
        // SAFETY: the first `length` items have been written.
        unsafe { std::slice::from_raw_parts(self.start, self.length) }
    }

    #[inline(always)]
    pub fn items_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `length` items have been written.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.length) }
    }

    /// The `length` items from `start` on.
    #[inline(always)]
    pub fn run(&self, start: usize, length: usize) -> &[T] {
        debug_assert!(start + length <= self.length);
        // SAFETY: the module's invariant.
        unsafe { self.items().get_unchecked(start..start + length) }
    }

    /// Lets `change` work on the items as a `Vec`.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Vec<T>) -> R) -> R {
        let parts = ManuallyDrop::new(std::mem::take(self));
        // SAFETY: the parts came from a `Vec`, and nothing else owns them now.
        let mut vector = unsafe { Vec::from_raw_parts(parts.start, parts.length, parts.capacity) };
        let result = change(&mut vector);
        if vector.capacity() != parts.capacity {
            prefer_large_pages(&vector);
        }
        *self = vector.into();
        result
    }
}

impl<T: Copy> Buffer<T> {
    #[inline(always)]
    fn make_room(&mut self, count: usize) {
        if self.capacity - self.length < count {
            self.enlarge(count);
        }
    }

    #[cold]
    fn enlarge(&mut self, count: usize) {
        let wanted = (self.length + count).max(2 * self.capacity).max(4);
        self.edit(|vector| vector.reserve_exact(in_whole_pages::<T>(wanted) - vector.len()));
    }

    pub fn filled(item: T, length: usize) -> Buffer<T> {
        let mut buffer = Buffer::default();
        buffer.lengthen(length, item);
        buffer
    }

    /// Adds copies of `item` until there are `length` items.
    pub fn lengthen(&mut self, length: usize, item: T) {
        self.make_room(length - self.length);
        self.edit(|items| items.resize(length, item));
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.extend(&[item]);
    }

    #[inline(always)]
    pub fn extend(&mut self, items: &[T]) {
        self.make_room(items.len());
        // SAFETY: there is room, and `items` cannot be a part of a buffer that is borrowed mutably.
        unsafe { self.start.add(self.length).copy_from_nonoverlapping(items.as_ptr(), items.len()) };
        self.length += items.len();
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        let last = *self.items().last()?;
        self.length -= 1;
        Some(last)
    }

    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }
}

const LARGE_PAGE: usize = 2 << 20;

/// At least `count` items. If they are many, so many that the allocation is a number of large pages, since the system
/// then aligns it to them.
pub fn in_whole_pages<T>(count: usize) -> usize {
    const ALLOCATORS_SHARE: usize = 64;
    match count.checked_mul(size_of::<T>()) {
        Some(bytes) if (LARGE_PAGE / 2..usize::MAX / 2).contains(&bytes) => {
            ((bytes + ALLOCATORS_SHARE).next_multiple_of(LARGE_PAGE) - ALLOCATORS_SHARE) / size_of::<T>()
        }
        _ => count,
    }
}

/// A large store spends much of its time on page faults and on finding pages, unless the pages are large too.
#[cfg(target_os = "linux")]
fn prefer_large_pages<T>(vector: &Vec<T>) {
    const PAGE: usize = 1 << 12;
    let (start, bytes) = (vector.as_ptr().cast::<u8>(), vector.capacity() * size_of::<T>());
    if bytes > LARGE_PAGE / 2 {
        // All of the allocator's mapping is named, or it would be split and could no longer be moved as a whole.
        let margin = start.addr() % PAGE;
        // SAFETY: the advice changes no content, and is refused for an address that is not mapped.
        unsafe { libc::madvise(start.wrapping_sub(margin).cast_mut().cast(), bytes + margin, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_large_pages<T>(_: &[T]) {}

impl<T> From<Vec<T>> for Buffer<T> {
    fn from(vector: Vec<T>) -> Buffer<T> {
        let mut vector = ManuallyDrop::new(vector);
        Buffer { start: vector.as_mut_ptr(), length: vector.len(), capacity: vector.capacity() }
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Buffer<T> {
        Vec::new().into()
    }
}

impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Buffer<T> {
        self.items().to_vec().into()
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        // SAFETY: the parts came from a `Vec`.
        drop(unsafe { Vec::from_raw_parts(self.start, self.length, self.capacity) });
    }
}

impl<T> Index<usize> for Buffer<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.length, "index {index} of {}", self.length);
        // SAFETY: the module's invariant.
        unsafe { &*self.start.add(index) }
    }
}

impl<T> IndexMut<usize> for Buffer<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.length, "index {index} of {}", self.length);
        // SAFETY: the module's invariant.
        unsafe { &mut *self.start.add(index) }
    }
}
