//! The transpose of a sparse matrix, in bands of columns.
//!
//! A band writes to few enough places at once for them to stay in cache, and to a part of the
//! result that no other band does.

use std::ops::Range;

use rayon::prelude::*;

use super::gather::prefetch;
use super::{Csr, prefer_huge_pages};

/// The columns in a band.
const BAND: usize = 1024;

/// The fewest entries per row and band that pay for another visit to each row.
const BAND_ENTRIES: usize = 16;

/// How many rows ahead their entries in the band are prefetched.
const LOOKAHEAD: usize = 4;

impl Csr {
    pub(crate) fn transpose(&self) -> Self {
        let (columns, count) = (self.columns(), self.values().len());
        let mut starts = vec![0; columns + 1];
        for &index in self.indices() {
            starts[index as usize + 1] += 1;
        }
        for column in 0..columns {
            starts[column + 1] += starts[column];
        }
        let (mut indices, mut values) = (vec![0; count], vec![0.0; count]);
        prefer_huge_pages(&mut indices);
        prefer_huge_pages(&mut values);

        let affordable = count / (BAND_ENTRIES * self.rows()).max(1);
        let bands = columns.div_ceil(BAND).min(affordable).max(1);
        let (mut other_indices, mut other_values) = (&mut indices[..], &mut values[..]);
        let mut parts = Vec::new();
        for band in 0..bands {
            let band = columns * band / bands..columns * (band + 1) / bands;
            let length = starts[band.end] - starts[band.start];
            let (own_indices, own_values);
            (own_indices, other_indices) = other_indices.split_at_mut(length);
            (own_values, other_values) = other_values.split_at_mut(length);
            parts.push((band, own_indices, own_values));
        }
        let each = bands.div_ceil(rayon::current_num_threads());
        parts.par_chunks_mut(each).for_each(|parts| {
            let first = parts[0].0.start;
            let find = |bounds: &[usize]| {
                let columns = &self.indices()[bounds[0]..bounds[1]];
                bounds[0] + columns.partition_point(|&column| (column as usize) < first)
            };
            let mut cursors: Vec<usize> = self.starts().windows(2).map(find).collect();
            for (band, indices, values) in parts {
                self.transpose_band(band.clone(), &starts, &mut cursors, indices, values);
            }
        });
        Self::new(self.rows(), starts, indices, values)
    }

    /// Fills the part of the transpose that a `band` of columns becomes. Each row's cursor moves
    /// from its first entry in the band to its first beyond.
    fn transpose_band(
        &self,
        band: Range<usize>,
        starts: &[usize],
        cursors: &mut [usize],
        indices: &mut [u32],
        values: &mut [f64],
    ) {
        let mut next: Vec<usize> =
            starts[band.clone()].iter().map(|start| start - starts[band.start]).collect();
        let (own_indices, own_values) = (self.indices(), self.values());
        for (row, &end) in self.starts()[1..].iter().enumerate() {
            if let Some(&ahead) = cursors.get(row + LOOKAHEAD) {
                for at in (ahead..).step_by(8).take(4) {
                    prefetch(own_indices.as_ptr().wrapping_add(at));
                    prefetch(own_values.as_ptr().wrapping_add(at));
                }
            }
            let mut at = cursors[row];
            while at < end
                && let Some(place) = next.get_mut(own_indices[at] as usize - band.start)
            {
                indices[*place] = row as u32;
                values[*place] = own_values[at];
                *place += 1;
                at += 1;
            }
            cursors[row] = at;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_changes_places_in_one_band_or_several() {
        for columns in [7, 3 * BAND + 5] {
            let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
            for row in 0..9 {
                for column in (row..columns).step_by(row + 2).filter(|_| row != 4) {
                    indices.push(column as u32);
                    values.push((10 * column + row) as f64);
                }
                starts.push(indices.len());
            }
            let matrix = Csr::new(columns, starts, indices, values);
            let transposed = matrix.transpose();
            assert_eq!(transposed.values().len(), matrix.values().len());
            for column in 0..columns {
                assert!(transposed.row(column).all(|(row, x)| x == (10 * column + row) as f64));
            }
        }
    }
}
