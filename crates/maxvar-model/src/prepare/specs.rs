//! The regularizers as given, and as they are shown.

use maxvar::regularizers::Spec;

use crate::error::require;
use crate::{Result, Settings};

/// A spec for each view. Under cross-validation a missing `mu` is allowed, since it is chosen.
pub(crate) fn read(settings: &Settings, views: usize) -> Result<Vec<Spec>> {
    let (texts, is_tuned) = (&settings.regularizers, settings.folds.is_some());
    require(texts.len() <= 1 || texts.len() == views, || {
        format!(
            "there are {views} views and {} regularizers; give --reg once, or once for each",
            texts.len()
        )
    })?;
    let parse = |view: usize| {
        let default = if is_tuned { "ridge" } else { "none" };
        let text = texts.get(view).or(texts.first()).map_or(default, String::as_str);
        text.parse().or_else(|error| with_open_mu(text).filter(|_| is_tuned).ok_or(error))
    };
    let specs: Vec<Spec> = (0..views).map(parse).collect::<maxvar::Result<_>>()?;
    require(!is_tuned || settings.keeps_weights || specs.iter().any(has_mu), || {
        "--cv chooses a regularizer's weight, and these have none; give one such as `--reg ridge` \
         or `--reg l21`"
            .into()
    })?;
    Ok(specs)
}

/// `resolved`, with the weights that were percentages in `given` cut to three digits. They are
/// rounded up, so that 100% still drops every feature.
pub(crate) fn rounded(given: &Spec, resolved: Spec) -> maxvar::Result<Spec> {
    let (given, text) = (given.to_string(), resolved.to_string());
    let pairs = given.split([':', ',']).zip(text.split([':', ',']));
    let mut relative = pairs.filter(|(given, _)| given.ends_with('%')).filter_map(|(_, pair)| {
        let (key, value) = pair.split_once('=')?;
        Some((key, value.parse().ok().filter(|value: &f64| value.is_normal())?))
    });
    relative.try_fold(resolved, |spec, (key, value)| {
        let unit = 10_f64.powf(value.log10().floor() - 2.0);
        with(&spec.to_string(), key, (value / unit).ceil() * unit)
    })
}

/// The spec `text`, which lacks `mu`, if that is the weight to be chosen. In an elastic net it is
/// not, and a ridge would be made up.
fn with_open_mu(text: &str) -> Option<Spec> {
    let spec = with(text, "mu", 1.0).ok()?;
    let regularizer = spec.build().ok()?;
    (regularizer.is_only_ridge() || regularizer.ridge().get() == 0.0).then_some(spec)
}

pub(crate) fn has_mu(spec: &Spec) -> bool {
    spec.to_string().split([':', ',']).any(|pair| pair.starts_with("mu="))
}

/// The spec `text` with `key` set to `value`, in three digits so that it is easy to type again.
pub(crate) fn with(text: &str, key: &str, value: f64) -> maxvar::Result<Spec> {
    let (name, pairs) = text.split_once(':').unwrap_or((text, ""));
    let others = pairs.split(',').filter(|pair| pair.split('=').next() != Some(key));
    format!("{name}:{key}={value:.2e},{}", others.collect::<Vec<_>>().join(",")).parse()
}

pub(crate) fn is_ridge(spec: &Spec) -> bool {
    spec.build().is_ok_and(|regularizer| regularizer.is_only_ridge())
}

/// Whether it is more than `none`.
pub(crate) fn is_penalty(spec: &Spec) -> bool {
    !spec.build().is_ok_and(|built| built.is_only_ridge() && built.ridge().get() == 0.0)
}
