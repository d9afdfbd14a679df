//! What a profile's experiments add up to: the opening of the page, and `claims.csv`.
//!
//! Each experiment leaves a `NAME.summary.json`, so that it need not be read again when another runs.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use maxvar_lab::internal::write_atomically;
use serde::{Deserialize, Serialize};

use crate::claims::{Finding, Tested};
use crate::rows::{Row, Rows};
use crate::tally::Tally;
use crate::verdict::Verdict;
use crate::{Error, Origin};

/// One experiment's part.
#[derive(Serialize, Deserialize)]
pub(crate) struct Part {
    pub name: String,
    /// Its title up to the colon, such as "Table 3".
    pub heading: String,
    /// The cells with a verdict against the paper itself, unless they were fitted to it.
    pub cells: Vec<Cell>,
    pub claims: Vec<Tested>,
    /// The stems of its figures' files.
    #[serde(default)]
    pub figures: Vec<String>,
    #[serde(default)]
    pub origin: Option<Origin>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Cell {
    pub ours: f64,
    pub published: f64,
    /// Half a unit of the last published digit.
    pub rounding: f64,
    pub verdict: Verdict,
}

fn path(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}.summary.json"))
}

impl Part {
    pub(crate) fn new(rows: &Rows<'_>, claims: &[Tested]) -> Self {
        let experiment = rows.experiment;
        let cell = |row: &Row<'_>| {
            let printed = row.published.filter(|_| row.source.is_none() && !rows.is_fitted())?;
            Some(Cell {
                ours: row.mean?,
                published: printed.value?,
                rounding: printed.rounding,
                verdict: row.verdict?,
            })
        };
        Self {
            name: experiment.name.clone(),
            heading: experiment.title.split(':').next().unwrap_or_default().into(),
            cells: rows.numbers().filter_map(cell).collect(),
            claims: claims.to_vec(),
            figures: experiment.figures.iter().map(|one| experiment.stem(one).into()).collect(),
            origin: Some(Origin::new(rows.results)),
        }
    }

    /// A warning for each figure that was written over one of another experiment in `parts`.
    pub(crate) fn replaced_figures(&self, parts: &[Self]) -> Vec<String> {
        let mut warnings = Vec::new();
        for Self { name, figures, .. } in parts.iter().filter(|other| other.name != self.name) {
            for figure in figures.iter().filter(|figure| self.figures.contains(figure)) {
                warnings.push(format!(
                    "its figure {figure} replaced that of {name}; change one figure's `name`, and run both again"
                ));
            }
        }
        warnings
    }

    pub(crate) fn save(&self, folder: &Path) -> Result<(), Error> {
        let path = path(folder, &self.name);
        Ok(write_atomically(&path, |out| Ok(serde_json::to_writer(out, self)?))?)
    }

    /// `None` for an experiment that was last reported by a release that wrote no summary.
    pub(crate) fn load(folder: &Path, name: &str) -> Result<Option<Self>, Error> {
        let path = path(folder, name);
        let read = match std::fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) => Err(error.to_string()),
            Ok(bytes) => serde_json::from_slice(&bytes).map_err(|error| error.to_string()),
        };
        read.map_err(|reason| Error::Summary { path, reason })
    }
}

/// A few lines on what reproduces, each with the items listed under it.
pub(crate) fn lines(parts: &[Part]) -> Vec<(String, Vec<String>)> {
    let mut lines = Vec::new();
    let cells =
        Tally::of_verdicts(parts.iter().flat_map(|part| &part.cells).map(|cell| cell.verdict));
    if cells.total() > 0 {
        let total = cells.total();
        lines.push((
            format!("Of the cells in the paper's tables, {total} ran as in the paper: {cells}."),
            vec![],
        ));
    }
    for (is_papers, whose) in [(true, "The paper's claims"), (false, "Our own claims")] {
        let all = parts.iter().flat_map(|part| part.claims.iter().map(move |claim| (part, claim)));
        let claims: Vec<_> = all.filter(|(_, claim)| claim.paper.is_some() == is_papers).collect();
        let findings = Tally::of_findings(claims.iter().map(|(_, claim)| claim.result));
        let failed = claims.iter().filter(|(_, claim)| claim.result == Finding::Fails);
        let failed = failed.map(|(part, claim)| {
            if is_papers {
                format!("Fails in {}: {} {}", part.heading, claim.text, claim.evidence)
            } else {
                format!("Our claim in “{}” fails: {}", part.name, claim.text)
            }
        });
        if !claims.is_empty() {
            lines.push((format!("{whose}: {findings}."), failed.collect()));
        }
    }
    lines
}
