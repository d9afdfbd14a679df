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
mod curves;
mod difference;
mod dimensions;
mod figure;
mod hardware;
mod maths;
mod number;
mod origin;
mod output;
mod overview;
mod pivot;
mod ranks;
mod rows;
mod section;
mod tally;
mod verdict;

use std::path::{Path, PathBuf};

use maxvar_lab::internal::write_atomically;
use maxvar_lab::{Profile, Results};
use maxvar_plot::Figure;
pub use origin::{Origin, paired_interval};
pub use tally::Summary;

use crate::curves::Curve;
use crate::output::html::{Page, Picture};
use crate::output::{csv, latex, markdown};
use crate::overview::Part;
use crate::rows::{Row, Rows};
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
    /// Another experiment's `NAME.summary.json` could not be read.
    #[error("cannot read {}: {reason}; delete it, and `maxvar report` writes it again", path.display())]
    Summary {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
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

    let means = results.means();
    let rows = Rows::new(results, &means);
    let curves = Curve::all(&rows);
    let section = Section::new(&rows, &curves, folder.join("index.html"));
    results.write_trials(&folder)?;
    write_atomically(&path("csv"), |out| csv::means(&rows, out))?;
    if experiment.tables.iter().any(|table| table.minus.is_some()) {
        write_atomically(&path("differences.csv"), |out| csv::differences(&rows, out))?;
    }
    if !curves.is_empty() {
        write_atomically(&path("curves.csv"), |out| csv::curves(&rows, &curves, out))?;
    }
    if rows.all().any(Row::is_series) {
        write_atomically(&path("series.csv"), |out| csv::series(&rows, out))?;
    }
    save(&path("md"), markdown::document(&section).as_bytes())?;
    save(&path("tex"), latex::document(&section, &section.tables).as_bytes())?;
    for pivot in &section.tables {
        if let Some(label) = &pivot.layout.label {
            let file = path(&format!("{}.tex", label.as_str().replace(':', "-")));
            save(&file, latex::document(&section, std::slice::from_ref(pivot)).as_bytes())?;
        }
    }
    let part = Part::new(&rows, &section.claims);
    part.save(&folder)?;

    let mut pictures = Vec::new();
    for layout in &experiment.figures {
        let figure = figure::of(&rows, layout);
        let svg = draw(&figure, experiment.stem(layout), out, experiment.profile)?;
        pictures.push(Picture { caption: &layout.caption, svg });
    }
    let earlier = std::fs::read_to_string(&section.summary.page).unwrap_or_default();
    let page = Page::new(&earlier, &section, &pictures);
    let mut parts = Vec::new();
    for name in page.names() {
        parts.extend(Part::load(&folder, &name)?);
    }
    write_overview(&page, &parts, out, experiment.profile)?;

    let mut summary = section.summary;
    summary.warnings.extend(part.replaced_figures(&parts));
    Ok(summary)
}

/// Writes what [`write()`] puts in `NAME.csv`.
pub fn write_means(results: &Results, out: &mut dyn std::io::Write) -> std::io::Result<()> {
    csv::means(&Rows::new(results, &results.means()), out)
}

/// Writes `page` with its opening, and the claims of all its experiments.
fn write_overview(page: &Page, parts: &[Part], out: &Path, profile: Profile) -> Result<(), Error> {
    let folder = results_folder(out, profile);
    // An experiment called `claims` keeps its own file.
    let is_taken = page.names().any(|name| name == "claims");
    let file = if is_taken { "claims.all.csv" } else { "claims.csv" };
    write_atomically(&folder.join(file), |out| csv::claims(parts, out))?;

    let mut picture = None;
    if let Some(figure) = figure::overview::of(parts) {
        let svg = draw(&figure, figure::overview::NAME, out, profile)?;
        picture = Some(Picture { caption: figure::overview::CAPTION, svg });
    }
    let html = page.html(profile, picture.as_ref(), &overview::lines(parts));
    save(&folder.join("index.html"), html.as_bytes())
}

/// Writes `figure` in each format, and returns its SVG.
fn draw(figure: &Figure, name: &str, out: &Path, profile: Profile) -> Result<String, Error> {
    let files = figure
        .files()
        .map_err(|reason| Error::Figure { name: name.into(), reason: reason.to_string() })?;
    let folder = out.join("figures").join(profile.as_str());
    for (extension, bytes) in
        [("svg", files.svg.as_bytes()), ("png", &files.png), ("pdf", &files.pdf)]
    {
        save(&folder.join(format!("{name}.{extension}")), bytes)?;
    }
    Ok(files.svg)
}

fn save(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    Ok(write_atomically(path, |out| out.write_all(bytes))?)
}
