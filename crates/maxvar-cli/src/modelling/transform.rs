//! `transform`.

use std::path::PathBuf;

use maxvar_model::{Missing, Model, scores_folder, write_scores};

use super::reading::{Reading, announced, missing};
use super::{Output, warn};
use crate::stop::{Stop, print};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder that `fit` wrote
    #[arg(value_name = "MODEL_DIR")]
    model: PathBuf,
    /// New rows of each view, in the order of the fit. They are read with the options of the fit
    #[arg(value_name = "VIEW", required = true)]
    views: Vec<PathBuf>,
    /// Which of the model's views the files are, as in 1,3; all by default
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..))]
    only: Vec<u16>,
    /// What an empty or NA cell means; as in the fit by default
    #[arg(long, value_parser = missing())]
    missing: Option<Missing>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Stop> {
    let Output { out, format, force } = &arguments.output;
    let mut model = Model::load(&arguments.model)?;
    model.missing = arguments.missing.unwrap_or(model.missing);
    drop(scores_folder(out, *force).map_err(Stop::bad_input)?);
    let chosen: Vec<usize> = match &arguments.only[..] {
        [] => (0..model.weights().len()).collect(),
        only => only.iter().map(|&number| usize::from(number) - 1).collect(),
    };
    if (1..chosen.len()).any(|at| chosen[..at].contains(&chosen[at])) {
        return Err(Stop::bad_input("--only names a view twice; name each once"));
    }
    let miscounted = || {
        let count = chosen.len();
        Stop::bad_input(format!(
            "give {count} views, or say with --only which of the model's views these are"
        ))
    };

    let mut tables = Vec::new();
    for (at, source) in arguments.views.iter().enumerate() {
        let options = model.reading(*chosen.get(tables.len()).ok_or_else(miscounted)?)?;
        tables.extend(announced(arguments.reading.read(
            source,
            (at, arguments.views.len()),
            options,
        )?));
    }
    if tables.len() != chosen.len() {
        return Err(miscounted());
    }
    let (mut scores, mut lines) = (Vec::new(), Vec::new());
    for (&view, table) in chosen.iter().zip(tables) {
        let table = model.transform(view, table)?;
        table.doubts.iter().for_each(|doubt| warn(&format!("{}: {doubt}", table.name)));
        lines.push(format!("z{}: {} scores of {}", view + 1, table.describe(), table.name));
        scores.push((view, table));
    }
    write_scores(scores_folder(out, *force)?, &scores, *format)?;
    print(&format!("{}\nWritten to {}", lines.join("\n"), out.display()))
}
