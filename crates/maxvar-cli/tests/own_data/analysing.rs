//! `fit` without settings, and what an analyst does next.

use crate::Scratch;

#[test]
fn fit_alone_finds_the_generated_factors_and_says_why() {
    let scratch = Scratch::new();
    scratch.run("generate --out .", 0);
    let (out, log) = scratch.run("fit view1.csv view2.csv --out model", 0);
    assert!(out.starts_with("The 2 views share 3 components.\nThe correlation between"), "{out}");
    assert!(!out.contains("K = 3: ") && scratch.text("model/report.html").contains("K = 3: "));
    assert!(log.contains("choosing") && !log.contains("warning"), "{log}");
    assert_eq!(scratch.numbers("model/g.csv")[0].len(), 3);
}

#[test]
fn the_summary_of_many_components_stays_short() {
    let scratch = Scratch::new();
    scratch.run("generate --features 40 --out .", 0);
    let (out, _) = scratch.run("fit view1.csv view2.csv -k 30 --auto --out model", 0);
    assert!(out.lines().count() <= 22 && out.contains("The report has the other 20."), "{out}");
}

#[test]
fn labels_colour_the_report_and_change_nothing_else() {
    let scratch = Scratch::with_views();
    let names = scratch.text("view1.csv");
    let names = names.lines().skip(1).filter_map(|line| line.split(',').next());
    let line =
        |(row, name): (usize, &str)| format!("{name},{},{}\n", ["<b>&", "other"][row % 2], row / 2);
    scratch.write(
        "about.csv",
        &format!("id,kind,pair\n{}", names.enumerate().map(line).collect::<String>()),
    );

    let fit = "fit view1.csv view2.csv -k 2 --auto --groups about.csv:pair --bootstrap 20";
    scratch.run(&format!("{fit} --threads 1 --out plain"), 0);
    let (_, log) = scratch.run(&format!("{fit} --labels about.csv:kind --out coloured"), 0);
    assert!(log.contains("resample 1 of 20"), "{log}");
    for file in ["g.csv", "bootstrap2.csv", "loadings1.csv"] {
        crate::assert_close(
            &scratch.numbers(&format!("plain/{file}")),
            &scratch.numbers(&format!("coloured/{file}")),
        );
    }
    let page = scratch.text("coloured/report.html");
    assert!(
        page.contains("&lt;b&gt;&amp;")
            && !page.contains("<b>")
            && page.contains("Correlation circle")
    );
}

#[test]
fn a_prediction_beats_the_mean() {
    let scratch = Scratch::new();
    scratch.run("generate --held-out 100 --out .", 0);
    scratch.run("fit view1.csv view2.csv view3.csv --out model", 0);
    scratch.run("predict model new1.csv new3.csv --view 2 --out predicted", 0);
    let [found, truth] =
        ["predicted/x2.csv", "new2.csv"].map(|file| scratch.numbers(file).concat());
    let error: f64 = found.iter().zip(&truth).map(|(a, b)| (a - b).powi(2)).sum();
    assert!(error < 0.5 * truth.iter().map(|value| value * value).sum::<f64>());
    scratch.run("predict model new1.csv new2.csv new3.csv --view 2 --out again", 0);
    assert_eq!(scratch.text("again/x2.csv"), scratch.text("predicted/x2.csv"));
    let (_, log) = scratch.run("predict model new1.csv --view 4 --out none", 2);
    assert!(log.contains("no view 4"), "{log}");
}
