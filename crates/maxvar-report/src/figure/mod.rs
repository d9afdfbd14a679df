//! An experiment's figures, as lines for [`maxvar_plot`] to draw.

mod heat;
mod looks;
pub(crate) mod overview;
mod plot;
mod spread;

use maxvar_lab::internal::{Figure as Layout, Legend, Note};
use maxvar_plot::{Corner, Figure, Print, Size};

use self::looks::Looks;
use crate::maths::{shown, verbatim};
use crate::rows::Rows;

/// In points, for a figure with a width.
const FONT_SIZE: f64 = 8.0;

pub(crate) fn of(rows: &Rows<'_>, layout: &Layout) -> Figure {
    let (mut looks, mut panels) = (Looks::new(layout), Vec::new());
    for panel in &layout.panels {
        match &panel.colour {
            Some(metric) => panels.extend(heat::panels(rows, panel, metric.as_str())),
            None => panels.push(plot::panel(rows, panel, &mut looks)),
        }
    }
    let mut figure = Figure::of(panels);
    if layout.legend != Legend::None {
        figure.legend = looks
            .palette
            .into_legend()
            .into_iter()
            .map(|(name, style)| (shown(&name), style))
            .collect();
    }
    figure.corner = (!matches!(layout.legend, Legend::Below | Legend::None)).then_some(Corner {
        is_top: matches!(layout.legend, Legend::TopLeft | Legend::TopRight),
        is_left: matches!(layout.legend, Legend::TopLeft | Legend::BottomLeft),
    });
    figure.footnotes = footnotes(rows, layout).iter().map(|note| shown(note)).collect();
    // One column of a paper has no room for two panels side by side.
    let usual = if layout.width.is_some_and(|inches| inches < 5.0) { 1 } else { figure.columns };
    figure.columns = layout.columns.map_or(usual, Into::into);
    if let Some(width) = layout.width {
        figure.size = Size::Print(Print {
            width,
            height: layout.height,
            font_size: layout.font_size.unwrap_or(FONT_SIZE),
        });
    }
    figure
}

/// Stale results are marked whatever the layout says.
fn footnotes(rows: &Rows<'_>, layout: &Layout) -> Vec<String> {
    let mut notes = match &layout.note {
        Some(Note::Usual(false)) => Vec::new(),
        Some(Note::Own(text)) => vec![text.clone()],
        Some(Note::Usual(true)) | None => {
            let changed = rows.experiment.changed.as_deref().map(verbatim);
            [trials(rows, layout), changed, rows.experiment.label.clone()]
                .into_iter()
                .flatten()
                .collect()
        }
    };
    notes.extend(rows.staleness());
    notes
}

fn trials(rows: &Rows<'_>, layout: &Layout) -> Option<String> {
    let (trials, mut averaged) =
        (rows.trials, layout.panels.iter().filter(|panel| panel.trial.is_none()));
    let is_shown = trials > 1 && averaged.clone().next().is_some();
    let up_to = if rows.results.cells.iter().any(|cell| cell.records.len() < trials) {
        "up to "
    } else {
        ""
    };
    let has_lines = averaged.any(|panel| panel.colour.is_none());
    let spread =
        if has_lines { "; bands and bars run from the 10th to the 90th percentile" } else { "" };
    is_shown.then(|| format!("Means of {up_to}{trials} trials{spread}."))
}
