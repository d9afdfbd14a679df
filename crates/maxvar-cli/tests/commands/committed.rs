//! What is committed agrees with the committed trials: results/paper, and the tables in the docs.
//!
//! In a page, what stands between `<!-- results: WHAT -->` and `<!-- end -->` is generated. `just
//! docs` rewrites it. WHAT is `verdicts`, `generators`, `claims`, `claims-with-evidence`,
//! `false-findings`, `power`, or `NAME N` for the Nth table of `NAME.md`.

use std::path::Path;

use crate::manual::pages;
use crate::{Row, find, keep_current, number, project, rows, run, text};

const RESULTS: &str = "results/paper";

#[test]
fn the_results_and_the_docs_follow_from_the_trials() {
    let (project, rebuilt) = (project(), tempfile::tempdir().unwrap());
    let rebuilt = rebuilt.path();
    std::fs::create_dir_all(rebuilt.join(RESULTS)).unwrap();
    for file in files(&project).iter().filter(|file| file.ends_with(".trials.csv")) {
        std::fs::copy(project.join(file), rebuilt.join(file)).unwrap();
    }
    run(rebuilt, "report --profile paper", 0);
    // The curves are in the trials already.
    for file in files(rebuilt).into_iter().filter(|file| !file.ends_with(".series.csv")) {
        let advice = "run `maxvar report --profile paper`";
        assert!(text(rebuilt, &file) == text(&project, &file), "{file} is out of date; {advice}");
    }
    for claim in claims(rebuilt) {
        let text = &claim["claim"];
        assert!(claim["on_published"] != "fails", "the paper's own values contradict `{text}`");
    }
    for (page, old) in pages().into_iter().filter(|(_, old)| old.contains("<!-- results: ")) {
        keep_current(&page, &filled(&old, rebuilt));
    }
}

/// The files directly in the results folder, as paths from `folder`.
fn files(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder.join(RESULTS)).unwrap().map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().is_file());
    files.map(|entry| format!("{RESULTS}/{}", entry.file_name().display())).collect()
}

fn filled(page: &str, folder: &Path) -> String {
    let (head, blocks) = page.split_once("<!-- results: ").expect("the page has a generated block");
    let fill = |block: &str| {
        let (what, rest) = block.split_once(" -->").unwrap();
        let after = rest.split_once("<!-- end -->").unwrap().1;
        format!("<!-- results: {what} -->\n{}\n<!-- end -->{after}", generated(what, folder))
    };
    head.to_owned() + &blocks.split("<!-- results: ").map(fill).collect::<String>()
}

fn generated(what: &str, folder: &Path) -> String {
    match what.split_once(' ') {
        None if what == "verdicts" => verdicts(folder),
        None if what == "generators" => generators(folder),
        None if what == "claims" => failures(folder, false),
        None if what == "claims-with-evidence" => failures(folder, true),
        None if what == "false-findings" => false_findings(folder),
        None if what == "power" => power(folder),
        None => panic!("no block is called `{what}`"),
        Some((name, number)) => table(folder, name, number.parse().unwrap()),
    }
}

/// A table of `NAME.md`, counted from 1.
fn table(folder: &Path, name: &str, number: usize) -> String {
    let document = text(folder, &format!("{RESULTS}/{name}.md"));
    let mut tables = document.split("\n\n").filter(|block| block.starts_with('|'));
    tables.nth(number - 1).unwrap().into()
}

fn claims(folder: &Path) -> Vec<Row> {
    rows(folder, &format!("{RESULTS}/claims.csv"))
}

/// The counts of the paper's claims, and those that fail.
fn failures(folder: &Path, has_evidence: bool) -> String {
    let mut claims = claims(folder);
    claims.retain(|claim| claim["source"] == "paper");
    let with = |result| claims.iter().filter(move |claim| claim["result"] == result);
    let [held, failed, untested] =
        ["holds", "fails", "untested"].map(|result| with(result).count());
    let mut text = format!(
        "At the paper's sizes, {held} of its {} claims hold, {untested} cannot be decided, and {failed} fail{}\n",
        claims.len(),
        if failed == 1 { "s:" } else { ":" }
    );
    for claim in with("fails") {
        text += &format!("\n- {}: {}", claim["place"], claim["claim"]);
        if has_evidence {
            text += &format!(" {}", claim["evidence"]);
        }
    }
    text
}

const VERDICTS: [&str; 4] = ["matches", "close", "undecided", "differs"];

/// The cells of an experiment that have a verdict.
fn judged(folder: &Path, name: &str) -> Vec<Row> {
    let mut cells = rows(folder, &format!("{RESULTS}/{name}.csv"));
    cells.retain(|cell| !cell["verdict"].is_empty());
    cells
}

