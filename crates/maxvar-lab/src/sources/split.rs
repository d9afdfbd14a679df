//! A trial's split of one set of rows into fitted and held-out ones.

use maxvar_model::{Settings, Views, choose_preparations};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use serde::Deserialize;

use super::Dataset;
use super::dataset::{Entities, Labels};
use crate::Failure;

/// The key `prepare`: a list of preparations for all views, or one for each.
#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, expecting = "text such as \"log,unit-rows\", or a list with one per view")]
pub(super) enum Prepare {
    All(String),
    Each(Vec<String>),
}

impl Default for Prepare {
    fn default() -> Self {
        Self::Each(Vec::new())
    }
}

impl Prepare {
    /// Settings with these preparations, if they all exist.
    pub(super) fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = Settings::new(1);
        settings.preparations = match self {
            Self::All(text) => vec![text.clone()],
            Self::Each(texts) => texts.clone(),
        };
        settings.check_preparations().map_err(|error| format!("in `prepare`, {error}"))?;
        Ok(settings)
    }
}

/// Holds out this many rows, drawn by the seed of `settings`. The preparations are chosen and learnt
/// on the others. `classes` has each row's, if there are labels.
pub(super) fn split(
    views: &Views,
    classes: Option<&[usize]>,
    held_out: usize,
    mut settings: Settings,
) -> Result<Dataset, Failure> {
    let mut order: Vec<usize> = (0..views.row_names().len()).collect();
    order.shuffle(&mut ChaCha8Rng::seed_from_u64(settings.seed));
    let (held_out, fitted) = order.split_at_mut(held_out);
    fitted.sort_unstable();
    if !settings.preparations.is_empty() {
        settings.preparations = choose_preparations(&views.pick(fitted), &settings)?;
    }
    let labels = classes.map(|classes| {
        let pick = |rows: &[usize]| rows.iter().map(|&row| classes[row]).collect();
        Labels { fitted: pick(fitted), held_out: pick(held_out) }
    });
    let features = views.features().into_iter().map(<[String]>::to_vec).collect();
    let entities = Some(Entities { labels: views.row_names().into(), fitted: fitted.into() });
    let [views, held_out] = views.split_prepared([fitted, held_out], &settings)?;
    Ok(Dataset { held_out, labels, features, entities, ..Dataset::new(views) })
}
