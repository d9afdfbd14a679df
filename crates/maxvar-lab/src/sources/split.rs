//! A trial's split of one set of rows into fitted and held-out ones.

use std::sync::Arc;

use maxvar_model::{Components, Context, Method, Pipeline, Spelling, Views};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::Dataset;
use super::dataset::{Entities, Labels, Origin};
use crate::common::error::Failure;
use crate::common::texts::Texts;

/// The most components on which `prepare = "auto"` compares its candidates.
const COMPONENTS: usize = 10;

/// A method with centring and the preparations of the key `prepare`, if they all exist.
pub(super) fn preparation(prepare: &Texts) -> Result<Method, Failure> {
    let mut method = Method::default();
    method.center = Some(true);
    method.prepare.clone_from(&prepare.0);
    let checked = method.check(Context::default());
    checked.map_err(|error| format!("in `prepare`, {}", in_keys(error)))?;
    Ok(method)
}

/// The message of `error`, with its options as the keys of an experiment file.
pub(crate) fn in_keys(error: maxvar_model::Error) -> String {
    match error {
        // The record says which method it is about.
        maxvar_model::Error::Failed { reason, .. } => reason,
        other => other.words(Spelling::KEYS),
    }
}

/// Holds out this many rows, or with groups whole ones up to that many, drawn by `seed`. The
/// `preparation` is chosen and learnt on the others. `classes` has each row's, if there are labels.
pub(super) fn split(
    views: &Views,
    classes: Option<&[usize]>,
    held_out: usize,
    mut preparation: Method,
    seed: u64,
) -> Result<Dataset, Failure> {
    let (mut groups, rows) = (views.members(), views.row_names().len());
    groups.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    let (wanted, mut held_out, mut fitted) = (held_out, Vec::new(), Vec::new());
    for group in groups {
        if held_out.len() + group.len() <= wanted {
            held_out.extend(group);
        } else {
            fitted.extend(group);
        }
    }
    fitted.sort_unstable();
    let labels = classes.map(|classes| {
        let pick = |rows: &[usize]| rows.iter().map(|&row| classes[row]).collect();
        Labels { fitted: pick(&fitted), held_out: pick(&held_out) }
    });
    let others = (fitted.len() < rows).then(|| views.pick(&held_out));
    let (own, features) = (views.pick(&fitted), views.features());

    let mut method = preparation.clone();
    let most = (fitted.len() / 3).min(features.iter().map(|names| names.len()).sum());
    method.components = Some(Components::Count(most.clamp(1, COMPONENTS)));
    method.pipeline = Some(Pipeline::Solver);
    method.seed = Some(seed);
    let ready =
        method.check(Context::default()).and_then(|plan| plan.prepare(&own)).map_err(in_keys)?;
    if !preparation.prepare.is_empty() {
        preparation.prepare = ready.preparations();
    }
    let held_out =
        others.as_ref().map(|others| ready.apply(others)).transpose().map_err(in_keys)?;
    Ok(Dataset {
        held_out: held_out.unwrap_or_default(),
        labels,
        features: features.into_iter().map(<[String]>::to_vec).collect(),
        entities: Some(Entities { labels: views.row_names().into(), fitted }),
        origin: Some(Arc::new(Origin {
            fitted: own,
            held_out: others,
            replicates: Vec::new(),
            preparation,
        })),
        ..Dataset::new(ready.into_views())
    })
}
