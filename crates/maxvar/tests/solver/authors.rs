//! AltMaxVar against the authors' own solver.
//!
//! The costs are those of `LargeGCCA_new.m`, from the GitHub repository
//! shresthasagar/Federated-MaxVar-GCCA at commit dbd4d821c74fd62750fbf002584a6ef7766cd828, run in
//! Octave with the step 0.99 / (λmax + ridge). Two lines that compute the cost before the first
//! iteration were changed to take a weight per view.

use maxvar::{AltMaxVar, Block, InnerSteps, Iterate, Progress, View};

use crate::fixtures::problem;

const ITERATIONS: [usize; 4] = [1, 2, 10, 50];

/// The regularizer, `T`, and the cost after each of [`ITERATIONS`].
#[rustfmt::skip]
const COSTS: [(&str, usize, [f64; 4]); 8] = [
    ("ridge:mu=0.3", 1, [2.30888982947, 0.960609752807, 0.463084250371, 0.344873681015]),
    ("ridge:mu=0.3", 5, [1.44581551634, 0.778287154706, 0.443239152409, 0.31441656779]),
    ("l21:mu=0.2", 1, [2.54339933997, 1.29679759302, 0.798064642515, 0.709429328059]),
    ("l21:mu=0.2", 5, [1.76269612639, 1.15082441356, 0.8086015576, 0.687355168137]),
    ("l1:mu=0.1", 1, [2.4534627447, 1.16538021111, 0.69394040017, 0.608600526895]),
    ("l1:mu=0.1", 5, [1.66389456797, 1.02443154204, 0.697957454054, 0.557592545813]),
    ("elastic-l21:mu=0.3,beta=0.2", 1, [2.54838477521, 1.30621972215, 0.810827553995, 0.72659560151]),
    ("elastic-l21:mu=0.3,beta=0.2", 5, [1.77602985305, 1.16830619244, 0.822750423534, 0.707699173394]),
];

/// A matrix from its row and column, counted from 1.
fn matrix(columns: usize, entry: impl Fn(f64, f64) -> f64) -> Block {
    Block::from_fn(40, columns, |row, column| entry(row as f64 + 1.0, column as f64 + 1.0))
}

#[test]
fn the_costs_are_those_of_the_authors_solver() {
    let views = [(1.0, 12), (2.0, 9), (3.0, 15)].map(|(i, columns)| {
        let entry = |r: f64, c: f64| (0.37 * r * c + i).sin() + (0.11 * r * (c % 4.0)).cos();
        View::dense(matrix(columns, entry)).unwrap()
    });
    for (spec, steps, expected) in COSTS {
        let problem = problem(&views, 3, spec);
        let start = Iterate::from_shared(&problem, matrix(3, |r, c| (0.13 * r * c).cos()));
        let solver = AltMaxVar::new().inner_steps(InnerSteps::Exactly(steps));
        let solver = solver.tolerance(0.0).max_iterations(50);
        let mut costs = Vec::new();
        let mut record = |progress: Progress<'_>| costs.push(progress.cost);
        solver.solve_observed(&problem, start, &mut record).unwrap();
        for (iteration, expected) in ITERATIONS.into_iter().zip(expected) {
            let found = costs[iteration];
            assert!(
                (found / expected - 1.0).abs() < 1e-10,
                "{spec}, T = {steps}, {iteration}: {found}"
            );
        }
    }
}
