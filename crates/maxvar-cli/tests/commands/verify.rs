//! `verify` passes what follows from the experiment, and nothing else.

use crate::{find, rows, run, swept, text};

#[test]
fn one_edited_number_is_a_mismatch() {
    let folder = swept("");
    let folder = folder.path();
    assert!(run(folder, "verify results/quick", 0).0.contains("18 of 18 trials computed again"));
    std::fs::remove_dir_all(folder.join("results/quick/.trials")).unwrap();
    for (file, column) in [("results/quick/a.csv", "mean"), ("results/quick/a.trials.csv", "value")]
    {
        let (sound, all) = (text(folder, file), rows(folder, file));
        std::fs::write(
            folder.join(file),
            sound.replacen(&find(&all, &[("metric", "cost")])[column], "0.123", 1),
        )
        .unwrap();
        assert!(run(folder, "verify results/quick --sample 1", 1).0.contains("`mean` is"));
        if column == "mean" {
            std::fs::write(folder.join(file), sound).unwrap();
        }
    }
    // With the means made to agree, only computing the trial shows it.
    run(folder, "report a.toml", 0);
    assert!(run(folder, "verify results/quick", 1).0.contains("cost is stored as 0.123"));
}

#[test]
fn a_changed_run_is_verified_under_its_changes() {
    let folder = swept("");
    run(folder.path(), "run a.toml --set data.rows=30", 0);
    let (out, _) = run(&folder.path().join("results"), "verify quick --sample 2", 0);
    assert!(out.contains("a+data.rows=30: 2 of 18"), "{out}");
    std::fs::remove_file(folder.path().join("a.toml")).unwrap();
    assert!(run(folder.path(), "verify results/quick", 2).1.contains("a.toml is missing"));
}
