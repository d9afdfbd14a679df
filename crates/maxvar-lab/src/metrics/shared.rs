//! `G` itself, to draw or to compare with a fit made elsewhere.

use super::{Form, Outcome, Reading, Readings};
use crate::common::error::Failure;
use crate::register_metric;

register_metric!(
    "shared" => "entry of G",
    "the entries of G, row by row",
    Form::Series { x: "entry" },
    |_| Ok(entries as Readings)
);

fn entries(outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
    let entries = outcome.fit.point.shared.as_slice().iter().copied();
    Ok(vec![Reading::series((1..).map(f64::from).zip(entries).collect())])
}
