//! An experiment's figures, as lines for [`maxvar_plot`] to draw.

mod looks;
pub(crate) mod overview;
mod plot;
mod spread;

use maxvar_lab::internal::Figure as Layout;
use maxvar_plot::Figure;

use self::looks::Looks;
use crate::rows::Rows;

pub(crate) fn of(rows: &Rows<'_>, layout: &Layout) -> Figure {
    let mut looks = Looks::new(layout);
    let panels = layout.panels.iter().map(|panel| plot::panel(rows, panel, &mut looks)).collect();

    let mut footnotes = Vec::new();
    let trials = rows.trials;
    if trials > 1 && layout.panels.iter().any(|panel| panel.trial.is_none()) {
        let is_short = rows.results.cells.iter().any(|cell| cell.records.len() < trials);
        let up_to = if is_short { "up to " } else { "" };
        footnotes.push(format!(
            "Means of {up_to}{trials} trials; bands and bars run from the 10th to the 90th percentile."
        ));
    }
    footnotes.extend(rows.experiment.label.clone());
    footnotes.extend(rows.staleness());
    Figure { legend: looks.palette.into_legend(), footnotes, ..Figure::of(panels) }
}
