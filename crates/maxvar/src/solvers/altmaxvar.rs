//! Algorithm 1 of the paper.

use super::localized::Localized;
use super::normal_equations::NormalEquations;
use super::subproblem::{InnerSteps, Subproblem};
use super::{block_bytes, stop};
use crate::balance::Balance;
use crate::error::require;
use crate::kernels::{for_tiles, in_pool};
use crate::linalg::{Lanczos, Polar};
use crate::{Block, Error, Fit, Iterate, Observer, Problem, Progress, Result, Shape};

/// Alternates proximal gradient steps on each `Q_i` with a Procrustes step on `G`.
///
/// The step size is `0.99 / (lambda_max(X_i'X_i) + ridge weight)`.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct AltMaxVar {
    inner: InnerSteps,
    gamma: Option<f64>,
    tolerance: f64,
    max_iterations: usize,
}

impl Default for AltMaxVar {
    fn default() -> Self {
        Self { inner: InnerSteps::Exactly(1), gamma: None, tolerance: 1e-4, max_iterations: 10_000 }
    }
}

impl AltMaxVar {
    /// The paper's settings, with a limit of 10,000 iterations.
    pub fn new() -> Self {
        Self::default()
    }

    /// `T`, the steps on each `Q_i` per iteration. One by default.
    pub fn inner_steps(self, inner: InnerSteps) -> Self {
        Self { inner, ..self }
    }

    /// `γ` in (0, 1]: how far `G` moves. By default 1 if all regularizers are ridge, else 0.9999.
    pub fn gamma(self, gamma: f64) -> Self {
        Self { gamma: Some(gamma), ..self }
    }

    /// Stops when an iteration changes the cost by less than this. 1e-4 by default.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Stops after this many iterations, with [`crate::Status::IterationLimit`].
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// Passes when every setting is in its range.
    pub fn check(&self) -> Result<()> {
        let gamma = self.gamma.unwrap_or(1.0);
        require(gamma > 0.0 && gamma <= 1.0, "gamma", gamma, "above 0 and at most 1")?;
        require(self.tolerance >= 0.0, "the tolerance", self.tolerance, "0 or more")?;
        self.inner.check()
    }

    /// The memory that solving needs beside the views.
    pub fn bytes(&self, shapes: &[Shape], components: usize) -> f64 {
        let step_size =
            shapes.iter().map(|shape| Lanczos::new(shape.rows.min(shape.columns), 1).bytes());
        let stepped = shapes.iter().filter(|_| self.inner.are_several());
        let normal: f64 = stepped.map(|&shape| NormalEquations::bytes(shape, components)).sum();
        // A localized `G` copies the entries of its rows.
        let copied: f64 =
            shapes.iter().filter_map(|shape| shape.nonzeros).map(|count| 4.0 * count as f64).sum();
        3.0 * block_bytes(shapes, components) + copied + normal + step_size.fold(0.0, f64::max)
    }

    /// Iterates from `start`, such as [`Iterate::random`] or the point of an [`crate::Mvlsa`] fit.
    pub fn solve(&self, problem: &Problem<'_>, start: Iterate) -> Result<Fit> {
        self.solve_observed(problem, start, &mut |_: Progress<'_>| {})
    }

    /// [`Self::solve`], showing `observer` the start and every iteration.
    pub fn solve_observed(
        &self,
        problem: &Problem<'_>,
        start: Iterate,
        observer: &mut dyn Observer,
    ) -> Result<Fit> {
        self.check()?;
        problem.check(&start)?;
        in_pool(|| self.iterate(State::new(problem, start, self)?, observer))
    }

    fn iterate(&self, mut state: State<'_>, observer: &mut dyn Observer) -> Result<Fit> {
        let (mut iteration, mut previous, mut gradient_energy) = (0, f64::INFINITY, None);
        loop {
            let cost = state.cost();
            if !cost.is_finite() {
                return Err(Error::Diverged { iteration });
            }
            let progress = Progress::new(iteration, cost, &state.point);
            let seen = observer.observe(Progress { gradient_energy, ..progress });
            let converged = (previous - cost).abs() < self.tolerance;
            let interrupted = state.balance.team().any(seen.is_break());
            if let Some(status) = stop(converged, iteration == self.max_iterations, interrupted) {
                return Ok(Fit {
                    point: state.point,
                    cost,
                    iterations: iteration,
                    status,
                    residual: None,
                });
            }

            gradient_energy = Some(state.update_weights(self.inner));
            state.update_shared().map_err(|_| Error::Diverged { iteration })?;
            state.choose_passes(self.inner);
            (iteration, previous) = (iteration + 1, cost);
        }
    }
}

/// The iterate and all the scratch space of the loop.
struct State<'a> {
    point: Iterate,
    subproblems: Vec<Subproblem<'a>>,
    balance: &'a Balance,
    gamma: f64,
    /// `R`.
    target: Block,
    polar: Polar,
    /// Takes the steps while `G` is zero in most rows.
    localized: Option<Localized<'a>>,
}

