//! What a record says besides its readings.

use maxvar::{Block, Status};
use maxvar_model::Plan;

use super::Readings;
use crate::common::error::Failure;
use crate::metrics::Outcome;

/// Those of a trial of `plan`, whose weights in % refer to the `G` in `reference`.
pub(super) fn warnings(
    plan: &Plan,
    outcome: &Outcome<'_>,
    reference: &Block,
    readings: &Readings,
) -> Result<Vec<String>, Failure> {
    let (mut warnings, method) = (plan.warnings(), plan.method());
    let is_described = outcome.described.is_some_and(|own| own.summaries.get().is_some());
    if method.bootstrap > Some(0) || (method.permutations > Some(0) && !is_described) {
        warnings.push(
            "`permutations` and `bootstrap` have no effect on these metrics; leave them out".into(),
        );
    }
    if outcome.fit.status == Status::StoppedShort {
        warnings.push(
            "the solver stopped short of the optimum, since far values, large means or a huge \
             column swamp the rest of a view"
                .into(),
        );
    }
    let lacking = readings.iter().filter(|(_, own)| own.is_empty()).map(|(name, _)| name.as_str());
    let lacking = Vec::from_iter(lacking).join(", ");
    if outcome.data.has_kernels && !is_described && !lacking.is_empty() {
        warnings.push(format!("under a kernel, or without weights, there is no {lacking}"));
    }
    let views = outcome.data.views.iter().zip(plan.regularizers().iter().cycle());
    for (number, ((view, spec), weights)) in (1..).zip(views.zip(&outcome.fit.point.weights)) {
        if weights.as_slice().iter().any(|&weight| weight != 0.0) {
            continue;
        }
        let limits = spec.mu_max(view, reference)?;
        if let Some((key, limit)) = limits.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
            warnings.push(format!(
                "{spec} left Q = 0 on view {number}; mu_max there is {limit:.4e}, so give a lower \
                 `{key}`, such as {key}=30%"
            ));
            break;
        }
    }
    Ok(warnings)
}
