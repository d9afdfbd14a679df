//! Kernels through Nyström features.

use maxvar::faer::linalg::solvers::Solve;
use maxvar::faer::{Mat, Side};

use crate::*;

fn with_kernel(components: usize, kernel: &str, landmarks: usize) -> Settings {
    let mut settings = settings(components, "ridge:mu=0.3");
    settings.kernels = vec![kernel.into()];
    settings.landmarks = landmarks;
    settings
}

fn kernel_matrix(left: &Matrix, right: &Matrix, kernel: fn(f64) -> f64) -> Mat<f64> {
    Mat::from_fn(left.rows(), right.rows(), |a, b| {
        let squares = (0..left.columns()).map(|c| (at(left, a, c) - at(right, b, c)).powi(2));
        kernel(squares.sum::<f64>().sqrt())
    })
}

/// `G` is the top eigenvectors of the sum of `K (K + μ)^-1` for the centred kernel matrices, and new
/// rows score as in kernel ridge regression on it.
#[test]
fn with_every_row_as_a_landmark_it_is_exact_kernel_gcca() {
    type Kernel = fn(f64) -> f64;
    let kernels: [(&str, Kernel); 2] =
        [("rbf:width=4", |d| (-d * d / 32.0).exp()), ("laplace:width=4", |d| (-d / 4.0).exp())];
    let (rows, identity) = (60, Mat::<f64>::identity(60, 60));
    let matrices: Vec<Matrix> = planted(rows, 5).iter().map(counts).collect();
    let (new, centring) =
        (counts(&noise(7, 5, 9)), &identity - Mat::full(rows, rows, 1.0 / rows as f64));
    for ((spec, kernel), is_sparse) in
        kernels.into_iter().flat_map(|one| [(one, false), (one, true)])
    {
        let grams: Vec<Mat<f64>> = matrices.iter().map(|x| kernel_matrix(x, x, kernel)).collect();
        let solve = |gram: &Mat<f64>, right: &Mat<f64>| {
            (&centring * gram * &centring + 0.3 * &identity).partial_piv_lu().solve(right)
        };
        let sum = grams.iter().fold(Mat::<f64>::zeros(rows, rows), |sum, gram| {
            sum + solve(gram, &(&centring * gram * &centring))
        });
        let pairs = sum.self_adjoint_eigen(Side::Lower).unwrap();

        let given = matrices.iter().map(|x| if is_sparse { sparse(x) } else { x.clone() });
        let found = fitted(&views(given.collect()), &with_kernel(3, spec, 1000));
        let shared = Mat::from_fn(rows, 3, |r, c| at(&found.shared, r, c));
        for component in 0..3 {
            let exact = rows - 1 - component;
            assert_close(
                &[3.0 * found.summary.shared_variance[component]],
                &[pairs.S()[exact]],
                1e-8,
            );
            assert_close(
                &[(shared.col(component).transpose() * pairs.U().col(exact)).abs()],
                &[1.0],
                1e-8,
            );
        }
        let less_means = kernel_matrix(&new, &matrices[1], kernel)
            - Mat::full(7, rows, 1.0 / rows as f64) * &grams[1];
        let expected = less_means * &centring * solve(&grams[1], &shared);
        let expected = Matrix::from_fn(7, 3, |r, c| expected[(r, c)]);
        for table in [new.clone(), sparse(&new)] {
            let scores = reloaded(&found).transform(1, Table::new("new", table)).unwrap();
            assert_close(scores.matrix.values(), expected.values(), 1e-7);
        }
    }
}

/// A point in the plane, and its distance from the middle beside some noise.
fn rings(rows: usize, seed: u64) -> Vec<Matrix> {
    let (plane, own) = (noise(rows, 2, seed), noise(rows, 2, seed + 1));
    let radius = |row| at(&plane, row, 0).hypot(at(&plane, row, 1));
    let other = Matrix::from_fn(rows, 2, |row, c| {
        if c == 0 { radius(row) + 0.1 * at(&own, row, 0) } else { at(&own, row, 1) }
    });
    vec![plane, other]
}

