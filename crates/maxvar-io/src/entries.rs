//! A sparse matrix from its entries as a file lists them, in as little memory as their order allows.

use crate::budget::Room;
use crate::error::{Parsed, damaged};
use crate::limits::require_size;
use crate::{Matrix, Sparse};

/// `(row, column, value)`, counted from 0, in any order. Entries at the same place add up.
#[derive(Default)]
pub(crate) struct Entries {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    pub values: Vec<f64>,
}

/// A row or a column. One that does not fit is beyond every allowed size, and stays so.
pub(crate) fn narrow(index: u64) -> u32 {
    index.try_into().unwrap_or(u32::MAX)
}

impl Entries {
    pub(crate) fn push(&mut self, row: u64, column: u64, value: f64) {
        self.rows.push(narrow(row));
        self.columns.push(narrow(column));
        self.values.push(value);
    }

    pub(crate) fn into_matrix(self, shape: (u64, u64), room: &Room<'_>) -> Parsed<Matrix> {
        let Self { rows, mut columns, mut values } = self;
        if rows.len() != values.len() || columns.len() != values.len() {
            return Err(disagreement());
        }
        // The entries are there already, and sorting them may copy them.
        room.matrix(shape.0, shape.1, Some(values.len() as u64), u64::from(!rows.is_sorted()))?;
        require_within(&rows, shape.0, shape)?;
        let mut starts = vec![0; shape.0 as usize + 1];
        rows.iter().for_each(|&row| starts[row as usize + 1] += 1);
        for row in 1..starts.len() {
            starts[row] += starts[row - 1];
        }
        if !rows.is_sorted() {
            columns = by_rows(columns, &rows, &starts);
            values = by_rows(values, &rows, &starts);
        }
        drop(rows);
        sorted(shape, starts, columns, values)
    }
}

/// From compressed rows, whose entries may be in any order.
pub(crate) fn compressed(
    shape: (u64, u64),
    starts: &[u64],
    mut columns: Vec<u32>,
    mut values: Vec<f64>,
) -> Parsed<Matrix> {
    let count = starts.last().map_or(0, |&count| count as usize);
    require_size(shape.0, shape.1, Some(count as u64))?;
    if starts.len() as u64 != shape.0 + 1
        || starts[0] != 0
        || !starts.is_sorted()
        || count > columns.len().min(values.len())
    {
        return Err(disagreement());
    }
    columns.truncate(count);
    values.truncate(count);
    sorted(shape, starts.iter().map(|&start| start as usize).collect(), columns, values)
}

/// `items` grouped by their `rows`, each of which begins at its start.
fn by_rows<T: Copy + Default>(items: Vec<T>, rows: &[u32], starts: &[usize]) -> Vec<T> {
    let (mut grouped, mut next) = (vec![T::default(); items.len()], starts.to_vec());
    for (item, &row) in items.into_iter().zip(rows) {
        grouped[next[row as usize]] = item;
        next[row as usize] += 1;
    }
    grouped
}

/// Sorts each row in place, and adds up its entries at the same column.
fn sorted(
    shape: (u64, u64),
    mut starts: Vec<usize>,
    mut columns: Vec<u32>,
    mut values: Vec<f64>,
) -> Parsed<Matrix> {
    require_within(&columns, shape.1, shape)?;
    let (mut pairs, mut begin) = (Vec::new(), 0);
    for row in 1..starts.len() {
        let (listed, mut end) = (begin..starts[row], starts[row - 1]);
        begin = listed.end;
        if end == listed.start && columns[listed.clone()].is_sorted_by(|left, right| left < right) {
            continue;
        }
        pairs.clear();
        pairs.extend(listed.map(|at| (columns[at], values[at])));
        pairs.sort_by_key(|(column, _)| *column);
        for same in pairs.chunk_by(|(left, _), (right, _)| left == right) {
            columns[end] = same[0].0;
            values[end] = same.iter().map(|(_, value)| value).sum();
            end += 1;
        }
        starts[row] = end;
    }
    let count = starts[starts.len() - 1];
    columns.truncate(count);
    values.truncate(count);
    Ok(Sparse::new((shape.0 as usize, shape.1 as usize), starts, columns, values).into())
}

fn require_within(indices: &[u32], limit: u64, (rows, columns): (u64, u64)) -> Parsed<()> {
    if indices.iter().copied().max().is_some_and(|index| u64::from(index) >= limit) {
        return Err(damaged(format!("an entry lies outside its {rows} × {columns}")));
    }
    Ok(())
}

fn disagreement() -> String {
    damaged("the parts of a sparse matrix disagree")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_in_any_order_add_up_as_in_a_dense_matrix() {
        for stride in [0, 1, 5, 11] {
            let (mut entries, mut dense) = (Entries::default(), [[0.0; 7]; 6]);
            for at in 0..50 {
                let (row, column) = ((at / 10 + stride * at) % 6, at * at % 7);
                entries.push(row as u64, column as u64, at as f64);
                dense[row][column] += at as f64;
            }
            let matrix = entries.into_matrix((6, 7), &Room::new(&Default::default())).unwrap();
            let mut found = [[0.0; 7]; 6];
            (0..6).for_each(|row| matrix.row(row).for_each(|(at, value)| found[row][at] = value));
            assert_eq!(found, dense);
        }
    }
}
