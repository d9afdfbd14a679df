//! The tests that every step on `G` must pass.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{GStep, Spec, alignment, polar};
use crate::kernels::gram;
use crate::regularizers::{self, Finding, never_rises, random_views};
use crate::solvers::Failure;
use crate::{Block, Problem};

type Test = fn(&Spec) -> Result<(), Failure>;

/// Tests the step of `spec` on seeded cases over several shapes and scales. Made-up information
/// stands in for its files.
pub fn check(spec: &Spec) -> Vec<Finding> {
    let tests: [(&'static str, Test); 4] = [
        ("the step keeps G'G = I", orthonormal),
        ("the step never raises the cost", descends),
        ("AltMaxVar's cost never rises", monotone),
        ("a term that is declared quadratic is that", quadratic),
    ];
    let spec = spec.on_examples();
    let run = |(property, test): (&'static str, Test)| Finding {
        property,
        failure: test(&spec).err().map(|failure| failure.to_string()),
    };
    tests.into_iter().map(run).collect()
}

/// One call of a step.
struct Move<'a> {
    step: &'a dyn GStep,
    target: &'a Block,
    before: &'a Block,
    after: &'a Block,
}

impl Move<'_> {
    fn fail(&self, fault: String) -> Result<(), Failure> {
        let (rows, columns) = (self.target.rows(), self.target.columns());
        let norm = self.target.squared_norm().sqrt();
        Err(format!("on a {rows} × {columns} target of norm {norm:.1e}, {fault}").into())
    }
}

/// Shows `visit` runs of steps toward targets that are random, zero, negative, or of rank one.
fn each_move(spec: &Spec, visit: fn(Move<'_>) -> Result<(), Failure>) -> Result<(), Failure> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for (rows, columns) in [(6, 1), (3, 3), (12, 2), (40, 5)] {
        let step = spec.build(&random_views(rows, 1.0, &mut rng)?)?;
        let mut shared = polar(&Block::normal(rows, columns, &mut rng))?;
        if step.value(&shared) == f64::INFINITY {
            shared = step.start(&shared)?;
        }
        for scale in [1.0, 0.1, 0.0, 10.0, 1e-3, 1e3] {
            let drawn = Block::normal(rows, columns, &mut rng);
            let shapes: [&dyn Fn(usize, usize) -> f64; 3] =
                [&|r, c| drawn.row(r)[c], &|r, c| -drawn.row(r)[c].abs(), &|r, _| drawn.row(r)[0]];
            for shape in shapes {
                let target = Block::from_fn(rows, columns, |r, c| scale * shape(r, c));
                for _ in 0..5 {
                    let before = shared.clone();
                    step.step(&target, &mut shared)?;
                    shared.require_shape("G after the step", rows, columns)?;
                    visit(Move {
                        step: step.as_ref(),
                        target: &target,
                        before: &before,
                        after: &shared,
                    })?;
                }
            }
        }
    }
    Ok(())
}

fn orthonormal(spec: &Spec) -> Result<(), Failure> {
    each_move(spec, |one| {
        let size = one.after.columns();
        let error = (gram(one.after, one.after) - faer::Mat::<f64>::identity(size, size)).norm_l2();
        if error < 1e-9 {
            Ok(())
        } else {
            one.fail(format!("|G'G - I| is {error:.2e}; end with `polar`"))
        }
    })
}

fn descends(spec: &Spec) -> Result<(), Failure> {
    each_move(spec, |one| {
        let cost = |shared| one.step.value(shared) - alignment(shared, one.target);
        let (before, after) = (cost(one.before), cost(one.after));
        let slack = 1e-10 * (1.0 + before.abs() + one.target.squared_norm().sqrt());
        if after.is_finite() && after <= before + slack {
            return Ok(());
        }
        one.fail(format!("value(G) - trace(G' target) goes from {before:.6e} to {after:.6e}"))
    })
}

fn quadratic(spec: &Spec) -> Result<(), Failure> {
    each_move(spec, |one| {
        let Some(term) = one.step.quadratic() else { return Ok(()) };
        let image = regularizers::gradient_of(term, one.after);
        let (value, form) = (one.step.value(one.after), 0.5 * alignment(one.after, &image));
        let most = 0.5 * term.lipschitz() * one.after.columns() as f64;
        let slack = 1e-9 * (1.0 + most);
        if (value - form).abs() <= slack && (-slack..=most + slack).contains(&form) {
            return Ok(());
        }
        one.fail(format!(
            "the value is {value:.6e} and trace(G' gradient) / 2 is {form:.6e}; both must be equal, \
             and from 0 to {most:.6e}"
        ))
    })
}

fn monotone(spec: &Spec) -> Result<(), Failure> {
    let views = random_views(30, 1.0, &mut ChaCha8Rng::seed_from_u64(3))?;
    for regularizer in ["ridge:mu=0.1", "l21:mu=0.5"] {
        let problem = Problem::new(&views, 2)?
            .regularize_all(regularizers::parse(regularizer)?)
            .with_g_step(spec.build(&views)?)?;
        never_rises(&problem, 200)?;
    }
    Ok(())
}
