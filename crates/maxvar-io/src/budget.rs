//! Reading and fitting may take `--memory-gb`. By default that is 80% of the least of the machine's
//! memory and the limit of a container, a systemd unit or a Slurm job.
//!
//! Memory is asked for before it is used. A file whose header claims more is refused before it is
//! unpacked, and text as soon as it grows past the limit. An Arrow file with LZ4 is checked after
//! each batch. A fit that is estimated to need more is refused before it starts.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::Parsed;
use crate::limits::require_size;

/// What a row or a column takes besides its numbers: its name, and its place in lists.
const PER_SIDE: u64 = 64;

/// A limit on the memory of all the reads that share it, and of the tables that they gave. Clones
/// share it. By default there is no limit.
#[derive(Debug, Clone)]
pub struct Budget {
    limit: f64,
    used: Arc<AtomicU64>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(f64::INFINITY)
    }
}

impl Budget {
    /// At most this many `bytes`.
    pub fn new(bytes: f64) -> Self {
        Self { limit: bytes, used: Arc::default() }
    }
}

/// One read's part of a budget. It goes back when this is dropped, but for what is [kept](Self::keep).
pub(crate) struct Room<'a> {
    budget: &'a Budget,
    taken: Cell<u64>,
}

impl<'a> Room<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { budget, taken: Cell::new(0) }
    }

    /// Passes when there is room for `bytes` more.
    pub(crate) fn take(&self, bytes: u64) -> Parsed<()> {
        self.take_for(bytes, "it")
    }

    /// The same for a matrix, with `stored` entries if it is sparse, and within the limits of size.
    /// `copies` of its numbers are held at once.
    pub(crate) fn matrix(
        &self,
        rows: u64,
        columns: u64,
        stored: Option<u64>,
        copies: u64,
    ) -> Parsed<()> {
        require_size(rows, columns, stored)?;
        let numbers = stored.map_or(8 * rows * columns, |count| 12 * count);
        self.take_for(
            copies * numbers + PER_SIDE * (rows + columns),
            &format!("its {rows} × {columns} matrix"),
        )
    }

    fn take_for(&self, bytes: u64, what: &str) -> Parsed<()> {
        // Far above any limit, and far below an overflow of the sum.
        let bytes = bytes.min(1 << 52);
        self.taken.set(self.taken.get() + bytes);
        let (needed, limit) =
            ((self.budget.used.fetch_add(bytes, Relaxed) + bytes) as f64, self.budget.limit);
        if needed > limit {
            return Err(format!(
                "reading {what} needs over {:.2} GB, and {:.2} GB may be used; raise --memory-gb, or save \
                 less of it, as a sparse matrix if it is mostly zeros",
                needed / 1e9,
                limit / 1e9
            ));
        }
        Ok(())
    }

    /// Leaves the memory of a finished `matrix` in the budget for good.
    pub(crate) fn keep(&self, matrix: &crate::Matrix) {
        let each = if matrix.as_sparse().is_some() { 12 } else { 8 };
        let sides = (matrix.rows() + matrix.columns()) as u64;
        let bytes = each * matrix.values().len() as u64 + PER_SIDE * sides;
        self.taken.set(self.taken.get().saturating_sub(bytes));
    }
}

impl Drop for Room<'_> {
    fn drop(&mut self) {
        self.budget.used.fetch_sub(self.taken.get(), Relaxed);
    }
}
