//! Structure on `G`.

use maxvar::faer::linalg::solvers::Solve;
use maxvar::faer::{Mat, Side as Triangle};
use maxvar::g_steps::{self, GStep, Spec, polar};
use maxvar::solvers::{self, Task};
use maxvar::{Accelerated, Auto, Block, Error, Problem, Progress, Result, View};

use crate::fixtures::*;
use crate::structured::ring;

fn under<'a>(views: &'a [View], components: usize, regularizer: &str, step: &str) -> Problem<'a> {
    let step = step.parse::<Spec>().unwrap().build(views).unwrap();
    problem(views, components, regularizer).with_g_step(step).unwrap()
}

#[test]
fn a_graph_under_a_ridge_is_the_eigenproblem_of_its_paper() {
    // Small views take their SVDs, and larger ones their Gram matrices, tall or wide.
    for (rows, widths, solvers) in [
        (
            25,
            [7, 5],
            &[
                "eigen",
                "auto",
                "accelerated:tolerance=1e-8",
                "altmaxvar:tolerance=1e-15,gamma=0.7,max_iterations=100000",
            ][..],
        ),
        (400, [200, 450], &["eigen", "auto"]),
    ] {
        let matrices = [random(rows, widths[0], 0.4, 1), random(rows, widths[1], 1.0, 2)];
        let (views, (graph, laplacian)) = ([sparse(&matrices[0]), dense(&matrices[1])], ring(rows));
        let mut sum = -0.1 * laplacian;
        for (x, weight) in matrices.iter().map(Block::as_faer).zip([0.5, 1.5]) {
            let loaded = x.transpose() * x + 2.0 * Mat::<f64>::identity(x.ncols(), x.ncols());
            sum += weight * x * loaded.partial_piv_lu().solve(x.transpose());
        }
        let top: f64 =
            sum.self_adjoint_eigenvalues(Triangle::Lower).unwrap().iter().rev().take(3).sum();
        let spec: Spec = "graph:mu=0.1,edges=f".parse().unwrap();
        let step = spec.bind(|_, _| Ok::<_, Error>(graph.clone())).unwrap().build(&views).unwrap();
        let problem =
            problem(&views, 3, "ridge:mu=2").with_g_step(step).unwrap().weigh(&[1.0, 3.0]).unwrap();
        for solver in solvers {
            let fit = solvers::parse(solver).unwrap().solve(Task::new(&problem)).unwrap();
            assert!((fit.cost - (6.0 - top) / 2.0).abs() < 1e-9, "{solver}: {}", fit.cost);
            assert!(orthonormality_error(&fit.point.shared) < 1e-10);
            assert!(problem.kkt_residual(&fit.point).unwrap() < 1e-5, "{solver}");
        }
    }
}

#[test]
fn nearest_neighbours_are_those_of_a_search_through_all_pairs() {
    let (matrices, views) = mixed(300, 5);
    let views: Vec<View> = views.into_iter().map(View::centered).collect();
    let distance = |a: usize, b: usize| -> f64 {
        let each = matrices.iter().zip(&views).map(|(x, view)| {
            (x.as_faer().row(a) - x.as_faer().row(b)).squared_norm_l2()
                / view.to_dense().squared_norm()
        });
        each.sum()
    };
    let mut linked = vec![[false; 300]; 300];
    let nearest = |row: usize| {
        let mut others: Vec<(f64, usize)> = (0..300)
            .filter(|&other| other != row)
            .map(|other| (distance(row, other), other))
            .collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others.into_iter().take(4).map(move |(_, other)| (row, other))
    };
    for (row, other) in (0..300).flat_map(nearest) {
        linked[row][other] = true;
        linked[other][row] = true;
    }
    let (shared, degree) =
        (random(300, 1, 1.0, 6), |row: usize| linked[row].iter().filter(|&&is| is).count() as f64);
    let pairs = (0..300).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|&(a, b)| linked[a][b]);
    let expected: f64 = pairs
        .map(|(a, b)| {
            (shared.row(a)[0] - shared.row(b)[0]).powi(2) / (degree(a) * degree(b)).sqrt()
        })
        .sum();
    let step = "graph:mu=2,edges=@nearest-4".parse::<Spec>().unwrap().build(&views).unwrap();
    assert!((step.value(&shared) - expected).abs() < 1e-10);
}

/// Two centred views of `signal(row)`, which has this `width`, with a little noise.
fn carrying(rows: usize, width: usize, signal: impl Fn(usize, usize) -> f64) -> Vec<View> {
    let signal = Mat::from_fn(rows, width, signal);
    let view = |seed| {
        let sum = &signal * random(width, 8, 1.0, seed).as_faer()
            + 0.1 * random(rows, 8, 1.0, seed + 9).as_faer();
        dense(&Block::from_faer(sum.as_ref())).centered()
    };
    vec![view(1), view(2)]
}

