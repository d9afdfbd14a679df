//! A metric. It sees three made-up iterates, so that no solver's code has a part in the result.

use maxvar::{Block, Fit, Iterate, Problem, Progress, Status, View, regularizers};
use serde_json::json;

use super::condense;
use crate::common::error::Failure;
use crate::common::files::digest;
use crate::metrics::{Info, Outcome, Setup};
use crate::sources::Dataset;
use crate::sources::dataset::Labels;

const ROWS: usize = 12;

/// An error if the metric has no use for such data, or gives other readings each time.
pub(crate) fn of_metric(metric: &Info) -> Result<f64, Failure> {
    if let Some(code) = metric.fingerprint() {
        // It may need a truth that only its own source has.
        return Ok(f64::from(u32::from_str_radix(&digest(code)[..7], 16)?) / 1000.0);
    }
    let data = dataset()?;
    let (first, second) = (readings(metric, &data)?, readings(metric, &data)?);
    if (first - second).abs() > 1e-9 {
        return Err("its readings do not repeat".into());
    }
    Ok(first)
}

/// A matrix of full rank, and another for each `variant`.
fn scatter(rows: usize, columns: usize, variant: usize) -> Block {
    Block::from_fn(rows, columns, |row, column| {
        (((row + 2) * (5 * variant + column + 3)).pow(2) as f64).sin()
    })
}

/// Two views with held-out rows, outlying features, labels, words and a task.
fn dataset() -> Result<Dataset, Failure> {
    let view = |variant| View::dense(scatter(ROWS, 5, variant));
    let classes = |count: usize| (0..ROWS).map(|row| row % count).collect();
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("task.txt"), "a b 1\nc d 5\ne f 2\ng h 4\ni j 3\nk zz 6\n")?;
    Ok(Dataset {
        held_out: vec![view(2)?, view(3)?],
        outlying: 3..5,
        labels: Some(Labels { fitted: classes(3), held_out: classes(2) }),
        words: ('a'..).take(ROWS).map(String::from).collect(),
        tasks: maxvar_text::Task::read_folder(folder.path())?,
        ..Dataset::new(vec![view(0)?, view(1)?])
    })
}

/// An orthonormal `G`, and weights without their first and last feature.
fn iterate(number: usize) -> Iterate {
    let wave = |row: usize, column: usize| {
        let angle = std::f64::consts::PI * (row as f64 + 0.5) * (number + column + 1) as f64;
        (2.0 / ROWS as f64).sqrt() * (angle / ROWS as f64).cos()
    };
    let weights = |view: usize| {
        let mut weights = scatter(5, 2, 4 + number + view);
        weights.iter_rows_mut().step_by(4).for_each(|row| row.fill(0.0));
        weights
    };
    Iterate { shared: Block::from_fn(ROWS, 2, wave), weights: vec![weights(0), weights(1)] }
}

fn readings(metric: &Info, data: &Dataset) -> Result<f64, Failure> {
    let problem =
        Problem::new(&data.views, 2)?.regularize_all(regularizers::parse("ridge:mu=0.1")?);
    let setup = Setup { data, problem: &problem, settings: &json!({ "gamma": 0.9 }) };
    let mut probe = metric.prepare(&setup)?;
    for number in 0..3 {
        let point = iterate(number);
        let mut progress = Progress::new(number, problem.cost(&point)?, &point);
        progress.gradient_energy = (number > 0).then_some(0.5);
        probe.observe(&setup, progress, number as f64)?;
    }
    let fit = Fit::new(&problem, iterate(2), 2, Status::Converged)?;
    let outcome = Outcome {
        data,
        problem: &problem,
        fit: &fit,
        seconds: 3.0,
        peak_bytes: Some(1e6),
        described: None,
    };
    let mut results = Vec::new();
    for reading in metric.measure(probe, &outcome)? {
        let sum: f64 = reading.series.iter().map(|(x, y)| (x + 1.0) * y).sum();
        // With an offset too, so that a change of sign shows.
        results
            .extend(reading.value.into_iter().chain([sum]).flat_map(|value| [value, value + 0.7]));
    }
    Ok(condense(results))
}

#[cfg(test)]
mod tests {
    use crate::internal::catalogue;
    use crate::metrics::Info;

    #[test]
    fn every_built_in_metric_can_be_measured() {
        let (_, metrics) = &catalogue()[1];
        for (name, _) in metrics {
            let measured = super::of_metric(&Info::find(name).unwrap());
            assert!(
                measured.as_ref().is_ok_and(|number| number.is_finite()),
                "{name}: {measured:?}"
            );
        }
    }
}
