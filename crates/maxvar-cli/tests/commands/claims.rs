//! When a claim holds, fails or stays untested, and `claims.csv`.

use crate::{Row, find, number, rows, run, text};

/// `rough` costs more than `exact` in every trial. Two random starts differ by chance alone.
const HEAD: &str = r#"
trials = 6
components = 2
metrics = ["cost", "seconds", "cost_by_iteration"]
data = { source = "synthetic", rows = 50, features = "{features}" }
axes = [{ features = [6, 9] }]
methods.exact = { solver = "eigen", label = "Exact" }
methods.rough = { solver = "mvlsa", rank = 2, label = "Rough" }
methods.steps = { solver = "altmaxvar", tolerance = 0, max_iterations = 20 }
"#;

fn claims(tail: &str, options: &str) -> (tempfile::TempDir, Vec<Row>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.toml"), format!("{HEAD}{tail}")).unwrap();
    run(folder.path(), &format!("run a.toml {options}"), 0);
    let claims = rows(folder.path(), "results/quick/claims.csv");
    (folder, claims)
}

fn column<'a>(claims: &'a [Row], name: &str) -> Vec<&'a str> {
    claims.iter().map(|claim| claim[name].as_str()).collect()
}

#[test]
fn a_failure_is_said_in_words_and_numbers() {
    let tail = r#"claims = [
        { text = "=A", paper = "Section 1", checks = ["cost[rough, features=9] < cost[exact, features=9]"] },
        { text = "B", checks = ["cost[rough] > cost[exact]"] },
    ]"#;
    let (folder, claims) = claims(tail, "");
    assert_eq!(column(&claims, "experiment"), ["a", "a"]);
    assert_eq!(column(&claims, "claim"), ["'=A", "B"]);
    assert_eq!(column(&claims, "source"), ["paper", "ours"]);
    assert_eq!(column(&claims, "result"), ["fails", "holds"]);
    let means = rows(folder.path(), "results/quick/a.csv");
    let rough = number(find(&means, &[("method", "rough"), ("features", "9")]), "mean");
    let evidence = &claims[0]["evidence"];
    let said = evidence.strip_prefix("At features = 9, the cost of “Rough” is ").unwrap();
    let (value, rest) = said.split_once(", ").unwrap();
    assert!((value.parse::<f64>().unwrap() / rough - 1.0).abs() < 1e-3, "{evidence}");
    assert!(rest.starts_with("above the cost of “Exact”") && !rest.contains('['), "{evidence}");
}

#[test]
fn a_difference_inside_its_interval_decides_nothing() {
    let (folder, _) = claims("", "");
    let means = rows(folder.path(), "results/quick/a.csv");
    let row = find(&means, &[("method", "rough"), ("features", "6")]);
    // The tabulated t(0.975; 5) is 2.571.
    let (mean, reach) = (number(row, "mean"), 2.571 * number(row, "sd") / 6_f64.sqrt());
    let claim = |reaches: f64| {
        let bound = mean + reaches * reach;
        format!("{{ text = '', checks = ['cost[rough, features=6] < {bound}'] }}")
    };
    let all = [1.01, 0.99, -0.99, -1.01].map(claim).join(", ");
    let (_, claims) = claims(&format!("claims = [{all}]"), "");
    assert_eq!(column(&claims, "result"), ["holds", "untested", "untested", "fails"]);
    assert!(claims[1]["reason"].contains("interval"));
}

#[test]
fn what_the_run_cannot_decide_is_untested_with_its_reason() {
    let wrong = "claims = [{ text = '', paper = 'Here', checks = ['cost[rough] < cost[exact]'] }]";
    let right = wrong.replace('<', ">");
    let timed = "claims = [{ text = '', paper = 'Here', checks = ['seconds[rough] < 0'] }]";
    let fewer = "profiles.quick = { label = 'Reduced: one size', axes = [{ features = [6] }] }";
    for (tail, options, result, reason) in [
        (format!("{wrong}\nprofiles.quick.data.rows = 30"), "", "untested", "not the full"),
        (
            format!("{wrong}\npublished = {{ trials = 1, verdicts = false }}"),
            "",
            "untested",
            "data",
        ),
        (timed.into(), "", "untested", "hardware"),
        (format!("{right}\n{fewer}"), "", "untested", "experiment: reduced."),
        (right.clone(), "--only features=6", "untested", "not finished"),
        (wrong.into(), "--only trial=1", "untested", "not finished"),
        // One counterexample at full size is enough.
        (format!("{wrong}\n{fewer}"), "", "fails", ""),
    ] {
        let (_, claims) = claims(&tail, options);
        assert_eq!(claims[0]["result"], result, "{tail}");
        assert!(claims[0]["reason"].contains(reason), "{tail}: {claims:?}");
        assert!(!claims[0]["evidence"].is_empty());
    }
}

#[test]
fn claims_can_count_take_a_largest_and_look_along_a_curve() {
    let (_, claims) = claims(
        r#"claims = [
            { text = "", at_least = 2, checks = ["cost[rough] > cost[exact] > 100"] },
            { text = "", at_least = 3, checks = ["cost[rough] > cost[exact] > 100"] },
            { text = "", checks = ["max(cost[exact], cost[rough]) > cost[exact]"] },
            { text = "", checks = ["cost_by_iteration[steps, iteration=2] > 1.001 * cost[steps]"] },
            { text = "", checks = ["cost_by_iteration[steps, iteration=20] > 1.001 * cost[steps]"] },
        ]"#,
        "",
    );
    assert_eq!(column(&claims, "result"), ["holds", "fails", "holds", "holds", "fails"]);
}

#[test]
fn a_reading_is_tested_on_the_published_values_too() {
    let (folder, claims) = claims(
        r#"claims = [
            { text = "", paper = "Here", checks = ["cost[rough] > cost[exact]"] },
            { text = "", paper = "Here", checks = ["cost[rough] > 3 * cost[exact]"] },
            { text = "", paper = "Here", checks = ["cost[rough] > 2.1 * cost[exact]"] },
            { text = "", paper = "Here", checks = ["cost[steps] > cost[exact]"] },
            { text = "", checks = ["cost[rough] > cost[exact]"] },
        ]
        published = { trials = 5, values = { exact.cost = ["1.0"], rough.cost = ["2.0"] } }"#,
        "",
    );
    // The third is false only within the rounding, and the fourth has no published value.
    assert_eq!(column(&claims, "on_published"), ["holds", "fails", "untested", "untested", ""]);
    assert_eq!(text(folder.path(), "results/quick/a.md").matches("may be mistaken").count(), 1);
}

#[test]
fn the_file_keeps_the_claims_of_other_experiments() {
    let tail = "claims = [{ text = 'One', checks = ['cost[rough] > cost[exact]'] }]";
    let (folder, _) = claims(tail, "");
    let folder = folder.path();
    for name in ["b & c.toml", "claims.toml"] {
        std::fs::copy(folder.join("a.toml"), folder.join(name)).unwrap();
    }
    assert!(crate::command(folder, "run").arg("b & c.toml").output().unwrap().status.success());
    run(folder, "run a.toml", 0);
    assert_eq!(column(&rows(folder, "results/quick/claims.csv"), "experiment"), ["a", "b & c"]);

    // An experiment of that name keeps its own table.
    run(folder, "run claims.toml", 0);
    assert!(text(folder, "results/quick/claims.csv").starts_with("method,features"));
    assert_eq!(rows(folder, "results/quick/claims.all.csv").len(), 3);
}
