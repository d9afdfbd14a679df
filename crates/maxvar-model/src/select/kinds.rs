//! These preparations are worth trying on a view, by what its values look like.
//!
//! | The view's values | Candidates |
//! | --- | --- |
//! | Over half zeros in 20 columns or more, and none below 0 | `log,tf-idf,unit-rows`; `library-size,log` |
//! | The same, with both signs | `tf-idf,unit-rows`; `none` |
//! | Other whole numbers in 20 columns or more, from 0 to at least 20 | `unit-columns`; `none`; `library-size,log,unit-columns` |
//! | Other values from 0 to at least 20 | `unit-columns`; `none`; `log,unit-columns` |
//! | Any others | `unit-columns`; `none` |

use crate::align::sample::Sample;

/// With fewer columns, a row's length or total is itself a feature, and is not divided out.
const MANY_COLUMNS: usize = 20;

/// Below this largest value, `log(1 + x)` is nearly a straight line.
const WIDE_RANGE: f64 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Kind {
    /// Words that follow "it is" or "they are".
    pub about: &'static str,
    /// The first stands unless another is clearly better.
    pub candidates: &'static [&'static str],
}

const SPARSE_COUNTS: Kind = Kind {
    about: "mostly zeros and never negative",
    candidates: &["log,tf-idf,unit-rows", "library-size,log"],
};
const SPARSE: Kind =
    Kind { about: "mostly zeros and of both signs", candidates: &["tf-idf,unit-rows", "none"] };
const COUNTS: Kind = Kind {
    about: "dense counts",
    candidates: &["unit-columns", "none", "library-size,log,unit-columns"],
};
const AMOUNTS: Kind = Kind {
    about: "dense and never negative, over a wide range",
    candidates: &["unit-columns", "none", "log,unit-columns"],
};
const MEASUREMENTS: Kind = Kind { about: "measurements", candidates: &["unit-columns", "none"] };

impl Kind {
    pub(super) fn of(sample: &Sample) -> Self {
        let (values, columns) = (sample.matrix.values(), sample.matrix.columns());
        let known = || values.iter().filter(|value| !value.is_nan());
        let filled = values.iter().filter(|&&value| value != 0.0).count();
        let is_broad = columns >= MANY_COLUMNS;
        let is_sparse = is_broad && 2 * filled < sample.rows().len() * columns;
        let is_signed = known().any(|&value| value < 0.0);
        if is_sparse {
            if is_signed { SPARSE } else { SPARSE_COUNTS }
        } else if is_signed || known().all(|&value| value < WIDE_RANGE) {
            MEASUREMENTS
        } else if is_broad && known().all(|value| value.fract() == 0.0) {
            COUNTS
        } else {
            AMOUNTS
        }
    }
}
