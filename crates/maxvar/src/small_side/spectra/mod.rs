//! The ridge optimum from one decomposition of each view's Gram matrix, whatever the ridge weights.
//!
//! With `X_i'X_i = V_i S_i² V_i'`, the optimal `D^½ G` is the top `K` left singular vectors of the
//! `sqrt(w_i) D^-½ X_i V_i (S_i² + μ_i)^-½` side by side. Only the last factor depends on `μ_i`. A
//! wide view's `X_i V_i` is `U_i S_i`, from `X_i X_i' = U_i S_i² U_i'`.

mod under_step;

use faer::Mat;
use rayon::prelude::*;

use super::costs;
use super::grams::{Grams, by_blocks, firsts, is_tall, stretched_joint};
use super::spectrum::{Purpose, Spectrum};
use crate::kernels::{Fill, Operand, dense_product};
use crate::linalg::{Lanczos, Leading, NEGLIGIBLE, leading, leading_below, significant};
use crate::{Block, Fit, Iterate, Problem, Result, Status, View};

/// The solution of a ridge problem, without its `G`.
pub struct Optimum {
    /// The top `K` eigenvalues, each of which is `I` times a component's shared variance.
    pub values: Vec<f64>,
    /// The `Q_i`, with the components in that order.
    pub weights: Vec<Block>,
}

/// The decompositions of a problem's views. A view that has no ridge there can have none later.
pub struct Spectra {
    views: Vec<Spectrum>,
    coupling: Coupling,
}

enum Coupling {
    /// `V' X' D^-1 X V`, for views with no more features in all than rows.
    Features(Mat<f64>),
    /// Each `D^-½ X_i V_i`, or `D^-½ U_i`.
    Rows(Vec<Mat<f64>>),
}

impl Spectra {
    /// Whether they are the faster way to the optimum of `problem`, and of its views under as many
    /// `ridges` in all.
    pub fn pay(problem: &Problem<'_>, ridges: usize) -> bool {
        let (shapes, components) = (problem.shapes(), problem.components());
        costs::spectra_pay(&shapes, components, ridges, costs::lobpcg_passes(problem))
            && problem.team().size() == 1
    }

    /// Decomposes the `grams` of `problem`.
    pub fn new(problem: &Problem<'_>, grams: &Grams) -> Result<Self> {
        let each = problem.views().par_iter().zip(&grams.own).zip(problem.freed().ridges("eigen")?);
        let decompose = |((view, gram), ridge): ((&View, &Mat<f64>), f64)| {
            if ridge == 0.0 && !view.is_wide() {
                Spectrum::equilibrated(gram.as_ref())
            } else {
                Spectrum::new(gram.as_ref())
            }
        };
        let views = each.with_max_len(1).map(decompose).collect::<Result<_>>()?;
        Ok(Self::coupled(problem, views, grams.joint.as_ref()))
    }

    /// Those of `problem`, whose view `i` has row `orders[i][r]` of this one's as its row `r`.
    pub fn reordered(&self, problem: &Problem<'_>, orders: &[Vec<usize>]) -> Self {
        let mut views = self.views.clone();
        for ((spectrum, view), order) in views.iter_mut().zip(problem.views()).zip(orders) {
            if view.is_wide() {
                let old = &spectrum.vectors;
                spectrum.vectors =
                    Mat::from_fn(old.nrows(), old.ncols(), |r, c| old[(order[r], c)]);
            }
        }
        let joint = is_tall(problem).then(|| stretched_joint(problem, false));
        Self::coupled(problem, views, joint.as_ref())
    }

