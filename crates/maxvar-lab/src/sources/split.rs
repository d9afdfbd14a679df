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

/// How a trial's data come from all rows.
pub(super) struct Split<'a> {
    /// Each row's, if there are labels.
    pub classes: Option<&'a [usize]>,
    /// The rows to hold out. With groups, whole ones are held out up to that many.
    pub held_out: usize,
    /// It is chosen and learnt on the other rows.
    pub preparation: Method,
    /// Whether each prepared column gets a shuffled copy, as an outlying feature.
    pub decoys: bool,
}

impl Split<'_> {
    pub(super) fn draw(self, views: &Views, seed: u64) -> Result<Dataset, Failure> {
        let mut groups = views.members();
        groups.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        let (mut held_out, mut fitted) = (Vec::new(), Vec::new());
        for group in groups {
            if held_out.len() + group.len() <= self.held_out {
                held_out.extend(group);
            } else {
                fitted.extend(group);
            }
        }
        fitted.sort_unstable();
        let labels = self.classes.map(|classes| {
            let pick = |rows: &[usize]| rows.iter().map(|&row| classes[row]).collect();
            Labels { fitted: pick(&fitted), held_out: pick(&held_out) }
        });
        let others = (!held_out.is_empty()).then(|| views.pick(&held_out));
        let data = prepared(views.pick(&fitted), others, self.preparation, self.decoys, seed);
        let entities = Entities { labels: views.row_names().into(), fitted };
        Ok(Dataset { labels, entities: Some(entities), ..data.map_err(in_keys)? })
    }
}

/// The data of these `fitted` and `held_out` tables. Any `decoys` are added after the `preparation`,
/// since a step such as `unit-rows` would give them more variance than their originals.
pub(super) fn prepared(
    fitted: Views,
    held_out: Option<Views>,
    mut preparation: Method,
    decoys: bool,
    seed: u64,
) -> maxvar_model::Result<Dataset> {
    let features = Vec::from_iter(fitted.features().into_iter().map(<[String]>::to_vec));
    let mut method = preparation.clone();
    let most = (fitted.row_names().len() / 3).min(features.iter().map(Vec::len).sum());
    method.components = Some(Components::Count(most.clamp(1, COMPONENTS)));
    method.pipeline = Some(Pipeline::Solver);
    method.seed = Some(seed);
    let ready = method.check(Context::default())?.prepare(&fitted)?;
    if decoys {
        let held_out = held_out.map(|others| ready.with_decoys(&others, !seed)).transpose()?;
        preparation.prepare = vec!["none".into()];
        preparation.scale = false;
        let data =
            prepared(ready.with_decoys(&fitted, !seed)?, held_out, preparation, false, seed)?;
        let also_outlying =
            features.iter().map(|own| (own.len()..2 * own.len()).collect()).collect();
        return Ok(Dataset { also_outlying, knows_outlying: true, ..data });
    }
    if !preparation.prepare.is_empty() {
        preparation.prepare = ready.preparations();
    }
    Ok(Dataset {
        held_out: held_out
            .as_ref()
            .map(|others| ready.apply(others))
            .transpose()?
            .unwrap_or_default(),
        features,
        origin: Some(Arc::new(Origin { fitted, held_out, replicates: Vec::new(), preparation })),
        ..Dataset::new(ready.into_views())
    })
}
