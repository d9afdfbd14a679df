//! The tests that every regularizer must pass. They use only what solvers know of it.

mod gradient;
mod minimizer;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;

use self::minimizer::{distance, improve, objective};
use super::Regularizer;
use crate::{AltMaxVar, Block, Iterate, Problem, Progress, View};

/// The outcome of one test.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What should be true.
    pub property: &'static str,
    /// A case where it is not, if one was found.
    pub failure: Option<String>,
}

type Test = fn(&Arc<dyn Regularizer>, &[Case]) -> Result<(), String>;

/// Tests `regularizer` on seeded cases over several shapes, scales and step sizes. So any
/// side information must be `@example`, which takes every size.
pub fn check(regularizer: &Arc<dyn Regularizer>) -> Vec<Finding> {
    if regularizer.features().is_some() {
        let failure =
            Some("it is for one number of features; check it with `@example` as its source".into());
        return vec![Finding { property: "it takes weights of any size", failure }];
    }
    let mut tests: Vec<(&'static str, Test)> = vec![
        ("value and prox are consistent", consistent),
        ("a numerical minimizer cannot beat the prox", minimal),
        ("AltMaxVar's cost never rises", monotone),
    ];
    if regularizer.is_convex() {
        tests.push(("the prox is non-expansive, as it is declared convex", non_expansive));
    }
    if regularizer.smooth().is_some() {
        tests.push((
            "the smooth term's gradient is the slope of its value",
            gradient::matches_differences,
        ));
        tests.push(("the gradient keeps to its Lipschitz bound", gradient::is_lipschitz));
    }
    let cases = cases(regularizer.as_ref());
    tests
        .into_iter()
        .map(|(property, test)| Finding { property, failure: test(regularizer, &cases).err() })
        .collect()
}

/// An input to the prox, and what it returned.
struct Case {
    input: Block,
    step: f64,
    output: Block,
}

impl Case {
    fn new(regularizer: &dyn Regularizer, input: Block, step: f64) -> Self {
        let mut output = input.clone();
        regularizer.prox(&mut output, step);
        Self { input, step, output }
    }

    /// Round-off in the prox's objective.
    fn slack(&self, objective: f64) -> f64 {
        1e-9 * (objective.abs() + self.input.squared_norm())
    }

    fn describe(&self, fault: &str) -> String {
        format!(
            "with step {} the prox takes {} to {}, {fault}",
            self.step,
            rows(&self.input),
            rows(&self.output)
        )
    }
}

fn rows(block: &Block) -> String {
    format!("{:.4?}", block.iter_rows().collect::<Vec<_>>())
}

fn cases(regularizer: &dyn Regularizer) -> Vec<Case> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut cases = Vec::new();
    for (rows, columns) in [(1, 1), (1, 3), (2, 2), (5, 2)] {
        for step in [0.3, 0.01, 1.0, 7.0] {
            for scale in [1.0, 0.3, 3.0, 0.1, 10.0, 0.01, 100.0, 0.0] {
                let mut input = Block::normal(rows, columns, &mut rng);
                input.scale_columns(&vec![scale; columns]);
                if rows > 2 {
                    input.as_mut_slice()[..columns].fill(0.0);
                }
                cases.push(Case::new(regularizer, input, step));
            }
        }
    }
    // Tall enough for limits on the number of features to bind.
    cases.push(Case::new(regularizer, Block::normal(40, 1, &mut rng), 0.3));
    cases
}

