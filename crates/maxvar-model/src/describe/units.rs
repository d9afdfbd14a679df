//! Columns so much longer than the others that they alone set the weights that are tried.

use maxvar::View;
use maxvar::regularizers::Spec;
use maxvar_io::some_of;

use crate::align::Source;
use crate::common::{Message, Result, message};
use crate::method::specs::{has_mu, is_ridge};
use crate::select::path::ridged_energy;
use crate::solve::Prepared;

/// The weakest ridge on a path is the columns' mean energy over this.
const REACH: f64 = 1e6;

/// A warning for each such view whose weight the folds choose.
pub(crate) fn warnings(prepared: &Prepared<'_>) -> Result<Vec<String>> {
    let (views, plan) = (prepared.job.views, &prepared.job.plan);
    let is_chosen = |at: &usize| {
        let is_linear = prepared.preparers[*at].kernel.is_none();
        is_linear && plan.folds.is_some() && !plan.keeps_weights && has_mu(&plan.specs[*at])
    };
    let chosen = (0..views.sources.len()).filter(is_chosen);
    let warn = |at: usize| warning(&prepared.posed.views[at], &plan.specs[at], &views.sources[at]);
    let own = chosen.filter_map(warn);
    views.share.gather(own.map(|warning| warning.words(plan.context.spelling)).collect())
}

fn warning(view: &View, spec: &Spec, source: &Source) -> Option<Message> {
    let (energies, usual) = (view.column_energies(), view.usual_energy());
    let energy = if is_ridge(spec) { ridged_energy(view) } else { energies.iter().sum() };
    if energy <= REACH * usual * view.columns() as f64 {
        return None;
    }
    let long = source.features.iter().zip(energies).filter(|(_, energy)| *energy > REACH * usual);
    let subject = if source.has_names { "{}: some columns" } else { "{}: some columns<#>" };
    Some(message!(subject, source.name).then(message!(
        " are over 1000 times as long as a usual one: {}; the weights that were tried suit those, \
         and can leave out the rest; correct any far values, or pass <scale=true>",
        some_of(&Vec::from_iter(long.map(|(name, _)| name)))
    )))
}
