//! Editing a metric or a data source makes its trials stale, and no others.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use maxvar::{Block, View};
use maxvar_lab::sources::{Context, Dataset, Source};
use maxvar_lab::{Environment, Failure, Results, register_metric};

use crate::{of_method, run_in};

/// These stand for edits to the code.
static METRIC_IS_EDITED: AtomicBool = AtomicBool::new(false);
static SOURCE_IS_EDITED: AtomicBool = AtomicBool::new(false);
static CALLS: AtomicU32 = AtomicU32::new(0);

register_metric!("edited", "the cost, or after the edit its negative", |outcome| {
    Ok(Some(if METRIC_IS_EDITED.load(Relaxed) { -outcome.fit.cost } else { outcome.fit.cost }))
});
register_metric!("restless", "never the same, as a clock", |_| {
    Ok(Some(CALLS.fetch_add(1, Relaxed).into()))
});

#[derive(Debug, serde::Deserialize)]
struct Edited {
    is_affected: bool,
}

maxvar_lab::register_source!(Edited, "edited", "sines, after the edit in another order of rows");

impl Source for Edited {
    fn load(&self, _: u64, _: Context<'_>) -> Result<Dataset, Failure> {
        let shift = usize::from(self.is_affected && SOURCE_IS_EDITED.load(Relaxed));
        let view = |shift: usize, speed: f64| {
            let entry =
                |row: usize, column| (speed * ((row + shift) % 20 * (column + 1)) as f64).sin();
            View::dense(Block::from_fn(20, 3, entry))
        };
        Ok(Dataset::new(vec![view(0, 0.3)?, view(shift, 0.7)?]))
    }
}

const FILE: &str = r#"trials = 2
components = 1
metrics = ["cost", "edited", "restless"]
data = { source = "edited", is_affected = "{affected}" }
axes = [{ affected = [false, true] }]
methods.exact = { solver = "eigen" }"#;

#[test]
fn an_edit_to_a_metric_or_a_source_reruns_its_trials() {
    let folder = tempfile::tempdir().unwrap();
    let run = |file: &str| {
        let results = run_in(folder.path(), file, &Environment::default());
        // The next run has only the CSV to go by.
        results.write_trials(folder.path()).unwrap();
        std::fs::remove_dir_all(folder.path().join(".trials")).ok();
        results
    };
    assert_eq!([run(FILE).computed, run(FILE).computed], [4, 0]);

    let stale_cells = |mut results: Results| {
        results.mark_stale(folder.path(), &Environment::default()).unwrap();
        Vec::from_iter(results.cells.iter().map(|cell| cell.is_stale))
    };
    let stored = run(FILE);
    SOURCE_IS_EDITED.store(true, Relaxed);
    assert_eq!(stale_cells(stored), [false, true]);
    assert_eq!([run(FILE).computed, run(FILE).computed], [2, 0]);

    assert_eq!(stale_cells(run(FILE)), [false, false]);

    METRIC_IS_EDITED.store(true, Relaxed);
    let without = FILE.replace("\"edited\", \"restless\"", "\"restless\"");
    assert_eq!(run_in(folder.path(), &without, &Environment::default()).computed, 0);
    let results = run(FILE);
    assert_eq!(results.computed, 4);
    assert!(of_method(&results, "exact", "edited").iter().all(|&value| value < 0.0));
}
