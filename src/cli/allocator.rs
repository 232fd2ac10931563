//! Asking the C library's allocator for large pages. A run of a few hundredths of a second otherwise spends a sixth of
//! its time on page faults. The settings hold for a whole process, so the library leaves them to its embedder.
//!
//! **Invariant.** Only settings and advice are given, which change the content of no memory. Any may be refused.
#![allow(unsafe_code)]

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prefer_large_pages() {
    /// How much the allocator's heap grows by at once.
    const PADDING: i32 = 16 << 20;
    /// A small program needs no more than this, and would start later for having a large page cleared.
    const IN_SMALL_PAGES: usize = 1 << 20;
    /// The engine sizes larger buffers so that a mapping of their own is aligned to large pages.
    const LEAST_MAPPED: i32 = 2_000_000;

    // SAFETY: the module's invariant. `sbrk(0)` only tells where the heap ends, and no other thread has started.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LEAST_MAPPED);
        libc::mallopt(libc::M_TOP_PAD, PADDING);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 * PADDING);

        let start = libc::sbrk(0).wrapping_byte_add(IN_SMALL_PAGES);
        drop(std::hint::black_box(Vec::<u8>::with_capacity(IN_SMALL_PAGES / 4)));
        libc::madvise(start, libc::sbrk(0).addr().saturating_sub(start.addr()), libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prefer_large_pages() {}
