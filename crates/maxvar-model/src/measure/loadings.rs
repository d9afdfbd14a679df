//! Loadings: the correlation of each prepared feature with each component of `G`.

use maxvar::{Block, Result, View};

use super::statistics::standardized;

/// A row per feature, over the `rows` that `view` has. A constant feature's are 0.
pub(crate) fn loadings(
    view: &View,
    shared: &Block,
    rows: &[usize],
    is_centered: bool,
) -> Result<Block> {
    let (width, standard) = (shared.columns(), standardized(shared, rows));
    let mut spread = Block::zeros(shared.rows(), width);
    for (row, values) in rows.iter().zip(standard.iter_rows()) {
        spread.as_mut_slice()[row * width..][..width].copy_from_slice(values);
    }
    let energies = if is_centered {
        view.column_energies()
    } else {
        view.clone().centered().column_energies()
    };
    let mut loadings = view.correlate(&spread)?;
    for (row, energy) in loadings.iter_rows_mut().zip(energies) {
        for value in row {
            *value = if energy > 0.0 { (*value / energy.sqrt()).clamp(-1.0, 1.0) } else { 0.0 };
        }
    }
    Ok(loadings)
}
