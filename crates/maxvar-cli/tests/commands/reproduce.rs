//! `reproduce` and `ablate`, on the built-in experiments.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{assert_figure, command, find, number, rows, run, text};

#[test]
fn everything_is_written_and_a_second_run_computes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let (out, _) = run(folder, "reproduce --profile smoke", 0);
    assert!(out.trim_end().ends_with("index.html"), "{out}");
    let page = text(folder, "results/smoke/index.html");
    for name in "fig2 table1 table2 table3 table4 table5 table6 theory beyond".split(' ') {
        assert!(page.contains(&format!("<section id=\"{name}\">")), "{name}");
        for extension in ["csv", "trials.csv", "md", "tex"] {
            assert!(text(folder, &format!("results/smoke/{name}.{extension}")).contains("method"));
        }
    }
    for name in ["fig2", "fig3", "fig4", "theory", "beyond"] {
        assert_figure(folder, &format!("smoke/{name}"));
    }
    assert!(!page.contains("<script") && !page.contains(" src=") && !page.contains("NaN"));
    let ids: Vec<_> =
        page.split(" id=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert_eq!(ids.iter().collect::<std::collections::HashSet<_>>().len(), ids.len(), "{ids:?}");
    let table2 = text(folder, "results/smoke/table2.csv");
    assert!(table2.starts_with("method,features,metric,mean,sd,trials,status,published,verdict\n"));

    // Another size gets no verdict, and a generated corpus no published value either.
    assert!(rows(folder, "results/smoke/table3.csv").iter().all(|row| row["verdict"].is_empty()));
    assert!(rows(folder, "results/smoke/table5.csv").iter().all(|row| row["published"].is_empty()));
    assert!(text(folder, "results/smoke/table5.md").contains("Generated corpus"));
    // So small a run accuses the paper of nothing.
    let claims = rows(folder, "results/smoke/claims.csv");
    let papers: Vec<_> = claims.iter().filter(|claim| claim["source"] == "paper").collect();
    assert!(
        papers.len() > 30 && papers.iter().all(|claim| claim["result"] != "fails"),
        "{papers:?}"
    );

    let (again, _) = run(folder, "reproduce --profile smoke", 0);
    assert_eq!(again.matches(" 0 trials computed").count(), again.lines().count() - 1, "{again}");
    assert!(page == text(folder, "results/smoke/index.html"));
}

#[test]
fn table_1_has_the_values_of_a_separate_numpy_model() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), "reproduce fig3", 0);
    let table = rows(folder.path(), "results/quick/table1.csv");
    // The model's mean and standard deviation over its own 50 trials.
    for (method, metric, mean, sd) in [
        ("altmaxvar-mu0.5", "metric1", 0.488, 0.025),
        ("altmaxvar-mu0.5", "metric2", 0.0114, 0.0039),
        ("altmaxvar-mu1", "metric1", 1.068, 0.043),
        ("mvlsa-p50", "metric1", 1.79, 0.08),
        ("mvlsa-p50", "metric2", 1.446, 0.062),
        ("eigen-ridge", "metric1", 0.682, 0.054),
    ] {
        let ours = number(find(&table, &[("method", method), ("metric", metric)]), "mean");
        assert!(
            (ours - mean).abs() < 4.0 * sd * (2.0_f64 / 50.0).sqrt(),
            "{method} {metric}: {ours}"
        );
    }
    let mvlsa = find(&table, &[("method", "mvlsa-p50"), ("metric", "metric1")]);
    assert_eq!(
        [&mvlsa["trials"], &mvlsa["published"], &mvlsa["verdict"]],
        ["50", "15.506", "differs"]
    );
}

#[test]
fn a_killed_run_resumes_to_the_same_numbers() {
    let [whole, broken] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let file = "trials = 150\ncomponents = 3\nmetrics = ['cost']\n\
        data = { source = 'synthetic', rows = 100, features = 30 }\n\
        methods.a = { solver = 'mvlsa', rank = 5 }\n\
        methods.b = { solver = 'altmaxvar', reg = 'l1:mu=0.1', start = 'a' }";
    for folder in [&whole, &broken] {
        std::fs::write(folder.path().join("a.toml"), file).unwrap();
    }
    let mut child = command(broken.path(), "run a.toml").stderr(Stdio::null()).spawn().unwrap();
    let stored = || {
        std::fs::read_dir(broken.path().join("results/quick/.trials/a")).map_or(0, Iterator::count)
    };
    while stored() < 10 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();

    assert!(!run(broken.path(), "run a.toml", 0).0.contains(" 0 reused"));
    run(whole.path(), "run a.toml", 0);
    assert_eq!(
        text(broken.path(), "results/quick/a.csv"),
        text(whole.path(), "results/quick/a.csv")
    );
}

#[test]
fn missing_text_is_named_first_and_the_rest_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let mut child =
        command(folder.path(), "reproduce --profile paper").stderr(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stderr.take().unwrap()).lines();
    let lines: Vec<_> = lines.take(3).map(Result::unwrap).collect();
    child.kill().unwrap();
    child.wait().unwrap();
    for (line, name) in lines.iter().zip(["table5", "table6"]) {
        assert!(
            line.starts_with(&format!("{name} cannot run")) && line.contains("`just data`"),
            "{line}"
        );
    }
    assert!(lines[2].ends_with("trials to run"), "{lines:?}");
    run(folder.path(), "reproduce table5 --profile paper", 2);
}

#[test]
fn each_ablation_has_a_table_a_figure_and_differences() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), "ablate --profile smoke", 0);
    for name in
        ["regularizers", "settings", "conventions", "discrepancies", "factors", "embeddings"]
    {
        assert_figure(folder.path(), &format!("smoke/{name}"));
        assert!(!rows(folder.path(), &format!("results/smoke/{name}.differences.csv")).is_empty());
    }
}

#[test]
fn a_misspelt_name_runs_nothing() {
    let folder = tempfile::tempdir().unwrap();
    assert!(run(folder.path(), "reproduce fig2 tabel1", 2).1.contains("did you mean `table1`"));
    assert!(!folder.path().join("results").exists());
}
