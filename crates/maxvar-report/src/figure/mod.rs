//! Figures: what to plot, then where on the canvas, then the three file formats.

mod canvas;
mod export;
mod legend;
mod panel;
mod plot;
mod scale;
mod spread;
mod style;

use maxvar_lab::internal::Figure;
use maxvar_lab::{CellResults, Failure};

use self::canvas::Canvas;
use self::export::Files;
use self::legend::Legend;
use self::plot::Plot;
use self::style::Styles;
use crate::rows::Rows;

/// A panel's size in canvas units, which are a quarter of a pixel.
const PANEL: (i32, i32) = (2200, 1550);

pub(crate) fn render(rows: &Rows<'_>, figure: &Figure) -> Result<Files, Failure> {
    let mut styles = Styles::default();
    let plots: Vec<Plot> =
        figure.panels.iter().map(|panel| Plot::new(rows, panel, &mut styles)).collect();
    let across = plots.len().min(2) as i32;
    let panel = if across == 1 { (PANEL.0 * 5 / 4, PANEL.1) } else { PANEL };
    let (width, below) = (across * panel.0, plots.len().div_ceil(2) as i32 * panel.1);

    let trials = rows.trials;
    let is_short = |cell: &CellResults| cell.records.len() < trials;
    let up_to = if rows.results.cells.iter().any(is_short) { "up to " } else { "" };
    let spread = (trials > 1).then(|| {
        format!(
            "Means of {up_to}{trials} trials; bands and bars run from the 10th to the 90th percentile."
        )
    });
    let legend =
        Legend::new(styles.into_entries(), spread.iter().chain(&rows.experiment.label), width);

    let size = (width, below + legend.height());
    let svg = Canvas::draw(size, |canvas| {
        for (at, plot) in (0..).zip(&plots) {
            panel::draw(canvas, plot, (at % across * panel.0, at / across * panel.1), panel)?;
        }
        legend.draw(canvas, below)
    })?;
    export::convert(&svg, size)
}
