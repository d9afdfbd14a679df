//! `init`, `completions`, and files as an experiment's data.

use crate::{Scratch, assert_close};

#[test]
fn init_writes_the_experiments_and_keeps_edits() {
    let scratch = Scratch::new();
    scratch.run("init", 0);
    let original = scratch.text("experiments/table1.toml");
    assert!(scratch.listing("experiments/ablations").contains("regularizers.toml"));
    scratch.run("init", 0);

    scratch.write("experiments/table1.toml", "edited");
    assert!(scratch.run("init", 2).1.contains("table1.toml exists"));
    assert!(scratch.run("reproduce table1 --profile smoke", 2).1.contains("table1.toml"));
    scratch.run("init --force", 0);
    assert_eq!(scratch.text("experiments/table1.toml"), original);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(Scratch::new().run(&format!("completions {shell}"), 0).0.contains("view-weights"));
    }
}

const EXPERIMENT: &str = r#"
title = "Mine"
trials = 1
components = 2
metrics = ["cost"]

[data]
source = "files"
paths = ["view1.csv", "view2.csv"]
scale = true

[methods.exact]
solver = "eigen"
reg = "ridge:mu=2"
"#;

#[test]
fn an_experiment_on_files_agrees_with_fit_and_notices_a_change() {
    let scratch = Scratch::with_views();
    scratch.write("mine.toml", EXPERIMENT);
    for source in ["view2.csv", "view3.csv"] {
        scratch.write("view2.csv", &scratch.text(source));
        scratch.run("fit view1.csv view2.csv -k 2 --scale --reg ridge:mu=2 --force --out m", 0);
        scratch.run("run mine.toml", 0);
        let results = scratch.text("results/quick/mine.csv");
        let mean = results.lines().nth(1).unwrap().split(',').nth(2).unwrap().parse().unwrap();
        assert_close(&[vec![mean]], &[vec![scratch.json("m/fit.json")["cost"].as_f64().unwrap()]]);
    }
    scratch.write("view2.csv", &scratch.text("view3.csv").replace("row7,", "other,"));
    scratch.run("run mine.toml", 0);
    assert!(scratch.text("results/quick/mine.trials.csv").contains("which are masked there"));
}
