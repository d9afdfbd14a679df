//! What the parts of an iteration cost, from measured times. The unit is one sparse entry times 16
//! columns in single precision.

use crate::{Problem, View};

/// The largest condition number of `D` under which its products serve as Gram matrices.
const CONDITION: f64 = 1e10;

struct Costs {
    /// A product with each view and its transpose, in single precision.
    pass: f64,
    /// An iteration on the diagonal alone, when the scores are kept and when they are not.
    kept: f64,
    lean: f64,
    /// In a small space the search ends by filling it, and must then tell round-off from directions.
    is_small: bool,
}

impl Costs {
    fn of(problem: &Problem<'_>, width: usize) -> Self {
        let (mut pass, mut kept, mut lean, mut features) = (0.0, 0.0, 0.0, 0.0);
        let strips = width as f64 / 16.0;
        for shape in problem.shapes() {
            let (rows, columns) = (shape.rows as f64, shape.columns as f64);
            let dense = 0.5 * rows * columns;
            let (single, double) =
                shape.nonzeros.map_or((dense, dense), |count| (count as f64, 2.0 * count as f64));
            pass += strips.ceil() * (2.0 * single + 6.0 * (rows + columns));
            kept += strips * (2.0 * double + 130.0 * strips * (rows + columns));
            lean += strips * (5.0 * double + 20.0 * (rows + columns) + 170.0 * strips * columns);
            features += columns;
        }
        let [pass, kept, lean, features] =
            [pass, kept, lean, features].map(|own| problem.team().total(own));
        Self { pass, kept, lean, is_small: features < 30.0 * width as f64 }
    }
}

/// Whether a search space of this `width` should take [lean](super::lean) products.
pub(super) fn is_lean(problem: &Problem<'_>, ridges: &[f64], width: usize) -> bool {
    let is_ill_conditioned = |(view, ridge): (&View, &f64)| {
        view.column_energies().iter().sum::<f64>() >= CONDITION * ridge
    };
    let Costs { kept, lean, is_small, .. } = Costs::of(problem, width);
    let is_risky = problem.team().any(problem.views().iter().zip(ridges).any(is_ill_conditioned));
    lean < kept && !is_small && !is_risky
}

/// What an iteration on the diagonal costs, in a polynomial's passes, if a polynomial can pay.
pub(super) fn passes_per_iteration(
    problem: &Problem<'_>,
    width: usize,
    is_lean: bool,
) -> Option<f64> {
    let Costs { pass, kept, lean, is_small } = Costs::of(problem, width);
    let passes = if is_lean { lean } else { kept } / pass;
    (!is_small && passes >= 1.3).then_some(passes)
}
