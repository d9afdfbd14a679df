//! Classes or numbers that some rows have: as a view, and as what predictions are judged by.

use maxvar::dense::{cross, times};
use maxvar::{Block, Result, View};

use super::statistics::{dot, gram_schmidt, mean_and_error};

#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    pub name: String,
    /// None for numbers.
    pub classes: Vec<String>,
    /// For each entity that has one, its number, or the place of its class.
    pub values: Vec<Option<f64>>,
}

impl Outcome {
    pub(crate) fn pick(&self, rows: &[usize]) -> Self {
        let values = rows.iter().map(|&row| self.values[row]).collect();
        Self { name: self.name.clone(), classes: self.classes.clone(), values }
    }

    pub(crate) fn is_numbers(&self) -> bool {
        self.classes.is_empty()
    }

    /// The rows that have a value, and their values.
    pub(crate) fn known(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.values.iter().enumerate().filter_map(|(row, value)| Some((row, (*value)?)))
    }

    /// The directions in which it can vary.
    pub(crate) fn directions(&self) -> usize {
        self.classes.len().max(2) - 1
    }

    pub(crate) fn class_sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.classes.len()];
        self.known()
            .filter(|_| !self.is_numbers())
            .for_each(|(_, class)| sizes[class as usize] += 1);
        sizes
    }

    /// The rows that it would have if all classes were as small as the smallest.
    pub(crate) fn balanced_rows(&self) -> usize {
        let smallest = self.class_sizes().into_iter().min();
        smallest.map_or(self.known().count(), |size| size * self.classes.len())
    }

    /// The mean of its numbers, and their standard deviation.
    pub(crate) fn mean_and_deviation(&self) -> (f64, f64) {
        let values = Vec::from_iter(self.known().map(|(_, value)| value));
        let (mean, error) = mean_and_error(&values);
        (mean, error * (values.len() as f64).sqrt())
    }

    /// For each row, its class, or else which run of `size` numbers in ascending order it is in.
    pub(crate) fn strata(&self, size: usize) -> Vec<Option<usize>> {
        let (mut known, mut strata) = (Vec::from_iter(self.known()), vec![None; self.values.len()]);
        known.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (rank, (row, value)) in known.into_iter().enumerate() {
            strata[row] = Some(if self.is_numbers() { rank / size } else { value as usize });
        }
        strata
    }

    /// Its numbers, or a column of 0 and 1 for each class, centred. A row without a value is zero.
    pub(crate) fn targets(&self) -> Block {
        let (count, sizes) = (self.known().count() as f64, self.class_sizes());
        let (mean, _) = self.mean_and_deviation();
        let cell = |row: usize, column: usize| match self.values[row] {
            None => 0.0,
            Some(value) if self.is_numbers() => value - mean,
            Some(class) => f64::from(class as usize == column) - sizes[column] as f64 / count,
        };
        Block::from_fn(self.values.len(), self.classes.len().max(1), cell)
    }

    /// Orthonormal columns that span the [targets](Self::targets).
    pub(crate) fn basis(&self) -> Block {
        let targets = self.targets();
        // The last class's column is the negative sum of the others.
        let first = Block::from_faer(targets.as_faer().subcols(0, self.directions()));
        times(&first, &gram_schmidt(&first))
    }

    /// The view by which it joins a fit.
    pub(crate) fn view(&self) -> Result<View> {
        View::dense(self.basis())?.masked(&Vec::from_iter(self.values.iter().map(Option::is_some)))
    }

    /// From a view's scores to its *guess* at the targets. Its `own` view's scores give the
    /// directions. The scale gives the other views' `summed` scores a slope of 1 on these rows, so
    /// that fits to more rows and to fewer guess alike.
    pub(crate) fn map(&self, own: &Block, summed: &Block) -> Block {
        let targets = self.targets();
        let mut map = cross(own, &targets);
        let along = dot(times(summed, &map).as_slice(), targets.as_slice());
        let scale =
            Some(targets.squared_norm() / along).filter(|own| own.is_finite() && *own > 0.0);
        map.as_mut_slice().iter_mut().for_each(|value| *value *= scale.unwrap_or(0.0));
        map
    }

    /// The balanced accuracy, or the R², of `predicted` values for these `rows`. The classes' sizes
    /// and the variance are those of all its rows.
    pub(crate) fn quality(&self, rows: &[usize], predicted: &[f64]) -> f64 {
        let (sizes, (_, deviation)) = (self.class_sizes(), self.mean_and_deviation());
        let (mut lost, mut most) = (0.0, 0.0);
        for (&row, predicted) in rows.iter().zip(predicted) {
            let Some(value) = self.values[row] else { continue };
            if self.is_numbers() {
                lost += (value - predicted).powi(2);
                most += deviation * deviation;
            } else {
                let weight = 1.0 / sizes[value as usize] as f64;
                lost += weight * f64::from(value != *predicted);
                most += weight;
            }
        }
        if most > 0.0 { 1.0 - lost / most } else { 0.0 }
    }

    /// What [`Self::quality`] is called.
    pub(crate) fn measure(&self) -> &'static str {
        if self.is_numbers() { "R²" } else { "balanced accuracy" }
    }
}
