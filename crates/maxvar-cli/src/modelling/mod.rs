//! The commands for the user's own data: `fit`, `transform`, `predict` and `generate`.

pub(crate) mod fit;
pub(crate) mod generate;
#[cfg(feature = "mpi")]
mod mpi;
mod new_rows;
pub(crate) mod predict;
mod ranks;
mod reading;
mod summary;
pub(crate) mod transform;
mod watch;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use maxvar_model::Format;

use crate::stop::{Stop, log};

/// Where and how a command writes.
#[derive(clap::Args)]
struct Output {
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How to write matrices
    #[arg(long, default_value = "csv", value_parser = one_of(vec![("csv", Format::Csv), ("npy", Format::Npy)]))]
    format: Format,
    /// Replace what this command wrote there before
    #[arg(long)]
    force: bool,
}

impl From<maxvar_model::Error> for Stop {
    fn from(error: maxvar_model::Error) -> Self {
        if error.is_bad_input() { Self::bad_input(error) } else { Self::failed(error) }
    }
}

/// Parses one of these names to its value.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(choices.iter().map(|(name, _)| *name));
    names.try_map(move |given| {
        choices
            .iter()
            .find(|(name, _)| *name == given)
            .map(|(_, value)| *value)
            .ok_or("unknown name")
    })
}

fn warn(warning: &str) {
    log(&format!("warning: {warning}"));
}
