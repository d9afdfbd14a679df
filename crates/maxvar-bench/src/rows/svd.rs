//! The truncated SVD of the paper's warm start, on Table 2's largest view.

use std::cell::Cell;

use anyhow::{Result, ensure};
use maxvar::faer::ColRef;
use maxvar::{TruncatedSvd, View};

use crate::agreement::same;
use crate::data::{RANK, largest_view};
use crate::exchange::Exchange;
use crate::timing::{Race, judge, timed};
use crate::worker::Worker;

/// The largest residual of a triplet, over the largest singular value, that anyone may leave.
const ACCURACY: f64 = 1e-8;

/// Each back end and layout, and the tolerance at which it leaves about the residual that we do.
/// The third back end, `lobpcg`, takes several times longer than these.
const BACK_ENDS: [(&str, &str, f64); 3] =
    [("propack", "csr", 1e-13), ("propack", "csc", 1e-13), ("arpack", "csc", 1e-4)];

pub fn run() -> Result<()> {
    let view = &largest_view()?;
    let exchange = Exchange::new(std::slice::from_ref(view))?;
    let scipy = &Worker::python("truncated_svd.py", &exchange)?;
    let expected = &TruncatedSvd::new(view, RANK)?;
    let worst = &Cell::new(0.0_f64);

    let mut race = Race::default();
    race.enter("maxvar", || Ok(timed(|| TruncatedSvd::new(view, RANK))?.1));
    for (solver, layout, tolerance) in BACK_ENDS {
        race.enter(format!("SciPy, {solver}, {}", layout.to_uppercase()), move || {
            let reply = scipy.ask(&format!("{RANK} {solver} {tolerance} {layout}"))?;
            let found = TruncatedSvd::from_right(view, reply.answer)?;
            let values = [&found, expected].map(|svd| ColRef::from_slice(svd.values()).as_mat());
            same(solver, values[0], values[1], ACCURACY)?;
            worst.set(residual(solver, &found, view)?.max(worst.get()));
            Ok(reply.seconds)
        });
    }
    let times = race.run(3)?;
    let ours = residual("maxvar", expected, view)?;
    println!("  largest residual: ours {ours:.1e}, SciPy's {:.1e}", worst.get());
    judge("against the fastest back end", &times, 3.0);
    Ok(())
}

/// The largest residual, if it is within [`ACCURACY`].
pub(super) fn residual(who: &str, svd: &TruncatedSvd, view: &View) -> Result<f64> {
    let largest = svd.residuals(view)?.into_iter().max_by(f64::total_cmp).unwrap_or(f64::NAN);
    ensure!(largest <= ACCURACY, "{who} leaves a residual of {largest:e}");
    Ok(largest)
}
