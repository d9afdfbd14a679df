//! Data on which noise is easy to take for a finding, or a factor for noise.

use serde_json::Value;

use crate::Scratch;

/// The summary of a fit to the two views that begin with `name`.
fn fit(name: &str, extension: &str, options: &str) -> Value {
    let scratch = Scratch::with_fixtures("findings");
    scratch.run(&format!("fit {name}_a.{extension} {name}_b.{extension} {options} --out m"), 0);
    scratch.json("m/fit.json")
}

fn warns(summary: &Value, words: &str) -> bool {
    summary["warnings"].to_string().contains(words)
}

#[test]
fn one_factor_among_many_noise_directions_is_found() {
    let summary = fit("missed", "csv", "");
    assert_eq!(summary["choices"]["shared_components"], 1);
    assert_eq!(summary["agreement"]["verdict"], "shared");
}

#[test]
fn covariates_do_not_make_noise_significant() {
    let options = "-k 1 --reg ridge:mu=100 --permutations 199 --covariates noise_covariates.csv";
    let summary = fit("noise", "npy", options);
    assert!(summary["p_values"][0].as_f64().unwrap() > 0.05, "{}", summary["p_values"]);
    assert_eq!(summary["agreement"]["verdict"], "chance");
}

#[test]
fn totals_and_repeated_rows_are_named() {
    for (name, cause) in
        [("depth_sparse", "totals"), ("depth_dense", "totals"), ("twice", "repeats")]
    {
        let summary = fit(name, "csv", "");
        let agreement = &summary["agreement"];
        assert!(agreement["verdict"] == "chance" || agreement["caveats"][0] == cause, "{name}");
        assert!(agreement["verdict"] == "chance" || warns(&summary, cause), "{name}");
    }
}

#[test]
fn the_way_to_take_out_totals_works_on_sparse_counts() {
    for name in ["depth_sparse", "depth_dense"] {
        let summary = fit(name, "csv", "--prepare library-size");
        assert_eq!(summary["agreement"]["beats_chance"], false, "{name}");
    }
}

#[test]
fn twelve_rows_get_one_verdict() {
    let summary = fit("small", "npy", "-k 1 --permutations 999");
    assert!(summary["p_values"][0].as_f64().unwrap() <= 0.01);
    assert!(summary["agreement"]["verdict"] == "shared" && !warns(&summary, "chance"));
    // The 99th percentile for normal views of 12 × 3 is 0.953.
    let level = summary["agreement"]["chance"][0].as_f64().unwrap();
    assert!((level - 0.953).abs() < 0.02, "{level}");
}

#[test]
fn the_chosen_ridge_leaves_g_determined() {
    assert!(!warns(&fit("tie", "csv", ""), "arbitrary"));
    assert!(!warns(&fit("tie", "csv", "-k 2 --auto"), "arbitrary"));
}
