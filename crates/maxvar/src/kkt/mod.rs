//! How far a point is from the paper's KKT conditions.

mod hidden;

use faer::Accum;

pub(crate) use self::hidden::is_fitted;
use crate::balance::Balance;
use crate::g_steps::GStep;
use crate::kernels::{dot, for_tiles, gram, in_pool, multiply_serial, subtract};
use crate::regularizers::{curvature, gradient_of, level_within, penalty, prox_groups};
use crate::{Block, Iterate, Problem, Regularizer, Result, View};

impl Problem<'_> {
    /// How far `point` is from the KKT conditions: 0 where they hold, and about 1 at a poor point.
    ///
    /// It is `sqrt((mean_i w_i² + |R - G sym(G'R)|² + |G'G - I|²) / K)`, where `R` is the mean of
    /// the `X_i Q_i`, and `w_i` is the norm of view `i`'s proximal gradient, each row divided by
    /// `sqrt(|its feature|² + ridge weight)`. A regularizer that couples rows or is not convex
    /// takes the view's largest feature for all. Rescaling a view, and its regularizer to match,
    /// leaves the residual as it is. With view weights `R` is the weighted mean, and with masks
    /// `D^-½ R` and `D^½ G` take the places of `R` and `G`, for the `D` in `G' D G = I`.
    ///
    /// A sum over groups takes each group's largest feature. A quadratic term on `G` takes its
    /// gradient over `I` off `R`. Under any other step on `G`, how far that moves `G` is the middle term.
    ///
    /// Where a few far rows make up the features' lengths, it can be small at a poor point. The
    /// solvers check for that before they report [`crate::Status::Converged`].
    pub fn kkt_residual(&self, point: &Iterate) -> Result<f64> {
        self.require_alone("the KKT residual")?;
        self.check(point)?;
        Ok(in_pool(|| Kkt::new(self).assess(point, |_| {}).1))
    }
}

/// What a check sees of one view.
pub(crate) struct Slope<'a> {
    pub regularizer: &'a dyn Regularizer,
    pub weights: &'a Block,
    /// `X'(X Q - G) + ∇f(Q)`.
    pub gradient: &'a Block,
    /// `|feature|² + ridge weight`, made positive.
    pub curvatures: &'a [f64],
}

/// Checks points of one problem.
pub(crate) struct Kkt<'a> {
    gauges: Vec<Gauge<'a>>,
    balance: &'a Balance,
    g_step: Option<&'a dyn GStep>,
    misfit: Block,
    /// The weighted mean of the `X_i Q_i - G`.
    mean: Block,
}

impl<'a> Kkt<'a> {
    pub(crate) fn new(problem: &'a Problem<'_>) -> Self {
        let views = problem.views().iter().zip(problem.regularizers());
        let gauge = |(view, regularizer): (_, &'a std::sync::Arc<dyn Regularizer>)| {
            Gauge::new(view, regularizer.as_ref(), problem.components())
        };
        let block = || Block::zeros(problem.rows(), problem.components());
        Self {
            gauges: views.map(gauge).collect(),
            balance: problem.balance(),
            g_step: problem.g_step().map(AsRef::as_ref),
            misfit: block(),
            mean: block(),
        }
    }

    /// The cost and the KKT residual at `point`. Shows `visit` each view in turn.
    pub(crate) fn assess(
        &mut self,
        point: &Iterate,
        mut visit: impl FnMut(Slope<'_>),
    ) -> (f64, f64) {
        let share = 1.0 / self.gauges.len() as f64;
        let (mut cost, mut squares) = (0.0, 0.0);
        for (at, (gauge, weights)) in self.gauges.iter_mut().zip(&point.weights).enumerate() {
            let weight = self.balance.weights()[at];
            let [misfit] =
                gauge.view.forward().apply_then(weights, &mut self.misfit, |first, tile| {
                    [subtract(tile, point.shared.beside(first, tile))]
                });
            for_tiles(&mut self.mean, |first, tile| {
                if at == 0 {
                    tile.fill(0.0);
                }
                self.misfit.add_scaled_to(share * weight, first, tile);
                []
            });
            let [penalty, square] = gauge.measure(weights, &self.misfit);
            cost += weight * (0.5 * misfit + penalty);
            squares += share * square;
            let Gauge { regularizer, gradient, curvatures, .. } = gauge;
            visit(Slope { regularizer: *regularizer, weights, gradient, curvatures });
        }
        let orthonormal = self.balance.shrunk(&point.shared);
        if self.balance.has_masks() {
            cost -= self.balance.masked_misfit(&point.shared);
            let rows = self.mean.as_mut_slice().iter_mut().zip(point.shared.as_slice());
            rows.for_each(|(mean, shared)| *mean += shared);
            self.balance.stretch(&mut self.mean);
            subtract(self.mean.as_mut_slice(), orthonormal.as_slice());
        }
        cost += self.g_step.map_or(0.0, |step| step.value(&point.shared));
        squares += match self.g_step.map(|step| (step, step.quadratic())) {
            None => self.shared_residual(&orthonormal),
            Some((_, Some(term))) => {
                self.mean.add_scaled(-share, &gradient_of(term, &point.shared));
                self.shared_residual(&point.shared)
            }
            Some((step, None)) => self.movement(step, &point.shared),
        };
        let residual = (squares / point.shared.columns() as f64).sqrt();
        (cost, if residual.is_nan() { f64::INFINITY } else { residual })
    }

    /// The squared distance that `step` moves `shared`.
    fn movement(&self, step: &dyn GStep, shared: &Block) -> f64 {
        let (mut sum, mut moved) = (Block::zeros(shared.rows(), shared.columns()), shared.clone());
        sum.add_scaled(self.gauges.len() as f64, &self.mean);
        sum.add_scaled(self.gauges.len() as f64, shared);
        let result = step.step(&sum, &mut moved);
        result.map_or(f64::INFINITY, |()| subtract(moved.as_mut_slice(), shared.as_slice()))
    }

    /// The squared residual of the conditions on `G`.
    fn shared_residual(&mut self, shared: &Block) -> f64 {
        let size = shared.columns();
        let (overlap, lengths) = (gram(shared, &self.mean), gram(shared, shared));
        let excess = Block::from_fn(size, size, |r, c| lengths[(r, c)] - f64::from(r == c));
        let multipliers = Block::from_fn(size, size, |r, c| {
            overlap[(r, c)].midpoint(overlap[(c, r)]) + excess.row(r)[c]
        });
        let [tangent] = for_tiles(&mut self.mean, |first, tile| {
            let rows = tile.len() / size;
            let out = faer::MatMut::from_row_major_slice_mut(tile, rows, size);
            let shared = shared.as_faer().subrows(first, rows);
            multiply_serial(out, Accum::Add, shared, multipliers.as_faer(), -1.0);
            [dot(tile, tile)]
        });
        tangent + excess.squared_norm()
    }
}

/// The steps and units in which one view's proximal gradient is measured.
struct Gauge<'a> {
    view: &'a View,
    regularizer: &'a dyn Regularizer,
    gradient: Block,
    curvatures: Vec<f64>,
    /// The step and curvature of all features, where they do not each have their own.
    common: (f64, f64),
}