    fn coupled(problem: &Problem<'_>, views: Vec<Spectrum>, joint: Option<&Mat<f64>>) -> Self {
        let Some(joint) = joint else {
            let left = |(view, spectrum): (&View, &Spectrum)| {
                let mut left = Block::from_faer(spectrum.vectors.as_ref());
                if !view.is_wide() {
                    left = view.forward().times(&left);
                }
                problem.balance().stretch(&mut left);
                left.as_faer().to_owned()
            };
            let lefts = problem.views().par_iter().zip(&views).map(left).collect();
            return Self { views, coupling: Coupling::Rows(lefts) };
        };
        let firsts = firsts(problem.views().iter().map(View::columns));
        let ranks: Vec<usize> = views.iter().map(|view| view.values.len()).collect();
        let turned = by_blocks(&ranks, |one, other, fill, mut out| {
            if fill == Fill::Lower && !problem.balance().has_masks() {
                return (0..)
                    .zip(&views[one].values)
                    .for_each(|(at, &value)| out[(at, at)] = value);
            }
            let (left, right) = (views[one].vectors.transpose(), views[other].vectors.as_ref());
            let cross = joint.submatrix(firsts[one], firsts[other], left.ncols(), right.nrows());
            let mut half = Mat::zeros(cross.nrows(), right.ncols());
            dense_product(half.as_mut(), cross, right, Fill::Whole);
            dense_product(out, left, half.as_ref(), fill);
        });
        Self { views, coupling: Coupling::Features(turned) }
    }

    /// The optimum of `problem`, which has these views; `None` if too few digits would stay.
    pub fn optimum(&self, problem: &Problem<'_>, purpose: Purpose) -> Result<Option<Optimum>> {
        if problem.g_step().is_some() {
            let Some(Iterate { shared, weights }) = self.stepped(problem, purpose)? else {
                return Ok(None);
            };
            return Optimum::in_order(problem, &shared, weights).map(Some);
        }
        let Some(inverses) = self.inverses(problem, purpose)? else { return Ok(None) };
        let optimum = match &self.coupling {
            Coupling::Features(turned) => self.by_features(problem, turned, &inverses, purpose)?,
            Coupling::Rows(lefts) => self.by_rows(problem, lefts, &inverses, purpose)?,
        };
        Ok(Some(optimum.completed(problem.components())))
    }

    /// Each view's `1 / (s² + μ)`; `None` if too few digits would stay.
    fn inverses(&self, problem: &Problem<'_>, purpose: Purpose) -> Result<Option<Vec<Vec<f64>>>> {
        let invert = |(view, ridge): (&Spectrum, f64)| {
            let inverses = view.values.iter().map(|value| (value + ridge).recip());
            view.serves(ridge, purpose).then(|| inverses.collect())
        };
        Ok(self.views.iter().zip(problem.freed().ridges("eigen")?).map(invert).collect())
    }

    /// The fit of `problem`; `None` if too few digits would stay.
    pub(crate) fn solve(&self, problem: &Problem<'_>) -> Result<Option<Fit>> {
        let point = match problem.g_step() {
            Some(_) => self.stepped(problem, Purpose::Result)?,
            None => self.point(problem, Purpose::Result)?,
        };
        point.map(|point| Fit::new(problem, point, 0, Status::Converged)).transpose()
    }

    /// The [optimum](Self::optimum) with its `G`, of a `problem` without a step on `G`.
    fn point(&self, problem: &Problem<'_>, purpose: Purpose) -> Result<Option<Iterate>> {
        let Some(Optimum { values, weights }) = self.optimum(problem, purpose)? else {
            return Ok(None);
        };
        let scale = |value: &f64| if *value > 0.0 { value.recip() } else { 0.0 };
        let shared =
            problem.best_shared(&weights, &values.iter().map(scale).collect::<Vec<_>>())?;
        Ok(Some(Iterate { shared, weights }))
    }

