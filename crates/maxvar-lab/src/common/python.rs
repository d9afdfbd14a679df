//! The key `python`: a file of regularizers, which only the Python package can read.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use maxvar::regularizers::Foreign;

/// The regularizers in a file, or why there are none.
pub type Loader = fn(&Path) -> Result<Vec<Arc<dyn Foreign>>, String>;

static LOADER: OnceLock<Loader> = OnceLock::new();

/// Lets this process's experiments name Python files.
pub fn set_python_loader(loader: Loader) {
    LOADER.get_or_init(|| loader);
}

pub(crate) fn load(path: &Path) -> Result<Vec<Arc<dyn Foreign>>, String> {
    let loader = LOADER.get().ok_or(
        "a Python file needs the `maxvar` command of the Python wheel, and this is the plain binary; \
         install the package as docs/python.md says, and run `python -m maxvar`",
    )?;
    loader(path)
}