fn consistent(regularizer: &Arc<dyn Regularizer>, cases: &[Case]) -> Result<(), String> {
    let regularizer = regularizer.as_ref();
    for case in cases {
        let value = regularizer.value(&case.input);
        let at_output = objective(regularizer, case, &case.output);
        let unmoved = Case::new(regularizer, case.input.clone(), 0.0);
        if value.is_nan() || !at_output.is_finite() {
            return Err(case
                .describe("and a value there is not finite; look for a division by a zero norm"));
        } else if regularizer.is_only_smooth() && value != 0.0 {
            return Err(format!(
                "it declares `is_only_ridge` or `is_only_smooth`, but its value at {} is {value}",
                rows(&case.input)
            ));
        } else if at_output > case.step * value + case.slack(at_output) {
            return Err(case.describe("which is worse than staying put"));
        } else if value.is_finite()
            && distance(&unmoved.output, &case.input).powi(2) > case.slack(0.0)
        {
            return Err(unmoved.describe(
                "though a step of 0 must move nothing; multiply the weight by the step",
            ));
        }
    }
    Ok(())
}

fn minimal(regularizer: &Arc<dyn Regularizer>, cases: &[Case]) -> Result<(), String> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for case in cases {
        let claimed = objective(regularizer.as_ref(), case, &case.output);
        let origin = Block::zeros(case.input.rows(), case.input.columns());
        for start in [&case.output, &case.input, &origin] {
            let (point, found) = improve(regularizer.as_ref(), case, start.clone(), &mut rng);
            if !claimed.is_finite() || found < claimed - case.slack(claimed) {
                return Err(case.describe(&format!(
                    "with objective {claimed:.6e}, but {} has {found:.6e}",
                    rows(&point)
                )));
            }
        }
    }
    Ok(())
}

fn non_expansive(regularizer: &Arc<dyn Regularizer>, cases: &[Case]) -> Result<(), String> {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for case in cases {
        for reach in [1.0, 0.3, 0.1, 0.01] {
            let mut input = Block::normal(case.input.rows(), case.input.columns(), &mut rng);
            let reach = reach * case.input.squared_norm().sqrt();
            input
                .as_mut_slice()
                .iter_mut()
                .zip(case.input.as_slice())
                .for_each(|(new, old)| *new = old + reach * *new);
            let near = Case::new(regularizer.as_ref(), input, case.step);
            if distance(&near.output, &case.output)
                > distance(&near.input, &case.input) * (1.0 + 1e-9)
            {
                let other =
                    format!("and {} to {}, further apart", rows(&near.input), rows(&near.output));
                return Err(
                    case.describe(&format!("{other}; if it is not convex, say so in `is_convex`"))
                );
            }
        }
    }
    Ok(())
}

fn monotone(regularizer: &Arc<dyn Regularizer>, _: &[Case]) -> Result<(), String> {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for scale in [0.1, 1.0, 10.0] {
        let views = random_views(30, scale, &mut rng).map_err(|error| error.to_string())?;
        let problem = Problem::new(&views, 2).map_err(|error| error.to_string())?;
        never_rises(&problem.regularize_all(regularizer.clone()), 300)?;
    }
    Ok(())
}

/// Two small views, whose entries are normal with this standard deviation.
pub(crate) fn random_views(
    rows: usize,
    scale: f64,
    rng: &mut ChaCha8Rng,
) -> crate::Result<Vec<View>> {
    let view = |columns| {
        let mut matrix = Block::normal(rows, columns, rng);
        matrix.scale_columns(&vec![scale; columns]);
        View::dense(matrix)
    };
    [8, 12].into_iter().map(view).collect()
}

/// Passes when AltMaxVar's cost on `problem` does not rise beyond round-off.
pub(crate) fn never_rises(problem: &Problem<'_>, iterations: usize) -> Result<(), String> {
    let solver = AltMaxVar::new().tolerance(0.0).max_iterations(iterations);
    let mut costs = Vec::new();
    let mut note = |at: Progress<'_>| costs.push(at.cost);
    let fit = solver.solve_observed(problem, Iterate::random(problem, 0), &mut note);
    fit.map_err(|error| error.to_string())?;
    match costs.windows(2).position(|pair| pair[1] > pair[0] + 1e-10 * pair[0].abs()) {
        Some(at) => {
            Err(format!("iteration {} raised it from {} to {}", at + 1, costs[at], costs[at + 1]))
        }
        None => Ok(()),
    }
}
