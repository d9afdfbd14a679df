//! One method on one kind of data: everything that decides a trial's numbers.

use std::sync::Arc;

use maxvar::regularizers::Spec;
use maxvar::solvers::Solver;
use maxvar::{Block, Regularizer, Shape, View, g_steps};
use serde_json::{Value, json};

use crate::files::digest;
use crate::kernel::Kernels;
use crate::sources::Source;

/// A data source with its settings.
#[derive(Debug)]
pub(crate) struct Data {
    pub source: Box<dyn Source>,
    /// The `[data]` table and the seed.
    pub settings: Value,
}

#[derive(Debug, Clone)]
pub(crate) enum Start {
    /// Whatever the solver does by itself.
    Own,
    Random,
    /// A random `G`, and `Q = 0`.
    Zero,
    /// Another method's result.
    Warm(Arc<Cell>),
    /// This method's result one point earlier on an axis.
    Path(Arc<Cell>),
}

#[derive(Debug)]
pub(crate) struct Cell {
    pub data: Arc<Data>,
    pub components: usize,
    pub solver: Box<dyn Solver>,
    /// The solver's name and its own keys.
    pub settings: Value,
    /// One for all views, or one for each.
    pub regularizers: Vec<Spec>,
    pub g_step: Option<g_steps::Spec>,
    pub kernels: Option<Kernels>,
    pub start: Start,
    /// The folds that choose the regularizers' weights, if they are to be chosen.
    pub folds: Option<usize>,
    /// The method whose `G` replaces this one's before the metrics are taken.
    pub scored_against: Option<Arc<Cell>>,
    /// Equal for two cells exactly when they compute the same thing.
    pub identity: String,
}

impl Cell {
    /// Fills in [`Self::identity`].
    pub(crate) fn identified(self) -> Self {
        let start = match &self.start {
            Start::Own => self.folds.map_or(json!("own"), |folds| json!(["cv", folds])),
            Start::Random => json!("random"),
            Start::Zero => json!("zero"),
            Start::Warm(cell) => json!(["warm", cell.identity]),
            Start::Path(cell) => json!(["path", cell.identity]),
        };
        let regularizers: Vec<_> = self.regularizers.iter().map(Spec::to_string).collect();
        let against = self.scored_against.as_ref().map(|cell| &cell.identity);
        let mut all = json!([
            self.data.settings,
            self.components,
            self.settings,
            regularizers,
            start,
            against
        ]);
        // Without these, a cell keeps the identity that its stored trials have.
        if self.g_step.is_some() || self.kernels.is_some() {
            all = json!([all, self.g_step.as_ref().map(ToString::to_string), self.kernels]);
        }
        Self { identity: digest(&all.to_string()), ..self }
    }

    /// Equal for two cells that treat any one problem alike.
    pub(crate) fn method(&self) -> String {
        let is_own = matches!(self.start, Start::Own);
        let Self { settings, regularizers, folds, g_step, kernels, .. } = self;
        format!("{settings} {regularizers:?} {is_own} {folds:?} {g_step:?} {kernels:?}")
    }

    /// The cells that must be solved before this one.
    pub(crate) fn needs(&self) -> impl Iterator<Item = &Arc<Cell>> {
        let start = match &self.start {
            Start::Warm(cell) | Start::Path(cell) => Some(cell),
            Start::Own | Start::Random | Start::Zero => None,
        };
        start.into_iter().chain(&self.scored_against)
    }

    /// The regularizers of the views, in order and without end.
    pub(crate) fn specs(&self) -> impl Iterator<Item = &Spec> {
        self.regularizers.iter().cycle()
    }

    /// Passes when the regularizers and `K` suit views of these shapes.
    pub(crate) fn check(&self, shapes: &[Shape]) -> Result<(), String> {
        let views = shapes.len();
        let kernels = self.kernels.as_ref().map_or(1, |kernels| kernels.specs.len());
        for (key, given, things) in
            [("reg", self.regularizers.len(), "regularizers"), ("kernel", kernels, "kernels")]
        {
            if given != 1 && given != views {
                return Err(format!(
                    "`{key}` lists {given} {things} for {views} views; give one, or one per view"
                ));
            }
        }
        let shapes = &self.solved_shapes(shapes);
        let features = shapes.iter().map(|shape| shape.columns).sum();
        let limit = shapes.iter().map(|shape| shape.rows).fold(features, usize::min);
        if self.components > limit {
            return Err(
                maxvar::Error::Components { components: self.components, limit }.to_string()
            );
        }
        self.solver.check_shapes(shapes).map_err(|failure| failure.to_string())
    }

    /// The estimate that is held against the memory budget: loading the data, and solving.
    pub(crate) fn bytes(&self, shapes: &[Shape]) -> f64 {
        self.solving_bytes(shapes) + self.data.source.extra_bytes()
    }

    /// What its solver takes beside the views.
    pub(crate) fn solver_bytes(&self, shapes: &[Shape]) -> f64 {
        let regularizers: Vec<_> = self
            .regularizers
            .iter()
            .filter(|spec| spec.foreign().is_none())
            .filter_map(|spec| sample(spec).ok())
            .collect();
        let solved = self.solved_shapes(shapes);
        // The features, their held-out rows and their copy for the folds.
        let features = self
            .kernels
            .as_ref()
            .map_or(0.0, |_| 3.0 * solved.iter().map(Shape::bytes).sum::<f64>());
        features + self.solver.bytes(&solved, self.components, &regularizers)
    }

    /// The sizes that the solver sees, of views of these `shapes`.
    fn solved_shapes(&self, shapes: &[Shape]) -> Vec<Shape> {
        self.kernels.as_ref().map_or(shapes.into(), |kernels| kernels.shapes(shapes))
    }

    /// The most memory that this cell, or one that it needs, takes with its views.
    fn solving_bytes(&self, shapes: &[Shape]) -> f64 {
        let own = shapes.iter().map(Shape::bytes).sum::<f64>() + self.solver_bytes(shapes);
        self.needs().map(|cell| cell.solving_bytes(shapes)).fold(own, f64::max)
    }
}

/// A fixed matrix whose rows have many sizes.
pub(crate) fn probe(rows: usize) -> Block {
    Block::from_fn(rows, 3, |row, column| {
        ((3 * row + column + 1) as f64).sin() * 2.5_f64.powi(row as i32 - 7)
    })
}

/// The regularizer with made-up side information of any size, and with any relative weights
/// resolved on a tiny fixed view.
pub(crate) fn sample(spec: &Spec) -> maxvar::Result<Arc<dyn Regularizer>> {
    let shared = Block::from_fn(8, 1, |row, _| (row as f64).cos());
    spec.on_examples().resolve(&View::dense(probe(8))?, &shared)?.on_examples().build()
}
