//! Tables and figures for a paper.

use crate::{assert_figure, find, number, rows, swept, text};

const LAYOUT: &str = r#"
labels = { mu = '$\mu$' }
[[tables]]
rows = ["noise", "method"]
columns = "mu"
best = { min = "cost" }
digits = 3
spread = "se"
booktabs = true
label = "tab:cost"
[[figures]]
width = 3.4
columns = 1
note = false
panels = [{ x = "noise", y = "cost" }, { x = "noise", y = "mu", colour = "cost", only = { method = "ridge" } }]
"#;

#[test]
fn a_table_has_its_digits_its_best_and_its_maths() {
    let folder = swept(LAYOUT);
    let (latex, cells) = (
        text(folder.path(), "results/quick/a.tab-cost.tex"),
        rows(folder.path(), "results/quick/a.csv"),
    );
    // No regularizer gives the least cost.
    let cell = find(&cells, &[("method", "plain"), ("noise", "1")]);
    let (mean, error) = (number(cell, "mean"), number(cell, "sd") / 3_f64.sqrt());
    let best = format!(r"\multicolumn{{2}}{{c}}{{\textbf{{{mean:.3} $\pm$ {error:.3}}}}}");
    for part in [
        &best,
        r"\label{tab:cost}",
        r"\toprule",
        r"$\ell_{2}$ at \$5 or \$6",
        r"\multicolumn{2}{c}{$\mu$}",
        "standard error",
    ] {
        assert!(latex.contains(part), "{part} is not in {latex}");
    }
    assert_eq!(latex.matches("textbf").count(), 2);
    assert!(text(folder.path(), "results/quick/index.html").contains("ℓ<sub>2</sub> at $5 or $6"));
}

#[test]
fn a_method_shows_once_on_an_axis_that_it_does_not_use() {
    let folder = swept(LAYOUT);
    let trials = rows(folder.path(), "results/quick/a.trials.csv");
    let count = |method: &str| {
        trials.iter().filter(|row| row["method"] == method && row["metric"] == "cost").count()
    };
    assert_eq!([count("plain"), count("ridge")], [6, 12]);

    assert_figure(folder.path(), "quick/a");
    let svg = text(folder.path(), "figures/quick/a.svg");
    assert!(svg.contains(r#"width="3.400in""#) && !svg.contains("Means of"));
    assert_eq!(svg.matches("plain").count(), 1);
}

#[test]
fn a_curve_ends_at_its_trials_cost() {
    let folder = swept("");
    let [points, trials] = ["series", "trials"]
        .map(|kind| rows(folder.path(), &format!("results/quick/a.{kind}.csv")));
    let cell = [("method", "ridge"), ("noise", "1"), ("mu", "30"), ("trial", "2")];
    let last =
        points.iter().rfind(|row| cell.iter().all(|(key, value)| row[*key] == *value)).unwrap();
    assert!((number(last, "value") - number(find(&trials, &cell), "value")).abs() < 1e-6);
}

#[test]
fn files_can_differ_by_trial_and_have_outlying_columns() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for trial in 1..=2 {
        crate::run(
            folder,
            &format!(
                "generate --rows 50 --features 3 --outlying {trial} --seed {trial} --out set{trial}"
            ),
            0,
        );
    }
    let file = r#"
        trials = 2
        components = 1
        metrics = ["precision"]
        data = { source = "files", paths = ["set{trial}/view1.csv", "set{trial}/view2.csv"], outlying = ["4"] }
        methods.all = { solver = "eigen" }
    "#;
    std::fs::write(folder.join("a.toml"), file).unwrap();
    crate::run(folder, "run a.toml", 0);
    let found = Vec::from_iter(
        rows(folder, "results/quick/a.trials.csv").iter().map(|row| number(row, "value")),
    );
    assert_eq!(found, [3.0 / 4.0, 4.0 / 5.0]);
}
