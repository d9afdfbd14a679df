//! Unless `--cv` says otherwise there are 5 folds, 3 from 500 rows on, and fewer if there are under
//! 30 shared rows or under 5 groups.
//!
//! From 6,000 shared rows or groups on, the folds would all say the same, so one third of the rows
//! is held out, once. On views with millions of entries, that begins at 1,500 rows. Such a lone fit
//! stops early, which flatters a weak ridge, so a weaker weight must then gain 0.002.

use std::cmp::Reverse;
use std::collections::HashMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::align::Views;
use crate::common::{Result, require};
use crate::method::sizes::FOLD_ROWS;

/// From this many rows on, three folds leave enough of them to fit.
const MANY_ROWS: usize = 500;

pub(crate) fn usual_folds(views: &Views) -> Result<usize> {
    let rows = views.rows.len();
    require!(
        rows >= 2 * FOLD_ROWS,
        "{} rows are too few to choose anything on held-out ones; give <components>, and <auto=false>",
        rows
    )?;
    let known = views.outcome.as_ref().map_or(rows, |outcome| outcome.known().count());
    let usual = if known < MANY_ROWS { 5 } else { 3 };
    // A correlation over three rows is mostly noise.
    Ok(usual.min(views.members().len()).min(views.shared_rows() / (2 * FOLD_ROWS)).max(2))
}

/// Each entity's fold. Groups go whole, from the largest down, to the fold that has the fewest rows.
/// Under an outcome, that is among the folds with the fewest of the group's class, or of numbers
/// near its own.
pub(crate) fn deal(views: &Views, count: usize, seed: u64) -> Vec<usize> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut places: Vec<usize> = (0..views.rows.len()).map(|row| row % count).collect();
    if views.groups.is_none() && views.outcome.is_none() {
        places.shuffle(&mut rng);
        return places;
    }
    let strata = views.outcome.as_ref().map_or(vec![None; places.len()], |own| own.strata(count));
    let stratum = |rows: &[usize]| rows.iter().find_map(|&row| strata[row]);
    let (mut groups, mut sizes, mut alike) = (views.members(), vec![0; count], HashMap::new());
    groups.shuffle(&mut rng);
    groups.sort_by_key(|rows| (Reverse(rows.len()), stratum(rows)));
    for rows in groups {
        let alike = alike.entry(stratum(&rows)).or_insert_with(|| vec![0; count]);
        let smallest = (0..count).min_by_key(|&at| (alike[at], sizes[at])).unwrap_or(0);
        sizes[smallest] += rows.len();
        alike[smallest] += rows.len();
        rows.into_iter().for_each(|row| places[row] = smallest);
    }
    places
}
