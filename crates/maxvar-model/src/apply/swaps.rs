//! New rows that seem to be of another view than the one that they are given as.

use std::path::Path;

use maxvar_io::Matrix;

use super::model::ViewModel;
use crate::common::{Message, message};

/// The fewest rows whose means say anything.
const ROWS: usize = 5;

/// Means that lie this many squared standard errors from a view's, on average, are not that view's.
const FAR: f64 = 5.0;

/// A warning if the file `name` was another view's in the fit, or if its `unnamed` columns have
/// another view's means and not those of `view`.
pub(super) fn swapped(
    all: &[ViewModel],
    view: usize,
    name: &str,
    unnamed: Option<&Matrix>,
) -> Option<Message> {
    let (own, width) = (&all[view], all[view].features.len());
    let has_name =
        |part: &ViewModel| Path::new(&part.name).file_name() == Path::new(name).file_name();
    let by_name = || {
        let is_alike = |other: &ViewModel| {
            other.features == own.features || (unnamed.is_some() && other.features.len() == width)
        };
        let is_it = |other: &ViewModel| {
            is_alike(other) && if has_name(own) { other.name == name } else { has_name(other) }
        };
        all.iter().position(is_it).filter(|_| own.name != name)
    };
    let by_means = || {
        let new = Means::of(unnamed.filter(|matrix| matrix.rows() >= ROWS)?);
        // The means of a view with steps are of other units.
        let distance = |part: &ViewModel| {
            let is_comparable = part.features.len() == width && part.preparer.steps.is_empty();
            is_comparable.then(|| new.distance(&part.preparer.scaling.means))
        };
        let far = distance(own).filter(|&far| far > FAR)?;
        all.iter().position(|other| distance(other).is_some_and(|near| 4.0 * near < far))
    };
    let other = by_name().or_else(by_means)?;
    Some(message!(
        "it is given as view {}, and looks like view {} of the fit ({}), so the views seem swapped; give \
         them in the order of the fit, or say which they are with <only>",
        view + 1,
        other + 1,
        all[other].name
    ))
}

/// Each column's mean, and the square of its standard error.
struct Means(Vec<(f64, f64)>);

impl Means {
    fn of(matrix: &Matrix) -> Self {
        let (rows, mut sums) = (matrix.rows() as f64, vec![(0.0, 0.0); matrix.columns()]);
        for (column, value) in (0..matrix.rows()).flat_map(|row| matrix.row(row)) {
            let (sum, squares) = &mut sums[column];
            *sum += value;
            *squares += value * value;
        }
        let summarize = |(sum, squares): (f64, f64)| {
            (sum / rows, (squares - sum * sum / rows) / (rows - 1.0) / rows)
        };
        Self(sums.into_iter().map(summarize).collect())
    }

    /// Over the columns that vary and have no missing cell.
    fn distance(&self, means: &[f64]) -> f64 {
        let varying = self
            .0
            .iter()
            .zip(means)
            .filter(|((own, error), _)| *error > 1e-12 * own * own && *error > 0.0);
        let terms: Vec<f64> =
            varying.map(|((own, error), mean)| (own - mean).powi(2) / error).collect();
        terms.iter().sum::<f64>() / terms.len().max(1) as f64
    }
}
