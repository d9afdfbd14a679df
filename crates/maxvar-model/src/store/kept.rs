//! `kept1.csv` and so on: a row per kept feature, from the strongest down.

use std::path::Path;

use maxvar_io::{Folder, Matrix, Table, guarded, read_names};

use super::Format;
use crate::apply::model::Model;
use crate::common::{Error, Result};

pub(super) fn write(folder: &mut Folder, each: &[Table]) -> Result<()> {
    for (number, table) in (1..).zip(each) {
        folder.write(&format!("kept{number}.csv"), |out| {
            let mut writer = csv::Writer::from_writer(out);
            writer.write_record(["name".into()].into_iter().chain(table.column_labels()))?;
            for (row, name) in table.row_labels().iter().enumerate() {
                let counts = table.matrix.row(row).map(|(_, count)| count.to_string());
                writer.write_record([guarded(name).into()].into_iter().chain(counts))?;
            }
            writer.flush()
        })?;
    }
    Ok(())
}

/// None, unless the fit that wrote `folder` made a selection.
pub(super) fn read(folder: &Path, model: &Model) -> Result<Vec<Table>> {
    let read = |(number, width): (usize, usize)| {
        let stem = format!("kept{number}");
        if read_names(&Format::Csv.path(folder, &stem))?.is_empty() {
            let mut none = Table::new(stem, Matrix::dense(0, 1, Vec::new()));
            none.column_names = Some(vec!["column".into()]);
            return Ok(none);
        }
        let table = Format::Csv.read(folder, &stem)?;
        let mut columns = (0..table.matrix.rows()).map(|row| table.matrix.row(row).next());
        if !columns
            .all(|first| first.is_some_and(|(_, column)| (1.0..=width as f64).contains(&column)))
        {
            return Err(Error::view(
                &table.name,
                "it does not match the model; fit it again, or remove the kept files",
            ));
        }
        Ok(table)
    };
    let has_selection = super::read_json(&folder.join(super::SUMMARY))["views"]
        .as_array()
        .is_some_and(|views| views.iter().any(|view| view["kept_in_order"].is_array()));
    if !has_selection || !Format::Csv.path(folder, "kept1").exists() {
        return Ok(Vec::new());
    }
    (1..).zip(model.widths()).map(read).collect()
}
