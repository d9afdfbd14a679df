//! `--set`, `extends`, and `diff` between such runs.

use crate::{SWEEP, find, number, rows, run, swept, text};

#[test]
fn a_changed_run_is_the_edited_file_under_its_own_name() {
    let folder = swept("");
    let folder = folder.path();
    let before = text(folder, "results/quick/a.csv");
    assert!(run(folder, "run a.toml --set trials=4", 0).0.contains("6 trials computed, 18 reused"));
    run(folder, "run a.toml --set data.rows=50", 0);
    std::fs::write(folder.join("b.toml"), SWEEP.replace("rows = 40", "rows = 50")).unwrap();
    std::fs::write(folder.join("c.toml"), "extends = 'a'\ndata.rows = 50").unwrap();
    run(folder, "run b.toml", 0);
    assert!(run(folder, "run c.toml", 0).0.contains("0 trials computed"));
    let [set, edited, extended] =
        ["a+data.rows=50", "b", "c"].map(|name| text(folder, &format!("results/quick/{name}.csv")));
    assert!(set == edited && extended == edited && before == text(folder, "results/quick/a.csv"));
    assert!(text(folder, "results/quick/c.md").contains("Changed from a: data.rows = 50."));
    assert!(text(folder, "results/quick/index.html").contains("rows = 50"));
}

#[test]
fn a_changed_run_has_no_verdict_on_the_paper() {
    let folder = tempfile::tempdir().unwrap();
    let (out, _) = run(folder.path(), "reproduce table1 --set trials=1 --set data.noise=2", 0);
    assert!(out.contains("no verdict on the paper"), "{out}");
    let cells = rows(folder.path(), "results/quick/table1+data.noise=2+trials=1.csv");
    assert!(
        cells.len() > 5
            && cells.iter().all(|cell| cell["verdict"].is_empty() && cell["published"].is_empty())
    );
    assert!(
        rows(folder.path(), "results/quick/claims.csv")
            .iter()
            .all(|claim| claim["source"] == "ours")
    );
    assert!(!folder.path().join("figures/quick/fig3.png").exists());
}

#[test]
fn a_wrong_change_is_named() {
    let folder = swept("");
    for (change, words) in
        [("data.row=5", "`rows`"), ("trials=0", "trials=0"), ("trials", "KEY=VALUE")]
    {
        let (_, error) = run(folder.path(), &format!("run a.toml --set {change}"), 2);
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn diff_names_the_settings_and_pairs_the_trials() {
    let folder = swept("");
    let folder = folder.path();
    run(folder, "run a.toml --set components=3", 0);
    let (out, _) = run(folder, "diff results/quick/a results/quick/a+components=3 --exit-code", 1);
    assert!(out.lines().any(|line| line.split_whitespace().eq(["components", "2", "3"])), "{out}");
    let value = |name: &str, trial: &str| {
        let trials = rows(folder, &format!("results/quick/{name}.trials.csv"));
        number(
            find(
                &trials,
                &[("method", "plain"), ("noise", "1"), ("metric", "cost"), ("trial", trial)],
            ),
            "value",
        )
    };
    let differences =
        ["1", "2", "3"].map(|trial| value("a+components=3", trial) - value("a", trial));
    let mean = differences.iter().sum::<f64>() / 3.0;
    let variance = differences.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / 2.0;
    // The tabulated t(0.975; 2).
    let reach = 4.302_652_7 * (variance / 3.0).sqrt();
    assert!(
        out.contains(&format!("{mean:+.3e} [{:+.3e}, {:+.3e}]", mean - reach, mean + reach)),
        "{out}"
    );
    run(folder, "diff results/quick/a results/quick/a.csv --exit-code", 0);
}
