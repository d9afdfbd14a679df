//! What `run` writes.

use crate::{find, number, rows, run, text};

const FILE: &str = r#"
title = "<script>alert(1)</script>"
trials = 4
components = 2
metrics = ["cost"]
data = { source = "synthetic", rows = 50, features = "{features}" }
axes = [{ kind = ["=1+1", "plain"], features = [6, 9] }]
methods.exact = { solver = "eigen", label = "a & b_c | <i>100%</i>" }
methods.rough = { solver = "mvlsa", rank = 2 }
tables = [{}, { minus = { method = "exact" } }]
figures = [{ panels = [{ x = "kind", y = "cost" }] }]
claims = [
    { text = "True", checks = ["cost[exact] <= cost[rough]"] },
    { text = "False", checks = ["cost[exact] > cost[rough]"] },
]
"#;

fn written() -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.toml"), FILE).unwrap();
    let (out, _) = run(folder.path(), "run a.toml", 0);
    (folder, out)
}

#[test]
fn means_and_differences_follow_from_the_trials() {
    let (folder, out) = written();
    assert!(out.contains("claims: 1 hold, 1 fail"), "{out}");
    let [means, trials, differences] = ["csv", "trials.csv", "differences.csv"]
        .map(|extension| rows(folder.path(), &format!("results/quick/a.{extension}")));
    let mean = |method: &str| {
        let chosen = trials.iter().filter(|row| row["method"] == method && row["kind"] == "plain");
        chosen.map(|row| number(row, "value")).sum::<f64>() / 4.0
    };
    let cell = [("method", "rough"), ("kind", "plain")];
    assert!((number(find(&means, &cell), "mean") - mean("rough")).abs() < 1e-12);
    let [low, difference, high] =
        ["low", "difference", "high"].map(|column| number(find(&differences, &cell), column));
    assert!((difference - (mean("rough") - mean("exact"))).abs() < 1e-12);
    assert!(low < difference && difference < high);
}

#[test]
fn text_stays_text_in_every_format() {
    let (folder, _) = written();
    let read = |file: &str| text(folder.path(), file);
    let page = read("results/quick/index.html");
    assert!(!page.contains("<script") && !page.contains("<i>"));
    assert!(page.contains("a &amp; b_c | &lt;i&gt;100%"));
    assert!(!read("figures/quick/a.svg").contains("<i>"));
    assert!(read("results/quick/a.md").contains(r"a \& b\_c \| \<i\>100%"));
    assert!(read("results/quick/a.tex").contains(r"a \& b\_c $\vert$ $<$i$>$100\%"));
    assert_eq!(rows(folder.path(), "results/quick/a.csv")[0]["kind"], "'=1+1");
}

/// The legend shows a level without a label as it is written, so `0.50` can come either way.
#[test]
fn a_level_takes_its_label() {
    let (folder, _) = written();
    let report = |keys: &str, code: i32| {
        let file = FILE.replace(r#"y = "cost""#, &format!(r#"y = "cost", {keys}"#));
        std::fs::write(folder.path().join("a.toml"), file).unwrap();
        let (_, error) = run(folder.path(), "report a.toml", code);
        (text(folder.path(), "figures/quick/a.svg"), error)
    };
    let (labelled, _) = report(r#"levels = ["0.5"], level_labels = ["0.50"]"#, 0);
    assert!(labelled == report(r#"levels = ["0.50"]"#, 0).0);
    assert!(labelled != report(r#"levels = ["0.5"]"#, 0).0);
    let (_, error) = report(r#"levels = ["0.5"], level_labels = ["a", "b"]"#, 2);
    assert!(error.contains("one name for each"), "{error}");
}

#[test]
fn a_cell_over_the_budget_gets_a_dagger() {
    let (folder, _) = written();
    let (out, _) = run(folder.path(), "run a.toml --out low --memory-gb 1e-9", 0);
    assert!(out.contains("4 out of memory"), "{out}");
    let row = &rows(folder.path(), "low/results/quick/a.csv")[0];
    assert_eq!([&row["status"], &row["mean"]], ["out-of-memory", ""]);
    assert!(text(folder.path(), "low/results/quick/a.md").contains("| † |"));
}

#[test]
fn a_method_with_fewer_trials_shows_its_count_and_is_compared_on_them() {
    let file = r#"
        trials = 4
        components = 2
        metrics = ["cost"]
        data = { source = "synthetic", rows = 50, features = "{features}" }
        axes = [{ features = [6, 9] }]
        methods.exact = { solver = "eigen", trials = 1, trials_at = { features = 9 } }
        methods.full = { solver = "mvlsa", rank = 9 }
        tables = [{ columns = "features" }, { columns = "features", minus = { method = "exact" } }]
        claims = [
            { text = "Equal", checks = ["0.999 * cost[exact] < cost[full] < 1.001 * cost[exact]"] },
            { text = "Twice", checks = ["cost[full, features=9] > 2 * cost[exact, features=9]"] },
        ]
    "#;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.toml"), file).unwrap();
    let (out, _) = run(folder.path(), "run a.toml", 0);
    assert!(out.contains("13 trials computed") && out.contains("claims: 1 hold"), "{out}");
    let means = rows(folder.path(), "results/quick/a.csv");
    assert_eq!(means.iter().map(|row| &row["trials"]).collect::<Vec<_>>(), ["4", "1", "4", "4"]);
    // The means themselves are too far apart for the claim.
    assert!((number(&means[1], "mean") / number(&means[3], "mean") - 1.0).abs() > 0.001);
    // Once beside the mean, and once beside the difference.
    for file in ["a.md", "a.tex", "index.html"] {
        let tables = text(folder.path(), &format!("results/quick/{file}"));
        assert_eq!(tables.matches("(1 of 4 trials)").count(), 2, "{tables}");
    }
    let table = text(folder.path(), "results/quick/a.md");
    assert!(table.contains("in the one trial that both have"), "{table}");
    assert!(!table.contains("not finished"), "{table}");
}

#[test]
fn the_page_keeps_other_experiments_in_any_order_of_running() {
    let page = |order: &[&str]| {
        let folder = tempfile::tempdir().unwrap();
        for name in order {
            std::fs::write(folder.path().join(name), FILE).unwrap();
            run(folder.path(), &format!("run {name}"), 0);
        }
        text(folder.path(), "results/quick/index.html")
    };
    let both = page(&["a.toml", "b.toml"]);
    assert_eq!([both.matches("<section").count(), both.matches("<a href").count()], [2, 2]);
    assert_eq!(page(&["b.toml", "a.toml", "b.toml"]), both);
}
