//! Decoys in a source, selections in an experiment, and means over an axis.

use maxvar::View;
use maxvar_lab::metrics::Outcome;
use maxvar_lab::{Failure, register_metric};

use crate::{of_method, run, values};

register_metric!("decoys_differ", "how far a decoy's sorted cells are from its original's", differ);

fn differ(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let mut most = 0.0_f64;
    for dense in outcome.data.views.iter().chain(&outcome.data.held_out).map(View::to_dense) {
        let sorted = |column: usize| {
            let mut cells = Vec::from_iter(dense.iter_rows().map(|row| row[column]));
            cells.sort_by(f64::total_cmp);
            cells
        };
        let half = dense.columns() / 2;
        for column in 0..half {
            let pairs = sorted(column).into_iter().zip(sorted(half + column));
            most = pairs.map(|(one, other)| (one - other).abs()).fold(most, f64::max);
        }
    }
    Ok(Some(most))
}

const FILE: &str = r#"trials = 8
components = 2
metrics = ["decoys", "precision", "kept", "stability", "decoys_differ"]
mean_over = "rows"
axes = [{ rows = [200, 300] }]
data = { source = "generated-classes", rows = "{rows}", classes = 3, held_out = 20, prepare = "auto", decoys = true }
methods.all = { solver = "auto", reg = "ridge:mu=1" }
methods.keep = { solver = "auto", keep = [20, 4] }
methods.blind = { solver = "auto", keep = [20, 4], keep_by = "random" }
"#;

#[test]
fn decoys_are_shuffled_prepared_columns_that_only_a_blind_selection_keeps() {
    let results = run(FILE);
    let mean = |method, metric| of_method(&results, method, metric).iter().sum::<f64>() / 16.0;
    assert!(mean("all", "decoys_differ") < 1e-12);
    assert_eq!(
        [mean("all", "decoys"), mean("all", "precision"), mean("keep", "kept")],
        [0.5, 0.5, 12.0]
    );
    assert!(mean("keep", "decoys") < 0.05 && (mean("blind", "decoys") - 0.5).abs() < 0.08);
    let [stable, unstable] = ["keep", "blind"].map(|method| mean(method, "stability"));
    assert!(stable > 0.3 && unstable.abs() < 0.1, "{stable} and {unstable}");

    let means = results.means();
    assert_eq!((means.len(), means[2].point["rows"].as_str()), (3, "mean"));
    let own = of_method(&results, "blind", "decoys");
    let expected = Vec::from_iter((0..8).map(|trial| (own[trial] + own[8 + trial]) / 2.0));
    assert_eq!(values(&means[2], "decoys"), expected);
}
