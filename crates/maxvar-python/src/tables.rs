//! The Python side's `Table` and `Sheet`, as those of `maxvar-io`.

use maxvar_io::{Sheet, Table, require_size};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::arrays::Numbers;

#[derive(FromPyObject)]
pub(crate) struct GivenSheet {
    name: String,
    rows: Vec<Vec<String>>,
    wanted: Vec<String>,
}

impl From<GivenSheet> for Sheet {
    fn from(given: GivenSheet) -> Self {
        let mut sheet = Self::new(given.name, given.rows);
        sheet.wanted = given.wanted;
        sheet
    }
}

/// Copies views, within the memory that is left.
pub(crate) struct Copier {
    bytes_left: f64,
}

impl Copier {
    pub(crate) fn new(memory_budget: f64) -> Self {
        Self { bytes_left: memory_budget }
    }

    pub(crate) fn table(&mut self, given: &Bound<'_, PyAny>) -> PyResult<Table> {
        let name: String = given.getattr("name")?.extract()?;
        let (rows, columns): (u64, u64) = given.getattr("shape")?.extract()?;
        let entries: Option<u64> = given.getattr("entries")?.extract()?;
        require_size(rows, columns, entries)
            .map_err(|problem| PyValueError::new_err(format!("{name}: {problem}")))?;
        let bytes = entries.map_or(8 * rows * columns, |entries| 12 * entries + 8 * rows) as f64;
        if bytes > self.bytes_left {
            return Err(PyMemoryError::new_err(format!(
                "{name}: a copy of it needs {:.2} GB, and {:.2} GB are left to use; give fewer \
                 rows or a sparse matrix, or raise memory_gb",
                bytes / 1e9,
                self.bytes_left / 1e9
            )));
        }
        self.bytes_left -= bytes;

        // One view at a time, so that only one is ever held in a third copy of another type.
        let numbers: Numbers<'_> = given.call_method0("numbers")?.extract()?;
        let mut table = Table::new(&name, numbers.to_matrix(&name)?);
        table.row_names = given.getattr("row_names")?.extract()?;
        table.column_names = given.getattr("column_names")?.extract()?;
        let has = |names: &Option<Vec<String>>, count: usize| {
            names.as_ref().is_none_or(|names| names.len() == count)
        };
        if !has(&table.row_names, table.matrix.rows())
            || !has(&table.column_names, table.matrix.columns())
        {
            return Err(PyValueError::new_err(format!(
                "{name}: its numbers do not fit its shape of {rows} × {columns}; build it again"
            )));
        }
        Ok(table)
    }

    /// Each view that is not `None`, with its place.
    pub(crate) fn placed(&mut self, given: &[Bound<'_, PyAny>]) -> PyResult<Vec<(usize, Table)>> {
        let present = given.iter().enumerate().filter(|(_, table)| !table.is_none());
        present.map(|(view, table)| Ok((view, self.table(table)?))).collect()
    }
}
