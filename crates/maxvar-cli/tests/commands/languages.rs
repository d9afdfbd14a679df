//! Parallel text, intervals over held-out rows, and the step that evens out the rows of `G`.

use crate::{find, number, rows, run, text};

const OWN: &str = r#"
trials = 1
components = 2
paper_by_default = true
metrics = ["top1"]
data = { source = "parallel", paths = ["en.txt", "de.txt"], test_paths = ["new-en.txt", "new-de.txt"] }
methods.ridge = { solver = "eigen", reg = "ridge:mu=1" }
profiles.quick.data = { source = "generated-parallel", rows = 30, held_out = 9, concepts = 9, languages = 2 }
"#;

#[test]
fn own_files_are_the_default_once_they_are_there() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let write = |name: &str, content: &str| std::fs::write(folder.join(name), content).unwrap();
    write("own.toml", OWN);
    assert!(run(folder, "run own.toml", 0).0.contains("results/quick"));

    write("en.txt", &"cat\ndog\nhen\n".repeat(3));
    write("de.txt", &"Katze\nHund\nHuhn\n".repeat(3));
    // The two cats tie, and so count a half each.
    write("new-en.txt", "a cat\nmy dog\nthe hen\nthe cat\n");
    write("new-de.txt", "eine Katze\nmein Hund\ndas Huhn\ndie Katze\n");
    run(folder, "run own.toml", 0);
    assert_eq!(number(&rows(folder, "results/paper/own.csv")[0], "mean"), 0.75);

    write(
        "swapped.toml",
        &OWN.replace(r#""new-en.txt", "new-de.txt""#, r#""new-de.txt", "new-en.txt""#),
    );
    let (out, error) = run(folder, "run swapped.toml", 1);
    assert!((out + &error).contains("of en.txt are in the language of de.txt"), "{error}");

    write("new-de.txt", "eine Katze\n");
    let (_, error) = run(folder, "run own.toml --profile paper", 2);
    assert!(
        error.contains("new-de.txt has 1 lines and") && error.contains("new-en.txt has 4"),
        "{error}"
    );
}

#[test]
fn even_rows_find_more_partners_with_an_interval_over_the_rows() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let file = r#"
        trials = 1
        components = 8
        metrics = ["top1"]
        data = { source = "generated-parallel", rows = 1500, held_out = 300, concepts = 100, languages = 3, prepare = "tf-idf,unit-rows" }
        methods.plain = { solver = "auto", reg = "ridge:mu=1" }
        methods.even = { solver = "auto", reg = "ridge:mu=1", g_step = "even:mu=9", tolerance = 0.02 }
        tables = [{ minus = { method = "plain" } }]
        claims = [{ text = "It gains.", checks = ["top1[even] > top1[plain]"] }]
    "#;
    std::fs::write(folder.join("a.toml"), file).unwrap();
    run(folder, "run a.toml", 0);

    let trials = rows(folder, "results/quick/a.trials.csv");
    let batches = |method| {
        let points = find(&trials, &[("method", method)])["series"].split_terminator(')');
        Vec::from_iter(points.map(|point| point.split_once(' ').unwrap().1.parse::<f64>().unwrap()))
    };
    let gains = Vec::from_iter(batches("even").iter().zip(batches("plain")).map(|(a, b)| a - b));
    let mean = gains.iter().sum::<f64>() / 100.0;
    let variance = gains.iter().map(|gain| (gain - mean).powi(2)).sum::<f64>() / 99.0;
    // The tabulated t(0.975; 99).
    let low = mean - 1.9842 * (variance / 100.0).sqrt();
    let reported = number(&rows(folder, "results/quick/a.differences.csv")[0], "low");
    assert!(low > 0.0 && (reported - low).abs() < 1e-5, "{reported} and {low}");
    assert!(text(folder, "results/quick/claims.csv").contains("holds"));
}

#[test]
fn a_fetch_from_a_mirror_without_any_collection_fails() {
    let folder = tempfile::tempdir().unwrap();
    assert!(run(folder.path(), "data fetch --mirror .", 1).1.contains("mirror"));
    assert!(run(folder.path(), "ablate languages --profile paper", 2).1.contains("fetch parallel"));
}
