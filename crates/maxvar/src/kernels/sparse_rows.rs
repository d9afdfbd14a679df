//! A block that is zero in most rows, and stores only the others.

use super::{Csr, dot};
use crate::Block;

pub(crate) struct SparseRows {
    width: usize,
    /// For each row of the whole block, its place among the stored ones from 1, or 0.
    places: Vec<u32>,
    /// The stored rows, in the order in which they were first written.
    indices: Vec<usize>,
    values: Vec<f64>,
}

impl SparseRows {
    pub(crate) fn zeros(rows: usize, width: usize) -> Self {
        Self { width, places: vec![0; rows], indices: Vec::new(), values: Vec::new() }
    }

    /// The number of stored rows.
    pub(crate) fn count(&self) -> usize {
        self.indices.len()
    }

    /// The entries of the stored rows.
    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    pub(crate) fn values_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    /// The stored row at `place`, from 0.
    pub(crate) fn stored(&self, place: usize) -> &[f64] {
        &self.values[place * self.width..][..self.width]
    }

    /// Each stored row, with its index.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.indices.iter().copied().zip(self.values.chunks_exact(self.width))
    }

    pub(crate) fn squared_norm(&self) -> f64 {
        dot(&self.values, &self.values)
    }

    pub(crate) fn clear(&mut self) {
        self.indices.drain(..).for_each(|index| self.places[index] = 0);
        self.values.clear();
    }

    /// Adds `factor` times each of `rows` to the row of its index.
    pub(crate) fn add<'a>(&mut self, factor: f64, rows: impl Iterator<Item = (usize, &'a [f64])>) {
        rows.for_each(|(index, row)| self.add_row(index, factor, row));
    }

    /// Adds `matrix' * input`, reading only the rows of `matrix` that `input` stores.
    pub(crate) fn add_product(&mut self, matrix: &Csr, input: &Self) {
        for (index, row) in input.iter() {
            matrix.row(index).for_each(|(column, entry)| self.add_row(column, entry, row));
        }
    }

    /// Becomes the `rows` that `keep` accepts. `copy`, which was equal to it, stays so.
    pub(crate) fn replace(&mut self, rows: &Self, keep: impl Fn(&[f64]) -> bool, copy: &mut Block) {
        let (width, copy) = (self.width, copy.as_mut_slice());
        self.indices.iter().for_each(|index| copy[index * width..][..width].fill(0.0));
        self.clear();
        self.add(1.0, rows.iter().filter(|(_, row)| keep(row)));
        self.iter().for_each(|(index, row)| copy[index * width..][..width].copy_from_slice(row));
    }

    #[inline]
    pub(crate) fn add_row(&mut self, index: usize, factor: f64, row: &[f64]) {
        match self.places[index].checked_sub(1) {
            Some(place) => {
                let sums = &mut self.values[place as usize * self.width..][..self.width];
                sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += factor * value);
            }
            None => {
                self.indices.push(index);
                self.places[index] = self.indices.len() as u32;
                self.values.extend(row.iter().map(|value| factor * value));
            }
        }
    }
}