    /// From the right singular vectors. `inverses` are each view's `1 / (s² + μ)`.
    fn by_features(
        &self,
        problem: &Problem<'_>,
        turned: &Mat<f64>,
        inverses: &[Vec<f64>],
        purpose: Purpose,
    ) -> Result<Optimum> {
        let views = || inverses.iter().zip(problem.view_weights());
        let gains: Vec<f64> = views()
            .flat_map(|(own, weight)| own.iter().map(move |x| (weight * x).sqrt()))
            .collect();
        let matrix =
            Mat::from_fn(gains.len(), gains.len(), |r, c| gains[r] * turned[(r, c)] * gains[c]);
        let Leading { values, vectors } =
            leading(matrix.as_ref(), problem.components(), purpose.tolerance())?;

        let firsts = firsts(inverses.iter().map(Vec::len));
        let weights = |((view, first), weight): ((&Spectrum, usize), &f64)| {
            let along = Block::from_fn(view.values.len(), values.len(), |row, pair| {
                let entry = vectors.row(first + row)[pair];
                gains[first + row] / weight * entry * values[pair].max(0.0).sqrt()
            });
            Operand::Dense(view.vectors.as_ref()).times(&along)
        };
        let weights =
            self.views.iter().zip(firsts).zip(problem.view_weights()).map(weights).collect();
        Ok(Optimum { values, weights })
    }

    /// From the left singular vectors.
    fn by_rows(
        &self,
        problem: &Problem<'_>,
        lefts: &[Mat<f64>],
        inverses: &[Vec<f64>],
        purpose: Purpose,
    ) -> Result<Optimum> {
        let (rows, views) = (problem.rows(), problem.views());
        let firsts = firsts(inverses.iter().map(Vec::len));
        let mut stack = Mat::zeros(rows, inverses.iter().map(Vec::len).sum());
        let mut ceiling = 0.0;
        for (at, spectrum) in self.views.iter().enumerate() {
            let weight = problem.view_weights()[at];
            for (column, (value, inverse)) in spectrum.values.iter().zip(&inverses[at]).enumerate()
            {
                let gain =
                    (weight * inverse * if views[at].is_wide() { *value } else { 1.0 }).sqrt();
                let entries = stack.col_as_slice_mut(firsts[at] + column).iter_mut();
                entries.zip(lefts[at].col_as_slice(column)).for_each(|(out, x)| *out = gain * x);
            }
            ceiling +=
                spectrum.values.first().map_or(0.0, |value| weight * value * inverses[at][0]);
        }
        let stretch = problem.balance().stretches().into_iter().flatten().fold(1.0, f64::max);
        // The margin keeps the ceiling above the eigenvalues, whatever their round-off.
        let ceiling = (ceiling * stretch * stretch).min(views.len() as f64) * (1.0 + 1e-6);
        let Leading { values, vectors } =
            left_singular(&stack, ceiling, problem.components(), purpose)?;

        let weights = |at: usize| {
            let mut along = Operand::Dense(lefts[at].transpose()).times(&vectors);
            along.scale_rows(&inverses[at]);
            let turned = Operand::Dense(self.views[at].vectors.as_ref()).times(&along);
            if views[at].is_wide() { views[at].adjoint().times(&turned) } else { turned }
        };
        Ok(Optimum { values, weights: (0..views.len()).map(weights).collect() })
    }
}

/// The top eigenpairs of `stack stack'`, all of whose eigenvalues are below `ceiling`.
fn left_singular(
    stack: &Mat<f64>,
    ceiling: f64,
    count: usize,
    purpose: Purpose,
) -> Result<Leading> {
    let size = stack.nrows();
    let mut matrix = Mat::zeros(size, size);
    dense_product(matrix.as_mut(), stack.as_ref(), stack.transpose(), Fill::Lower);
    if !Lanczos::new(size, count).is_dense() {
        let gap = Mat::from_fn(size, size, |r, c| ceiling * f64::from(r == c) - matrix[(r, c)]);
        if let Ok(pairs) = leading_below(ceiling, gap, count, purpose.tolerance(), size * 3 / 4) {
            return Ok(pairs);
        }
    }
    Leading::directly(matrix.as_ref(), count)
}

impl Optimum {
    /// With `components` columns, which are zero where the views have too low a rank.
    fn completed(mut self, components: usize) -> Self {
        let count = significant(&self.values, NEGLIGIBLE);
        if count < components {
            self.values.truncate(count);
            self.values.resize(components, 0.0);
            for weights in &mut self.weights {
                let entry = |r: usize, c: usize| if c < count { weights.row(r)[c] } else { 0.0 };
                *weights = Block::from_fn(weights.rows(), components, entry);
            }
        }
        self
    }
}
