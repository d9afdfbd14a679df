//! Regularizers with side information and smooth terms.

use std::sync::Arc;

use maxvar::faer::linalg::solvers::Solve;
use maxvar::faer::{Mat, Side as Triangle};
use maxvar::regularizers::{self, Spec};
use maxvar::side::{Edge, Graph, Groups, Side, Values};
use maxvar::{Accelerated, AltMaxVar, Block, Error, Iterate, Problem, Regularizer};

use crate::fixtures::*;

fn bound(spec: &str, side: Side) -> Spec {
    spec.parse::<Spec>().unwrap().bind(|_, _| Ok::<_, Error>(side.clone())).unwrap()
}

fn values(numbers: &[f64]) -> Side {
    Side::Values(Values::new(numbers.into()).unwrap())
}

/// A ring, and its Laplacian.
pub fn ring(nodes: usize) -> (Side, Mat<f64>) {
    let edges: Vec<Edge> = (0..nodes)
        .map(|from| Edge { from, to: (from + 1) % nodes, weight: 1.0 + (from % 3) as f64 })
        .collect();
    let mut laplacian = Mat::zeros(nodes, nodes);
    for &Edge { from, to, weight } in &edges {
        laplacian[(from, from)] += weight;
        laplacian[(to, to)] += weight;
        laplacian[(from, to)] -= weight;
        laplacian[(to, from)] -= weight;
    }
    (Side::Graph(Graph::new(nodes, edges).unwrap()), laplacian)
}

#[test]
fn values_and_proxes_match_worked_cases() {
    let pairs = || Side::Groups(Groups::new(["a", "b", "a"]));
    let shrunk = 1.0 - 2_f64.sqrt() / 5.0;
    let cases = [
        (
            "group:mu=2,groups=f",
            pairs(),
            2.0 * (5.0 * 2_f64.sqrt() + 0.5),
            [3.0 * shrunk, 0.0, -4.0 * shrunk],
        ),
        ("weighted-l21:mu=2,weights=f", values(&[2.0, 0.0, 1.0]), 20.0, [1.0, 0.5, -3.0]),
        (
            "weighted-l21:mu=2,weights=f,power=-1",
            values(&[2.0, 0.0, 1.0]),
            f64::INFINITY,
            [2.5, 0.0, -3.0],
        ),
        ("fused:mu=2,share=1", pairs(), 14.0, [2.0, 0.5, -3.0]),
        ("fused:mu=4,share=0.5", pairs(), 29.0, [1.0, 0.0, -2.0]),
        // In the order 0.5, 3, -4, the first two meet at their mean less a half.
        ("fused:mu=2,share=1,positions=f", values(&[2.0, 1.0, 3.0]), 19.0, [1.25, 1.25, -3.0]),
    ];
    for (spec, side, value, after) in cases {
        let regularizer = bound(spec, side).build().unwrap();
        let mut weights = Block::from_slice(3, 1, &[3.0, 0.5, -4.0]).unwrap();
        let found = regularizer.value(&weights);
        assert!(found == value || (found - value).abs() < 1e-12, "{spec}: {found}");
        regularizer.prox(&mut weights, 0.5);
        assert!(
            weights.as_slice().iter().zip(after).all(|(a, b)| (a - b).abs() < 1e-12),
            "{spec}: {weights:?}"
        );
    }
    let mut row = Block::from_slice(1, 3, &[3.0, 0.5, -4.0]).unwrap();
    regularizers::parse("linf1:mu=4").unwrap().prox(&mut row, 0.5);
    assert_eq!(row.as_slice(), [2.5, 0.5, -2.5]);
}

/// At the prox, the running sums of what was taken off stay within the weight, and reach it at jumps.
#[test]
fn the_fused_prox_meets_its_optimality_conditions_on_long_lines() {
    for (seed, weight) in [(1, 0.01), (2, 0.4), (3, 3.0), (4, 1e9)] {
        let input = random(500, 1, 0.7, seed);
        let mut output = input.clone();
        regularizers::parse(&format!("fused:mu={weight},share=1")).unwrap().prox(&mut output, 1.0);
        let mut sum = 0.0;
        for (at, (before, after)) in input.as_slice().iter().zip(output.as_slice()).enumerate() {
            sum += after - before;
            match output.as_slice().get(at + 1) {
                None => assert!(sum.abs() < 1e-8),
                Some(next) if (next - after).abs() > 1e-9 => {
                    assert!((sum - weight * (next - after).signum()).abs() < 1e-8)
                }
                Some(_) => assert!(sum.abs() <= weight + 1e-8),
            }
        }
    }
}

#[test]
fn a_laplacian_with_a_ridge_reaches_the_optimum_of_its_eigenproblem() {
    let (matrices, views) = mixed(25, 3);
    let (mut sum, mut each) = (Mat::<f64>::zeros(25, 25), Vec::new());
    for x in matrices.iter().map(Block::as_faer) {
        let (graph, laplacian) = ring(x.ncols());
        let loaded =
            x.transpose() * x + 0.7 * laplacian + 0.2 * Mat::<f64>::identity(x.ncols(), x.ncols());
        sum += x * loaded.partial_piv_lu().solve(x.transpose());
        each.push(bound("laplacian:mu=0.7,edges=f+ridge:mu=0.2", graph).build().unwrap());
    }
    let top: f64 =
        sum.self_adjoint_eigenvalues(Triangle::Lower).unwrap().iter().rev().take(2).sum();
    let problem = Problem::new(&views, 2).unwrap().regularize_each(each).unwrap();
    let fast = Accelerated::new().tolerance(1e-8).solve(&problem, None).unwrap();
    let paper =
        AltMaxVar::new().tolerance(1e-14).solve(&problem, Iterate::random(&problem, 0)).unwrap();
    for fit in [fast, paper] {
        assert!((fit.cost - (6.0 - top) / 2.0).abs() < 1e-9, "{}", fit.cost);
        assert!(problem.kkt_residual(&fit.point).unwrap() < 1e-5);
    }
}

