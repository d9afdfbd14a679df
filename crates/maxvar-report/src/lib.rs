//! Trial records to tables, verdicts, figures and a report page. Nothing here runs a solver.
//!
//! ```
//! use maxvar_lab::{Environment, Experiment, Profile, Sweep};
//!
//! let file = r#"
//!     components = 2
//!     trials = 3
//!     metrics = ["cost"]
//!     data = { source = "synthetic", rows = 50, features = 10 }
//!     methods.exact = { solver = "eigen" }
//!     claims = [{ text = "The views share something", checks = ["cost[exact] < 1"] }]
//! "#;
//! let experiment = Experiment::parse("small.toml".as_ref(), file.as_bytes(), Profile::Quick)?;
//! let out = tempfile::tempdir()?;
//! let folder = maxvar_report::results_folder(out.path(), Profile::Quick);
//! let results = Sweep::new(experiment, &folder, &Environment::default())?.run(&mut |_| {})?;
//!
//! let summary = maxvar_report::write(&results, out.path())?;
//! assert_eq!(summary.claims_held, 1);
//! assert!(folder.join("small.csv").exists() && summary.page.exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod claims;
mod difference;
mod figure;
mod hardware;
mod number;
mod output;
mod pivot;
mod rows;
mod section;
mod verdict;

use std::path::{Path, PathBuf};

use maxvar_lab::internal::write_atomically;
use maxvar_lab::{Profile, Results};
pub use section::Summary;

use crate::output::{csv, html, latex, markdown};
use crate::rows::Rows;
use crate::section::Section;

/// Why a report could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] maxvar_lab::Error),
    /// A figure could not be drawn.
    #[error("cannot draw the figure {name}: {reason}")]
    Figure {
        /// The figure.
        name: String,
        /// What the drawing library said.
        reason: String,
    },
}

/// `out/results/PROFILE`.
pub fn results_folder(out: &Path, profile: Profile) -> PathBuf {
    out.join("results").join(profile.as_str())
}

/// Writes an experiment's tables and figures under `out`, and adds it to the profile's page.
pub fn write(results: &Results, out: &Path) -> Result<Summary, Error> {
    let experiment = &results.experiment;
    let folder = results_folder(out, experiment.profile);
    let path = |extension: &str| folder.join(format!("{}.{extension}", experiment.name));
    let save = |path: PathBuf, bytes: &[u8]| write_atomically(&path, |out| out.write_all(bytes));

    let rows = Rows::new(results);
    let section = Section::new(&rows, folder.join("index.html"));
    results.write_trials(&folder)?;
    write_atomically(&path("csv"), |out| csv::means(&rows, out))?;
    if experiment.tables.iter().any(|table| table.minus.is_some()) {
        write_atomically(&path("differences.csv"), |out| csv::differences(&rows, out))?;
    }
    save(path("md"), markdown::document(&section).as_bytes())?;
    save(path("tex"), latex::document(&section).as_bytes())?;

    let mut drawn = Vec::new();
    for layout in &experiment.figures {
        let name = experiment.stem(layout);
        let files = figure::render(&rows, layout)
            .map_err(|reason| Error::Figure { name: name.into(), reason: reason.to_string() })?;
        for (extension, bytes) in
            [("svg", files.svg.as_bytes()), ("png", &files.png), ("pdf", &files.pdf)]
        {
            save(
                out.join("figures")
                    .join(experiment.profile.as_str())
                    .join(format!("{name}.{extension}")),
                bytes,
            )?;
        }
        drawn.push((layout, files.svg));
    }

    let page = &section.summary.page;
    let earlier = std::fs::read_to_string(page).unwrap_or_default();
    save(page.clone(), html::page(&earlier, &section, &drawn).as_bytes())?;
    Ok(section.summary)
}
