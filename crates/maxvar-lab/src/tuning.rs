//! A method with the key `cv`: `maxvar fit --cv` on the trial's fitted rows.

use maxvar::regularizers::Spec;
use maxvar::{Block, Fit, Problem, Status, Team, View};
use maxvar_io::{Matrix, Table};
use maxvar_model::{Known, Missing, Settings, Views};
use serde_json::Value;

use crate::Failure;
use crate::cell::Cell;
use crate::side::Bound;

/// The fit of `cell` at the weights that this many `folds` choose, and `problem` under those.
pub(crate) fn tuned<'a>(
    cell: &Cell,
    bound: &Bound,
    folds: usize,
    problem: Problem<'a>,
    seed: u64,
) -> Result<(Problem<'a>, Fit), Failure> {
    let (views, mut settings) = (as_tables(problem.views(), 1.0)?, Settings::new(cell.components));
    settings.regularizers = bound.regularizers.iter().map(ToString::to_string).collect();
    settings.known = Known {
        regularizers: bound.regularizers.iter().cloned().map(Some).collect(),
        g_step: bound.g_step.clone(),
    };
    settings.solver_spec = Some(solver_spec(&cell.settings));
    settings.center = are_centered(problem.views())?;
    settings.folds = Some(folds);
    settings.seed = seed;
    let fitted = maxvar_model::fit(&views, &settings)?;

    let summary = &fitted.summary;
    let chosen = fitted.regularizers().iter().map(Spec::build);
    let problem = bound.stepped(problem.regularize_each(chosen.collect::<Result<_, _>>()?)?)?;
    let is_converged = summary.status == maxvar_model::Status::Converged;
    let status = if is_converged { Status::Converged } else { Status::IterationLimit };
    let fit = Fit::new(&problem, fitted.point(), summary.iterations, status)?;
    Ok((problem, fit))
}

/// `views` times `factor`. Sparse ones stay sparse, and so must be centred again if they were.
pub(crate) fn as_tables(views: &[View], factor: f64) -> Result<Views, Failure> {
    if views.iter().any(View::is_masked) {
        return Err("the rows of masked views cannot be split here; use `maxvar fit`".into());
    }
    let table = |(number, view): (usize, &View)| {
        let mut matrix = view.stored().map(Matrix::from).unwrap_or_else(|| {
            let (dense, width) = (view.to_dense(), view.columns());
            Matrix::from_fn(view.rows(), width, |row, column| {
                dense.as_slice()[row * width + column]
            })
        });
        matrix.update(|_, value| factor * value);
        Table::new(format!("view {number}"), matrix)
    };
    Ok(Views::align_as_named(
        Team::default(),
        (1..).zip(views).map(table).collect(),
        Missing::Error,
    )?)
}

/// Whether every column sums to zero, but for round-off.
pub(crate) fn are_centered(views: &[View]) -> Result<bool, Failure> {
    for view in views {
        let sums = view.correlate(&Block::from_fn(view.rows(), 1, |_, _| 1.0))?;
        if sums.squared_norm()
            > 1e-18 * view.rows() as f64 * view.column_energies().iter().sum::<f64>()
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A cell's solver and its keys, as `--solver` takes them.
fn solver_spec(settings: &Value) -> String {
    let pair = |(key, value): (&String, &Value)| match value {
        Value::String(text) => format!("{key}={text}"),
        // Whole numbers are kept as floats, and must not be written as such.
        Value::Number(number)
            if number.as_f64().is_some_and(|x| x.fract() == 0.0 && x.abs() < 1e15) =>
        {
            format!("{key}={:.0}", number.as_f64().unwrap_or_default())
        }
        other => format!("{key}={other}"),
    };
    let keys: Vec<String> = settings[1].as_object().into_iter().flatten().map(pair).collect();
    format!("{}:{}", settings[0].as_str().unwrap_or_default(), keys.join(","))
}
