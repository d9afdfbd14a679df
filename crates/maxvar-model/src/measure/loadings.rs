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
    let energies = if is_centered {
        view.column_energies()
    } else {
        view.clone().centered().column_energies()
    };
    let mut loadings = view.correlate(&standardized(shared, rows))?;
    for (row, energy) in loadings.iter_rows_mut().zip(energies) {
        let unit = if energy > 0.0 { energy.sqrt().recip() } else { 0.0 };
        row.iter_mut().for_each(|value| *value = (*value * unit).clamp(-1.0, 1.0));
    }
    Ok(loadings)
}
