//! A cell's side information: from files beside the experiment, or from the trial's data.

use std::path::Path;

use maxvar::regularizers::Spec;
use maxvar::side::EXAMPLE;
use maxvar::{Block, Problem, View, g_steps};
use maxvar_io::{Budget, Sheet};
use maxvar_model::{Error, bind_g_step, bind_regularizers};

use crate::Failure;
use crate::cell::Cell;
use crate::files::digest;
use crate::sources::{Context, Dataset};

/// A cell's regularizers and step on `G`, for the views of one trial.
pub(crate) struct Bound {
    /// One for each view.
    pub regularizers: Vec<Spec>,
    pub g_step: Option<g_steps::Spec>,
}

impl Bound {
    pub(crate) fn new(cell: &Cell, data: &Dataset, context: Context<'_>) -> Result<Self, Failure> {
        let open = |source: &str| open(source, &data.sheets, context);
        let mut regularizers: Vec<Spec> = cell.specs().take(data.views.len()).cloned().collect();
        if regularizers.iter().any(|spec| !spec.sources().is_empty()) {
            let own = |(at, view): (usize, &View)| {
                data.features.get(at).cloned().unwrap_or_else(|| positions(view.columns()))
            };
            let features: Vec<Vec<String>> = data.views.iter().enumerate().map(own).collect();
            regularizers = bind_regularizers(
                &regularizers,
                &Vec::from_iter(features.iter().map(Vec::as_slice)),
                &open,
            )?;
        }
        let g_step = cell.g_step.as_ref().map(|spec| match &data.entities {
            Some(all) => bind_g_step(spec, &all.labels, &open).map(|spec| spec.pick(&all.fitted)),
            None => bind_g_step(spec, &positions(data.views[0].rows()), &open),
        });
        Ok(Self { regularizers, g_step: g_step.transpose()? })
    }

    /// With made-up side information, for this many `views`.
    pub(crate) fn on_examples(cell: &Cell, views: usize) -> Self {
        Self {
            regularizers: cell.specs().take(views).map(Spec::on_examples).collect(),
            g_step: cell.g_step.as_ref().map(g_steps::Spec::on_examples),
        }
    }

    /// `problem` under these. Relative weights refer to the `G` in `reference`.
    pub(crate) fn apply<'a>(
        &self,
        problem: Problem<'a>,
        reference: &Block,
    ) -> maxvar::Result<Problem<'a>> {
        let build = |(view, spec): (&View, &Spec)| spec.resolve(view, reference)?.build();
        let regularizers = problem.views().iter().zip(&self.regularizers).map(build);
        self.stepped(problem.regularize_each(regularizers.collect::<maxvar::Result<_>>()?)?)
    }

    /// `problem` under the step on `G`.
    pub(crate) fn stepped<'a>(&self, problem: Problem<'a>) -> maxvar::Result<Problem<'a>> {
        let Some(spec) = &self.g_step else { return Ok(problem) };
        let step = spec.build(problem.views())?;
        problem.with_g_step(step)
    }
}

fn positions(count: usize) -> Vec<String> {
    (1..=count).map(|position| position.to_string()).collect()
}

fn is_file(source: &str) -> bool {
    !source.starts_with('@')
}

fn open(source: &str, sheets: &[Sheet], context: Context<'_>) -> maxvar_model::Result<Sheet> {
    if is_file(source) {
        let budget = Budget::new(context.environment.memory_budget);
        return Ok(Sheet::read_within(&context.folder.join(Path::new(source)), &budget)?);
    }
    sheets.iter().find(|sheet| sheet.name == source).cloned().ok_or_else(|| {
        let known: Vec<&str> = sheets.iter().map(|sheet| sheet.name.as_str()).chain([EXAMPLE]).collect();
        Error::Invalid(format!(
            "the data has no side information `{source}`; give a file or one of {}. The source `synthetic` has more under `plant`",
            known.join(", ")
        ))
    })
}

/// Stands for the side files and Python code of `cell`, and of the cells that it needs. It is empty
/// if there are none.
pub(crate) fn fingerprint(cell: &Cell, context: Context<'_>) -> Result<String, Failure> {
    let of_regularizers = cell.regularizers.iter().flat_map(Spec::sources);
    let sources = of_regularizers.chain(cell.g_step.iter().flat_map(g_steps::Spec::sources));
    let mut all: String =
        cell.regularizers.iter().filter_map(|spec| Some(spec.foreign()?.fingerprint())).collect();
    for source in sources.filter(|source| is_file(source)) {
        all += &digest(&serde_json::to_string(&open(source, &[], context)?.rows)?);
    }
    for needed in cell.needs() {
        all += &fingerprint(needed, context)?;
    }
    Ok(all)
}
