//! What following a page must leave in its folder.

use std::path::Path;

use serde_json::Value;

pub(crate) type Check = fn(&Path);

/// Each page, with its check.
pub(crate) const PAGES: [(&str, Check); 11] = [
    ("README.md", |folder| has(folder, "results/quick/myrownet.md", "| myrownet |")),
    ("docs/guides/checking.md", |folder| {
        has(folder, "adjusted/fit.json", "\"verdict\": \"shared\"")
    }),
    ("docs/guides/cluster.md", table_1),
    ("docs/guides/experiments.md", |folder| has(folder, "results/quick/claims.csv", "holds")),
    ("docs/guides/extending.md", |folder| {
        has(folder, "model/fit.json", "\"solver\": \"myrestarted\"")
    }),
    ("docs/guides/first-fit.md", first_fit),
    ("docs/guides/new-regularizer.md", |folder| {
        has(folder, "results/quick/myhuber.md", "| myhuber |")
    }),
    ("docs/guides/reproducing.md", table_1),
    ("docs/guides/selection.md", selection),
    ("docs/guides/structure.md", structure),
    ("docs/guides/worked-example.md", |folder| {
        has(folder, "diets/outcome.csv", "name,diet,probability_")
    }),
];

fn table_1(folder: &Path) {
    has(folder, "results/quick/table1.md", "(0.486, matches)");
}

fn first_fit(folder: &Path) {
    has(folder, "model/fit.json", "\"shared_components\": 3");
    assert_eq!(json(folder, "again/fit.json")["components"], 3);
    assert_eq!(numbers(folder, "scores/z1.csv").len(), 100);
    assert_eq!(numbers(folder, "predicted/x2.csv").len(), 100);
}

fn selection(folder: &Path) {
    // The first 20 features of a generated view carry the factors.
    assert!(numbers(folder, "panel/kept1.csv").iter().all(|row| row[0] <= 20.0));
    let predicted = text(folder, "predicted/outcome.csv");
    assert!(predicted.starts_with("name,level,probability_high,probability_low\n"));
    let rows = predicted.lines().skip(1).zip(numbers(folder, "demo/new3.csv"));
    let right = rows.filter(|(line, row)| line.contains(",high,") == (row[0] > 0.0)).count();
    assert!(right >= 65, "{right}");
}

fn structure(folder: &Path) {
    let kept = &json(folder, "grouped/fit.json")["views"][0]["features_kept"];
    assert!(kept.as_array().is_some_and(|kept| !kept.is_empty() && kept.len() % 5 == 0), "{kept}");
    let clusters = numbers(folder, "clusters/g.csv");
    assert!(clusters.iter().all(|row| row.iter().filter(|&&entry| entry != 0.0).count() <= 1));
    has(folder, "model/fit.json", "\"landmarks\": 50");
    assert_eq!(numbers(folder, "model/q2.csv").len(), 50);
}

fn has(folder: &Path, file: &str, expected: &str) {
    assert!(text(folder, file).contains(expected), "{file} lacks {expected}");
}

fn text(folder: &Path, file: &str) -> String {
    std::fs::read_to_string(folder.join(file)).unwrap()
}

fn json(folder: &Path, file: &str) -> Value {
    serde_json::from_str(&text(folder, file)).unwrap()
}

/// The rows of a table, without their names.
fn numbers(folder: &Path, file: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split(',').skip(1).map(|cell| cell.parse().unwrap()).collect();
    text(folder, file).lines().skip(1).map(row).collect()
}
