//! `--force` replaces what maxvar wrote, and nothing else.

use std::fs;
use std::path::Path;

use crate::Scratch;

const FIT: &str = "fit view1.csv view2.csv view3.csv -k 2";

fn copy(scratch: &Scratch, from: &str, to: &str) {
    let to = scratch.0.path().join(to);
    fs::create_dir_all(to.parent().unwrap()).unwrap();
    fs::copy(scratch.0.path().join(from), to).unwrap();
}

#[test]
fn files_that_only_look_like_outputs_stay() {
    let scratch = Scratch::with_views();
    scratch.run(&format!("{FIT} --out model"), 0);
    for (stem, command) in [
        ("x", "predict model a/x1.csv a/x3.csv --view 2"),
        ("z", "transform model a/z1.csv a/z2.csv a/z3.csv"),
        ("q", "fit a/q1.csv a/q2.csv a/q3.csv -k 2"),
    ] {
        let files = [(1, 1), (2, 2), (3, 3), (1, 2024)];
        let files = files
            .map(|(view, number)| (format!("view{view}.csv"), format!("a/{stem}{number}.csv")));
        files.iter().for_each(|(view, file)| copy(&scratch, view, file));
        let (_, error) = scratch.run(&format!("{command} --out a --force"), 2);
        assert!(error.contains(&format!("a/{stem}")) && error.contains("in the way"), "{error}");
        assert!(files.iter().all(|(view, file)| scratch.text(view) == scratch.text(file)));
    }
    fs::remove_file(scratch.0.path().join("a/x2.csv")).unwrap();
    for _ in 0..2 {
        scratch.run("predict model a/x1.csv a/x3.csv --view 2 --out a --force", 0);
    }
    assert_eq!(scratch.text("a/x2024.csv"), scratch.text("view1.csv"));
}

#[test]
fn an_output_that_is_read_or_was_edited_stays() {
    let scratch = Scratch::with_views();
    scratch.run(&format!("{FIT} --out model"), 0);
    let shared = scratch.text("model/g.csv");
    let (_, error) = scratch.run("fit model/g.csv view1.csv -k 1 --out model --force", 2);
    assert!(error.contains("g.csv is in the way, and this command reads it"), "{error}");
    scratch.run(&format!("{FIT} --method model/method.toml --out model --force"), 0);
    scratch.run(&format!("{FIT} --method model/method.toml --scale --out model --force"), 2);

    scratch.write("model/report.html", "my notes");
    let (_, error) = scratch.run(&format!("{FIT} --scale --out model --force"), 2);
    assert!(error.contains("report.html is in the way"), "{error}");
    assert_eq!(
        [scratch.text("model/report.html"), scratch.text("model/g.csv")],
        ["my notes", &shared]
    );
}

#[test]
fn the_folders_of_earlier_releases_are_replaced_but_for_other_files() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../maxvar-model/tests/fixtures");
    for version in 1..=3 {
        let scratch = Scratch::with_views();
        for entry in fs::read_dir(fixtures.join(format!("version-{version}"))).unwrap().flatten() {
            let name = format!("model/{}", entry.file_name().display());
            copy(&scratch, entry.path().to_str().unwrap(), &name);
        }
        scratch.write("model/q9.csv", "mine");
        scratch.run(&format!("{FIT} --out model"), 2);
        scratch.run(&format!("{FIT} --format npy --out model --force"), 0);
        assert!(!scratch.0.path().join("model/q1.csv").exists());
        assert_eq!(scratch.text("model/q9.csv"), "mine");

        scratch.run("transform model new1.csv --only 1 --out scores", 0);
        fs::remove_file(scratch.0.path().join("scores/.maxvar.json")).unwrap();
        scratch.run("transform model view1.csv --only 1 --out scores --force", 0);
        assert_eq!(scratch.numbers("scores/z1.csv").len(), 60);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_fit_never_replaces_a_finished_model_and_warns_where_it_is_used() {
    use std::io::{BufRead, BufReader, Read};
    use std::process::{Command, Stdio};

    let scratch = Scratch::with_views();
    let interrupt = |out: &str| {
        let endless = format!("{FIT} --scale --permutations 9000000 --out {out} --force");
        let mut child =
            scratch.command(&endless).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut log, mut text) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        while !text.contains("solving") {
            assert!(log.read_line(&mut text).unwrap() > 0, "{text}");
        }
        Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
        log.read_to_string(&mut text).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(1), "{text}");
        text
    };
    scratch.run(&format!("{FIT} --out model"), 0);
    let finished = scratch.text("model/fit.json");
    assert!(interrupt("model").contains("keeps its finished model"));
    assert_eq!(scratch.text("model/fit.json"), finished);

    interrupt("partial");
    for command in
        ["transform partial new1.csv --only 1", "predict partial new1.csv new2.csv --view 3"]
    {
        let (_, warnings) = scratch.run(&format!("{command} --out used"), 0);
        assert!(warnings.contains("fit was interrupted"), "{warnings}");
    }
}
