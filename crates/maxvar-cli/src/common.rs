//! Options that several commands have.

use std::path::PathBuf;

use clap::Args;

#[derive(Args, Clone)]
pub(crate) struct Mirror {
    /// Take the text corpus or the labelled sets from this unpacked mirror
    #[arg(long = "mirror", value_name = "DIR", env = "MAXVAR_MIRROR")]
    pub folder: Option<PathBuf>,
}

pub(crate) fn gigabytes(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&size: &f64| size > 0.0)
        .ok_or("give a number above 0, such as 8 or 0.5")
}
