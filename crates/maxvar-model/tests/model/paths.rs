//! What folds and shuffles reuse, against solvers that reuse nothing.

use maxvar_io::{Matrix, Sparse, Table};
use maxvar_model::{Chance, Missing, Settings, Solver, Summary, Views};

use crate::{assert_close, at, fitted, noise, planted, settings, views};

fn agreements(summary: &Summary) -> Vec<f64> {
    summary.validation.as_ref().unwrap().path.iter().map(|point| point.agreement).collect()
}

/// MVLSA at full rank solves each fit from nothing, by SVD.
fn from_nothing(views: &Views, settings: &Settings) -> Summary {
    let mut settings = settings.clone();
    settings.solver = Solver::Mvlsa;
    settings.rank = 10_000;
    fitted(views, &settings).summary
}

/// With the entries below `least` left out, but for the planted ones.
pub fn sparsified(matrix: &Matrix, least: f64) -> Matrix {
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in 0..matrix.rows() {
        for (column, value) in matrix.row(row).filter(|(at, value)| *at < 2 || value.abs() >= least)
        {
            indices.push(column as u32);
            values.push(value);
        }
        starts.push(indices.len());
    }
    Sparse::new((matrix.rows(), matrix.columns()), starts, indices, values).into()
}

#[test]
fn the_split_from_the_solvers_gram_matrices_scores_as_a_separate_fit() {
    let views = views(planted(12_000, 60));
    for scale in [false, true] {
        let mut settings = settings(2, "ridge:mu=10");
        settings.scale = scale;
        let (found, expected) =
            (fitted(&views, &settings).summary, from_nothing(&views, &settings));
        assert_eq!((found.solver, found.agreement.chance_from), ("eigen", Chance::Split));
        assert_close(
            &found.agreement.held_out.unwrap(),
            &expected.agreement.held_out.unwrap(),
            1e-8,
        );
    }
}

#[test]
fn one_decomposition_a_fold_gives_the_scores_and_p_values_of_separate_fits() {
    for (columns, flaw) in
        [6, 25, 90].into_iter().flat_map(|columns| (0..6).map(move |flaw| (columns, flaw)))
    {
        let mut matrices = planted(60, columns);
        let first = matrices[0].clone();
        let entry = |row: usize, column: usize| match (flaw, row, column) {
            // Taking the outlier's part off a Gram matrix would cancel nearly all digits.
            (1, 7, 3) => 1e3,
            (2, _, 3) => f64::from(row == 7),
            (3 | 4, _, 4) if row.is_multiple_of(11) => f64::NAN,
            _ => at(&first, row, column) + 2.0,
        };
        matrices[0] = Matrix::from_fn(60, columns, entry);
        matrices[1] = sparsified(&matrices[1], 1.0);
        let tables = matrices.into_iter().map(|matrix| Table::new("view", matrix)).collect();
        let views =
            Views::align(tables, if flaw == 3 { Missing::Mask } else { Missing::Mean }).unwrap();
        for scale in [false, true] {
            let mut settings = settings(2, "ridge");
            settings.folds = Some(3);
            settings.permutations = 9;
            settings.scale = scale;
            settings.center = flaw != 5;
            settings.view_weights = vec![1.0, 2.0, 0.5];
            let (found, expected) =
                (fitted(&views, &settings).summary, from_nothing(&views, &settings));
            assert_close(&agreements(&found), &agreements(&expected), 1e-5);
            assert_eq!(found.p_values, expected.p_values);
        }
    }
}

#[test]
fn a_slow_weak_end_is_skipped_and_the_choice_stays() {
    let signal = noise(330, 2, 0);
    let view = |seed| {
        let own = noise(330, 300, seed);
        let entry = |row, column| at(&own, row, column) + 0.15 * at(&signal, row, column % 2);
        Matrix::from_fn(330, 300, entry)
    };
    let (views, mut settings) = (views((1..=3).map(view).collect()), settings(2, "ridge"));
    settings.folds = Some(3);
    settings.solver = Solver::Eigen;
    let whole = fitted(&views, &settings).summary;
    settings.solver = Solver::Lobpcg;
    let cut = fitted(&views, &settings).summary;
    let (tried, all) = (agreements(&cut), agreements(&whole));
    assert_close(&tried, &all[..tried.len()], 2e-3);

    let (cut, whole) = (cut.validation.unwrap(), whole.validation.unwrap());
    assert!(whole.skipped.is_empty() && !cut.skipped.is_empty());
    assert!(cut.skipped.iter().eq(whole.path[tried.len()..].iter().map(|point| &point.weight)));
    assert_eq!(cut.chosen, whole.chosen);
}

#[test]
fn folds_and_shuffles_are_the_same_on_any_number_of_threads() {
    let (views, mut settings) = (views(planted(1500, 12)), settings(2, "l21"));
    settings.folds = Some(3);
    settings.permutations = 5;
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| fitted(&views, &settings).summary)
    });
    assert_close(&agreements(&one), &agreements(&three), 1e-9);
    assert_eq!(one.p_values, three.p_values);
}

/// `altmaxvar` works on the views themselves, from the same pilot.
#[test]
fn tall_views_under_a_relative_weight_get_the_fit_that_altmaxvar_finds() {
    let (views, mut settings) = (views(planted(2500, 12)), settings(2, "l21:mu=5%"));
    settings.tolerance = Some(1e-12);
    let found = fitted(&views, &settings);
    settings.solver = Solver::AltMaxVar;
    let expected = fitted(&views, &settings);
    assert_eq!(found.summary.views[0].regularizer, expected.summary.views[0].regularizer);
    assert_close(&[found.summary.cost], &[expected.summary.cost], 1e-9);
    assert_close(found.shared.values(), expected.shared.values(), 1e-5);
}

#[test]
fn a_dense_table_of_mostly_zeros_gets_the_fit_of_the_dense_svd() {
    let thin = |matrix: &Matrix| {
        let entry =
            |row, column| Some(at(matrix, row, column)).filter(|x| x.abs() > 2.0).unwrap_or(0.0);
        Matrix::from_fn(100, 1000, entry)
    };
    let views = views(planted(100, 1000).iter().map(thin).collect());
    let found = fitted(&views, &settings(2, "ridge:mu=50")).summary.cost;
    let [dense, _] = views.split([&Vec::from_iter(0..100), &[]], true, false).unwrap();
    let ridge = maxvar::regularizers::parse("ridge:mu=50").unwrap();
    let problem = maxvar::Problem::new(&dense, 2).unwrap().regularize_all(ridge);
    assert_close(&[found], &[maxvar::Mvlsa::new(100).solve(&problem).unwrap().cost], 1e-10);
}
