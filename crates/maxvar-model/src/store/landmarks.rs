//! A kernel's landmarks: `landmarks1.npy` and so on, or `landmarks1.mtx` if they are sparse.

use std::path::Path;

use maxvar_io::{Folder, Options, write_market, write_npy};

use crate::apply::model::ViewModel;
use crate::common::Result;

/// Those of view `number`, if it has a kernel.
pub(super) fn write(folder: &mut Folder, number: usize, view: &ViewModel) -> Result<()> {
    let Some(kernel) = &view.preparer.kernel else { return Ok(()) };
    match kernel.rows.as_sparse() {
        Some(rows) => {
            folder.write(&format!("landmarks{number}.mtx"), |out| write_market(out, rows))?
        }
        None => {
            folder.write(&format!("landmarks{number}.npy"), |out| write_npy(out, &kernel.rows))?
        }
    }
    Ok(())
}

/// Gives `view` its landmarks, if it has a kernel. Tells whether they have the right size.
pub(super) fn read(folder: &Path, number: usize, view: &mut ViewModel) -> Result<bool> {
    let Some(kernel) = &mut view.preparer.kernel else { return Ok(true) };
    let [sparse, dense] =
        ["mtx", "npy"].map(|ending| folder.join(format!("landmarks{number}.{ending}")));
    let path = if sparse.exists() { sparse } else { dense };
    kernel.rows = maxvar_io::read(&path, &Options::default())?.remove(0).matrix;
    Ok((kernel.rows.rows(), kernel.rows.columns()) == (kernel.landmarks.len(), view.features.len()))
}