#[test]
fn a_sum_is_the_elastic_net_that_it_spells_out() {
    let (_, views) = mixed(25, 3);
    let [sum, net] = ["ridge:mu=1e+0 + l21:mu=0.3", "elastic-l21:mu=1,beta=0.3"]
        .map(|spec| Accelerated::new().solve(&problem(&views, 2, spec), None).unwrap());
    assert_eq!(sum.point, net.point);
    let spec: Spec = "ridge:mu=1 + group:mu=5%,groups=\"a,b+c.csv\"".parse().unwrap();
    assert_eq!(spec.to_string(), "group:groups=\"a,b+c.csv\",mu=5%+ridge:mu=1");
    assert_eq!(spec.sources(), ["a,b+c.csv"]);
}

/// A regularizer by its value and its prox alone, so that solvers take no working sets.
#[derive(Debug)]
struct Opaque(Arc<dyn Regularizer>);

impl Regularizer for Opaque {
    fn value(&self, weights: &Block) -> f64 {
        self.0.value(weights)
    }

    fn prox(&self, weights: &mut Block, step: f64) {
        self.0.prox(weights, step);
    }
}

#[test]
fn working_sets_of_groups_end_where_the_whole_problem_has_nothing_to_gain() {
    let views = [sparse(&random(200, 1500, 0.02, 1)), sparse(&random(200, 1500, 0.02, 2))];
    let start = random(200, 2, 1.0, 3);
    let weights: Vec<f64> =
        (0..1500).map(|at| (at % 500) as f64 / 500.0 + f64::from(at % 500 > 0)).collect();
    for spec in [
        bound("group:mu=60%,groups=f", Side::Groups(Groups::new((0..1500).map(|at| at % 400)))),
        bound("weighted-l21:mu=50%,weights=f", values(&weights)),
    ] {
        let each: Vec<_> =
            views.iter().map(|view| spec.resolve(view, &start).unwrap().build().unwrap()).collect();
        let problem = Problem::new(&views, 2).unwrap().regularize_each(each.clone()).unwrap();
        let first = Iterate::from_shared(&problem, start.clone());
        let fit = Accelerated::new().tolerance(1e-7).solve(&problem, Some(first)).unwrap();
        let kept = fit.point.weights[0].iter_rows().filter(|row| row[0] != 0.0).count();
        assert!((1..300).contains(&kept), "{spec}: {kept}");

        let opaque = each.into_iter().map(|one| Arc::new(Opaque(one)) as _).collect();
        let whole = Problem::new(&views, 2).unwrap().regularize_each(opaque).unwrap();
        assert!((whole.cost(&fit.point).unwrap() - fit.cost).abs() < 1e-12);
        let further = AltMaxVar::new().tolerance(0.0).max_iterations(200).solve(&whole, fit.point);
        assert!(fit.cost - further.unwrap().cost < 1e-9, "{spec}");
    }
}

#[test]
fn mu_max_is_the_dual_norm_over_the_penalized_features() {
    let (matrix, shared) =
        (random(20, 4, 1.0, 1), random(20, 3, 1.0, 2).as_faer().qr().compute_thin_Q());
    let gradient = matrix.as_faer().transpose() * &shared;
    let length = |row: usize| gradient.row(row).norm_l2();
    let largest_sum = (0..4).map(|row| gradient.row(row).norm_l1()).fold(0.0, f64::max);
    let (view, shared) = (dense(&matrix), Block::from_faer(shared.as_ref()));
    for (spec, side, expected) in [
        (
            "group:mu=1,groups=f",
            Side::Groups(Groups::new([0, 0, 0, 1])),
            (gradient.subrows(0, 3).norm_l2() / 3_f64.sqrt()).max(length(3)),
        ),
        (
            "weighted-l21:mu=1,weights=f",
            values(&[0.0, 2.0, 4.0, 0.0]),
            (length(1) / 2.0).max(length(2) / 4.0),
        ),
        ("linf1:mu=1", values(&[]), largest_sum),
        ("l21:mu=1+laplacian:mu=9,edges=f", ring(4).0, (0..4).map(length).fold(0.0, f64::max)),
    ] {
        let limits = bound(spec, side).mu_max(&view, &shared).unwrap();
        assert!(
            limits[0].0 == "mu" && (limits[0].1 - expected).abs() < 1e-10,
            "{spec}: {limits:?}"
        );
    }
}

#[test]
fn what_cannot_work_is_refused_with_its_reason() {
    for (spec, expected) in [
        ("l21:mu=1+l1:mu=1", "each need a prox"),
        ("l21:mu=1+ridge:mu=10%", "cannot be in %"),
        ("l21:mu=1+rigde:mu=1", "did you mean `ridge`"),
        ("group:mu=1", "missing parameter `groups`; write it like `group:mu=0.5,groups=FILE`"),
        ("group:mu=1,groups=f.csv", "`f.csv` has not been read"),
        ("group:mu=x,groups=f.csv", "`mu=x` is not key=number"),
        ("fused:mu=1,share=2", "share is 2"),
    ] {
        let message = regularizers::parse(spec).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let (_, views) = mixed(25, 3);
    let short = bound("laplacian:mu=1,edges=f", ring(3).0).build().unwrap();
    let problem = Problem::new(&views, 2).unwrap().regularize_all(short);
    let message = Accelerated::new().solve(&problem, None).unwrap_err().to_string();
    assert!(
        message.contains("found 3 features in a regularizer's side information; give 7"),
        "{message}"
    );
}
