//! What goes together: the options that exclude each other, and what each solver supports.

use maxvar::Error::{NeedsAllViews, NeedsFreeG, NeedsPlain, NeedsRidge};

use super::plan::Plan;

use super::specs::is_ridge;
use crate::align::Views;
use crate::common::{Result, require};

/// Something that a fit may make use of.
#[derive(Clone, Copy)]
enum Use {
    Bare,
    Bootstrap,
    Covariates,
    Folds,
    GStep,
    Kernel,
    Masks,
    Outcome,
    Ranks,
    Refits,
    Selection,
    SideInformation,
    Uncentred,
}

/// Each pair that no fit can have, with the reason and the way out.
const CONFLICTS: &[(Use, Use, &str)] = &[
    (
        Use::Ranks,
        Use::Refits,
        "<cv> and <permutations> need all the views in one process, as do <auto=true>, <bootstrap>, <keep>, <outcome> \
        and a fit without <components>; leave out mpirun",
    ),
    (
        Use::Ranks,
        Use::SideInformation,
        "side information is checked against the features of all views, so it needs them in one \
        process; leave out mpirun",
    ),
    (
        Use::Ranks,
        Use::Kernel,
        "the model of a kernel holds rows of its view, and no view's numbers travel between \
        processes; leave out mpirun",
    ),
    (Use::Ranks, Use::GStep, "a step on G needs all the views in one process; leave out mpirun"),
    (
        Use::Kernel,
        Use::Covariates,
        "<covariates> takes out linear effects, and a kernel would still find the others; \
        leave out one of the two",
    ),
    (
        Use::Kernel,
        Use::Bootstrap,
        "a kernel's weights belong to its landmarks, and each resample has others, so they get \
        no intervals; leave out <bootstrap>",
    ),
    (
        Use::Kernel,
        Use::Selection,
        "a kernel's weights belong to its landmarks, so they select no features; leave out \
        <kernel>, or else <keep> and <refit>",
    ),
    (
        Use::Outcome,
        Use::GStep,
        "an outcome and a step on G would each shape G; leave out one of the two",
    ),
    (
        Use::Outcome,
        Use::Uncentred,
        "an outcome is fitted by centred views; leave out <center=false>",
    ),
    (
        Use::GStep,
        Use::Masks,
        "a step on G needs every entity in every view, since G'G = I does not hold otherwise; \
        keep the rows that all views have, or pass <missing=mean> for missing cells",
    ),
    (
        Use::Covariates,
        Use::Uncentred,
        "covariates are taken out of centred views; leave out <center=false>",
    ),
    (
        Use::Bare,
        Use::Folds,
        "<pipeline=solver> chooses no weight and no K; leave it out, or else <cv> and <auto=true>",
    ),
];

impl Plan {
    /// Passes when its solver can be given a start.
    pub fn require_start(&self) -> Result<()> {
        let solver = &self.solver;
        require!(
            solver.built.takes_start(),
            "the solver `{}` takes no start; remove this key",
            solver.entry.name
        )?;
        require!(
            self.is_bare(),
            "a fit under <cv>, <auto=true> or <pipeline=fit> takes no start, since it has its own; remove this key"
        )
    }
}

/// Passes when `plan` has no conflict, and its solver supports it. Only `views` tell of masks.
pub(crate) fn check(plan: &Plan, views: Option<&Views>) -> Result<()> {
    let uses = |what: Use| match what {
        Use::Bare => plan.is_bare(),
        Use::Bootstrap => plan.bootstrap > 0,
        Use::Covariates => {
            views.map_or(plan.method.covariates.is_some(), |views| views.covariates.is_some())
        }
        Use::Folds => plan.folds.is_some() || plan.method.is_automatic(),
        Use::GStep => plan.g_step.is_some(),
        Use::Kernel => plan.has_kernels(),
        Use::Masks => views.is_some_and(|views| !views.is_complete()),
        Use::Outcome => plan.method.outcome.is_some(),
        Use::Selection => plan.method.selects(),
        Use::Ranks => plan.context.team.size() > 1,
        Use::Refits => plan.refits() || plan.searches(),
        Use::SideInformation => plan.specs.iter().any(|spec| !spec.sources().is_empty()),
        // A bare solver takes its centring from its data.
        Use::Uncentred => plan.method.center == Some(false),
    };
    for &(one, other, reason) in CONFLICTS {
        require!(!(uses(one) && uses(other)), reason)?;
    }

    let (built, solver) = (plan.solver.built.as_ref(), plan.solver.entry.name);
    let is_weighted = plan.view_weights.iter().any(|weight| *weight != plan.view_weights[0]);
    let other = plan.specs.iter().position(|spec| !is_ridge(spec));
    let refusal = if uses(Use::Ranks) && !built.spreads() {
        NeedsAllViews { solver }
    } else if let Some(at) = other.filter(|_| built.needs_ridge()) {
        NeedsRidge { solver, view: at + 1 }
    } else if plan.g_step.as_ref().is_some_and(|step| !step.suits(built)) {
        NeedsFreeG { solver }
    } else if built.needs_plain() && (is_weighted || uses(Use::Masks) || uses(Use::Outcome)) {
        NeedsPlain { solver }
    } else {
        return Ok(());
    };
    Err(refusal.into())
}
