//! What is written, and how it is put in place.

use std::fs;
use std::path::Path;

use maxvar_io::{Error, Folder, Matrix, write_csv, write_names, write_npy};

use crate::{fixture, parse, strings};

#[test]
fn an_npy_file_has_the_bytes_that_numpy_writes() {
    let (original, mut written) = (fs::read(fixture("real.npy")).unwrap(), Vec::new());
    write_npy(&mut written, &parse(&original).matrix).unwrap();
    assert_eq!(written, original);
}

#[test]
fn names_never_become_formulas() {
    let (names, mut out) = (strings(&["=1+1", "@x,y", "-3"]), Vec::new());
    let matrix = Matrix::from_fn(3, 1, |row, _| row as f64 - 0.5);
    write_csv(&mut out, &strings(&["name", "+c"]), &names, &matrix).unwrap();
    write_names(&mut out, &names[..1]).unwrap();
    let expected = "name,'+c\n'=1+1,-0.5\n\"'@x,y\",0.5\n-3,1.5\nname\n'=1+1\n";
    assert_eq!(String::from_utf8(out).unwrap(), expected);
}

fn stage(path: &Path, names: &[&str], force: bool) -> maxvar_io::Result<Folder> {
    let mut folder = Folder::create(path, |name| name.starts_with('q'), force)?;
    for name in names {
        folder.write(name, |out| write!(out, "{}", names.len()))?;
    }
    Ok(folder)
}

fn listing(path: &Path) -> Vec<String> {
    let files = fs::read_dir(path).unwrap().map(Result::unwrap);
    let describe = |file: fs::DirEntry| {
        format!("{}={}", file.file_name().display(), fs::read_to_string(file.path()).unwrap())
    };
    let mut files: Vec<_> = files.map(describe).collect();
    files.retain(|line| !line.starts_with(".maxvar.json"));
    files.sort();
    files
}

#[test]
fn a_set_of_files_is_replaced_whole_and_only_by_force() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("new/model");
    drop(stage(&path, &["q1"], false).unwrap());
    assert_eq!(listing(home.path()), [""; 0]);

    stage(&path, &["q1", "q2"], false).unwrap().commit().unwrap();
    fs::write(path.join("notes"), "mine").unwrap();
    assert!(matches!(stage(&path, &["q1"], false), Err(Error::Exists { .. })));
    drop(stage(&path, &["q1"], true).unwrap());
    assert_eq!(listing(&path), ["notes=mine", "q1=2", "q2=2"]);

    stage(&path, &["q1"], true).unwrap().commit().unwrap();
    assert_eq!(listing(&path), ["notes=mine", "q1=1"]);
}