#[test]
fn a_non_negative_g_names_the_planted_clusters() {
    let class = |row: usize| [0, 1, 2, 3, 3][row % 5];
    let views = carrying(100, 4, |row, at| f64::from(class(row) == at));
    for regularizer in ["ridge:mu=1", "l21:mu=0.05"] {
        let fit = Auto::new().solve(&under(&views, 4, regularizer, "nonneg"), None).unwrap();
        assert!(orthonormality_error(&fit.point.shared) < 1e-12);
        let cluster = |row: usize| {
            assert_eq!(fit.point.shared.row(row).iter().filter(|&&entry| entry != 0.0).count(), 1);
            fit.point.shared.row(row).iter().position(|&entry| entry > 0.0).unwrap()
        };
        for (a, b) in (0..100).flat_map(|a| (0..a).map(move |b| (a, b))) {
            assert_eq!(cluster(a) == cluster(b), class(a) == class(b), "{regularizer}");
        }
    }
}

#[test]
fn a_sparse_g_finds_the_entities_that_carry_the_signal() {
    let views = carrying(100, 1, |row, _| if row % 5 == 0 { [2.0, -2.0][row % 2] } else { 0.0 });
    let fit = Auto::new().solve(&under(&views, 1, "ridge:mu=1", "sparse:share=0.2"), None).unwrap();
    assert!((0..100).all(|row| (fit.point.shared.row(row)[0] != 0.0) == (row % 5 == 0)));
}

#[test]
fn every_registered_step_conforms_and_the_accelerated_cost_never_rises() {
    let (_, views) = mixed(40, 1);
    for entry in g_steps::registered().into_iter().filter(|entry| entry.name() != "faulty") {
        for finding in g_steps::check(&entry.example.parse().unwrap()) {
            assert_eq!(finding.failure, None, "{}: {}", entry.name(), finding.property);
        }
        let (problem, mut costs) = (under(&views, 3, "l21:mu=0.2", entry.example), Vec::new());
        let mut watch = |at: Progress<'_>| {
            assert!((problem.cost(at.point).unwrap() - at.cost).abs() < 1e-10, "{}", entry.name());
            costs.push(at.cost);
        };
        let fit = Accelerated::new().solve_observed(&problem, None, &mut watch).unwrap();
        assert_eq!(fit.status, maxvar::Status::Converged, "{}", entry.name());
        assert!(costs.windows(2).all(|pair| pair[1] <= pair[0] + 1e-12), "{}", entry.name());
    }
}

maxvar::register_g_step!(Faulty, "faulty:fault=0", "the paper's step, or a mistake");

#[derive(Debug, serde::Deserialize)]
struct Faulty {
    fault: f64,
}

impl GStep for Faulty {
    fn value(&self, shared: &Block) -> f64 {
        if self.fault == 2.0 { shared.row(0)[0].powi(2) } else { 0.0 }
    }

    fn step(&self, target: &Block, shared: &mut Block) -> Result<()> {
        *shared = polar(target)?;
        if self.fault == 1.0 {
            shared.as_mut_slice().iter_mut().for_each(|entry| *entry *= 1.001);
        }
        Ok(())
    }
}

#[test]
fn the_harness_catches_a_step_that_is_not_orthonormal_or_ignores_its_term() {
    let first_failure = |spec: &str| {
        let findings = g_steps::check(&spec.parse().unwrap());
        findings
            .into_iter()
            .find(|finding| finding.failure.is_some())
            .map(|finding| finding.property)
    };
    assert_eq!(first_failure("faulty:fault=0"), None);
    assert_eq!(first_failure("faulty:fault=1"), Some("the step keeps G'G = I"));
    assert_eq!(first_failure("faulty:fault=2"), Some("the step never raises the cost"));
}

#[test]
fn solvers_that_would_ignore_the_step_refuse_it_and_so_do_masks() {
    let (_, views) = mixed(40, 1);
    let problem = under(&views, 2, "ridge:mu=1", "nonneg");
    for solver in ["eigen", "lobpcg", "mvlsa:rank=3", "cg-qr", "pca"] {
        let message =
            solvers::parse(solver).unwrap().solve(Task::new(&problem)).unwrap_err().to_string();
        assert!(message.contains("cannot take this step on G"), "{solver}: {message}");
    }
    let other = under(&views, 2, "none", "graph:mu=1,edges=@example").g_step().unwrap().clone();
    let (_, fewer) = mixed(30, 1);
    let refusal = Problem::new(&fewer, 2).unwrap().with_g_step(other).unwrap_err();
    assert!(refusal.to_string().contains("found 40 entities"));
    let present: Vec<bool> = (0..40).map(|row| row > 0).collect();
    let masked = [views[0].clone().masked(&present).unwrap(), views[1].clone()];
    let refusal = Problem::new(&masked, 2).unwrap().with_g_step(problem.g_step().unwrap().clone());
    assert!(refusal.unwrap_err().to_string().contains("every entity in every view"));
}
