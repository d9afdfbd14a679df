//! Published curves, distances from published cells, and the page's opening.

use crate::{assert_figure, find, number, rows, run, text};

const HEAD: &str = r#"
trials = 1
components = 2
metrics = ["cost", "cost_by_iteration"]
data = { source = "synthetic", rows = 50, features = 6 }
methods.exact = { solver = "eigen" }
methods.steps = { solver = "altmaxvar", tolerance = 0, max_iterations = 5 }
"#;

/// A folder in which the experiment has run, and its costs: the optimum, and after 5 iterations.
fn costs() -> (tempfile::TempDir, [f64; 2]) {
    let folder = tempfile::tempdir().unwrap();
    rerun(&folder, "", 0);
    let means = rows(folder.path(), "results/quick/a.csv");
    (folder, [0, 1].map(|at| number(&means[at], "mean")))
}

fn rerun(folder: &tempfile::TempDir, tail: &str, code: i32) -> (String, String) {
    std::fs::write(folder.path().join("a.toml"), format!("{HEAD}{tail}")).unwrap();
    run(folder.path(), "run a.toml", code)
}

#[test]
fn a_curve_gets_the_verdict_of_its_worst_judged_point() {
    let (folder, [_, last]) = costs();
    for (ratio, verdict, gap) in [(1.05, "matches", "+5.0%"), (1.5, "close", "+50.0%")] {
        let tail = format!(
            "figures = [{{ panels = [{{ y = 'cost_by_iteration', published = true }}] }}]
            [published]
            trials = 1
            [[published.sets]]
            at.iteration = [0, 5]
            judged_from = 1
            values.steps.cost_by_iteration = ['1.00e9', '{:.8}']",
            last / ratio
        );
        let (out, _) = rerun(&folder, &tail, 0);
        assert!(out.contains("curves: 1 "), "{out}");
        let points = rows(folder.path(), "results/quick/a.curves.csv");
        assert_eq!([&points[0]["verdict"], &points[1]["verdict"]], ["", verdict]);
        assert!((number(find(&points, &[("series x", "5.0")]), "mean") / last - 1.0).abs() < 1e-7);
        let line = format!("| steps | 1 | {gap} at iteration 5 | {verdict} |");
        assert!(text(folder.path(), "results/quick/a.md").contains(&line));
    }
}

#[test]
fn a_distance_is_the_root_mean_square_of_the_log_ratios() {
    let (folder, [exact, steps]) = costs();
    let tail = format!(
        "tables = [{{ distance = true }}]
        published = {{ trials = 1, values = {{ exact.cost = ['{:.9}'], steps.cost = ['{:.9}'] }} }}",
        exact * 1_f64.exp(),
        steps / 7_f64.exp().sqrt(),
    );
    rerun(&folder, &tail, 0);
    let expected = format!("{:.3} (2 cells)", ((1.0 + 3.5 * 3.5) / 2.0_f64).sqrt().exp());
    assert!(text(folder.path(), "results/quick/a.md").contains(&expected));
}

#[test]
fn the_page_opens_with_the_cells_unless_they_were_fitted() {
    let (folder, [exact, _]) = costs();
    for is_fitted in [false, true] {
        let tail = format!(
            "published = {{ trials = 1, fitted = {is_fitted}, values.exact.cost = ['{exact:.6}'] }}"
        );
        rerun(&folder, &tail, 0);
        let page = text(folder.path(), "results/quick/index.html");
        assert_eq!(page.contains("ran as in the paper: 1 match."), !is_fitted);
        assert_eq!(page.contains("Fitted: "), is_fitted);
        assert!(page.contains("<td class=\"matches\">"));
    }
    assert_figure(folder.path(), "quick/all-cells");
}

#[test]
fn the_page_opens_with_our_claims_that_fail() {
    let folder = tempfile::tempdir().unwrap();
    rerun(&folder, "claims = [{ text = 'Below zero.', checks = ['cost[exact] < 0'] }]", 0);
    assert!(
        text(folder.path(), "results/quick/index.html")
            .contains("Our claim in “a” fails: Below zero.")
    );
}

#[test]
fn a_copy_that_replaces_the_figure_of_its_original_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let figure = "figures = [{ name = 'fall', panels = [{ y = 'cost_by_iteration' }] }]";
    for _ in 0..2 {
        let (_, error) = rerun(&folder, figure, 0);
        assert!(!error.contains("replaced"), "{error}");
    }
    std::fs::copy(folder.path().join("a.toml"), folder.path().join("b.toml")).unwrap();
    let (_, error) = run(folder.path(), "run b.toml", 0);
    assert!(error.contains("b: its figure fall replaced that of a"), "{error}");
}

#[test]
fn run_names_the_command_for_a_built_in_experiment() {
    let folder = tempfile::tempdir().unwrap();
    for (name, command) in [("table1", "reproduce"), ("settings", "ablate")] {
        let (_, error) = run(folder.path(), &format!("run {name}"), 2);
        assert!(error.contains(&format!("`maxvar {command} {name}`")), "{error}");
    }
}

#[test]
fn mistakes_in_the_new_keys_name_their_fix() {
    let folder = tempfile::tempdir().unwrap();
    let set = |keys: &str| format!("published = {{ trials = 1, sets = [{{ {keys} }}] }}");
    let claim = |check: &str| format!("claims = [{{ text = '', checks = ['{check}'] }}]");
    for (tail, expected) in [
        (set("values.steps.cost_by_iteration = ['1']"), "name a place on it with `iteration`"),
        (set("at.iteration = [1, 2], values.steps.cost_by_iteration = ['1']"), "calls for 2"),
        (set("at.iteration = ['x'], values.steps.cost_by_iteration = ['1']"), "takes numbers"),
        (set("at.iteration = [1], values.steps.cost = ['1']"), "unknown dimension `iteration`"),
        (claim("cost_by_iteration[steps] < 1"), "name a place on it"),
        (claim("max() < 1"), "cannot read `max()`"),
        ("tables = [{ distance = true }]".into(), "needs [published]"),
        (
            "figures = [{ colours.A = ['stpes'], panels = [{ y = 'cost_by_iteration' }] }]".into(),
            "did you mean `steps`",
        ),
    ] {
        let (_, error) = rerun(&folder, &tail, 2);
        assert!(error.contains(expected), "{tail}: {error}");
    }
}
