//! A view with a kernel is replaced by its Nyström features `k(X, Z) k(Z, Z)^-½`, which are centred
//! and go to the usual solvers. The *landmarks* `Z` are rows of the view, drawn by the seed. For
//! `L` rows and `m` landmarks, the features take `8 L m` bytes and time in `L m²`.
//!
//! Their inner products are the kernel's, exactly so between landmarks. A ridge on their weights is
//! then the norm in the kernel's space. New rows need only `k(X, Z)`, since the model's weights are
//! stored with `k(Z, Z)^-½` in them.
//!
//! **The model therefore contains rows of your data.** Its weights have a row for each landmark, so
//! no regularizer drops a feature, and the metrics of outlying features have no value. Loadings,
//! patterns and `predict` are still about the view's own features.

use maxvar::dense::times;
use maxvar::faer::linalg::matmul::matmul;
use maxvar::faer::{Accum, MatMut, Par};
use maxvar::small_side::inverse_root;

use maxvar::{Block, View};
use maxvar_io::Matrix;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::distances::Landmarks;
use super::spec::Width;
use super::{Kernel, KernelSpec, find};
use crate::align::sample::{Sample, to_matrix};
use crate::common::{Error, Result, message, require};
use crate::measure::statistics::three_digits;
use crate::prepare::scaling::Scaling;

/// The rows that one thread takes at once.
const TILE: usize = 512;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Nystroem {
    pub name: String,
    pub width: f64,
    /// The entities that are the landmarks.
    pub landmarks: Vec<String>,
    /// That of the columns of `k(X, Z)`.
    pub columns: Scaling,
    /// `Z`, after the view's steps and before its scaling. It has a file of its own.
    #[serde(skip, default = "no_rows")]
    pub rows: Matrix,
    #[serde(skip)]
    learnt: Option<Learnt>,
}

/// What only a fit needs.
#[derive(Debug, Clone, PartialEq)]
struct Learnt {
    /// The landmarks' places among the fitted rows.
    places: Vec<usize>,
    /// `k(Z, Z)^-½`.
    whitening: Block,
}

fn no_rows() -> Matrix {
    Matrix::from_fn(0, 0, |_, _| 0.0)
}

impl Nystroem {
    /// Also returns the features of `sample`, whose own columns have this `scaling`.
    pub(crate) fn learn(
        spec: &KernelSpec,
        sample: &Sample,
        scaling: &Scaling,
    ) -> Result<(Self, View)> {
        let (mut places, mut rng) = (sample.rows(), ChaCha8Rng::seed_from_u64(spec.seed));
        rng.set_stream(3);
        places.shuffle(&mut rng);
        places.truncate(spec.landmarks);
        places.sort_unstable();
        require!(
            !places.is_empty(),
            "it has none of a fold's rows; lower <cv>, or leave the view out"
        )?;
        let mut rows = sample.pick(&places).matrix;
        rows.update(|column, value| scaling.filled(column, value));
        let mut among = Landmarks::new(&rows, scaling).squared_distances(&rows, 0..places.len());
        let width = match spec.width {
            Width::Open => three_digits(median_distance(&among)),
            Width::Scaled(scale) => three_digits(scale * median_distance(&among)),
            Width::Exactly(width) => width,
        };
        apply(spec.kernel, width, &mut among);
        let (count, centered) = (places.len(), scaling.centered);
        let mut map = Self {
            name: spec.kernel.name.into(),
            width,
            landmarks: Vec::new(),
            columns: Scaling {
                centered,
                means: Vec::new(),
                scales: vec![1.0; count],
                flat: Vec::new(),
            },
            rows,
            learnt: Some(Learnt { places, whitening: inverse_root(&among)? }),
        };
        let (view, means) = map.features(sample, scaling)?;
        map.columns.means = means;
        Ok((map, view))
    }

