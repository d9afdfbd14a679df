//! The regularizers as given, and as they are shown.

use std::sync::Arc;

use maxvar::regularizers::{Foreign, Spec};

use super::context::Context;
use super::values::Pipeline;
use super::{Method, for_view};
use crate::common::{Result, require};
use crate::measure::statistics::three_digits;
use crate::prepare::recipe::Recipe;

/// The ridge of a view with a kernel, unless another is given or chosen. Without any, the kernel's
/// features would reproduce almost any `G`. A row's features have unit length, so it needs no scale.
const KERNEL_RIDGE: &str = "ridge:mu=0.1";

/// The key of a regularizer that is given a number of features.
pub(crate) const COUNT: &str = "s";

impl Method {
    /// Whether there are regularizers, and none leaves its weight open.
    pub fn has_weights(&self, context: &Context) -> bool {
        let is_whole = |(view, text): (usize, &String)| parse(text, view, context).is_ok();
        !self.reg.is_empty() && self.reg.iter().enumerate().all(is_whole)
    }

    /// Whether a weight is left to the path. A ridge within a regularizer is chosen before that.
    pub(super) fn leaves_weight_open(&self, context: &Context) -> bool {
        let is_open = |(view, text): (usize, &String)| {
            Spec::open(text, foreign(view, context)).is_none_or(|spec| spec.open_weight().is_some())
        };
        self.reg.is_empty() || self.reg.iter().enumerate().any(is_open)
    }
}

fn foreign(view: usize, context: &Context) -> &[Arc<dyn Foreign>] {
    for_view(&context.foreign, view).map_or(&[], Vec::as_slice)
}

fn parse(text: &str, view: usize, context: &Context) -> maxvar::Result<Spec> {
    Spec::among(text, foreign(view, context))
}

/// A spec for each of `recipes`. Where there are folds a missing weight is allowed, since it is chosen.
pub(super) fn read(
    method: &Method,
    context: &Context,
    recipes: &[Recipe],
    keeps_weights: bool,
) -> Result<Vec<Spec>> {
    let is_tuned = method.cv.is_some() || method.is_automatic();
    let mut specs = Vec::new();
    for (view, recipe) in recipes.iter().enumerate() {
        let unasked = match recipe.kernel {
            _ if is_tuned && !keeps_weights => "ridge",
            Some(_) if method.pipeline != Some(Pipeline::Solver) => KERNEL_RIDGE,
            _ => "none",
        };
        let text = for_view(&method.reg, view).map_or(unasked, String::as_str);
        let can_be_chosen = |spec: &Spec| {
            is_tuned && (spec.open_weight() != Some(COUNT) || !method.keep.is_empty())
        };
        let open =
            |error| Spec::open(text, foreign(view, context)).filter(can_be_chosen).ok_or(error);
        let spec = parse(text, view, context).or_else(open)?;
        // Foreign code runs only in a fit, so that an error in it fails that fit alone.
        if spec.foreign().is_none() {
            spec.sample()?;
        }
        require!(
            recipe.kernel.is_none() || spec.sources().is_empty(),
            "`{}` uses what is known of the features, and a view with a kernel has a weight for each \
             landmark instead; give that view <kernel=none>, or <reg=ridge>",
            spec
        )?;
        specs.push(spec);
    }
    require!(
        !is_tuned
            || keeps_weights
            || method.selects()
            || specs.iter().any(|spec| has_mu(spec) || spec.has_open_ridge()),
        "<cv> chooses a regularizer's weight, and these have none; give one such as <reg=ridge> or <reg=l21>"
    )?;
    Ok(specs)
}

/// `resolved`, with the weights that were percentages in `given` cut to three digits. They are
/// rounded up, so that 100% still drops every feature.
pub(crate) fn rounded(given: &Spec, resolved: Spec) -> maxvar::Result<Spec> {
    let mut spec = resolved.clone();
    for key in given.relative_keys() {
        if let Some(value) = resolved.number(key).filter(|value| value.is_normal()) {
            let unit = 10_f64.powf(value.log10().floor() - 2.0);
            spec = spec.with(key, three_digits((value / unit).ceil() * unit))?;
        }
    }
    Ok(spec)
}

pub(crate) fn has_mu(spec: &Spec) -> bool {
    spec.number("mu").is_some()
}

pub(crate) fn is_ridge(spec: &Spec) -> bool {
    spec.foreign().is_none() && spec.on_examples().build().is_ok_and(|built| built.is_only_ridge())
}

/// Whether it is more than `none`.
pub(crate) fn is_penalty(spec: &Spec) -> bool {
    !spec.build().is_ok_and(|built| built.is_only_ridge() && built.ridge().get() == 0.0)
}
