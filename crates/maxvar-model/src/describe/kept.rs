//! The features that a selection kept, in order.

use maxvar_io::{Matrix, Table};

use super::fitted::Fitted;
use crate::solve::Prepared;

/// Notes any selection of `prepared` in `fitted`, with the `false_counts` at each rank.
pub(crate) fn note(
    fitted: &mut Fitted,
    prepared: &Prepared<'_>,
    false_counts: Option<&[Vec<usize>]>,
) {
    let Some(selection) = &prepared.selection else { return };
    for (at, (summary, kept)) in fitted.summary.views.iter_mut().zip(&selection.kept).enumerate() {
        // A regularizer that stays may drop some more.
        let ranks =
            Vec::from_iter((0..kept.len()).filter(|&rank| fitted.influences[at][kept[rank]] > 0.0));
        let falses = |row: usize| false_counts.map(|all| all[at][ranks[row]].min(row + 1));
        let headings = &["column", "false"][..1 + usize::from(false_counts.is_some())];
        let cell = |row: usize, column: usize| match column {
            0 => (kept[ranks[row]] + 1) as f64,
            _ => falses(row).unwrap_or_default() as f64,
        };
        let features = &fitted.model.views[at].features;
        summary.kept_in_order = ranks.iter().map(|&rank| features[kept[rank]].clone()).collect();
        summary.false_kept = ranks.len().checked_sub(1).and_then(falses);

        let mut table = Table::new(
            format!("kept{}", at + 1),
            Matrix::from_fn(ranks.len(), headings.len(), cell),
        );
        table.row_names = Some(summary.kept_in_order.clone());
        table.column_names = Some(headings.iter().map(|&heading| heading.into()).collect());
        fitted.kept.push(table);
    }
}
