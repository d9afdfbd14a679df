//! What the generator knows of its features, as sources of side information.

use maxvar_io::Sheet;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// The weight that `@weights` gives an outlying feature. A clean one has 1.
const OUTLYING_WEIGHT: f64 = 2.0;

pub(super) struct Planted {
    pub clean: usize,
    /// Each feature's group or chain.
    pub runs: Vec<usize>,
    /// The share of the features that change places with each other in the side information.
    pub misplaced: f64,
}

impl Planted {
    /// `@groups`, `@edges`, `@positions` and `@weights`, which name features by position.
    pub(super) fn sheets(&self, seed: u64) -> Vec<Sheet> {
        let features = self.believed(seed);
        let name = |place: usize| (features[place] + 1).to_string();
        let run = |place: usize| self.runs[place];
        let each = |source: &str, cell: &dyn Fn(usize) -> f64| {
            Sheet::new(
                source,
                (0..features.len())
                    .map(|place| vec![name(place), cell(place).to_string()])
                    .collect(),
            )
        };
        let linked = (1..features.len()).filter(|&place| run(place - 1) == run(place));
        vec![
            each("@groups", &|place| run(place) as f64),
            Sheet::new("@edges", linked.map(|place| vec![name(place - 1), name(place)]).collect()),
            each("@positions", &|place| place as f64),
            each("@weights", &|place| if place < self.clean { 1.0 } else { OUTLYING_WEIGHT }),
        ]
    }

    /// The feature that is believed to be at each place.
    fn believed(&self, seed: u64) -> Vec<usize> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        // No matrix of the generator has this stream.
        rng.set_stream(u64::MAX);
        let mut features: Vec<usize> = (0..self.runs.len()).collect();
        let mut moved = features.clone();
        moved.shuffle(&mut rng);
        moved.truncate((self.misplaced * features.len() as f64).round() as usize);
        for (&place, &feature) in moved.iter().zip(moved.iter().cycle().skip(1)) {
            features[place] = feature;
        }
        features
    }
}
