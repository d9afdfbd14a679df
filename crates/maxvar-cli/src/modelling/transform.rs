//! `transform`.

use maxvar_model::{scores_folder, write_scores};

use super::new_rows::NewRows;
use super::reading::Reading;
use super::{Output, warn};
use crate::stop::{Stop, print};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    rows: NewRows,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Stop> {
    let Output { out, format, force } = &arguments.output;
    let model = arguments.rows.model()?;
    drop(scores_folder(out, *force).map_err(Stop::bad_input)?);
    let all = (0..model.weights().len()).collect();
    let (mut scores, mut lines) = (Vec::new(), Vec::new());
    for (view, table) in arguments.rows.tables(&model, &arguments.reading, all)? {
        let table = model.transform(view, table)?;
        table.doubts.iter().for_each(|doubt| warn(&format!("{}: {doubt}", table.name)));
        lines.push(format!("z{}: {} scores of {}", view + 1, table.describe(), table.name));
        scores.push((view, table));
    }
    let folder = scores_folder(out, *force)?.sparing(arguments.rows.inputs());
    write_scores(folder, &scores, *format)?;
    print(&format!("{}\nWritten to {}", lines.join("\n"), out.display()))
}
