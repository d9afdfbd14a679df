//! A matrix has at most 1,000,000,000 rows or columns and 10,000,000,000 stored entries, none above
//! 1e60. Past 16,777,216 rows or columns, a sparse one needs an entry for every 100 of them. A file
//! that claims more is refused before any memory is set aside.

use crate::error::Parsed;

const MAX_SIDE: u64 = 1_000_000_000;
const MAX_ENTRIES: u64 = 10_000_000_000;

/// Whole numbers from here on do not all fit a double.
pub(crate) const EXACT: f64 = 9_007_199_254_740_992.0;

/// The longest side that a sparse matrix may have however few its entries. Each row takes memory.
const FREE_SIDE: u64 = 1 << 24;

/// Passes when a matrix of this size, with `stored` entries if it is sparse, is within the limits.
/// Otherwise the error says which it exceeds, in words that follow the name of its source.
pub fn require_size(rows: u64, columns: u64, stored: Option<u64>) -> Parsed<()> {
    let (side, size) = (rows.max(columns), format!("{rows} × {columns}"));
    let entries = stored.unwrap_or(rows.saturating_mul(columns));
    if rows == 0 || columns == 0 {
        Err(format!("the matrix is empty ({size}); give one with a row per entity"))
    } else if side > MAX_SIDE || entries > MAX_ENTRIES {
        Err(format!(
            "it claims to be {size} with {entries} entries; the limits are 1,000,000,000 rows or \
             columns and 10,000,000,000 entries"
        ))
    } else if side > FREE_SIDE.max(entries.saturating_mul(100)) {
        Err(format!(
            "it claims to be {size} with only {entries} entries; past 16,777,216 rows or columns \
             the limit is 100 for each entry, so number them without gaps"
        ))
    } else {
        Ok(())
    }
}
