//! Options that several commands have.

use std::path::PathBuf;

use clap::Args;

#[derive(Args, Clone)]
pub(crate) struct Mirror {
    /// Take the public data from this unpacked mirror
    #[arg(long = "mirror", value_name = "DIR", env = "MAXVAR_MIRROR")]
    pub folder: Option<PathBuf>,
}

pub(crate) fn gigabytes(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&size: &f64| size > 0.0)
        .ok_or("give a number above 0, such as 8 or 0.5")
}

/// In bytes, from any `--memory-gb`.
pub(crate) fn memory_budget(gigabytes: Option<f64>) -> f64 {
    gigabytes.map_or_else(|| maxvar_lab::Environment::default().memory_budget, |size| size * 1e9)
}