#[test]
fn the_automatic_choice_finds_what_no_linear_fit_can() {
    let (views, mut settings) = (views(rings(400, 1)), Settings::new(1));
    settings.auto = true;
    let held_out = |fitted: &Fitted| {
        let (model, new) = (reloaded(fitted), rings(300, 5));
        let scores = |view: usize| {
            model.transform(view, Table::new("new", new[view].clone())).unwrap().matrix
        };
        correlation(scores(0).values(), scores(1).values())
    };
    assert!(held_out(&fitted(&views, &settings)) < 0.2);
    settings.kernels = vec!["rbf".into(), "none".into()];
    settings.landmarks = 60;
    let found = fitted(&views, &settings);
    assert!(held_out(&found) > 0.95 && found.summary.agreement.beats_chance);
    assert!(found.summary.remarks().iter().any(|remark| remark.contains("median distance")));
    let rows = |matrices: &[Matrix]| Vec::from_iter(matrices.iter().map(Matrix::rows));
    assert_eq!((rows(found.model.weights()), rows(&found.loadings)), (vec![60, 2], vec![2, 2]));
    assert_eq!(found.summary.format_version, 3);

    let new = rings(300, 5);
    let predicted =
        reloaded(&found).predict(1, vec![(0, Table::new("new", new[0].clone()))]).unwrap();
    assert!(correlation(&column(&predicted.matrix, 0), &column(&new[1], 0)) > 0.95);
}

#[test]
fn the_default_width_is_the_median_distance_whatever_the_offset() {
    let line = |shift: f64| Matrix::from_fn(4, 1, |row, _| shift + [0.0, 1.0, 3.0, 7.0][row]);
    let found = fitted(&views(vec![line(0.0), line(1e9)]), &with_kernel(1, "rbf", 9));
    // The distances are 1, 2, 3, 4, 6 and 7, and the upper of the middle two counts.
    assert!(found.summary.views.iter().all(|view| view.kernel.as_deref() == Some("rbf:width=4")));
    assert_close(found.model.weights()[0].values(), found.model.weights()[1].values(), 1e-6);
}

#[test]
fn absent_rows_are_no_landmarks_and_noise_is_not_taken_for_signal() {
    let named = |seed, first: usize| {
        let mut table = Table::new("view", noise(80, 3, seed));
        table.row_names = Some((first..first + 80).map(|row| format!("r{row}")).collect());
        table
    };
    let views = Views::align(vec![named(1, 0), named(2, 10)], Missing::Error).unwrap();
    let found = fitted(&views, &with_kernel(2, "rbf", 500));
    assert!(found.summary.views.iter().all(|view| view.landmarks == Some(80)));
    assert!(warns(&found, "no better than chance"), "{:?}", found.summary.warnings);
}

#[test]
fn what_does_not_go_with_a_kernel_is_refused() {
    type Change = fn(&mut Settings);
    let cases: [(Change, &str); 6] = [
        (|settings| settings.bootstrap = 9, "leave out --bootstrap"),
        (
            |settings| settings.regularizers = vec!["group:mu=1,groups=f".into()],
            "a weight for each landmark",
        ),
        (|settings| settings.kernels = vec!["rfb".into()], "one of laplace, rbf"),
        (|settings| settings.kernels = vec!["rbf:width=-1".into()], "one number above 0"),
        (|settings| settings.kernels = vec!["rbf".into(); 2], "3 views and 2 kernels"),
        (|settings| settings.landmarks = 0, "--landmarks must be 2 or more"),
    ];
    for (change, expected) in cases {
        let mut settings = with_kernel(1, "rbf", 10);
        change(&mut settings);
        let message = fit(&views(planted(30, 3)), &settings).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

/// Its landmarks are (0, 2) and (3, 3), and its width is 2.
#[test]
fn a_version_3_model_gives_the_score_worked_out_by_hand() {
    let model = Model::load(&fixture("version-3")).unwrap();
    let scores = model.transform(0, parse("x,y\n1,2\n")).unwrap();
    let expected = ((-1.0_f64 / 8.0).exp() - 0.6070742212729534) * 0.507797404855061
        + ((-5.0_f64 / 8.0).exp() - 0.39720392415656214) * 0.07543512721825818;
    assert_close(scores.matrix.values(), &[expected], 1e-12);
}
