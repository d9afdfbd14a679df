//! The identities of the built-in experiments' cells. A stored trial is found by its cell's.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use maxvar_lab::{Experiment, Profile, Results};

use super::compare::content;
use super::fixture;
use crate::shared::{experiment_files, files_in};

/// For each profile of each of the release's experiments, the file of the same name in `folder`
/// finds a stored trial of every cell that the release had. It may have further cells.
fn assert_finds_every_cell(folder: &Path) {
    let mut record = content(&files_in(&fixture("trials/kernels/records"))[0]);
    for released in experiment_files(&fixture("experiments")) {
        let file = folder.join(released.strip_prefix(fixture("experiments")).unwrap());
        for profile in [Profile::Quick, Profile::Paper] {
            let experiment = Experiment::read(&file, profile).unwrap();
            let list = format!("identities/{}.{}.txt", experiment.name, profile.as_str());
            let text = fs::read_to_string(fixture(&list)).unwrap();

            let out = tempfile::tempdir().unwrap();
            let records = out.path().join(".trials").join(&experiment.name);
            fs::create_dir_all(&records).unwrap();
            for identity in text.lines() {
                record["cell"] = identity.into();
                fs::write(records.join(format!("{identity}-1.json")), record.to_string()).unwrap();
            }

            let cells = Results::stored(experiment, out.path()).unwrap().cells;
            let found: BTreeSet<&str> =
                cells.iter().flat_map(|cell| &cell.records).map(|own| own.cell.as_str()).collect();
            let lost = text.lines().filter(|identity| !found.contains(identity)).count();
            assert!(lost == 0 && !found.is_empty(), "no cell has {lost} of those in {list}");
        }
    }
}

#[test]
fn its_experiment_files_keep_their_cells() {
    assert_finds_every_cell(&fixture("experiments"));
}

#[test]
fn the_built_in_experiments_keep_its_cells() {
    assert_finds_every_cell(Path::new(env!("MAXVAR_EXPERIMENTS")));
}
