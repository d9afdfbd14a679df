//! The sparse kernel beside a loop that moves the same memory and multiplies nothing.
//!
//! To be a limit, the loop gets the kernel's means: it prefetches, and may take the input in bands
//! or in slices of a cache line, which are cut beforehand.

use anyhow::{Context, Result};
use maxvar::Block;
use maxvar::sprs::CsMatI;
use rayon::prelude::*;

use super::product::ours;
use crate::data::{filler, largest_view};
use crate::timing::{Race, fastest, mean_of, timed};

type Matrix = CsMatI<f64, u32, usize>;

/// The entries in a cache line.
const LINE: usize = 8;

/// How many non-zeros ahead the input's rows are prefetched, and the matrix.
const AHEAD: (usize, usize) = (24, 256);

pub fn run() -> Result<()> {
    let view = largest_view()?;
    let matrix = view.to_sparse().context("the view is dense")?;
    let cuts = [1, 2, 4, 8].map(|count| bands(&matrix, count));
    for (width, touch_rows) in
        [(10, touch::<10> as fn(&_, &_, &mut _)), (50, touch::<50>), (100, touch::<100>)]
    {
        let weights = &filler(view.columns(), width);
        let mut race = Race::default();
        race.enter("maxvar", mean_of(3, ours(&view, weights)));
        for bands in &cuts {
            let mut out = Block::zeros(view.rows(), width);
            race.enter(
                format!("the reads alone, bands: {}", bands.len()),
                mean_of(3, move || {
                    let out = std::hint::black_box(&mut out);
                    let pass = || {
                        bands.iter().for_each(|band| touch_rows(band, weights, out));
                        Ok(())
                    };
                    Ok(timed(pass)?.1)
                }),
            );
        }
        let slices = vec![filler(view.columns(), LINE); width.div_ceil(LINE)];
        let (matrix, mut outs) = (&matrix, vec![Block::zeros(view.rows(), LINE); slices.len()]);
        race.enter(
            "the reads alone, in slices",
            mean_of(3, move || {
                let pass = || {
                    let pairs = slices.iter().zip(std::hint::black_box(&mut outs));
                    pairs.for_each(|(slice, out)| touch::<LINE>(matrix, slice, out));
                    Ok(())
                };
                Ok(timed(pass)?.1)
            }),
        );
        let times = race.run(7)?;
        println!(
            "  => K = {width}: {:.2} times the time of the reads",
            times[0] / fastest(&times[1..])
        );
    }
    Ok(())
}

/// Matrices that add up to `matrix`, each with the entries of one band of its columns.
fn bands(matrix: &Matrix, count: usize) -> Vec<Matrix> {
    let band = |band| {
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for row in matrix.outer_iterator() {
            for (column, &value) in
                row.iter().filter(|entry| entry.0 * count / matrix.cols() == band)
            {
                indices.push(column as u32);
                values.push(value);
            }
            starts.push(indices.len());
        }
        Matrix::new(matrix.shape(), starts, indices, values)
    };
    (0..count).map(band).collect()
}

/// Reads each index and value, and a word of each cache line in the row of `input` that the index
/// names. Writes each row of `out`.
fn touch<const K: usize>(matrix: &Matrix, input: &Block, out: &mut Block) {
    let (starts, indices, values) = (matrix.proper_indptr(), matrix.indices(), matrix.data());
    let (input, prefetch) = (input.as_slice().as_chunks::<K>().0, prefetcher());
    let rows = out.as_mut_slice().as_chunks_mut::<K>().0.par_iter_mut().with_min_len(256);
    rows.enumerate().for_each(|(row, out)| {
        let (start, end, mut bits) = (starts[row], starts[row + 1], out[0].to_bits());
        for at in (start + AHEAD.1..end + AHEAD.1).step_by(LINE) {
            prefetch(values.as_ptr().wrapping_add(at));
            prefetch(indices.as_ptr().wrapping_add(at).cast());
        }
        let own = &indices[start..end];
        let ahead = indices.get(start + AHEAD.0..end + AHEAD.0).unwrap_or(own);
        for ((&index, value), &ahead) in own.iter().zip(&values[start..end]).zip(ahead) {
            if K <= 2 * LINE {
                let ahead = input.as_ptr().wrapping_add(ahead as usize).cast::<f64>();
                prefetch(ahead);
                prefetch(ahead.wrapping_add(K - 1));
            }
            let source = &input[index as usize];
            let ends = value.to_bits() ^ source[K - 1].to_bits();
            bits ^= (0..K.div_ceil(LINE)).fold(ends, |bits, at| bits ^ source[LINE * at].to_bits());
        }
        out.fill(f64::from_bits(bits));
    });
}

/// A hint to load an address, on the processors where the kernel gives one.
fn prefetcher() -> impl Fn(*const f64) + Sync {
    #[cfg(target_arch = "x86_64")]
    {
        let sse = pulp::core_arch::x86::Sse::try_new();
        move |address| {
            if let Some(sse) = sse {
                sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
            }
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    |_| {}
}
