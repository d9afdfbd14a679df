//! A matrix of a folder, as CSV or as NumPy's file.

use std::path::{Path, PathBuf};

use maxvar_io::{Folder, Matrix, Options, Table, read_names, write_csv, write_names, write_npy};
use serde::{Deserialize, Serialize};

use crate::common::Result;

/// How matrices are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// `NAME.csv`: a header, then a name and `K` numbers a row.
    Csv,
    /// `NAME.npy`, with the rows' names in `NAME.names.csv`.
    Npy,
}

impl Format {
    /// A matrix with a column per component.
    pub(super) fn write(
        self,
        folder: &mut Folder,
        stem: &str,
        names: &[String],
        matrix: &Matrix,
    ) -> Result<()> {
        let components = (1..=matrix.columns()).map(|number| format!("component_{number}"));
        self.write_columns(folder, stem, names, components.collect(), matrix)
    }

    pub(super) fn write_columns(
        self,
        folder: &mut Folder,
        stem: &str,
        names: &[String],
        columns: Vec<String>,
        matrix: &Matrix,
    ) -> Result<()> {
        if self == Self::Npy {
            folder.write(&format!("{stem}.npy"), |out| write_npy(out, matrix))?;
            return Ok(folder.write(&format!("{stem}.names.csv"), |out| write_names(out, names))?);
        }
        let header: Vec<String> = ["name".into()].into_iter().chain(columns).collect();
        Ok(folder.write(&format!("{stem}.csv"), |out| write_csv(out, &header, names, matrix))?)
    }

    pub(super) fn read(self, folder: &Path, stem: &str) -> Result<Table> {
        let options = Options {
            header: Some(true),
            row_names: Some(true),
            delimiter: Some(','),
            decimal: Some('.'),
            ..Options::default()
        };
        let path = self.path(folder, stem);
        let mut table = maxvar_io::read(&path, &options)?.remove(0);
        // The reader trims names, and those from Python may differ only in their spaces.
        let exact = (self == Self::Csv).then(|| read_names(&path).ok()).flatten();
        if let Some(names) = exact.filter(|names| names.len() == table.matrix.rows()) {
            table.row_names = Some(names);
        }
        Ok(table)
    }

    pub(super) fn path(self, folder: &Path, stem: &str) -> PathBuf {
        let ending = if self == Self::Npy { "npy" } else { "csv" };
        folder.join(format!("{stem}.{ending}"))
    }
}
