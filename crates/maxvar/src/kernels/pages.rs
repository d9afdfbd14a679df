//! Huge pages for large blocks, whose rows the kernels read in no order.

#![allow(unsafe_code, reason = "a system call that only gives advice")]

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

#[cfg(test)]
mod tests {
    #[test]
    fn the_advice_changes_no_entry() {
        for length in [0, 1, 1 << 18, (1 << 20) + 3] {
            let mut entries: Vec<f64> = (0..length).map(f64::from).collect();
            super::prefer_huge_pages(&mut entries);
            assert!(entries.into_iter().eq((0..length).map(f64::from)));
        }
    }
}
