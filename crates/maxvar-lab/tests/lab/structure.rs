//! Side information, steps on `G` and kernels in experiment files.

use std::path::Path;

use maxvar_lab::{Environment, Experiment, Profile, Results, Sweep};

use crate::{of_method, parse, run};

const FILE: &str = r#"trials = 2
components = 1
metrics = ["cost", "kept"]
data = { source = "synthetic", rows = 30, features = 2, outlying = 2 }
methods.plain = { solver = "auto", reg = "l21:mu=0.5" }
methods.group = { solver = "auto", reg = "group:mu=0.5,groups=groups.csv" }
methods.after = { solver = "altmaxvar", reg = "l21:mu=0.5", start = "group" }
methods.graph = { solver = "eigen", g_step = "graph:mu=1,edges=edges.csv" }
"#;

fn run_beside(folder: &Path) -> maxvar_lab::Result<Results> {
    let experiment = Experiment::parse(&folder.join("own.toml"), FILE.as_bytes(), Profile::Quick)?;
    Sweep::new(experiment, &folder.join("results"), &Environment::default())?.run(&mut |_| {})
}

#[test]
fn a_change_in_a_side_file_reruns_the_trials_that_read_it() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, write) =
        (folder.path(), |name, text| std::fs::write(folder.path().join(name), text).unwrap());
    assert!(run_beside(folder).unwrap_err().to_string().contains("groups.csv"));
    write("groups.csv", "1,a\n2,b\n3,c\n4,d\n");
    write("edges.csv", "1,2\n");
    let results = run_beside(folder).unwrap();
    let [plain, alone] = ["plain", "group"].map(|method| of_method(&results, method, "cost"));
    assert!(plain.iter().zip(alone).all(|(plain, alone)| (plain - alone).abs() < 1e-7));
    assert_eq!([results.computed, run_beside(folder).unwrap().computed], [8, 0]);

    write("groups.csv", "1,a\n2,a\n3,a\n4,a\n");
    let results = run_beside(folder).unwrap();
    assert_eq!((results.computed, of_method(&results, "group", "kept")), (4, vec![4.0; 2]));
    write("edges.csv", "1,31\n");
    let results = run_beside(folder).unwrap();
    assert_eq!(results.computed, 2);
    let failed = results.cells.iter().find(|cell| cell.point["method"] == "graph").unwrap();
    assert!(failed.records[0].message.as_ref().unwrap().contains("no row is called \"31\""));
}

#[test]
fn planted_groups_are_found_whole_only_where_they_are_told_rightly() {
    let results = run(r#"trials = 2
components = 2
metrics = ["f1"]
data = { source = "synthetic", rows = 400, features = 20, outlying = 40, latent = 2, plant = "groups", misplaced = "{misplaced}" }
axes = [{ misplaced = [0, 1] }]
methods.start = { solver = "mvlsa", rank = 4 }
methods.group = { solver = "auto", reg = "group:mu=30%,groups=@groups", start = "start" }"#);
    let found = of_method(&results, "group", "f1");
    assert!(found[..2] == [1.0; 2] && found[2..].iter().all(|&f1| f1 < 0.7), "{found:?}");
}

#[test]
fn a_very_wide_kernel_agrees_on_held_out_rows_as_the_linear_fit_does() {
    // Then k(x, y) is 1 + x·y / width², up to terms that centring removes or that vanish.
    let results = run(r#"trials = 1
components = 2
metrics = ["cost", "retrieval"]
data = { source = "generated-classes", rows = 60, classes = 3, held_out = 40, prepare = "unit-columns" }
methods.linear = { solver = "eigen", reg = "ridge:mu=10" }
methods.kernel = { solver = "eigen", reg = "ridge:mu=1e-5", kernel = "rbf:width=1000" }"#);
    for (metric, tolerance) in [("cost", 1e-3), ("retrieval", 0.01)] {
        let [linear, kernel] =
            ["linear", "kernel"].map(|method| of_method(&results, method, metric)[0]);
        assert!((linear - kernel).abs() < tolerance, "{metric}: {linear} and {kernel}");
    }
}

#[test]
fn keys_that_do_not_go_together_are_refused_as_the_file_is_read() {
    for (keys, expected) in [
        (r#"solver = "lobpcg", g_step = "nonneg""#, "cannot take this step on G"),
        (r#"solver = "eigen", g_step = "nonneg""#, "cannot take this step on G"),
        (r#"solver = "auto", g_step = "noneg""#, "did you mean `nonneg`"),
        (r#"solver = "auto", kernel = "rfb""#, "there is no kernel"),
        (r#"solver = "auto", kernel = "rbf", start = "plain""#, "weights for other features"),
        (r#"solver = "auto", kernel = "rbf", reg = "group:mu=1,groups=f""#, "each landmark"),
    ] {
        let message = parse(&format!("{FILE}methods.new = {{ {keys} }}")).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_python_file_needs_the_wheel() {
    let message = parse(&format!("python = \"mine.py\"\n{FILE}")).unwrap_err().to_string();
    assert!(message.contains("the Python wheel"), "{message}");
}
