//! Bad input exits with 2, names the cause, and changes nothing on disk.

use crate::Scratch;

#[test]
fn each_cause_is_named() {
    let scratch = Scratch::with_views();
    scratch.run("fit view1.csv view2.csv -k 1 --out m", 0);
    scratch.write("gap.csv", "name,x,y\nrow1,1,2\nrow2,NA,3\n");
    let before = scratch.listing(".");
    for (arguments, cause) in [
        ("fit view1.csv -k 1", "at least two views"),
        ("fit view1.csv absent.csv -k 1", "cannot read absent.csv"),
        ("fit view1.csv gap.csv -k 1", r#"gap.csv: line 3, column 2 ("x"): the cell is "NA""#),
        ("fit view1.csv view2.csv -k 11", "choose 1 to 10"),
        ("fit view1.csv view2.csv -k 1 --reg l12:mu=1", "did you mean"),
        ("fit view1.csv view2.csv -k 1 --reg l1:mu=1 --solver eigen", "handles only"),
        ("fit view1.csv view2.csv view3.csv -k 1 --header yes --header no", "given 2 times for 3"),
        ("transform m new1.csv", "give 2 views"),
        ("transform m new1.csv --only 3", "no view 3"),
        ("transform new1.csv new2.csv", "give the folder that `maxvar fit` wrote"),
        ("generate --rows 0", "`rows` is 0"),
        ("generate --rows 900000000 --features 900000", "need about"),
    ] {
        let (out, log) = scratch.run(&format!("{arguments} --out new/folder"), 2);
        assert!(out.is_empty() && log.contains(cause), "{log}");
    }
    assert_eq!(scratch.listing("."), before);
}

#[test]
fn a_model_is_replaced_only_by_force_and_only_by_a_whole_one() {
    let scratch = Scratch::with_views();
    scratch.run("fit view1.csv view2.csv view3.csv -k 1 --out m", 0);
    scratch.write("m/notes.txt", "mine");
    let first = scratch.text("m/g.csv");
    assert!(scratch.run("fit view1.csv view2.csv -k 2 --out m", 2).1.contains("--force"));
    scratch.run("fit view1.csv view2.csv -k 99 --force --out m", 2);
    assert_eq!(scratch.text("m/g.csv"), first);

    scratch.run("fit view1.csv view2.csv -k 2 --force --out m", 0);
    assert_eq!(
        scratch.listing("m"),
        "fit.json g.csv loadings1.csv loadings2.csv method.toml model.json notes.txt patterns1.csv patterns2.csv q1.csv q2.csv report.html"
    );
    assert_eq!(scratch.numbers("m/g.csv")[0].len(), 2);
}
