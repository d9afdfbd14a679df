//! The views, the number of components and the regularizers, checked once.

use std::sync::Arc;

use crate::balance::Balance;
use crate::error::{require, require_count};
use crate::g_steps::GStep;
use crate::kernels::{Operand, gram, subtract};
use crate::regularizers::{self, Regularizer};
use crate::{Block, Error, Iterate, Result, Shape, Team, View};

/// A MAX-VAR problem. Until told otherwise it has no regularizers, and all views count alike.
///
/// With [view weights](Self::weigh) `w_i`, or [masks](View::masked) `P_i`, it is to minimize
///
/// ```text
/// sum_i  w_i (1/2 |P_i (X_i Q_i - G)|_F^2 + h_i(Q_i))    subject to  G' (mean_i w_i P_i) G = I.
/// ```
///
/// Under `G'G = I`, `G` would gather on the rows that the fewest views have, since they cost least.
#[derive(Debug, Clone)]
pub struct Problem<'a> {
    views: &'a [View],
    components: usize,
    regularizers: Vec<Arc<dyn Regularizer>>,
    g_step: Option<Arc<dyn GStep>>,
    balance: Balance,
}

impl<'a> Problem<'a> {
    /// The search for `components` (`K`) columns that `views` share.
    pub fn new(views: &'a [View], components: usize) -> Result<Self> {
        Self::spread(views, components, Team::default())
    }

    /// The same where each member of `team` has some of the views, and makes the same calls.
    /// [`crate::AltMaxVar`], [`crate::Lobpcg`] and [`crate::Mvlsa`] solve it. Regularizers, view
    /// weights and `Q_i` are those of this member's views. After an error, end all the members.
    pub fn spread(views: &'a [View], components: usize, team: Team) -> Result<Self> {
        let expected = views.first().ok_or(Error::NoViews)?.rows();
        let (rows, _) =
            team.concatenate(&Vec::from_iter(views.iter().map(|view| view.rows() as f64)));
        if let Some(at) = rows.iter().position(|&count| count != rows[0]) {
            let [rows, expected] = [rows[at], rows[0]].map(|count| count as usize);
            return Err(Error::MismatchedRows { view: at + 1, rows, expected });
        }
        let features = team.total(views.iter().map(|view| view.columns() as f64).sum());
        let limit = expected.min(features as usize);
        if !(1..=limit).contains(&components) {
            return Err(Error::Components { components, limit });
        }
        Ok(Self {
            views,
            components,
            regularizers: vec![regularizers::unregularized(); views.len()],
            g_step: None,
            balance: Balance::new(views, &vec![1.0; views.len()], team)?,
        })
    }

    /// Gives every view the same regularizer.
    #[must_use]
    pub fn regularize_all(mut self, regularizer: Arc<dyn Regularizer>) -> Self {
        self.regularizers.fill(regularizer);
        self
    }

    /// Gives each view its own regularizer.
    pub fn regularize_each(self, regularizers: Vec<Arc<dyn Regularizer>>) -> Result<Self> {
        require_count("regularizers for the views", regularizers.len(), self.views.len())?;
        let problem = Self { regularizers, ..self };
        problem.check_regularizers().map(|()| problem)
    }

    /// Adds the term or constraint of a [step on `G`](crate::g_steps) that was built for these views.
    pub fn with_g_step(self, step: Arc<dyn GStep>) -> Result<Self> {
        if self.team().size() > 1 {
            return Err(Error::GStepNeeds("all the views in one process; leave out mpirun"));
        }
        if self.balance.has_masks() {
            return Err(Error::GStepNeeds(
                "every entity in every view, since G'G = I does not hold otherwise; keep the rows \
                 that all views have, or fill missing cells with their column's mean",
            ));
        }
        let entities = step.entities().unwrap_or(self.rows());
        require_count("entities in the side information of a step on G", entities, self.rows())?;
        Ok(Self { g_step: Some(step), ..self })
    }

    /// The step on `G`, unless that is the paper's.
    pub fn g_step(&self) -> Option<&Arc<dyn GStep>> {
        self.g_step.as_ref()
    }

    /// Makes each view count in proportion to its weight. The `w_i` are these, scaled to average 1.
    pub fn weigh(self, weights: &[f64]) -> Result<Self> {
        require_count("weights for the views", weights.len(), self.views.len())?;
        let largest = self.team().concatenate(weights).0.into_iter().fold(0.0, f64::max);
        for &weight in weights {
            let allowed = "finite, above 0, and at least a millionth of the largest";
            require(weight > 0.0 && weight / largest >= 1e-6, "a view's weight", weight, allowed)?;
        }
        Ok(Self { balance: Balance::new(self.views, weights, self.team().clone())?, ..self })
    }

    /// The `w_i`, which average 1.
    pub fn view_weights(&self) -> &[f64] {
        self.balance.weights()
    }

    /// The processes that share the problem.
    pub fn team(&self) -> &Team {
        self.balance.team()
    }

