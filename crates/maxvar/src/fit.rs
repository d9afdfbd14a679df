//! Where a solver starts, and what it returns.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::{Block, Error, Problem, Result};

/// A value for every unknown of a problem.
#[derive(Debug, Clone, PartialEq)]
pub struct Iterate {
    /// `G`: a row per entity. Solvers make a start's columns orthonormal.
    pub shared: Block,
    /// The `Q_i`: for each view, a row per feature.
    pub weights: Vec<Block>,
}

impl Iterate {
    /// The paper's random start: standard normal entries throughout.
    pub fn random(problem: &Problem<'_>, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut draw = |rows| Block::normal(rows, problem.components(), &mut rng);
        Self {
            shared: draw(problem.rows()),
            weights: problem.views().iter().map(|view| draw(view.columns())).collect(),
        }
    }

    /// `shared`, with all weights zero.
    pub fn from_shared(problem: &Problem<'_>, shared: Block) -> Self {
        let weights =
            problem.views().iter().map(|view| Block::zeros(view.columns(), problem.components()));
        Self { shared, weights: weights.collect() }
    }
}

/// Why a solver stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Its stopping rule was met, or it is a direct method.
    Converged,
    /// It used all its iterations.
    IterationLimit,
    /// An observer asked it to stop.
    Interrupted,
    /// Its stopping rule was met, or it is a direct method, but a check shows that the result may be
    /// far from the optimum. A few far rows, large means or a huge column swamp the rest of a view.
    StoppedShort,
}

/// A solver's result.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
    /// `G` and the `Q_i`.
    pub point: Iterate,
    /// The objective at `point`.
    pub cost: f64,
    /// Outer iterations; 0 for a direct method.
    pub iterations: usize,
    /// Why the solver stopped.
    pub status: Status,
    /// The residual at `point`, from a solver that stops on one.
    pub residual: Option<f64>,
}

impl Fit {
    /// The result of a solver that stopped at `point` and does not know the cost there.
    pub fn new(
        problem: &Problem<'_>,
        point: Iterate,
        iterations: usize,
        status: Status,
    ) -> Result<Self> {
        let cost = problem.cost(&point)?;
        cost.is_finite()
            .then_some(Self { point, cost, iterations, status, residual: None })
            .ok_or(Error::Diverged { iteration: iterations })
    }
}
