//! The project's own files. The tests of the guides use this too.

use std::path::{Path, PathBuf};

pub(crate) fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Passes if the project's `page` has this `content`. Under `just docs` it is given that instead.
pub(crate) fn keep_current(page: &Path, content: &str) {
    if std::env::var_os("MAXVAR_UPDATE_DOCS").is_some() {
        std::fs::write(page, content).unwrap();
    }
    let is_current = std::fs::read_to_string(page).is_ok_and(|old| old == content);
    assert!(is_current, "{} is out of date; run `just docs`", page.display());
}