impl<'a> State<'a> {
    fn new(problem: &'a Problem<'_>, mut point: Iterate, solver: &AltMaxVar) -> Result<Self> {
        point.shared = problem.balance().nearest(&point.shared)?;
        let subproblems =
            (problem.views().iter().zip(problem.regularizers()).zip(&mut point.weights))
                .map(|((view, regularizer), weights)| {
                    Subproblem::new(view, regularizer.as_ref(), weights, solver.inner)
                })
                .collect::<Result<_>>()?;
        Ok(Self {
            point,
            subproblems,
            balance: problem.balance(),
            gamma: solver.gamma.unwrap_or(if problem.is_only_ridge() { 1.0 } else { 0.9999 }),
            target: Block::zeros(problem.rows(), problem.components()),
            polar: Polar::new(problem.rows(), problem.components()),
            localized: None,
        })
    }

    /// Moves between passes over all rows and over those in use, whichever is faster.
    fn choose_passes(&mut self, inner: InnerSteps) {
        let is_paper_form = self.balance.is_plain() && self.balance.team().size() == 1;
        match &self.localized {
            None if is_paper_form && !inner.are_several() => {
                self.localized = Localized::new(&self.subproblems, &mut self.point);
            }
            Some(localized) if localized.has_spread() => {
                self.localized = None;
                let views = self.subproblems.iter_mut().zip(&self.point.weights);
                views.for_each(|(subproblem, weights)| subproblem.resume(weights));
            }
            _ => {}
        }
    }

    /// The objective, from the products at hand. Leaves the residuals for the next gradient.
    fn cost(&mut self) -> f64 {
        if let Some(localized) = &mut self.localized {
            return localized.cost();
        }
        let shared = &self.point.shared;
        let costs = self.subproblems.iter_mut().map(|subproblem| subproblem.settle(shared));
        self.balance.total(costs) - self.balance.masked_misfit(shared)
    }

    /// `T` steps on every `Q_i`. Returns the energy of their proximal gradients.
    fn update_weights(&mut self, inner: InnerSteps) -> f64 {
        if let Some(localized) = &mut self.localized {
            return localized.update_weights(&mut self.point.weights);
        }
        let views = self.subproblems.iter_mut().zip(&mut self.point.weights);
        let descend = |(subproblem, weights): (&mut Subproblem<'_>, _)| {
            subproblem.descend(weights, &self.point.shared, inner)
        };
        self.balance.team().total(views.map(descend).sum())
    }

    /// `R = γ mean(X_i Q_i) + (1 - γ) G`, then `G = U_R V_R'`. With masks, `D G` is in `R`, and
    /// `D^-½` applies before and after the second step.
    fn update_shared(&mut self) -> Result<()> {
        if let Some(localized) = &mut self.localized {
            return localized.update_shared(self.gamma, &mut self.point.shared);
        }
        // Of a team, only the first member adds the old `G`.
        let kept = if self.balance.team().rank() == 0 { 1.0 - self.gamma } else { 0.0 };
        let share = self.gamma / self.balance.count() as f64;
        (0..2).for_each(|_| self.balance.shrink(&mut self.point.shared));
        for_tiles(&mut self.target, |first, tile| {
            let shared = self.point.shared.beside(first, tile);
            tile.iter_mut().zip(shared).for_each(|(target, shared)| *target = kept * shared);
            for (subproblem, weight) in self.subproblems.iter().zip(self.balance.weights()) {
                let (scores, share) = (subproblem.scores().beside(first, tile), share * weight);
                tile.iter_mut().zip(scores).for_each(|(target, score)| *target += share * score);
            }
            []
        });
        self.balance.team().sum(self.target.as_mut_slice());
        self.balance.stretch(&mut self.target);
        self.polar.project(&self.target, &mut self.point.shared)?;
        self.balance.stretch(&mut self.point.shared);
        Ok(())
    }
}
