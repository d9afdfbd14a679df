//! `diff`: the settings that differ and the cells that moved, between two runs or two results folders.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use maxvar_lab::Failure;
use maxvar_lab::metrics::Info;
use maxvar_report::{Origin, paired_interval};

use super::tables::{self, Cell, Trials};
use crate::stop::{Stop, columns, print};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A results folder, such as results/paper, or one run in it, such as results/paper/table1
    a: PathBuf,
    /// The one to compare it with
    b: PathBuf,
    /// The relative change below which a mean has not moved
    #[arg(long, value_name = "X", default_value = "1e-9", value_parser = tolerance)]
    tolerance: f64,
    /// Compare times and memory too
    #[arg(long)]
    times: bool,
    /// Exit with 1 if any cell moved, or is on one side only
    #[arg(long)]
    exit_code: bool,
}

struct Run {
    cells: BTreeMap<String, Cell>,
    trials: Trials,
    origin: Option<Origin>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Stop> {
    let read = |path: &Path| {
        let refuse = |cause| Stop::bad_input(format!("cannot read {}: {cause}", path.display()));
        runs(path, arguments.times).map_err(refuse)
    };
    let (before, after) = (read(&arguments.a)?, read(&arguments.b)?);
    if arguments.a.is_dir() != arguments.b.is_dir() {
        return Err(Stop::bad_input(
            "one is a folder and the other a run; give two folders, or two runs",
        ));
    }
    let mut settings = vec![["setting", "A", "B"].map(String::from)];
    let mut lines =
        vec![["cell", "A", "B", "change", "B − A, with its paired 95% interval"].map(String::from)];
    let mut both = 0;
    for (name, a, b) in before.iter().filter_map(|(name, a)| Some((name, a, after.get(name)?))) {
        let named = |what: &str| format!("{name} {what}").trim_start().to_owned();
        settings.extend(differing(a, b).into_iter().map(|[key, a, b]| [named(&key), a, b]));
        for (cell, one, other) in
            a.cells.iter().filter_map(|(cell, one)| Some((cell, one, b.cells.get(cell)?)))
        {
            let means = one.mean.zip(other.mean);
            let moved =
                |(a, b): (f64, f64)| (a - b).abs() > arguments.tolerance * a.abs().max(b.abs());
            if means.is_some_and(moved) || words(one) != words(other) {
                let change = means
                    .filter(|(a, _)| *a != 0.0)
                    .map(|(a, b)| format!("{:+.3}%", 100.0 * (b - a) / a.abs()));
                lines.push([
                    named(cell),
                    show(one),
                    show(other),
                    change.unwrap_or_default(),
                    interval(a, b, one).unwrap_or_default(),
                ]);
            }
            both += 1;
        }
    }
    if settings.len() > 1 {
        print(&(columns(&settings) + "\n"))?;
    }
    if lines.len() > 1 {
        print(&columns(&lines))?;
    }
    let alone = match [&before, &after]
        .map(|runs| runs.values().map(|run| run.cells.len()).sum::<usize>() - both)
    {
        [0, 0] => String::new(),
        [a, b] => format!("; {a} more are only in A, and {b} only in B"),
    };
    print(&format!("{} of {both} cells moved{alone}", lines.len() - 1))?;
    if arguments.exit_code && (lines.len() > 1 || !alone.is_empty()) {
        return Err(Stop::failed("the results differ"));
    }
    Ok(())
}

/// Each key that differs, with its two values.
fn differing(a: &Run, b: &Run) -> Vec<[String; 3]> {
    let (Some(a), Some(b)) = (&a.origin, &b.origin) else { return Vec::new() };
    let [a, b] = [a, b].map(|origin| BTreeMap::from_iter(origin.settings.clone()));
    let keys = BTreeSet::from_iter(a.keys().chain(b.keys()));
    let line = |key: &String| {
        let [a, b] = [&a, &b].map(|all| all.get(key).map_or("not set", String::as_str).to_owned());
        (a != b).then(|| [key.clone(), a, b])
    };
    keys.into_iter().filter_map(line).collect()
}

/// Over the trials of this `cell` that both runs have.
fn interval(a: &Run, b: &Run, cell: &Cell) -> Option<String> {
    let (before, after) = (a.trials.at(&cell.place)?, b.trials.at(&cell.place)?);
    let differences =
        Vec::from_iter(before.iter().filter_map(|(trial, value)| Some(after.get(trial)? - value)));
    let overlap = a.origin.iter().chain(&b.origin).map(|origin| origin.overlap).fold(0.0, f64::max);
    let [mean, low, high] = paired_interval(&differences, overlap)?;
    Some(format!("{mean:+.3e} [{low:+.3e}, {high:+.3e}]"))
}

/// The status, the trials and the verdict.
fn words(Cell { fields, .. }: &Cell) -> String {
    format!("{}, n = {}, {}", fields["status"], fields["trials"], fields["verdict"])
        .trim_end_matches(", ")
        .into()
}

fn show(cell: &Cell) -> String {
    cell.mean.map_or_else(|| words(cell), |mean| format!("{mean:.5e} ({})", words(cell)))
}

/// Those of a folder by their names, or the one run at `path` without a name.
fn runs(path: &Path, times: bool) -> Result<BTreeMap<String, Run>, Failure> {
    let read = |folder: &Path, name: &str| -> Result<Run, Failure> {
        let mut cells = tables::stored_means(folder, name)?;
        cells.retain(|cell| {
            times || !Info::find(&cell.fields["metric"]).is_ok_and(|metric| metric.is_timed())
        });
        let cells = cells.into_iter().map(|cell| (cell.name(), cell)).collect();
        Ok(Run { cells, trials: Trials::read(folder, name)?, origin: Origin::of(folder, name)? })
    };
    if path.is_dir() {
        return tables::names(path)?
            .into_iter()
            .map(|name| Ok((name.clone(), read(path, &name)?)))
            .collect();
    }
    let (folder, file) = (
        Path::new(".").join(path.with_file_name("")),
        path.file_name().unwrap_or_default().to_string_lossy(),
    );
    let (name, known) =
        (file.trim_end_matches(".csv").trim_end_matches(".trials"), tables::names(&folder)?);
    if !known.iter().any(|own| own == name) {
        return Err(maxvar::suggest("run", name, known.iter().map(String::as_str)).into());
    }
    Ok([(String::new(), read(&folder, name)?)].into())
}

pub(super) fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&number: &f64| number >= 0.0).ok_or("give 0 or more, such as 0.01")
}
