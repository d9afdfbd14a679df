//! `bootstrap1.csv` and so on. A row per feature: how often it is selected, then the ends of its
//! intervals in each component.

use std::path::Path;

use maxvar_io::{Folder, Matrix, write_csv};

use super::Format;

use crate::apply::model::Model;
use crate::common::Result;
use crate::select::bootstrap::{Bootstrap, Intervals};

const ENDS: [&str; 4] = ["weight_low", "weight_high", "loading_low", "loading_high"];

pub(super) fn write(folder: &mut Folder, model: &Model, each: &[Bootstrap]) -> Result<()> {
    let width = model.components();
    let mut header = vec!["name".into(), "selected".into()];
    header.extend((1..=width).flat_map(|number| ENDS.map(|name| format!("{name}_{number}"))));
    for (view, Bootstrap { weights, loadings, selected }) in each.iter().enumerate() {
        let ends = [&weights.low, &weights.high, &loadings.low, &loadings.high];
        let cell = |row: usize, column: usize| match column.checked_sub(1) {
            None => selected[row],
            Some(at) => ends[at % ENDS.len()].values()[row * width + at / ENDS.len()],
        };
        let matrix = Matrix::from_fn(selected.len(), header.len() - 1, cell);
        folder.write(&format!("bootstrap{}.csv", view + 1), |out| {
            write_csv(out, &header, &model.views[view].features, &matrix)
        })?;
    }
    Ok(())
}

pub(super) fn read(folder: &Path, model: &Model, view: usize) -> Result<Bootstrap> {
    let table = Format::Csv.read(folder, &format!("bootstrap{}", view + 1))?;
    let (rows, width) = (model.views[view].features.len(), model.components());
    let columns = 1 + ENDS.len() * width;
    model.require_suits(view, &table, columns)?;
    let cell = |row: usize, column: usize| table.matrix.values()[row * columns + column];
    let end =
        |end: usize| Matrix::from_fn(rows, width, |row, at| cell(row, 1 + ENDS.len() * at + end));
    Ok(Bootstrap {
        weights: Intervals { low: end(0), high: end(1) },
        loadings: Intervals { low: end(2), high: end(3) },
        selected: (0..rows).map(|row| cell(row, 0)).collect(),
    })
}
