//! The model folder.

use std::fs;
use std::path::Path;

use maxvar_model::{Fitted, Format, Missing, Model, Views, model_folder};

use crate::reference::{numpy_settings, tables};
use crate::{assert_close, fitted, fixture, parse, read, settings};

fn save(fitted: &Fitted, path: &Path, format: Format) {
    // A file that a test has changed is no longer one to replace.
    std::fs::remove_dir_all(path).ok();
    fitted.save(model_folder(path, true).unwrap(), format).unwrap();
}

#[test]
fn a_version_1_model_still_gives_numpys_scores() {
    let model = Model::load(&fixture("version-1")).unwrap();
    for (view, table) in tables().into_iter().enumerate() {
        let expected = read(&format!("expected/z{}.csv", view + 1));
        let scores = model.transform(view, table).unwrap();
        assert_eq!(scores.row_names, expected.row_names);
        assert_close(scores.matrix.values(), expected.matrix.values(), 1e-12);
    }
}

#[test]
fn a_model_comes_back_bit_for_bit_and_its_names_stay_text() {
    let named = parse(
        "who,=1+1,<script>x</script>,\"a,\"\"b\",#c,NA\n@r,1,5,2,1,8\n-s,2,3,2,7,1\nt,4,4,1,0,3\n",
    );
    let views = Views::align(vec![named, parse("3,1\n1,1\n0,4\n")], Missing::Error).unwrap();
    let (fitted, folder) =
        (fitted(&views, &settings(1, "ridge:mu=1")), tempfile::tempdir().unwrap());
    for format in [Format::Npy, Format::Csv] {
        save(&fitted, folder.path(), format);
        assert_eq!(Model::load(folder.path()).unwrap().weights(), fitted.model.weights());
    }
    let text = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(text("q1.csv").contains("\n'=1+1,") && text("g.csv").contains("\n'@r,"));
    assert!(
        text("report.html").contains("&lt;script&gt;x") && !text("report.html").contains("<script")
    );
    assert!(!folder.path().join("g.npy").exists());
}

#[test]
fn a_changed_folder_is_refused() {
    let fitted = fitted(&Views::align(tables(), Missing::Error).unwrap(), &numpy_settings());
    let folder = tempfile::tempdir().unwrap();
    for (file, from, to, cause) in [
        ("model.json", "\"format_version\": 1", "\"format_version\": 99", "format version 99"),
        ("model.json", "\"means\": [", "\"means\": [0,", "damaged"),
        ("model.json", "{", "", "damaged"),
        ("q2.csv", "\nb0", "\nb1", "q2.csv does not match"),
        ("q2.csv", "\nb0", "\nb9,1,1\nb0", "q2.csv does not match"),
    ] {
        save(&fitted, folder.path(), Format::Csv);
        let path = folder.path().join(file);
        fs::write(&path, fs::read_to_string(&path).unwrap().replacen(from, to, 1)).unwrap();
        let message = Model::load(folder.path()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
