//! What is committed agrees with the committed trials: results/paper, and the tables in the docs.
//!
//! In a page, what stands between `<!-- results: WHAT -->` and `<!-- end -->` is generated. `just
//! docs` rewrites it. WHAT is `verdicts`, `failures`, `NAME claims`, or `NAME N` for the Nth table
//! of `NAME.md`.

use std::path::Path;

use crate::{number, rows, run, text};

const RESULTS: &str = "results/paper";
const PAGES: [&str; 2] = ["README.md", "docs/reproduction.md"];

#[test]
fn the_results_and_the_docs_follow_from_the_trials() {
    let (project, rebuilt) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), tempfile::tempdir().unwrap());
    let rebuilt = rebuilt.path();
    std::fs::create_dir_all(rebuilt.join(RESULTS)).unwrap();
    for file in files(&project).iter().filter(|file| file.ends_with(".trials.csv")) {
        std::fs::copy(project.join(file), rebuilt.join(file)).unwrap();
    }
    run(rebuilt, "report --profile paper", 0);
    for file in files(rebuilt) {
        let advice = "run `maxvar report --profile paper`";
        assert!(text(rebuilt, &file) == text(&project, &file), "{file} is out of date; {advice}");
    }
    for page in PAGES {
        let (old, new) = (text(&project, page), filled(&text(&project, page), rebuilt));
        if std::env::var_os("MAXVAR_UPDATE_DOCS").is_some() {
            std::fs::write(project.join(page), new).unwrap();
        } else {
            assert!(old == new, "{page} disagrees with the trials; run `just docs`");
        }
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
        None if what == "failures" => failures(folder),
        None => panic!("no block is called `{what}`"),
        Some((name, "claims")) => claims(folder, name),
        Some((name, number)) => table(folder, name, number.parse().unwrap()),
    }
}

/// The blocks of `NAME.md`, and where its tables stand among them. The last table is the claims.
fn blocks(folder: &Path, name: &str) -> (Vec<String>, Vec<usize>) {
    let document = text(folder, &format!("{RESULTS}/{name}.md"));
    let blocks: Vec<String> = document.split("\n\n").map(String::from).collect();
    let tables = (0..blocks.len()).filter(|&at| blocks[at].starts_with('|')).collect();
    (blocks, tables)
}

/// A table, with the legend that gives its trial counts.
fn table(folder: &Path, name: &str, number: usize) -> String {
    let (blocks, tables) = blocks(folder, name);
    format!("{}\n\n{}", blocks[tables[number - 1]], blocks[tables[tables.len() - 2] + 1])
}

/// The claims, with the evidence of those that do not hold.
fn claims(folder: &Path, name: &str) -> String {
    let shorten = |line: &str| match line.split_once(" | holds | ") {
        Some((claim, _)) => format!("{claim} | holds | |"),
        None => line.replace(" | fails | ", " | **fails** | "),
    };
    let (blocks, tables) = blocks(folder, name);
    blocks[tables[tables.len() - 1]].lines().map(shorten).collect::<Vec<_>>().join("\n")
}

/// The paper's own claims about its figures and tables that fail.
fn failures(folder: &Path) -> String {
    let (mut count, mut failed) = (0, Vec::new());
    for name in ["fig2", "table1", "table2", "table3", "table4", "table5", "table6"] {
        let label = name.replace("fig", "Figure ").replace("table", "Table ");
        for line in claims(folder, name).lines().skip(2) {
            if !line.starts_with("| Not the paper's claim") {
                count += 1;
                let claim = line.split_once(" | **fails** | ").map(|(claim, _)| &claim[2..]);
                failed.extend(claim.map(|claim| format!("- {label}: {claim}")));
            }
        }
    }
    let head = format!("Of the paper's {count} claims, as we test them, {} fail:", failed.len());
    format!("{head}\n\n{}", failed.join("\n"))
}

fn verdicts(folder: &Path) -> String {
    let line = |label: &str, trials: &str, [matches, far, close, differs]: [usize; 4]| {
        format!("\n| {label} | {trials} | {matches} ({far}) | {close} | {differs} |")
    };
    let mut table = "| Cells | Trials | Match (yet over 2× apart) | Close | Differ |".to_owned();
    table += "\n| --- | ---: | ---: | ---: | ---: |";
    let mut totals = [0; 4];
    for at in 1..=4 {
        let means = rows(folder, &format!("{RESULTS}/table{at}.csv"));
        let trials = means.iter().map(|row| number(row, "trials")).fold(0.0, f64::max);
        let with = |verdict| means.iter().filter(move |row| row["verdict"] == verdict);
        let far = with("matches").filter(|row| is_far(number(row, "mean"), &row["published"]));
        let counts =
            [with("matches").count(), far.count(), with("close").count(), with("differs").count()];
        totals = std::array::from_fn(|at| totals[at] + counts[at]);
        table += &line(&format!("Table {at}"), &trials.to_string(), counts);
    }
    table + &line("All", "", totals)
}

/// Whether `mean` is over a factor of 2 from every value that rounds to `published`.
fn is_far(mean: f64, published: &str) -> bool {
    let digits = published.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let (value, rounding) = (published.parse::<f64>().unwrap(), 0.5 / 10_f64.powi(digits as i32));
    mean > 2.0 * (value + rounding) || 2.0 * mean < value - rounding
}
