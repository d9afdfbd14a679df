//! `list`, `check`, `evaluate` and the script behind `just new-regularizer`.

use crate::{assert_figure, find, number, rows, run, text};

#[test]
fn every_listed_regularizer_passes_the_check() {
    let folder = tempfile::tempdir().unwrap();
    let (list, checks) = (run(folder.path(), "list", 0).0, run(folder.path(), "check", 0).0);
    for entry in maxvar::regularizers::registered() {
        assert!(list.contains(entry.formula()) && checks.contains(entry.example()));
    }
    assert!(run(folder.path(), "check l12:mu=1", 2).1.contains("l21"));
}

#[test]
fn evaluate_gives_a_worked_correlation() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, content| std::fs::write(folder.path().join(name), content).unwrap();
    write("vectors.txt", "4 2\na 1 0\nb 1 0.1\nc 1 1\nd 0 1\n");
    // The cosines rank these 3, 2, 1 and the scores 3, 1, 2, so Spearman is 1 - 6 * 2 / 24.
    write("task.txt", "A b 9\na c 1\na d 5\na unknown 3\n");
    let (out, _) = run(folder.path(), "evaluate vectors.txt --tasks task.txt", 0);
    let line: Vec<_> = out.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(line, ["task", "0.5000", "0.750", "3", "of", "4"]);
    assert!(run(folder.path(), "evaluate vectors.txt", 2).1.contains("maxvar data fetch"));
}

#[cfg(unix)]
#[test]
fn the_script_registers_a_regularizer_and_writes_an_ablation_that_runs() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, list) = (folder.path(), "crates/maxvar/src/regularizers/mod.rs");
    for path in ["crates/maxvar/src/regularizers", "experiments/ablations"] {
        std::fs::create_dir_all(folder.join(path)).unwrap();
    }
    let before = "// One line registers a regularizer.\nmod a;\nmod z;\n\nmod other;\n";
    std::fs::write(folder.join(list), before).unwrap();
    let benchmark = include_str!("../../../../experiments/ablations/real-data.toml");
    std::fs::write(folder.join("experiments/ablations/real-data.toml"), benchmark).unwrap();
    let selection = include_str!("../../../../experiments/ablations/selection.toml");
    std::fs::write(folder.join("experiments/ablations/selection.toml"), selection).unwrap();
    let languages = include_str!("../../../../experiments/ablations/languages.toml");
    std::fs::write(folder.join("experiments/ablations/languages.toml"), languages).unwrap();
    let script = |name| {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../maxvar/templates/new-regularizer.sh");
        let output =
            std::process::Command::new("sh").args([path, name]).current_dir(folder).output();
        output.unwrap().status.code().unwrap()
    };
    let names = ["l21", "box", "zz-top", "l21", "Bad Name", "../up", "mod"];
    assert_eq!(names.map(script), [0, 0, 0, 2, 2, 2, 2]);
    let after = "mod r#box;\nmod l21;\nmod z;\nmod zz_top;\n";
    assert_eq!(text(folder, list), before.replace("mod z;\n", after));

    // This binary has `l21` already, so the "new" regularizer must equal its baseline.
    run(folder, "ablate l21 --profile smoke", 0);
    assert_figure(folder, "smoke/l21");
    let differences = rows(folder, "results/smoke/l21.differences.csv");
    assert_eq!(number(find(&differences, &[("metric", "metric1")]), "difference"), 0.0);

    run(folder, "ablate l21-real-data --profile smoke", 0);
    assert_figure(folder, "smoke/l21-real-data");
    let means = rows(folder, "results/smoke/l21-real-data.csv");
    let nmi = |method, prepare| {
        let place = [("method", method), ("prepare", prepare), ("set", "three"), ("metric", "nmi")];
        number(find(&means, &place), "mean")
    };
    assert_eq!(nmi("new", "auto"), nmi("l21", "auto"));
    // Unprepared, PCA follows the noise that is in large units.
    assert!(nmi("pca", "none") < 0.3 && nmi("ridge", "auto") > 0.7);

    run(folder, "ablate l21-selection --profile smoke", 0);
    assert_figure(folder, "smoke/l21-selection");
    let means = rows(folder, "results/smoke/l21-selection.csv");
    let decoys = |method| {
        number(
            find(
                &means,
                &[("method", method), ("set", "mean"), ("share", "25"), ("metric", "decoys")],
            ),
            "mean",
        )
    };
    assert_eq!(decoys("new"), decoys("l21"));

    run(folder, "ablate l21-languages --profile smoke --only method=new", 0);
    let means = rows(folder, "results/smoke/l21-languages.csv");
    // Chance is 1 in 40.
    assert!(number(find(&means, &[("method", "new"), ("metric", "top1")]), "mean") > 0.1);
}

#[test]
fn the_benchmark_says_how_to_get_its_sets() {
    let folder = tempfile::tempdir().unwrap();
    assert!(run(folder.path(), "ablate real-data", 2).1.contains("maxvar data fetch labelled"));
}

#[test]
fn own_text_runs_and_a_reversed_dictionary_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, content: &str| std::fs::write(folder.path().join(name), content).unwrap();
    write("en.txt", &"the dog bites the man and the cat sees the dog ".repeat(9));
    write("de.txt", &"der hund beisst den mann und die katze sieht den hund ".repeat(9));
    write(
        "a.toml",
        "trials = 1\ncomponents = 1\nmetrics = ['cost']\nmethods.a.solver = 'eigen'\n[data]\nsource = 'text'\n\
         pivot = { name = 'English', text = 'en.txt' }\n\
         others = [{ name = 'German', text = 'de.txt', dictionary = 'en-de.tsv' }]",
    );
    write("en-de.tsv", "dog\thund\ncat\tkatze\nman\tmann\n");
    run(folder.path(), "run a.toml", 0);
    assert!(text(folder.path(), "results/quick/embeddings/a.a.txt").starts_with("7 1\n"));
    write("en-de.tsv", "hund\tdog\nkatze\tcat\nmann\tman\nman\tmann\n");
    assert!(
        run(folder.path(), "run a.toml", 1)
            .1
            .contains("link 1 words as they stand and 3 if reversed")
    );
}
