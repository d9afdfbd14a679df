//! Every command in the docs' pages on `fit` runs as it is written.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::Scratch;

#[test]
fn the_shell_blocks_run_in_order() {
    assert_eq!(follow("your-data.md").numbers("scores/z1.csv").len(), 100);
    assert_eq!(follow("methods.md").json("again/fit.json")["components"], 3);
    assert_eq!(follow("analysis.md").numbers("predicted/x2.csv").len(), 100);
}

#[test]
fn the_pages_on_structure_and_kernels_run() {
    let kept = &follow("side-information.md").json("grouped/fit.json")["views"][0]["features_kept"];
    assert!(kept.as_array().is_some_and(|kept| !kept.is_empty() && kept.len() % 5 == 0), "{kept}");
    let clusters = follow("g-steps.md").numbers("clusters/g.csv");
    assert!(clusters.iter().all(|row| row.iter().filter(|&&entry| entry != 0.0).count() <= 1));
    assert_eq!(follow("kernels.md").numbers("model/q2.csv").len(), 100);
}

#[test]
fn the_page_on_selection_ends_with_a_prediction() {
    let scratch = follow("selection.md");
    // The first 20 features of a generated view carry the factors.
    assert!(scratch.numbers("panel/kept1.csv").iter().all(|row| row[0] <= 20.0));
    let (predicted, truth) =
        (scratch.text("predicted/outcome.csv"), scratch.numbers("demo/new3.csv"));
    let rows = predicted.lines().skip(1).zip(&truth);
    let right = rows.filter(|(line, row)| line.contains(",high,") == (row[0] > 0.0)).count();
    assert!(
        predicted.starts_with("name,level,probability_high,probability_low\n") && right >= 65,
        "{right}"
    );
}

fn follow(page: &str) -> Scratch {
    let guide = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(page);
    let guide = std::fs::read_to_string(guide).unwrap();
    let blocks = guide.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let script = format!("maxvar() {{ \"$MAXVAR\" \"$@\"; }}\n{}", blocks.collect::<String>());
    let scratch = Scratch::new();
    let mut shell = Command::new("sh");
    shell
        .args(["-exc", &script])
        .env("MAXVAR", env!("CARGO_BIN_EXE_maxvar"))
        .current_dir(&scratch.0);
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    scratch
}
