//! Two dull causes make unrelated views agree. Each gets a warning, and an entry in
//! `agreement.caveats`.
//!
//! | Caveat | When | The way out |
//! | --- | --- | --- |
//! | `totals` | A component, or its size, correlates by over 0.5 with the rows' totals in two views of counts, as with sequencing depth. | Pass `--prepare library-size --cv 5`, without `log`. Rows with few counts stay the noisiest in every view, which shuffles take for a finding and held-out rows do not. |
//! | `repeats` | At least 1 row in 100 equals another in two views, and is not in its group. | Keep one of each, or give them one of the `--groups`. With a few columns of small whole numbers, rows can be equal by coincidence. |

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::quality::FixedState;
use maxvar::Block;
use maxvar::dense::cross;
use maxvar_io::{excerpt, some_of};
use rayon::prelude::*;

use crate::align::Views;
use crate::align::sample::Sample;
use crate::common::{Message, message};
use crate::measure::statistics::standardized;
use crate::solve::Job;

/// The correlation with a view's totals from which a component follows them.
const FOLLOWS: f64 = 0.5;

/// The fewest columns whose total is a depth, and not a feature like the others.
const COLUMNS: usize = 3;

/// A caveat's name, and its warning.
pub(crate) struct Caveat {
    pub name: &'static str,
    pub warning: Message,
}

/// Those of a fit by `job` with this `G`. They need all views in one process.
pub(crate) fn of(job: &Job<'_>, shared: &Block) -> Vec<Caveat> {
    let all = [("totals", totals(job, shared)), ("repeats", repeats(job.views))];
    all.into_iter().filter_map(|(name, warning)| Some(Caveat { name, warning: warning? })).collect()
}

/// A warning if a component follows the totals of two views of counts.
fn totals(job: &Job<'_>, shared: &Block) -> Option<Message> {
    let is_count = |value: &f64| value.is_nan() || (*value >= 0.0 && value.fract() == 0.0);
    let has_counts = |sample: &&Sample| {
        sample.matrix.columns() >= COLUMNS && sample.matrix.values().iter().all(is_count)
    };
    let counts = Vec::from_iter(job.views.samples.iter().filter(has_counts));
    if counts.len() < 2 {
        return None;
    }
    let mut sizes = shared.clone();
    sizes.as_mut_slice().iter_mut().for_each(|value| *value = value.abs());
    let each: Vec<_> =
        counts.par_iter().map(|sample| following(sample, [shared, &sizes])).collect();
    let follows = |at: &usize| each.iter().filter(|own| own[*at] > FOLLOWS).count() >= 2;
    let numbers =
        Vec::from_iter((0..shared.columns()).filter(follows).map(|at| (at + 1).to_string()));
    let mut steps = job.plan.recipes.iter().flat_map(|recipe| &recipe.steps);
    let is_divided = steps.clone().any(|step| step.name == "library-size");
    let fix = if is_divided && steps.all(|step| step.name != "log") {
        "even as shares, rows with few counts are the noisiest in every view, so leave those out, or \
         let <cv=5> judge the fit on held-out rows"
    } else {
        "take them out with <prepare=library-size cv=5>, and no `log`"
    };
    let finding = message!(
        "component {} follows the rows' totals, such as sequencing depth or a text's length, which \
         unrelated counts share too; ",
        numbers.join(", ")
    );
    (!numbers.is_empty()).then(|| finding.then(message!(fix)))
}

/// How closely each component follows the totals of `sample`, in its values or in their sizes: once
/// the totals are divided out, the rows with few counts are still the noisiest.
fn following(sample: &Sample, values_and_sizes: [&Block; 2]) -> Vec<f64> {
    const SHAPES: [fn(f64) -> f64; 3] = [|total| total, f64::ln_1p, |total| (1.0 + total).recip()];
    let (rows, present) = (sample.matrix.rows(), sample.rows());
    let total =
        |row| sample.matrix.row(row).map(|(_, value)| value).filter(|value| !value.is_nan()).sum();
    let totals: Vec<f64> = (0..rows).map(total).collect();
    let shaped = Block::from_fn(rows, SHAPES.len(), |row, at| SHAPES[at](totals[row]));
    let shaped = standardized(&shaped, &present);
    let [of_values, of_sizes] =
        values_and_sizes.map(|block| cross(&standardized(block, &present), &shaped));
    let closest = |(one, other): (&[f64], &[f64])| {
        one.iter().chain(other).fold(0.0, |most, correlation| correlation.abs().max(most))
    };
    of_values.iter_rows().zip(of_sizes.iter_rows()).map(closest).collect()
}

/// A warning if at least 1 in 100 rows equals another in two views, and is not in its group. Empty
/// rows do not count.
fn repeats(views: &Views) -> Option<Message> {
    // For each row, the first row that it equals in each view.
    let mut earlier: Vec<Vec<usize>> = vec![Vec::new(); views.rows.len()];
    let hashes: Vec<Vec<Option<u64>>> = views.samples.par_iter().map(row_hashes).collect();
    for hashes in hashes {
        let mut first = HashMap::new();
        for (row, hash) in hashes.into_iter().enumerate() {
            let Some(hash) = hash else { continue };
            let original = *first.entry(hash).or_insert(row);
            let is_apart = views
                .groups
                .as_ref()
                .map_or(original != row, |groups| groups[original] != groups[row]);
            earlier[row].extend(is_apart.then_some(original));
        }
    }
    let twice = |(row, own): (usize, &Vec<usize>)| {
        let at = (0..own.len()).find(|&at| own[..at].contains(&own[at]))?;
        Some((row, own[at]))
    };
    let repeated = Vec::from_iter(earlier.iter().enumerate().filter_map(twice));
    let &(row, original) = repeated.first().filter(|_| 100 * repeated.len() >= views.rows.len())?;
    Some(message!(
        "{} of others in two views or more, and unrelated views agree on such rows: {}. \
         For example, {} equals {}; keep one of each, or put them in one of the <groups>",
        match repeated.len() {
            1 => "1 row is a repeat".into(),
            count => format!("{count} rows are repeats"),
        },
        some_of(&Vec::from_iter(repeated.iter().map(|&(row, _)| &views.rows[row]))),
        excerpt(&views.rows[row]),
        excerpt(&views.rows[original])
    ))
}

/// A hash of each row that is not empty.
fn row_hashes(sample: &Sample) -> Vec<Option<u64>> {
    let hash = |row: usize| {
        let (mut hasher, mut is_empty) = (FixedState::default().build_hasher(), true);
        for (column, value) in sample.matrix.row(row).filter(|(_, value)| value.abs() > 0.0) {
            (column, value.to_bits()).hash(&mut hasher);
            is_empty = false;
        }
        (!is_empty).then(|| hasher.finish())
    };
    (0..sample.matrix.rows()).map(hash).collect()
}