/// The counts of the [`VERDICTS`].
fn counts<'a>(cells: impl Iterator<Item = &'a Row> + Clone) -> [String; 4] {
    VERDICTS
        .map(|verdict| cells.clone().filter(|cell| cell["verdict"] == verdict).count().to_string())
}

fn verdicts(folder: &Path) -> String {
    let mut table = "| Cells | Trials | Match | Close | Undecided | Differ |".to_owned();
    table += "\n| --- | ---: | ---: | ---: | ---: | ---: |";
    let mut all = Vec::new();
    for at in 1..=4 {
        let cells = judged(folder, &format!("table{at}"));
        let trials = cells.iter().map(|cell| number(cell, "trials")).fold(0.0, f64::max);
        table += &format!("\n| Table {at} | {trials} | {} |", counts(cells.iter()).join(" | "));
        all.extend(cells);
    }
    table + &format!("\n| All | | {} |", counts(all.iter()).join(" | "))
}

/// The verdicts on the cells that the search did not see: in the main tables, and under its choice.
fn generators(folder: &Path) -> String {
    let fitted = judged(folder, "generator-check");
    let on =
        |prefix: &'static str| fitted.iter().filter(move |cell| cell["cells"].starts_with(prefix));
    let line = |label: &str, main: &str, fitted: [String; 4]| {
        format!("\n| {label} | {main} | {} |", fitted.join(" / "))
    };
    let mut table =
        "| Cells | The main tables | The fitted generator |\n| --- | ---: | ---: |".to_owned();
    let mut all = Vec::new();
    for (name, axis) in [("table2", "features"), ("table3", "density"), ("table4", "views")] {
        let main = judged(folder, name);
        let counterpart = |cell: &Row| {
            let method = match cell["method"].as_str() {
                "optimum" => "eigen",
                "weak" => "altmaxvar-mu0.05",
                "middle" => "altmaxvar-mu0.1",
                "strong" => "altmaxvar-mu0.5",
                same => same,
            };
            find(&main, &[("method", method), (axis, &cell[axis]), ("metric", &cell["metric"])])
                .clone()
        };
        let same: Vec<Row> = on(name).map(counterpart).collect();
        let label = name.replace("table", "Table ");
        table += &line(&label, &counts(same.iter()).join(" / "), counts(on(name)));
        all.extend(same);
    }
    table += &line("All", &counts(all.iter()).join(" / "), counts(on("table")));
    table + &line("Table 4, read as six repeats of 3 views", "", counts(on("repeat")))
}

const FITS: [&str; 5] = ["default", "none", "ridge", "l21", "kernel"];
const FIT_HEADINGS: &str = "Default | No regularizer | Ridge | ℓ2,1 | Kernel |";
const SIGNALS: [&str; 3] = ["faint", "moderate", "strong"];

/// The largest share among the cells of the calibration that have these values, in %.
fn largest_share(cells: &[Row], wanted: &[(&str, &str)]) -> Option<String> {
    let own = cells.iter().filter(|cell| wanted.iter().all(|(key, value)| cell[*key] == *value));
    let largest = own.map(|cell| number(cell, "mean")).reduce(f64::max)?;
    Some(format!("{:.1}", 100.0 * largest))
}

/// For each kind of noise, the worst shape's findings and small p-values.
fn false_findings(folder: &Path) -> String {
    let cells = rows(folder, &format!("{RESULTS}/calibration.csv"));
    let mut table = format!("| Noise | {FIT_HEADINGS}\n| --- |{}", " ---: |".repeat(FITS.len()));
    for case in ["normal", "heavy-tailed", "depth", "repeated", "gaps", "confounded", "grouped"] {
        let entry = |method| {
            let share = |metric| {
                largest_share(&cells, &[("case", case), ("method", method), ("metric", metric)])
            };
            Some(format!("{} / {}", share("found")?, share("significant")?))
        };
        let entries = FITS.map(|method| entry(method).unwrap_or_default());
        table += &format!("\n| `{case}` | {} |", entries.join(" | "));
    }
    table
}

/// For each shape, the findings under each strength of a planted factor.
fn power(folder: &Path) -> String {
    let mut cells = rows(folder, &format!("{RESULTS}/calibration.csv"));
    cells.retain(|cell| cell["metric"] == "found" && cell["permutations"] == "0");
    let mut table = format!("| Shape | {FIT_HEADINGS}\n| --- |{}", " ---: |".repeat(FITS.len()));
    for shape in ["12x3", "30x40", "120x10", "2000x3"] {
        let entry = |method| {
            let share = |case| {
                largest_share(&cells, &[("case", case), ("method", method), ("shape", shape)])
            };
            SIGNALS.map(|case| share(case).unwrap()).join(" / ")
        };
        table += &format!("\n| {} | {} |", shape.replace('x', " × "), FITS.map(entry).join(" | "));
    }
    table
}
