//! One method on one kind of data: everything that decides a trial's numbers.

pub(crate) mod stages;

use std::sync::Arc;

use maxvar::Shape;
use maxvar::regularizers::{Foreign, Spec};
use maxvar_model::{Components, Pipeline, Plan, Spelling};
use serde_json::{Value, json};

use crate::common::error::Failure;
use crate::common::files::digest;
use crate::script;
use crate::sources::split::in_keys;
use crate::sources::{Context, Source};

/// The keys of a method that have a place of their own in an identity.
pub(crate) const PLACED: [&str; 6] = ["solver", "reg", "g_step", "kernel", "landmarks", "cv"];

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
    /// The method, as it is before it meets a trial's data.
    pub plan: Plan,
    /// The solver's name and its own keys.
    pub settings: Value,
    /// The regularizers of the experiment's Python file.
    pub foreign: Vec<Arc<dyn Foreign>>,
    /// What stands in for its solver, if that is in the Python file.
    pub script: Option<Arc<dyn script::Method>>,
    pub start: Start,
    /// The method whose `G` replaces this one's before the metrics are taken.
    pub scored_against: Option<Arc<Cell>>,
    /// Equal for two cells exactly when they compute the same thing.
    pub identity: String,
}

impl Cell {
    /// Fills in [`Self::identity`].
    pub(crate) fn identified(self) -> Self {
        let method = self.plan.method();
        let start = match &self.start {
            Start::Own => method.cv.map_or(json!("own"), |folds| json!(["cv", folds])),
            Start::Random => json!("random"),
            Start::Zero => json!("zero"),
            Start::Warm(cell) => json!(["warm", cell.identity]),
            Start::Path(cell) => json!(["path", cell.identity]),
        };
        let regularizers: Vec<_> = self.regularizers().iter().map(Spec::to_string).collect();
        let against = self.scored_against.as_ref().map(|cell| &cell.identity);
        let components = match method.components {
            Some(Components::Count(count)) => json!(count),
            _ => json!("auto"),
        };
        let mut all =
            json!([self.data.settings, components, self.settings, regularizers, start, against]);
        // What a cell does not use is left out, so that it keeps the identity of its stored trials.
        let kernels =
            self.plan.landmarks().map(|most| json!({ "specs": method.kernel, "landmarks": most }));
        if self.plan.g_step().is_some() || kernels.is_some() {
            all = json!([all, self.plan.g_step().map(ToString::to_string), kernels]);
        }
        let mut others = method.table();
        others
            .retain(|key, _| !PLACED.contains(&key) && !["components", "pipeline"].contains(&key));
        let is_open = self.regularizers().iter().any(Spec::has_open_ridge);
        if !others.is_empty()
            || is_open
            || method.is_automatic()
            || method.pipeline == Some(Pipeline::Fit)
        {
            all = json!([all, others, method.pipeline, method.reg]);
        }
        Self { identity: digest(&all.to_string()), ..self }
    }

    /// Equal for two cells that treat any one problem alike.
    pub(crate) fn method(&self) -> String {
        let mut keys = self.plan.method().table();
        keys.remove("components");
        format!("{keys:?} {} {}", matches!(self.start, Start::Own), self.script.is_some())
    }

    /// The cells that must be solved before this one.
    pub(crate) fn needs(&self) -> impl Iterator<Item = &Arc<Cell>> {
        let start = match &self.start {
            Start::Warm(cell) | Start::Path(cell) => Some(cell),
            Start::Own | Start::Random | Start::Zero => None,
        };
        start.into_iter().chain(&self.scored_against)
    }

    /// One for all views, or one for each, as its file lists them.
    pub(crate) fn regularizers(&self) -> &[Spec] {
        &self.plan.regularizers()[..self.plan.method().reg.len().max(1)]
    }

    /// Passes when the method suits views of these shapes.
    pub(crate) fn check(&self, shapes: &[Shape]) -> Result<(), String> {
        self.plan.check_shapes(shapes).map_err(in_keys)
    }

    /// The estimate that is held against the memory budget: loading the data, and solving.
    pub(crate) fn bytes(&self, shapes: &[Shape]) -> f64 {
        self.solving_bytes(shapes) + self.data.source.extra_bytes()
    }

    /// The most memory that this cell, or one that it needs, takes with its views.
    fn solving_bytes(&self, shapes: &[Shape]) -> f64 {
        let own = shapes.iter().map(Shape::bytes).sum::<f64>() + self.plan.bytes(shapes);
        self.needs().map(|cell| cell.solving_bytes(shapes)).fold(own, f64::max)
    }

    /// What its method runs in, but for the sheets of a trial's data.
    pub(crate) fn context(&self, place: Context<'_>) -> maxvar_model::Context {
        let mut context = context_with(&self.foreign);
        context.folder = place.folder.into();
        context.memory_budget = place.environment.memory_budget;
        context
    }

    /// Stands for its side files and Python code, and for those of the cells that it needs. It is
    /// empty if there are none.
    pub(crate) fn fingerprint(&self, place: Context<'_>) -> Result<String, Failure> {
        let own = self.regularizers().iter();
        let mut all: String =
            own.clone().filter_map(|spec| Some(spec.foreign()?.fingerprint())).collect();
        all.extend(self.script.as_ref().map(|own| own.fingerprint()));
        let of_step = self.plan.g_step().into_iter().flat_map(|step| step.sources());
        for file in
            own.flat_map(Spec::sources).chain(of_step).filter(|source| !source.starts_with('@'))
        {
            all += &digest(&serde_json::to_string(&self.context(place).open(file)?.rows)?);
        }
        for needed in self.needs() {
            all += &needed.fingerprint(place)?;
        }
        Ok(all)
    }
}

/// That of an experiment file with these `foreign` regularizers.
pub(crate) fn context_with(foreign: &[Arc<dyn Foreign>]) -> maxvar_model::Context {
    let mut context = maxvar_model::Context::default();
    context.foreign = vec![foreign.into()];
    context.spelling = Spelling::KEYS;
    context
}
