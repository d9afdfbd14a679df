//! Whether `G` describes all the entities or a handful.

use maxvar::regularizers::norm;

use super::Outcome;
use crate::common::error::Failure;
use crate::register_metric;

register_metric!("rows_90" => "rows with 90% of G", "the fewest rows that hold 90% of the energy of G", rows_90);

fn rows_90(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let shared = &outcome.fit.point.shared;
    let mut energies: Vec<f64> = shared.iter_rows().map(|row| norm(row).powi(2)).collect();
    energies.sort_by(|a, b| b.total_cmp(a));
    let mut missing = 0.9 * shared.squared_norm();
    let last = energies.iter().position(|energy| {
        missing -= energy;
        missing <= 0.0
    });
    Ok(last.map(|last| (last + 1) as f64))
}
