//! A run writes these files to `results/PROFILE/`.
//!
//! | File | Content |
//! | --- | --- |
//! | `index.html` | Every experiment run so far, with its data, seed and methods, on one self-contained page. |
//! | `claims.csv` | A row per claim: `experiment`, `claim`, `source`, `result`, `place`, `reading`, `reason`, `evidence` and `on_published`. Beside an experiment called `claims` it is `claims.all.csv`. |
//! | `NAME.csv` | A row per method, grid point and metric: `method`, the axes, `metric`, `mean`, `sd`, `trials`, `status`, `published` and `verdict`. |
//! | `NAME.trials.csv` | Every trial whole, with its curves, commit, hardware, threads and behaviour, in format version 1. An axis that a method does not use is empty. Commit it, and a fresh clone resumes from it. |
//! | `NAME.series.csv` | A row per point of each trial's curves: the dimensions, `trial`, `series x` and `value`. |
//! | `NAME.differences.csv` | The `minus` tables: `baseline`, `difference`, `low` and `high`. |
//! | `NAME.curves.csv` | Our curves at the published points: `series x`, `mean`, `sd`, `published` and `verdict`. |
//! | `NAME.summary.json` | What the page's opening, `diff` and `verify` keep of the experiment. Its layout can change. |
//! | `NAME.md`, `NAME.tex` | The tables. The LaTeX needs `graphicx`. Under pdfLaTeX, a character that it lacks shows as its number, as in `[U+8868]`. |
//! | `.trials/NAME/` | A JSON record per trial, in format version 1. |
//!
//! Figures go to `figures/PROFILE/` as SVG, PNG and PDF, with real text in DejaVu Sans. `maxvar
//! report` needs no data, and writes the same bytes again in every file but the PDFs.
//!
//! The files of differences and curves gain a last column `status` while any of their rows is
//! stale. CSV text that a spreadsheet would run as a formula gets a leading apostrophe. Times and
//! memory from different hardware or thread counts are never averaged.

pub(crate) mod csv;
pub(crate) mod html;
pub(crate) mod latex;
pub(crate) mod markdown;

use maxvar_plot::one_line;

use crate::pivot::Entry;

/// `(0.486, matches)`, if the paper has a value for this entry.
fn beside(entry: &Entry) -> Option<String> {
    let verdict = entry.verdict.map(|verdict| format!(", {}", verdict.as_str()));
    Some(format!("({}{})", entry.published.as_ref()?, verdict.unwrap_or_default()))
}