impl<'a> Gauge<'a> {
    fn new(view: &'a View, regularizer: &'a dyn Regularizer, components: usize) -> Self {
        let (ridge, mut curvatures) = (curvature(regularizer), view.column_energies());
        if let Some(by_groups) = regularizer.by_groups() {
            level_within(by_groups.groups(), &mut curvatures);
        }
        let or = |value: f64, fallback| if value > 1e-200 { value } else { fallback };
        let largest = or(curvatures.iter().fold(0.0, |most, energy| energy.max(most)) + ridge, 1.0);
        // Without convexity, a long step can jump away from a KKT point. No solver's is shorter.
        let total = or(curvatures.iter().sum::<f64>() + ridge, 1.0);
        let step = if regularizer.is_convex() { 1.0 / largest } else { 0.5 / total };
        curvatures.iter_mut().for_each(|energy| *energy = or(*energy + ridge, largest));
        let gradient = Block::zeros(view.columns(), components);
        Self { view, regularizer, gradient, curvatures, common: (step, largest) }
    }

    /// Finds the gradient for this `X Q - G`. Returns `h(Q)` and `w²`.
    fn measure(&mut self, weights: &Block, misfit: &Block) -> [f64; 2] {
        let (ridge, columns) = (self.regularizer.ridge().get(), weights.columns());
        let descend = |out: &mut [f64], old: &[f64], gradient: &[f64], step: f64| {
            for (out, (old, gradient)) in out.iter_mut().zip(old.iter().zip(gradient)) {
                *out = old - step * (gradient + ridge * old);
            }
        };
        let smooth = self.regularizer.smooth();
        let smooth_slope = smooth.map(|smooth| gradient_of(smooth, weights));
        let complete = |first: usize, tile: &mut [f64]| {
            if let Some(extra) = &smooth_slope {
                extra.add_to(first, tile);
            }
            []
        };
        let Some(by_rows) = self.regularizer.by_rows() else {
            self.view.adjoint().apply_then(misfit, &mut self.gradient, complete);
            let by_groups = self.regularizer.by_groups();
            let units = |feature: usize| match by_groups {
                Some(_) => (self.curvatures[feature].recip(), self.curvatures[feature]),
                None => self.common,
            };
            let mut moved = weights.clone();
            for (feature, row) in moved.iter_rows_mut().enumerate() {
                descend(row, weights.row(feature), self.gradient.row(feature), units(feature).0);
            }
            match by_groups {
                Some(by_groups) => prox_groups(by_groups, &mut moved, |feature| units(feature).0),
                None => self.regularizer.prox(&mut moved, self.common.0),
            }
            let square = |(feature, row): (usize, &mut [f64])| {
                let (step, curvature) = units(feature);
                subtract(row, weights.row(feature)) / step / (step * curvature)
            };
            let square = moved.iter_rows_mut().enumerate().map(square).sum();
            return [penalty(self.regularizer, weights), square];
        };
        let convex = by_rows.is_convex();
        let [value, square] =
            self.view.adjoint().apply_then(misfit, &mut self.gradient, |first, tile| {
                complete(first, tile);
                let (old, mut moved) = (weights.beside(first, tile), vec![0.0; columns]);
                let (mut penalty, mut square) = (0.5 * ridge * dot(old, old), 0.0);
                let rows = old.chunks_exact(columns).zip(tile.chunks_exact(columns));
                for ((old, gradient), &own) in rows.zip(&self.curvatures[first..]) {
                    let (step, curvature) = if convex { (own.recip(), own) } else { self.common };
                    descend(&mut moved, old, gradient, step);
                    by_rows.prox(&mut moved, step);
                    square += subtract(&mut moved, old) / step / (step * curvature);
                    penalty += by_rows.value(old);
                }
                [penalty, square]
            });
        [value + smooth.map_or(0.0, |smooth| smooth.value(weights)), square]
    }
}
