//! Labelled files, their preparation, and weights that folds choose.

use std::path::Path;

use maxvar_io::Options;
use maxvar_lab::{Environment, Experiment, Profile, Results, Sweep};
use maxvar_model::{Missing, Settings, Views, fit};

use crate::of_method;

/// Two views of 60 rows in three classes that lie far apart, and their labels.
fn write_files(folder: &Path) {
    for view in [1, 2] {
        let cell = |row: usize, column: usize| {
            let noise = (((row + 1) * (7 * view + column)).pow(2) as f64).sin();
            (2.0 + noise + 30.0 * f64::from(row % 3 == column)).to_string()
        };
        let line =
            |row| (0..8).map(|column| cell(row, column)).collect::<Vec<_>>().join(",") + "\n";
        std::fs::write(folder.join(format!("{view}.csv")), (0..60).map(line).collect::<String>())
            .unwrap();
    }
    let labels: String = (0..60).map(|row| ["ant\n", "bee\n", "cat\n"][row % 3]).collect();
    std::fs::write(folder.join("labels.csv"), labels).unwrap();
}

fn run(folder: &Path, metrics: &str, held_out: usize) -> Results {
    let text = format!(
        "trials = 1\ncomponents = 2\nmetrics = [{metrics}]\n\
         data = {{ source = 'files', paths = ['1.csv', '2.csv'], labels = 'labels.csv', prepare = 'log', held_out = {held_out} }}\n\
         methods.chosen = {{ solver = 'auto', reg = 'l21:mu=1', cv = 3 }}\n\
         methods.strong = {{ solver = 'auto', reg = 'l21:mu=3' }}"
    );
    let experiment =
        Experiment::parse(&folder.join("a.toml"), text.as_bytes(), Profile::Quick).unwrap();
    Sweep::new(experiment, &folder.join("results"), &Environment::default())
        .unwrap()
        .run(&mut |_| {})
        .unwrap()
}

#[test]
fn classes_that_lie_far_apart_get_full_marks() {
    let folder = tempfile::tempdir().unwrap();
    write_files(folder.path());
    let results = run(folder.path(), "'nmi', 'accuracy', 'retrieval', 'stability'", 15);
    for metric in ["nmi", "accuracy", "stability"] {
        assert!((of_method(&results, "strong", metric)[0] - 1.0).abs() < 1e-12, "{metric}");
    }
    // A partner beats the two other classes, and half of its own.
    assert!((of_method(&results, "strong", "retrieval")[0] - 0.85).abs() < 0.08);
    assert_eq!(results.cells[0].overlap, 15.0 / 45.0);
}

#[test]
fn a_method_with_cv_is_what_fit_gives() {
    let folder = tempfile::tempdir().unwrap();
    write_files(folder.path());
    let read =
        |name| maxvar_io::read(&folder.path().join(name), &Options::default()).unwrap().remove(0);
    let mut settings = Settings::new(2);
    settings.regularizers = vec!["l21".into()];
    settings.preparations = vec!["log".into()];
    settings.folds = Some(3);
    settings.seed = 1;
    let expected =
        fit(&Views::align(vec![read("1.csv"), read("2.csv")], Missing::Error).unwrap(), &settings)
            .unwrap();
    let found = of_method(&run(folder.path(), "'cost'", 0), "chosen", "cost")[0];
    assert!((found - expected.summary.cost).abs() < 1e-8, "{found}");
}
