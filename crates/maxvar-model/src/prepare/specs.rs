//! The regularizers as given, and as they are shown.

use maxvar::regularizers::Spec;

use super::recipe::Recipe;
use crate::error::require;
use crate::{Result, Settings};

/// The ridge of a view with a kernel, unless another is given or chosen. Without any, the kernel's
/// features would reproduce almost any `G`. A row's features have unit length, so it needs no scale.
const KERNEL_RIDGE: &str = "ridge:mu=0.1";

/// A spec for each view. Under cross-validation a missing `mu` is allowed, since it is chosen.
pub(crate) fn read(settings: &Settings, recipes: &[Recipe]) -> Result<Vec<Spec>> {
    let (texts, views, is_tuned) =
        (&settings.regularizers, recipes.len(), settings.folds.is_some());
    require(texts.len() <= 1 || texts.len() == views, || {
        format!(
            "there are {views} views and {} regularizers; give --reg once, or once for each",
            texts.len()
        )
    })?;
    let parse = |view: usize| {
        let default = match recipes[view].kernel {
            _ if is_tuned => "ridge",
            Some(_) => KERNEL_RIDGE,
            None => "none",
        };
        let place = if texts.len() == 1 { 0 } else { view };
        let (text, spec) = match texts.get(place) {
            Some(text) => (text.as_str(), settings.regularizer(place)),
            None => (default, default.parse()),
        };
        spec.or_else(|error| Spec::with_open_mu(text).filter(|_| is_tuned).ok_or(error))
    };
    let specs: Vec<Spec> = (0..views).map(parse).collect::<maxvar::Result<_>>()?;
    require(!is_tuned || settings.keeps_weights || specs.iter().any(has_mu), || {
        "--cv chooses a regularizer's weight, and these have none; give one such as `--reg ridge` \
         or `--reg l21`"
            .into()
    })?;
    for (spec, recipe) in specs.iter().zip(recipes) {
        require(recipe.kernel.is_none() || spec.sources().is_empty(), || {
            format!(
                "`{spec}` uses what is known of the features, and a view with a kernel has a weight \
                 for each landmark instead; give that view `--kernel none`, or `--reg ridge`"
            )
        })?;
    }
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

/// `value` rounded, so that it is easy to type again.
pub(crate) fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

pub(crate) fn is_ridge(spec: &Spec) -> bool {
    spec.build().is_ok_and(|regularizer| regularizer.is_only_ridge())
}

/// Whether it is more than `none`.
pub(crate) fn is_penalty(spec: &Spec) -> bool {
    !spec.build().is_ok_and(|built| built.is_only_ridge() && built.ridge().get() == 0.0)
}
