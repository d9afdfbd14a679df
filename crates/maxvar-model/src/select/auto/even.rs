//! The step `even` gives every row a like share of `G`. That can help only where `K` leaves out
//! much that the views share, and it takes many rows to tell.
//!
//! So it is tried only with one held-out third, a `K` of 10 or more, a held-out correlation of 0.5
//! in the last component, and a plain ridge on complete views. It is taken if the share of 2,000
//! held-out rows that are nearest to their partner gains 0.005, and twice the standard error of
//! that gain. The held-out correlations are then a little lower, and the fit ends at a KKT residual
//! of 0.02. `--g-step none` keeps the plain optimum.

use maxvar::regularizers::Spec;

use crate::common::{Result, message};
use crate::measure::partners::Matches;
use crate::measure::statistics::mean_and_error;
use crate::method::plan::Plan;
use crate::select::validate::HeldOut;
use crate::solve::Job;

/// The weight of the step, for each view.
const WEIGHT: f64 = 3.0;

/// The KKT residual at which its fit ends. The share of partners found has settled by then.
const TOLERANCE: f64 = 2e-2;

/// With fewer components, few rows find their partner under any fit.
const FEWEST_COMPONENTS: usize = 10;

/// The held-out correlation of the last component from which further ones are likely to be strong.
const STRONG: f64 = 0.5;

/// The least gain in the share of partners found.
const GAIN: f64 = 0.005;

/// The plan of `job` under the step `even` and these chosen `ridges`, if that is worth a try.
pub(crate) fn candidate(
    job: &Job<'_>,
    ridges: &[Spec],
    held_out: &HeldOut,
) -> Result<Option<Plan>> {
    let (plan, method) = (&job.plan, &job.plan.method);
    let is_open = plan.hurries
        && method.g_step.is_none()
        && method.solver.as_deref().is_none_or(|solver| solver == "auto");
    let is_plain = plan.is_ridge
        && plan.selector.is_none()
        && !plan.has_kernels()
        && job.outcome().is_none()
        && job.views.is_complete();
    let leaves_much = plan.components >= FEWEST_COMPONENTS
        && held_out.all.values.last().is_some_and(|&last| last >= STRONG);
    if !is_open || !is_plain || !leaves_much || held_out.sample.is_empty() {
        return Ok(None);
    }
    let mut even = (**plan).clone();
    even.g_step = Some(format!("even:mu={}", WEIGHT * ridges.len() as f64).parse()?);
    even.specs = ridges.into();
    even.keeps_weights = true;
    if let Some(solver) = even.solver.with("tolerance", format!("{TOLERANCE:?}")) {
        even.solver = solver;
    }
    Ok(Some(even))
}

/// Whether the `even` fit is clearly better than the `plain` one by `plan`, and the reason in words.
pub(crate) fn compare(plan: &Plan, plain: &HeldOut, even: &HeldOut) -> (bool, String) {
    let shares = |held_out: &HeldOut| {
        let all = vec![vec![true; held_out.sample[0].rows()]; held_out.sample.len()];
        let each = Matches::of(&held_out.sample, &all).into_iter();
        Vec::from_iter(each.map(|row| row.first / row.searches))
    };
    let (before, after) = (shares(plain), shares(even));
    let gains = Vec::from_iter(after.iter().zip(&before).map(|(new, old)| new - old));
    let (gain, error) = mean_and_error(&gains);
    let wins = gain > GAIN.max(2.0 * error);
    let reason = message!(
        if wins {
            "Every row gets a like share of G, which <g_step=none> turns off. Among {} held-out \
            rows, the share that is nearest to its partner is {} with that, and {} without."
        } else {
            "The rows' shares of G are left free. Among {} held-out rows, the share that is \
            nearest to its partner is {} with like shares, and {} without."
        },
        gains.len(),
        format!("{:.3}", mean_and_error(&after).0),
        format!("{:.3}", mean_and_error(&before).0)
    );
    (wins, reason.words(plan.context.spelling))
}