    /// The features of `sample` as the solvers take them, and the means of its `k(X, Z)`.
    pub(crate) fn features(&self, sample: &Sample, scaling: &Scaling) -> Result<(View, Vec<f64>)> {
        let whitening = &self
            .learnt
            .as_ref()
            .ok_or_else(|| message!("a stored model has no features"))?
            .whitening;
        let (kernel, landmarks) = (self.kernel()?, Landmarks::new(&self.rows, scaling));
        let count = self.rows.rows();
        let mut features = Block::zeros(sample.present.len(), count);
        let fill = |(tile, out): (usize, &mut [f64])| {
            let rows = tile * TILE..tile * TILE + out.len() / count;
            let mut values = landmarks.squared_distances(&sample.matrix, rows.clone());
            apply(kernel, self.width, &mut values);
            let out = MatMut::from_row_major_slice_mut(out, rows.len(), count);
            matmul(out, Accum::Replace, values.as_faer(), whitening.as_faer(), 1.0, Par::Seq);
            let mut sums = vec![0.0; count];
            for (values, _) in
                values.iter_rows().zip(&sample.present[rows]).filter(|(_, has)| **has)
            {
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
            }
            sums
        };
        let sums: Vec<Vec<f64>> =
            features.as_mut_slice().par_chunks_mut(TILE * count).enumerate().map(fill).collect();
        let present = sample.rows().len() as f64;
        let means =
            (0..count).map(|at| sums.iter().map(|own| own[at]).sum::<f64>() / present).collect();
        let view = View::dense(features)?.masked(&sample.present)?;
        Ok((if self.columns.centered { view.centered() } else { view }, means))
    }

    /// `k(X, Z)`, for the rows `X` of `matrix`.
    pub(crate) fn similarities(&self, matrix: &Matrix, scaling: &Scaling) -> Result<Matrix> {
        let (kernel, landmarks) = (self.kernel()?, Landmarks::new(&self.rows, scaling));
        let count = self.rows.rows();
        let mut all = Block::zeros(matrix.rows(), count);
        all.as_mut_slice().par_chunks_mut(TILE * count).enumerate().for_each(|(tile, out)| {
            let mut values =
                landmarks.squared_distances(matrix, tile * TILE..tile * TILE + out.len() / count);
            apply(kernel, self.width, &mut values);
            out.copy_from_slice(values.as_slice());
        });
        Ok(to_matrix(&all))
    }

    /// Weights for the features, as weights for the columns of `k(X, Z)`.
    pub(crate) fn unwhitened(&self, weights: &Block) -> Matrix {
        let Some(Learnt { whitening, .. }) = &self.learnt else { return to_matrix(weights) };
        to_matrix(&times(whitening, weights))
    }

    /// What a model keeps, after a fit to the entities with these `names`.
    pub(crate) fn stored(mut self, names: &[String]) -> Self {
        let places = self.learnt.take().map_or(Vec::new(), |learnt| learnt.places);
        Self { landmarks: places.into_iter().map(|row| names[row].clone()).collect(), ..self }
    }

    /// As `--kernel` takes it.
    pub(crate) fn text(&self) -> String {
        format!("{}:width={}", self.name, self.width)
    }

    /// Whether what `model.json` has of it is whole.
    pub(crate) fn is_sound(&self) -> Result<bool> {
        self.kernel()?;
        let (count, Scaling { means, scales, .. }) = (self.landmarks.len(), &self.columns);
        Ok(count > 0 && [means.len(), scales.len()] == [count; 2] && self.width > 0.0)
    }

    fn kernel(&self) -> Result<&'static Kernel> {
        let unknown =
            || format!("this maxvar has no kernel `{}`; use the one that fitted it", self.name);
        find(&self.name).ok_or_else(|| Error::Invalid(unknown()))
    }
}

/// Turns squared distances into the kernel's values.
fn apply(kernel: &Kernel, width: f64, squares: &mut Block) {
    let unit = (width * width).recip().min(f64::MAX);
    for entry in squares.as_mut_slice() {
        let value = (kernel.value)(*entry * unit);
        // Smaller ones add nothing, and their products would be subnormal, which is slow.
        *entry = if value > 1e-50 { value } else { 0.0 };
    }
}

/// Over the pairs of landmarks that differ; 1 if none do.
fn median_distance(squares: &Block) -> f64 {
    let mut positive: Vec<f64> =
        squares.as_slice().iter().copied().filter(|&square| square > 0.0).collect();
    let middle = positive.len() / 2;
    if positive.is_empty() {
        1.0
    } else {
        positive.select_nth_unstable_by(middle, f64::total_cmp).1.sqrt()
    }
}
