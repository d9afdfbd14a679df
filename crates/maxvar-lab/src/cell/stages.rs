//! A method on a trial's data: what it takes from there, and the stages before its solver.

use std::borrow::Cow;
use std::time::Instant;

use maxvar::View;
use maxvar_model::{Context, Method, Plan, Ready, Views};

use crate::common::error::Failure;
use crate::sources::Dataset;
use crate::sources::dataset::Origin;
use crate::sources::split::in_keys;
use crate::sources::tables::{are_centered, as_tables};

/// What those stages leave.
pub(crate) struct Staged<'a> {
    pub ready: Ready<'a>,
    /// The data with the views that the solver sees, unless those are the trial's own.
    pub data: Option<Dataset>,
    /// What the stages began with, if they selected features.
    pub tables: Option<Cow<'a, Views>>,
    pub seconds: f64,
}

/// The tables that `plan` starts from. Without them it takes the views as `[data]` prepared them.
fn origin<'a>(plan: &Plan, data: &'a Dataset) -> Option<&'a Origin> {
    let Method { prepare, center, scale, .. } = plan.method();
    let prepares_rows = !plan.is_bare() || !prepare.is_empty() || center.is_some() || *scale;
    data.origin.as_deref().filter(|_| prepares_rows)
}

/// `plan`, with what it leaves open taken from the trial's `data` and `seed`.
pub(crate) fn complete(
    plan: &Plan,
    data: &Dataset,
    seed: u64,
    mut context: Context,
) -> Result<Plan, Failure> {
    let (method, origin) = (plan.method(), origin(plan, data));
    let mut defaults = origin.map_or_else(Method::default, |origin| origin.preparation.clone());
    defaults.seed = Some(seed);
    let is_as_fit = method.is_automatic() || (method.pipeline.is_some() && !plan.is_bare());
    if plan.landmarks().is_some() && !is_as_fit {
        // A kernel's views are centred whatever the data's are, and `cv` chooses its width too.
        defaults.center = None;
        defaults.auto = method.cv.is_some();
        if defaults.prepare.is_empty() {
            defaults.prepare.push("none".into());
        }
    } else if origin.is_none() && plan.prepares() && !is_as_fit {
        defaults.center = Some(are_centered(&data.views)?);
    }
    context.sheets.clone_from(&data.sheets);
    Ok(method.or(&defaults).check(context).map_err(in_keys)?)
}

/// `plan` with its side information, which may be about more rows than are fitted.
pub(crate) fn bind(plan: Plan, data: &Dataset) -> Result<Plan, Failure> {
    if plan.sources().is_empty() {
        return Ok(plan);
    }
    let positions = |count: usize| Vec::from_iter((1..=count).map(|at| at.to_string()));
    let names = |(at, view): (usize, &View)| {
        data.features.get(at).cloned().unwrap_or_else(|| positions(view.columns()))
    };
    let features: Vec<Vec<String>> = data.views.iter().enumerate().map(names).collect();
    let features: Vec<&[String]> = features.iter().map(Vec::as_slice).collect();
    let bound = match &data.entities {
        Some(all) => plan.bind(&features, &all.labels).map(|plan| plan.pick(&all.fitted)),
        None => plan.bind(&features, &positions(data.views[0].rows())),
    };
    Ok(bound.map_err(in_keys)?)
}

/// Runs those of a [complete] `plan`, which was made from `asked`.
pub(crate) fn run<'a>(plan: &Plan, asked: &Plan, data: &'a Dataset) -> Result<Staged<'a>, Failure> {
    let (began, origin) = (Instant::now(), origin(asked, data));
    if origin.is_none() && !plan.prepares() {
        let ready = plan.pose(&data.views).map_err(in_keys)?;
        return Ok(Staged {
            ready,
            data: None,
            tables: None,
            seconds: began.elapsed().as_secs_f64(),
        });
    }
    let tables = match origin {
        Some(origin) => Cow::Borrowed(&origin.fitted),
        None => Cow::Owned(as_tables(&data.views, 1.0)?),
    };
    let (ready, seconds) = (plan.prepare(&tables).map_err(in_keys)?, began.elapsed().as_secs_f64());
    let tables = ready.unselected().map(|_| tables);
    let held_out = match origin.and_then(|origin| origin.held_out.as_ref()) {
        Some(tables) => ready.apply(tables),
        None if data.held_out.is_empty() => Ok(Vec::new()),
        None => ready.apply(&as_tables(&data.held_out, 1.0)?),
    };
    let mapped =
        data.mapped(ready.views().into(), held_out.map_err(in_keys)?, plan.landmarks().is_some());
    Ok(Staged { ready, data: Some(mapped), tables, seconds })
}
