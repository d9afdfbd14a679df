//! Whether a plan suits views of some sizes, and the memory that it takes on them.

use maxvar::{Mvlsa, Shape, regularizers};

use super::plan::Plan;
use crate::common::{Error, Result, require};

/// The fewest held-out rows on which a correlation says anything.
pub(crate) const FOLD_ROWS: usize = 3;

/// The solver of a pilot fit. At a rank near the number of rows, any `G` would fit.
pub fn pilot_solver(components: usize, rows: usize) -> Mvlsa {
    Mvlsa::new((2 * components + 10).min(rows / 4).max(components))
}

impl Plan {
    /// Passes when its lists, `K`, its folds and its solver suit whole views of these `shapes`.
    pub fn check_shapes(&self, shapes: &[Shape]) -> Result<()> {
        let solved = self.for_views(shapes.len())?.solved_shapes(shapes);
        let rows = shapes.iter().map(|shape| shape.rows).min().unwrap_or(0);
        self.require_sizes(rows, solved.iter().map(|shape| shape.columns).sum(), &solved)
    }

    /// An estimate of the memory that a fit takes beside views of these `shapes`.
    pub fn bytes(&self, shapes: &[Shape]) -> f64 {
        let solved = self.solved_shapes(shapes);
        // The prepared views, and a fold's copies of them and of their tables.
        let copies = if self.prepares() { 3.0 } else { 0.0 };
        copies * solved.iter().map(Shape::bytes).sum::<f64>() + self.solver_bytes(&solved)
    }

    /// The sizes that the solver sees.
    fn solved_shapes(&self, shapes: &[Shape]) -> Vec<Shape> {
        let each = shapes.iter().zip(self.recipes.iter().cycle());
        each.map(|(&shape, recipe)| recipe.shape(shape, shape.rows)).collect()
    }

    /// The solver sees this many `rows`, and `columns` in all views. It has views of these `shapes`.
    pub(crate) fn require_sizes(
        &self,
        rows: usize,
        columns: usize,
        shapes: &[Shape],
    ) -> Result<()> {
        let most = rows / FOLD_ROWS;
        require!(
            self.folds.is_none_or(|folds| folds <= most),
            "<cv> needs 2 or more folds of at least {} rows each, and {} rows allow {}",
            FOLD_ROWS,
            rows,
            most
        )?;
        let fitted = rows - self.folds.map_or(0, |folds| rows.div_ceil(folds));
        let limit = columns.min(fitted.saturating_sub(usize::from(self.center)));
        require!(
            (1..=limit).contains(&self.components),
            "K is {}; choose 1 to {}, since a fit has {} rows{} and {} {}",
            self.components,
            limit,
            fitted,
            if self.center { ", less one for centring," } else { "" },
            columns,
            if self.has_kernels() { "features and landmarks" } else { "features" }
        )?;
        self.solver
            .built
            .check_shapes(shapes)
            .map_err(|failure| Error::Invalid(failure.to_string()))
    }

    /// The memory that the solver and the pilot need beside views of these shapes.
    pub(crate) fn solver_bytes(&self, shapes: &[Shape]) -> f64 {
        let own = self.specs.iter().filter(|spec| spec.foreign().is_none());
        // Weights that are still to be chosen may be as small as none, which takes the most.
        let regularizers: Vec<_> = if self.is_bare() {
            own.filter_map(|spec| spec.sample().ok()).collect()
        } else {
            regularizers::parse("none").into_iter().collect()
        };
        let solving = self.solver.built.bytes(shapes, self.components, &regularizers);
        let rows = shapes.first().map_or(0, |shape| shape.rows);
        let piloting = pilot_solver(self.components, rows).bytes(shapes, self.components);
        if self.is_piloted() { solving.max(piloting) } else { solving }
    }
}
