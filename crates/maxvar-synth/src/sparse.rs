//! A sparse view, in time proportional to its non-zeros, which are standard normal.

use maxvar::{Result, View};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Exp1};
use sprs::CsMatI;

use crate::density::{Densities, Noise, Power};
use crate::recipe::Recipe;
use crate::streams::{Matrix, Order, normal};

type Csr = CsMatI<f64, u32, usize>;

pub(crate) fn view(recipe: &Recipe, densities: &Densities, order: &Order) -> Result<View> {
    let (rows, columns) = (order.rows, recipe.features + recipe.outlying);
    let draw = |matrix, rows, columns, density| {
        random(rows, columns, density, &mut order.streams.of(matrix, order.view))
    };

    let latent = draw(Matrix::Latent, rows, recipe.latent, densities.latent);
    let mixing = match recipe.planting {
        None => draw(Matrix::Mixing, recipe.latent, recipe.features, densities.mixing),
        Some(planting) => {
            let entries =
                planting.mixing(recipe, &mut order.streams.of(Matrix::Mixing, order.view));
            let (indices, values) =
                entries.into_iter().map(|(row, value)| (row as u32, value)).unzip();
            Csr::new_csc(
                (recipe.latent, recipe.features),
                (0..=recipe.features).collect(),
                indices,
                values,
            )
            .into_csr()
        }
    };
    let mut signal = &latent * &mixing;
    if recipe.outlying > 0 {
        let mut outlying = draw(Matrix::Outlying, rows, recipe.outlying, densities.outlying);
        outlying.scale(outlying_gain(recipe, &signal, &outlying));
        signal = side_by_side(&signal, &outlying);
    }
    let noise_density = match densities.noise {
        Noise::Absent => None,
        Noise::At(density) => Some(density),
        Noise::UpTo(total) => {
            Some(((total - signal.density()) / (1.0 - signal.density())).max(0.0))
        }
    };
    if let Some(density) = noise_density {
        let mut noise = draw(Matrix::Noise, rows, columns, density);
        noise.scale(recipe.noise);
        signal = &signal + &noise;
    }
    signal.scale(order.scale);
    View::sparse(signal)
}

/// The factor that gives `outlying` the mean square of `clean`.
fn outlying_gain(recipe: &Recipe, clean: &Csr, outlying: &Csr) -> f64 {
    let mean_square = |matrix: &Csr| energy(matrix) / matrix.nnz() as f64;
    match recipe.outlying_power {
        Power::PerEntry => recipe.outlying_gain(energy(clean), energy(outlying)),
        Power::PerNonzero if clean.nnz() == 0 || outlying.nnz() == 0 => 0.0,
        Power::PerNonzero => (mean_square(clean) / mean_square(outlying)).sqrt(),
    }
}

/// A matrix with the nearest whole number of non-zeros to `density`, at uniformly random places.
pub(crate) fn random(rows: usize, columns: usize, density: f64, rng: &mut ChaCha8Rng) -> Csr {
    let cells = rows as u64 * columns as u64;
    let count = ((density * cells as f64).round() as u64).min(cells);
    // Sums of exponential gaps, over their total, are sorted uniform numbers: no sort is needed.
    let mut total = 0.0;
    let mut advance = || {
        total += Distribution::<f64>::sample(&Exp1, rng);
        total
    };
    let marks: Vec<f64> = (0..count).map(|_| advance()).collect();
    let (total, empty) = (advance(), cells - count);

    let mut starts = vec![0; rows + 1];
    let place = |(before, mark): (u64, f64)| {
        let cell = before + ((mark / total * (empty + 1) as f64) as u64).min(empty);
        starts[(cell / columns as u64) as usize + 1] += 1;
        (cell % columns as u64) as u32
    };
    let indices: Vec<u32> = (0..).zip(marks).map(place).collect();
    for row in 0..rows {
        starts[row + 1] += starts[row];
    }
    Csr::new((rows, columns), starts, indices, (0..count).map(|_| normal(rng)).collect())
}

fn energy(matrix: &Csr) -> f64 {
    matrix.data().iter().map(|value| value * value).sum()
}

fn side_by_side(left: &Csr, right: &Csr) -> Csr {
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for (first, second) in left.outer_iterator().zip(right.outer_iterator()) {
        indices.extend(
            first
                .indices()
                .iter()
                .copied()
                .chain(second.indices().iter().map(|index| index + left.cols() as u32)),
        );
        values.extend(first.data().iter().chain(second.data()));
        starts.push(indices.len());
    }
    Csr::new((left.rows(), left.cols() + right.cols()), starts, indices, values)
}
