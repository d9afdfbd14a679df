//! Parallel passes over the rows of a block.
//!
//! Rows are halved by work, never by thread count, and sums are added up the same tree, so a pass
//! gives the same bits on any number of threads.

use crate::Block;

/// Multiply-adds below which a task is not worth handing to another thread.
const GRAIN: usize = 1 << 18;

/// Entries in a tile: few enough that all stages of a fused pass find it in cache.
const TILE: usize = 1 << 12;

/// A tile with more columns has this many rows, since a general product of fewer is mostly packing.
const WIDE: usize = 64;
const WIDE_ROWS: usize = 256;

/// Sums that a pass takes over its tiles: an array, or a vector if their number is not fixed.
pub(crate) trait Total: Send {
    fn zero() -> Self;
    fn plus(self, other: Self) -> Self;
}

impl<const N: usize> Total for [f64; N] {
    fn zero() -> Self {
        [0.0; N]
    }

    fn plus(self, other: Self) -> Self {
        std::array::from_fn(|at| self[at] + other[at])
    }
}

impl Total for Vec<f64> {
    fn zero() -> Self {
        Self::new()
    }

    fn plus(self, mut other: Self) -> Self {
        other.iter_mut().zip(self).for_each(|(sum, term)| *sum += term);
        other
    }
}

/// Calls `visit(first_row, tile)` on runs of whole rows, and adds up what it returns.
pub(crate) fn for_tiles<T: Total>(
    out: &mut Block,
    visit: impl Fn(usize, &mut [f64]) -> T + Sync,
) -> T {
    for_uneven_tiles(out, |row| 4 * row, visit)
}

/// [`for_tiles`], where the rows before `row` cost `work_before(row)` multiply-adds per column.
pub(crate) fn for_uneven_tiles<T: Total>(
    out: &mut Block,
    work_before: impl Fn(usize) -> usize + Sync,
    visit: impl Fn(usize, &mut [f64]) -> T + Sync,
) -> T {
    match out.columns() {
        0 => T::zero(),
        columns => split(0, out.as_mut_slice(), columns, &work_before, &visit),
    }
}

type Visit<'a, T> = dyn Fn(usize, &mut [f64]) -> T + Sync + 'a;

fn split<T: Total>(
    first: usize,
    out: &mut [f64],
    columns: usize,
    work_before: &(dyn Fn(usize) -> usize + Sync),
    visit: &Visit<'_, T>,
) -> T {
    let end = first + out.len() / columns;
    let work = work_before(end) - work_before(first);
    if end - first <= 32 || work * columns <= GRAIN {
        let tile_rows = if columns > WIDE { WIDE_ROWS } else { TILE / columns };
        let tiles = out.chunks_mut(tile_rows * columns).enumerate();
        return tiles
            .map(|(at, tile)| visit(first + at * tile_rows, tile))
            .fold(T::zero(), T::plus);
    }
    let half = work_before(first) + work / 2;
    let (mut low, mut high) = (first + 1, end - 1);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if work_before(middle) < half { (middle + 1, high) } else { (low, middle) };
    }
    let (top, bottom) = out.split_at_mut((low - first) * columns);
    let (top, bottom) = rayon::join(
        || split(first, top, columns, work_before, visit),
        || split(low, bottom, columns, work_before, visit),
    );
    top.plus(bottom)
}

/// Runs `job` on a pool thread. Passes started there need no hand-over, which would allocate.
pub(crate) fn in_pool<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    rayon::scope(|_| job())
}
