//! `predict`.

use maxvar_model::{prediction_folder, write_prediction};

use super::new_rows::NewRows;
use super::reading::Reading;
use super::{Output, warn};
use crate::stop::{Stop, print};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The view to predict, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    view: u16,
    #[command(flatten)]
    rows: NewRows,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Stop> {
    let Output { out, format, force } = &arguments.output;
    let (model, target) = (arguments.rows.model()?, usize::from(arguments.view) - 1);
    // A view that the model lacks shows before the files are read.
    model.reading(target)?;
    drop(prediction_folder(out, *force).map_err(Stop::bad_input)?);
    // The fit's own files may be given, the predicted one among them.
    let count = model.weights().len();
    let usual =
        (0..count).filter(|&view| view != target || arguments.rows.files() == count).collect();
    let mut tables = arguments.rows.tables(&model, &arguments.reading, usual)?;
    tables.retain(|(view, _)| *view != target);
    let table = model.predict(target, tables)?;
    table.doubts.iter().for_each(|doubt| warn(&format!("{}: {doubt}", table.name)));
    let folder = prediction_folder(out, *force)?.sparing(arguments.rows.inputs());
    write_prediction(folder, target, &table, *format)?;
    let (number, size) = (arguments.view, table.describe());
    print(&format!(
        "x{number}: {size} predicted values of {}\nWritten to {}",
        table.name,
        out.display()
    ))
}
