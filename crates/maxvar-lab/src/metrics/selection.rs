//! The features that a fit keeps, against the known outlying ones, pooled over the views. A feature
//! is kept if any of its weights is not zero, and relevant if it is not outlying.

use super::Outcome;
use crate::register_metric;

needs!(Outlying: "precision", "recall", "f1", "decoys");
register_metric!("kept" => "features kept", "features kept per view", |outcome| Ok(Some(
    Counts::of(outcome).kept / outcome.data.views.len() as f64
)));
register_metric!("precision", "the share of the kept features that are clean", |outcome| Ok(
    Counts::against_truth(outcome, |counts| (counts.both, counts.kept))
));
register_metric!("decoys" => "decoys among the kept", "the share of the kept features that are decoys or outlying", |outcome| Ok(
    Counts::against_truth(outcome, |counts| (counts.kept - counts.both, counts.kept))
));
register_metric!("recall", "the share of the clean features that are kept", |outcome| Ok(
    Counts::against_truth(outcome, |counts| (counts.both, counts.clean))
));
register_metric!("f1" => "F1", "the harmonic mean of precision and recall", |outcome| Ok(
    Counts::against_truth(outcome, |counts| (2.0 * counts.both, counts.kept + counts.clean))
));

#[derive(Default)]
struct Counts {
    kept: f64,
    clean: f64,
    both: f64,
}

impl Counts {
    fn of(outcome: &Outcome<'_>) -> Self {
        let mut counts = Self::default();
        for (view, weights) in outcome.fit.point.weights.iter().enumerate() {
            for (feature, row) in weights.iter_rows().enumerate() {
                let kept = row.iter().any(|&weight| weight != 0.0);
                let clean = !outcome.data.is_outlying(view, feature);
                counts.kept += f64::from(kept);
                counts.clean += f64::from(clean);
                counts.both += f64::from(kept && clean);
            }
        }
        counts
    }

    /// A ratio of counts, if it is defined. Under a kernel no weight belongs to a feature.
    fn against_truth(outcome: &Outcome<'_>, ratio: fn(Self) -> (f64, f64)) -> Option<f64> {
        let (part, whole) = ratio(Self::of(outcome));
        (!outcome.data.has_kernels && whole > 0.0).then(|| part / whole)
    }
}
