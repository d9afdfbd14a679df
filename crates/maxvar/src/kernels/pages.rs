//! Huge pages for large blocks, whose rows the kernels read in no order, and returning free pages.

#![allow(unsafe_code, reason = "system calls that only give advice")]

/// The bytes in a huge page.
pub(crate) const HUGE_PAGE: usize = 1 << 21;

/// Asks Linux to back `entries` with huge pages, which saves most page faults and TLB misses.
pub(crate) fn prefer_huge_pages<T>(entries: &mut [T]) {
    #[cfg(target_os = "linux")]
    {
        let skipped = entries.as_ptr().align_offset(HUGE_PAGE).min(entries.len());
        let aligned = &mut entries[skipped..];
        let bytes = size_of_val(aligned) / HUGE_PAGE * HUGE_PAGE;
        if bytes > 0 {
            // SAFETY: the range lies within `entries`, and this advice changes no contents. If it
            // is refused, the pages stay small.
            unsafe { libc::madvise(aligned.as_mut_ptr().cast(), bytes, libc::MADV_HUGEPAGE) };
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = entries;
}

/// Has glibc give its free pages back. It keeps them for the thread that freed them, so the next
/// stage's memory would otherwise add to that of a large solver.
pub(crate) fn return_free_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes no pointer, and touches only memory that is free.
    unsafe {
        libc::malloc_trim(0);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_advice_changes_no_entry() {
        for length in [0, 1, 1 << 18, (1 << 20) + 3] {
            let mut entries: Vec<f64> = (0..length).map(f64::from).collect();
            super::prefer_huge_pages(&mut entries);
            super::return_free_pages();
            assert!(entries.into_iter().eq((0..length).map(f64::from)));
        }
    }
}
