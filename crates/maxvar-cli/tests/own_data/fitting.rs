//! `fit` and `transform` on good input.

use crate::{Scratch, assert_close};

#[test]
fn the_files_hold_a_solution_and_its_cost() {
    let scratch = Scratch::with_views();
    let (out, _) =
        scratch.run("fit view1.csv view2.csv -k 2 --reg ridge:mu=3 --threads 1 --out m", 0);
    assert!(out.contains("Solver eigen: converged"), "{out}");
    assert_eq!(
        scratch.listing("m"),
        "fit.json g.csv loadings1.csv loadings2.csv method.toml model.json patterns1.csv patterns2.csv q1.csv q2.csv report.html"
    );
    scratch.run("transform m view1.csv view2.csv --out z", 0);

    let (shared, mut cost) = (scratch.numbers("m/g.csv").concat(), 0.0);
    for view in 1..=2 {
        let [data, weights, scores] =
            ["view", "m/q", "z/z"].map(|stem| scratch.numbers(&format!("{stem}{view}.csv")));
        let mean = |column: usize| data.iter().map(|row| row[column]).sum::<f64>() / 60.0;
        let score = |row: &[f64], at: usize| {
            (0..5).map(|column| (row[column] - mean(column)) * weights[column][at]).sum()
        };
        assert_close(
            &scores,
            &data.iter().map(|row| vec![score(row, 0), score(row, 1)]).collect::<Vec<_>>(),
        );
        cost +=
            scores.concat().iter().zip(&shared).map(|(z, g)| 0.5 * (z - g).powi(2)).sum::<f64>();
        cost += weights.concat().iter().map(|weight| 1.5 * weight * weight).sum::<f64>();
    }
    let summary = scratch.json("m/fit.json");
    assert_close(&[vec![summary["cost"].as_f64().unwrap()]], &[vec![cost]]);
    assert!(
        summary["format_version"] == 1 && summary["iterations"] == 0 && summary["seconds"].is_f64()
    );
}

#[test]
fn a_spreadsheets_copy_in_another_order_gives_the_same_fit() {
    let scratch = Scratch::with_views();
    let text = scratch.text("view2.csv").replace(',', ";").replace('.', ",");
    let mut lines: Vec<String> = text.lines().map(|line| format!("{line};note")).collect();
    lines[1..].reverse();
    scratch.write("saved.csv", &format!("\u{feff}Export\r\n\r\n{}\r\n", lines.join("\r\n")));
    scratch.run("fit view1.csv view2.csv -k 2 --out clean", 0);
    let (_, log) =
        scratch.run("fit view1.csv saved.csv -k 2 --drop-columns= --drop-columns note --out m", 0);
    assert!(log.contains("semicolon-separated") && log.contains("decimal commas"), "{log}");
    assert_close(&scratch.numbers("m/g.csv"), &scratch.numbers("clean/g.csv"));

    // The new rows have no column to drop.
    scratch.run("transform m new2.csv --only 2 --out z", 0);
    scratch.run("transform clean new1.csv new2.csv --out clean", 0);
    assert_eq!(scratch.listing("z"), "z2.csv");
    assert_close(&scratch.numbers("z/z2.csv"), &scratch.numbers("clean/z2.csv"));

    scratch.run(
        "fit view1.csv saved.csv -k 2 --drop-columns= --drop-columns note --by-position --out p",
        0,
    );
    assert!(
        scratch.json("p/fit.json")["cost"].as_f64() > scratch.json("m/fit.json")["cost"].as_f64()
    );
}

#[test]
fn npy_in_and_out_gives_the_numbers_of_csv() {
    let scratch = Scratch::with_views();
    scratch.run("generate --rows 60 --features 5 --format npy --out binary", 0);
    scratch.run("fit binary/view1.npy binary/view2.npy -k 2 --format npy --out b", 0);
    scratch.run("fit view1.csv view2.csv -k 2 --out c", 0);
    for model in ["b", "c"] {
        scratch.run(&format!("transform {model} new1.csv new2.csv --out {model}"), 0);
    }
    assert!(scratch.listing("b").contains("g.names.csv g.npy"));
    assert_eq!(scratch.text("b/z1.csv"), scratch.text("c/z1.csv"));
}

#[test]
fn centring_keeps_a_large_sparse_view_sparse() {
    let scratch = Scratch::new();
    // Dense, each view would take 12.8 GB.
    scratch.run("generate --rows 40000 --features 40000 --density 5e-5 --views 2 --out .", 0);
    let (_, log) = scratch.run(
        "fit view1.mtx view2.mtx -k 1 --reg ridge:mu=1 --max-iter 3 --memory-gb 0.2 --out m",
        0,
    );
    assert!(log.contains("raise --max-iter"), "{log}");
    let shared = scratch.numbers("m/g.csv").concat();
    let sums = [shared.iter().sum(), shared.iter().map(|value| value * value).sum()];
    assert_close(&[sums.into()], &[vec![0.0, 1.0]]);

    let (_, log) =
        scratch.run("fit view1.mtx view2.mtx -k 1 --solver eigen --memory-gb 8 --out e", 2);
    assert!(log.contains("this fit needs about") && log.contains("--solver auto"), "{log}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_current_iterate() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let scratch = Scratch::with_views();
    let endless =
        "fit view1.csv view2.csv -k 2 --solver altmaxvar --tol 0 --max-iter 100000000 --out m";
    let mut child =
        scratch.command(endless).stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().starts_with("iteration")));
    let signal = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(scratch.json("m/fit.json")["status"], "interrupted");
    scratch.run("transform m new1.csv new2.csv --out z", 0);
}

#[test]
fn a_shared_label_and_rows_matched_by_order_are_warned_of_and_auto_says_why() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "who,x,label\nAda,1,0\nBob,5,1\nCy,2,1\nDee,7,0\nEd,3,1\n");
    scratch.write("b.csv", "y,class\n4.5,0\n1.5,1\n2.5,1\n0.5,0\n9.5,1\n");
    let (out, log) = scratch.run("fit a.csv b.csv -k 1 --out first", 0);
    assert!(
        log.contains("label in a.csv = class in b.csv") && log.contains("by their order"),
        "{log}"
    );
    assert!(out.contains("Solver eigen") && !out.contains("chosen because"), "{out}");
    assert!(scratch.text("first/report.html").contains("chosen because"));
    let (_, log) =
        scratch.run("fit a.csv b.csv -k 1 --by-position --drop-columns last --out second", 0);
    assert!(!log.contains("equal columns") && !log.contains("by their order"), "{log}");
}
