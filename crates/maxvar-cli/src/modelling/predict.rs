//! `predict`.

use maxvar_model::{outcome_folder, prediction_folder, write_prediction};

use super::new_rows::NewRows;
use super::reading::Reading;
use super::{Output, warn};
use crate::stop::{Stop, print};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("target").args(["view", "outcome"]).required(true))]
pub(crate) struct Arguments {
    /// The view to predict, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    view: Option<u16>,
    /// Predict the outcome that the model was fitted to
    #[arg(long)]
    outcome: bool,
    #[command(flatten)]
    rows: NewRows,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Stop> {
    match arguments.view {
        Some(number) => view(arguments, number),
        None => outcome(arguments),
    }
}

fn outcome(arguments: &Arguments) -> Result<(), Stop> {
    let (Output { out, force, .. }, model) = (&arguments.output, arguments.rows.model()?);
    drop(outcome_folder(out, *force).map_err(Stop::bad_input)?);
    let all = (0..model.weights().len()).collect();
    let predicted =
        model.predict_outcome(arguments.rows.tables(&model, &arguments.reading, all)?)?;
    predicted.doubts.iter().for_each(|doubt| warn(doubt));
    predicted.save(outcome_folder(out, *force)?.sparing(arguments.rows.inputs()))?;
    let (rows, path) = (predicted.row_names.len(), out.join("outcome.csv"));
    print(&format!("Predicted the outcome of {rows} rows\nWritten to {}", path.display()))
}

fn view(arguments: &Arguments, number: u16) -> Result<(), Stop> {
    let Output { out, format, force } = &arguments.output;
    let (model, target) = (arguments.rows.model()?, usize::from(number) - 1);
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
    let size = table.describe();
    print(&format!(
        "x{number}: {size} predicted values of {}\nWritten to {}",
        table.name,
        out.display()
    ))
}
