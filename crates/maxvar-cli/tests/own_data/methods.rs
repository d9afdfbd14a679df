//! `method.toml`, and `fit --method`.

use crate::Scratch;

const VIEWS: &str = "view1.csv view2.csv view3.csv";

#[test]
fn the_file_has_what_was_asked_and_repeats_the_fit() {
    let scratch = Scratch::with_views();
    scratch.run(&format!("fit {VIEWS} --reg l21 --scale --seed 18446744073709551615 --out a"), 0);
    let mut lines = Vec::from_iter(scratch.text("a/method.toml").lines().map(String::from));
    lines.sort();
    let expected = [
        "components = \"auto\"",
        "format_version = 1",
        "pipeline = \"fit\"",
        "reg = \"l21\"",
        "scale = true",
        "seed = \"18446744073709551615\"",
        "solver = \"auto\"",
    ];
    assert_eq!(lines, expected);
    scratch.run(&format!("fit {VIEWS} --method a/method.toml --out b"), 0);
    assert_eq!(scratch.text("a/g.csv"), scratch.text("b/g.csv"));
    assert_eq!(scratch.text("a/method.toml"), scratch.text("b/method.toml"));
}

#[test]
fn flags_override_the_file_and_a_solver_may_have_its_keys_there() {
    let scratch = Scratch::with_views();
    scratch.write("m.toml", "components = 3\nsolver = 'altmaxvar'\nsteps = 'solved'\nseed = 4\n");
    scratch.run(&format!("fit {VIEWS} --method m.toml -k 2 --seed 0 --out a"), 0);
    scratch.run(&format!("fit {VIEWS} -k 2 --solver altmaxvar:steps=solved --out b"), 0);
    assert_eq!(scratch.text("a/g.csv"), scratch.text("b/g.csv"));
}

#[test]
fn a_wrong_file_is_refused_before_any_view_is_read() {
    let scratch = Scratch::new();
    for (text, words) in [
        ("componets = 2", "did you mean `components`?"),
        ("cv = 2.5", "`cv` is 2.5; it must be a whole number"),
        ("missing = 'drop'", "it must be one of `error`, `mask`, `mean`"),
        ("format_version = 2", "use the maxvar that wrote the method"),
        ("[methods.a]\nsolver = 'auto'", "under no [heading]"),
        ("solver = 'eigen'\nreg = 'l1:mu=1'", "eigen handles only `none` and `ridge`"),
    ] {
        scratch.write("m.toml", text);
        let (_, error) = scratch.run("fit absent.csv lost.csv --method m.toml --out a", 2);
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn an_option_without_effect_gets_a_warning() {
    let scratch = Scratch::with_views();
    let (_, error) = scratch.run(
        &format!("fit {VIEWS} -k 2 --solver eigen --rank 5 --max-iter 9 --landmarks 9 --out a"),
        0,
    );
    for flag in ["--rank", "--max-iter", "--landmarks"] {
        assert!(error.contains(&format!("warning: {flag} has no effect")), "{error}");
    }
    let (_, error) = scratch.run(&format!("fit {VIEWS} -k 2 --solver mvlsa --rank 4 --out b"), 0);
    assert!(!error.contains("no effect"), "{error}");
}

#[test]
fn a_number_of_components_leaves_a_files_other_choices_automatic() {
    let scratch = Scratch::with_views();
    scratch.run("fit view1.csv view2.csv --out chosen", 0);
    scratch.run("fit view1.csv view2.csv --method chosen/method.toml -k 2 --out two", 0);
    scratch.run("fit view1.csv view2.csv --auto -k 2 --out flags", 0);
    assert_eq!(scratch.text("two/g.csv"), scratch.text("flags/g.csv"));
}

#[test]
fn a_pca_is_judged_on_held_out_rows_and_has_no_ties() {
    let scratch = Scratch::new();
    scratch.run("generate --rows 200 --features 8 --out .", 0);
    for solver in ["pca", "balanced-pca"] {
        scratch.run(&format!("fit view1.csv view2.csv -k 2 --solver {solver} --out {solver}"), 0);
        let summary = scratch.json(&format!("{solver}/fit.json"));
        assert_eq!(summary["agreement"]["verdict"], "shared", "{solver}");
        assert_eq!(summary["warnings"].to_string(), "[]", "{solver}");
    }
}
