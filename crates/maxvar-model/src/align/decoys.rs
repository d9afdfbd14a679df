//! Decoys: a copy of each column with its rows shuffled, which shares nothing with any view.

use maxvar::sprs::TriMatI;
use maxvar_io::Matrix;
use rand::SeedableRng;
use rand::seq::{SliceRandom, index};
use rand_chacha::ChaCha8Rng;

use super::Views;
use super::sample::Sample;

impl Views {
    /// With these `samples` in place of its own, and after their columns a decoy for each.
    pub(crate) fn with_decoys(&self, samples: &[Sample], seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(3);
        let mut views = self.clone();
        views.samples = samples.iter().map(|sample| doubled(sample, &mut rng)).collect();
        views.widths.iter_mut().for_each(|width| *width *= 2);
        for source in &mut views.sources {
            let names =
                Vec::from_iter(source.features.iter().map(|name| format!("decoy of {name}")));
            source.features.extend(names);
        }
        views
    }
}

fn doubled(sample: &Sample, rng: &mut ChaCha8Rng) -> Sample {
    let (matrix, present) = (&sample.matrix, sample.rows());
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let matrix = if let Some(sparse) = matrix.as_sparse() {
        let mut entries = TriMatI::<f64, u32>::new((rows, 2 * columns));
        for (column, own) in sparse.to_csc().outer_iterator().enumerate() {
            // They come in a random order.
            let places = index::sample(rng, present.len(), own.nnz());
            for ((row, &value), place) in own.iter().zip(places) {
                entries.add_triplet(row, column, value);
                entries.add_triplet(present[place], columns + column, value);
            }
        }
        entries.to_csr::<usize>().into()
    } else {
        let (mut cells, mut places) = (vec![0.0; 2 * rows * columns], present.clone());
        for column in 0..columns {
            places.shuffle(rng);
            for (row, place) in present.iter().zip(&places) {
                let value = matrix.values()[row * columns + column];
                cells[2 * row * columns + column] = value;
                cells[(2 * place + 1) * columns + column] = value;
            }
        }
        Matrix::dense(rows, 2 * columns, cells)
    };
    Sample { matrix, present: sample.present.clone() }
}
