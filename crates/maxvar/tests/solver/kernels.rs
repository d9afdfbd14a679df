use maxvar::{Block, View};
use proptest::prelude::*;

use crate::fixtures::*;

fn naive_error(left: &Block, right: &Block, product: &Block) -> f64 {
    let (left, right) = (left.as_faer(), right.as_faer());
    let naive = Block::from_fn(left.nrows(), right.ncols(), |r, c| {
        (0..left.ncols()).map(|j| left[(r, j)] * right[(j, c)]).sum()
    });
    (naive.as_faer() - product.as_faer()).norm_max()
}

fn check_products(rows: usize, columns: usize, width: usize, density: f64, seed: u64) {
    let matrix = random(rows, columns, density, seed);
    let transposed = Block::from_faer(matrix.as_faer().transpose());
    let (weights, scores) =
        (random(columns, width, 1.0, seed ^ 1), random(rows, width, 1.0, seed ^ 2));
    let by_columns = View::sparse(triplets(&matrix).to_csc::<u32>()).unwrap();
    assert_eq!(by_columns.to_sparse().unwrap().to_dense().as_slice(), Some(matrix.as_slice()));
    for view in [sparse(&matrix), by_columns, dense(&matrix)] {
        assert!(naive_error(&matrix, &weights, &view.project(&weights).unwrap()) < 1e-11);
        assert!(naive_error(&transposed, &scores, &view.correlate(&scores).unwrap()) < 1e-11);
    }
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn products_equal_naive_ones(rows in 1..70usize, columns in 1..70usize, width in 1..140usize, density in 0.0..1.0, seed: u64) {
        check_products(rows, columns, width, density, seed);
    }
}

#[test]
fn products_whose_input_is_taken_in_bands_equal_naive_ones() {
    check_products(6, 20_000, 100, 0.01, 5);
}

#[test]
fn products_that_are_split_across_threads_equal_naive_ones() {
    on_threads(3, || check_products(2500, 700, 21, 0.1, 5));
}

/// Small integers make every sum exact.
#[test]
fn products_whose_input_is_taken_in_slices_equal_naive_ones() {
    let column = |row: usize, at: usize| at * 3 + row % 3;
    let mut matrix = maxvar::sprs::TriMat::new((40, 30_000));
    for (row, at) in (0..40).flat_map(|row| (0..10_000).map(move |at| (row, at))) {
        matrix.add_triplet(row, column(row, at), ((row + at) % 5) as f64);
    }
    let weight = |row: usize, column: usize| ((row * 7 + column * 13) % 11) as f64;
    let naive = Block::from_fn(40, 21, |row, c| {
        (0..10_000).map(|at| ((row + at) % 5) as f64 * weight(column(row, at), c)).sum()
    });
    let view = View::sparse(matrix.to_csr::<usize>()).unwrap();
    assert_eq!(view.project(&Block::from_fn(30_000, 21, weight)).unwrap(), naive);
}

#[test]
fn a_block_takes_and_gives_back_a_vector_of_its_entries() {
    let entries = Vec::from_iter((0..21).map(f64::from));
    let taken = Block::from_vec(3, 7, entries.clone()).unwrap();
    assert_eq!(taken.row(1), &entries[7..14]);
    assert_eq!(Block::from_slice(3, 7, &entries).unwrap().into_vec(), entries);
    assert!(Block::from_vec(4, 7, entries).is_err());
}

#[test]
fn weighted_energies_and_kept_columns_are_those_of_the_dense_matrix() {
    let (matrix, weights) = (random(30, 8, 0.3, 1), random(30, 1, 1.0, 2));
    let weights = Vec::from_iter(weights.as_slice().iter().map(|weight| weight.abs()));
    let mask = Vec::from_iter((0..30).map(|row| row % 7 != 0));
    for view in [dense(&matrix), sparse(&matrix), sparse(&matrix).masked(&mask).unwrap().centered()]
    {
        let (whole, kept) = (view.to_dense(), view.keeping(&[5, 2]).to_dense());
        for (column, found) in view.weighted_energies(&weights).unwrap().into_iter().enumerate() {
            let terms =
                whole.iter_rows().zip(&weights).map(|(row, weight)| weight * row[column].powi(2));
            assert!((found - terms.sum::<f64>()).abs() < 1e-12);
            let factor = f64::from([5, 2].contains(&column));
            assert!((0..30).all(|row| kept.row(row)[column] == factor * whole.row(row)[column]));
        }
    }
}