    /// The `X_i`.
    pub fn views(&self) -> &'a [View] {
        self.views
    }

    /// The `h_i`.
    pub fn regularizers(&self) -> &[Arc<dyn Regularizer>] {
        &self.regularizers
    }

    /// `L`.
    pub fn rows(&self) -> usize {
        self.views[0].rows()
    }

    /// `K`.
    pub fn components(&self) -> usize {
        self.components
    }

    /// The whole objective at `point`, with the ½ and the regularizers.
    pub fn cost(&self, point: &Iterate) -> Result<f64> {
        self.check(point)?;
        let mut residual = Block::zeros(self.rows(), self.components);
        let parts = self.views.iter().zip(&self.regularizers).zip(&point.weights);
        let costs = parts.map(|((view, regularizer), weights)| {
            let misfit =
                |first, tile: &mut [f64]| [subtract(tile, point.shared.beside(first, tile))];
            let [misfit] = view.forward().apply_then(weights, &mut residual, misfit);
            0.5 * misfit + regularizers::penalty(regularizer.as_ref(), weights)
        });
        Ok(self.balance.total(costs) - self.balance.masked_misfit(&point.shared)
            + self.term_on(&point.shared))
    }

    /// `r(G)`.
    pub(crate) fn term_on(&self, shared: &Block) -> f64 {
        self.g_step.as_ref().map_or(0.0, |step| step.value(shared))
    }

    /// The same problem without its step on `G`.
    pub(crate) fn freed(&self) -> Self {
        Self { g_step: None, ..self.clone() }
    }

    /// Moves a start to an allowed `G`. Where a step on `G` turns it, the weights turn with it.
    pub(crate) fn admit(&self, start: &mut Iterate) -> Result<()> {
        start.shared = self.balance.nearest(&start.shared)?;
        if let Some(step) =
            self.g_step.as_ref().filter(|step| step.value(&start.shared) == f64::INFINITY)
        {
            let allowed = step.start(&start.shared)?;
            allowed.require_shape("the G of a step's start", self.rows(), self.components)?;
            let turn = Block::from_faer(gram(&start.shared, &allowed).as_ref());
            for weights in &mut start.weights {
                *weights = Operand::Dense(weights.as_faer()).times(&turn);
            }
            start.shared = allowed;
        }
        Ok(())
    }

    /// The same `K`, regularizers and view weights on other `views`, with the same masks or none.
    /// With a step on `G`, they have the same rows.
    pub(crate) fn on<'b>(&self, views: &'b [View]) -> Problem<'b> {
        let (regularizers, balance) = (self.regularizers.clone(), self.balance.clone());
        Problem {
            views,
            components: self.components,
            regularizers,
            g_step: self.g_step.clone(),
            balance,
        }
    }

    pub(crate) fn shapes(&self) -> Vec<Shape> {
        self.views.iter().map(View::shape).collect()
    }

    /// The `G` that is best for `weights`. Where the columns of `sum_i X_i Q_i` are orthogonal,
    /// `column_scales` may even out their lengths first.
    pub(crate) fn best_shared(&self, weights: &[Block], column_scales: &[f64]) -> Result<Block> {
        let mut sum = self.balance.summed_scores(self.views.iter().zip(weights));
        sum.scale_columns(column_scales);
        self.balance.polar(&sum)
    }

    pub(crate) fn balance(&self) -> &Balance {
        &self.balance
    }

    /// Passes without masks, view weights and a step on `G`, for a `solver` that handles none.
    pub(crate) fn require_plain(&self, solver: &'static str) -> Result<()> {
        self.require_alone(solver)?;
        self.require_free(solver)?;
        self.balance.is_plain().then_some(()).ok_or(Error::NeedsPlain { solver })
    }

    /// Passes without a step on `G`.
    pub(crate) fn require_free(&self, solver: &'static str) -> Result<()> {
        if self.g_step.is_some() { Err(Error::NeedsFreeG { solver }) } else { Ok(()) }
    }

    /// Passes when each regularizer's side information has its view's size.
    pub(crate) fn check_regularizers(&self) -> Result<()> {
        let mut each = self.regularizers.iter().zip(self.views);
        each.try_for_each(|(regularizer, view)| {
            regularizers::require_features(regularizer.as_ref(), view)
        })
    }

    /// Whether every view's regularizer is `none` or `ridge`.
    pub fn is_only_ridge(&self) -> bool {
        !self.team().any(self.regularizers.iter().any(|regularizer| !regularizer.is_only_ridge()))
    }

    /// Passes when this process has all the views.
    pub(crate) fn require_alone(&self, solver: &'static str) -> Result<()> {
        (self.team().size() == 1).then_some(()).ok_or(Error::NeedsAllViews { solver })
    }

    /// Passes when `point` is finite and has this problem's sizes.
    pub(crate) fn check(&self, point: &Iterate) -> Result<()> {
        self.check_regularizers()?;
        require_count("weight matrices for the views", point.weights.len(), self.views.len())?;
        point.shared.require_shape("G", self.rows(), self.components)?;
        point.shared.require_finite()?;
        self.views.iter().zip(&point.weights).try_for_each(|(view, weights)| {
            weights.require_shape("a weight matrix", view.columns(), self.components)?;
            weights.require_finite()
        })
    }

    /// Each view's ridge weight, for a `solver` that handles nothing else.
    pub(crate) fn ridges(&self, solver: &'static str) -> Result<Vec<f64>> {
        self.require_free(solver)?;
        let ridge = |(at, regularizer): (usize, &Arc<dyn Regularizer>)| {
            regularizer
                .is_only_ridge()
                .then(|| regularizer.ridge().get())
                .ok_or(Error::NeedsRidge { solver, view: at + 1 })
        };
        self.regularizers.iter().enumerate().map(ridge).collect()
    }
}
