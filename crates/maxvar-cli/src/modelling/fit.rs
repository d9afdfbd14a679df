//! `fit`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use maxvar::Team;
use maxvar_io::{Budget, Options, Reader, Sheet, Table};
use maxvar_model::{
    Components, Context, Method, Missing, Model, Plan, Status, Stored, find_identifiers,
    model_folder,
};
use rayon::prelude::*;

use super::reading::{Reading, announced};
use super::watch::Watch;
use super::{Output, ranks, summary, warn};
use crate::common::{gigabytes, memory_budget};
use crate::stop::{Stop, print};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Two or more views: CSV, Excel, Parquet, Matrix Market, NumPy, MATLAB, 10x, AnnData and others, as FILE or FILE:PART
    #[arg(value_name = "VIEW", required = true)]
    views: Vec<PathBuf>,
    /// Take the options from this file, such as a model's method.toml. Flags override it
    #[arg(long = "method", value_name = "FILE")]
    file: Option<PathBuf>,
    #[command(flatten)]
    method: Method,
    /// Colour the report's scores by this column. The fit never sees it
    #[arg(long, value_name = "FILE[:COLUMN]")]
    labels: Option<PathBuf>,
    /// Threads to use; all cores by default
    #[arg(long, value_name = "N", help_heading = "Solving", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Refuse a fit that needs more than this; by default 80% of the memory that the process may use
    #[arg(long, value_name = "GB", help_heading = "Solving", value_parser = gigabytes)]
    memory_gb: Option<f64>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Stop> {
    ranks::with_team(|team| run_on(team, arguments))
}

/// Every rank reads its files and solves. The first alone speaks and writes.
fn run_on(team: &Team, arguments: &Arguments) -> Result<(), Stop> {
    let mut threads = arguments.threads.map(usize::from);
    if team.size() > 1 {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        threads = Some(ranks::common_threads(team, threads.unwrap_or(cores))?);
    }
    if let Some(threads) = threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
            .map_err(Stop::failed)?;
    }
    let (Output { out, format, force }, is_first) = (&arguments.output, team.rank() == 0);
    if is_first {
        // Tried now, and made only at the end, so that a fit which is killed leaves nothing.
        drop(model_folder(out, *force).map_err(Stop::bad_input)?);
    }
    let filed = arguments.file.as_deref().map(Method::read).transpose()?;
    let filed = filed.unwrap_or_default();
    let mut method = arguments.method.or(&filed);
    // A number of components replaces only that choice.
    method.auto |=
        filed.components == Some(Components::Auto) && method.components != filed.components;
    let mut context = Context::default();
    context.team = team.clone();
    context.memory_budget = memory_budget(arguments.memory_gb);
    let budget = Budget::new(context.memory_budget);
    let plan = method.check(context)?;
    let mut views =
        plan.align(read(team, arguments, method.missing.unwrap_or_default(), &budget)?)?;
    let labels = arguments.labels.as_ref().map(|path| Sheet::read_within(path, &budget));
    let labels = labels.transpose().map_err(Stop::bad_input)?;
    let labels = labels.map(|sheet| views.labels(&sheet)).transpose()?;
    if !is_first {
        plan.fit(&views, &mut |_| ControlFlow::Continue(()))?;
        return Ok(());
    }
    let inputs = inputs(arguments, &plan);
    let folder = || Ok::<_, maxvar_model::Error>(model_folder(out, *force)?.sparing(&inputs));
    let mut names = format.model_files(views.presence().len());
    if !method.keep.is_empty() || method.refit {
        names.extend((1..=views.presence().len()).map(|number| format!("kept{number}.csv")));
    }
    folder()?.require_free(&names).map_err(Stop::bad_input)?;
    views.warnings().iter().for_each(|warning| warn(warning));

    let mut watch = Watch::new()?;
    let fitted = plan.fit(&views, &mut |event| watch.show(event));
    watch.finish();
    let mut fitted = fitted?;
    fitted.labels = labels.or(fitted.labels);
    if !fitted.model.is_finished() && Model::load(out).is_ok_and(|old| old.is_finished()) {
        return Err(Stop::failed(format!(
            "interrupted; {} keeps its finished model",
            out.display()
        )));
    }
    let summary = &fitted.summary.clone();
    Stored::new(fitted)?.save(folder()?, *format)?;

    summary.warnings.iter().skip(views.warnings().len()).for_each(|warning| warn(warning));
    let report = out.join("report.html");
    print(&format!(
        "{}\n\nThe report, with the reason for each choice, is {}",
        summary::text(summary),
        report.display()
    ))?;
    match summary.status {
        Status::Interrupted => {
            Err(Stop::failed(format!("interrupted; {} holds the result so far", out.display())))
        }
        _ => Ok(()),
    }
}

/// All that the command reads, but for a method's file that the fit would write again as it is.
fn inputs(arguments: &Arguments, plan: &Plan) -> Vec<PathBuf> {
    let method = plan.method();
    let sheets =
        method.groups.iter().chain(&method.covariates).chain(&method.outcome).map(String::as_str);
    let named = sheets.chain(plan.sources()).map(PathBuf::from);
    let differs =
        |file: &&PathBuf| std::fs::read(file).is_ok_and(|bytes| bytes != method.text().as_bytes());
    let given = arguments
        .views
        .iter()
        .chain(&arguments.labels)
        .chain(arguments.file.iter().filter(differs));
    given.cloned().chain(named).collect()
}

fn read(
    team: &Team,
    arguments: &Arguments,
    missing: Missing,
    budget: &Budget,
) -> Result<Vec<Table>, Stop> {
    let read = |at: usize| {
        let options = Options { allow_missing: missing != Missing::Error, ..Options::default() };
        let mut reader = Reader::new(options);
        reader.budget = budget.clone();
        arguments.reading.read(&arguments.views[at], (at, arguments.views.len()), reader)
    };
    let own = ranks::share(team, arguments.views.len())?;
    // Side by side, and then in order, so that the first file's fault is the one that is told.
    let files: Vec<_> = own.into_par_iter().with_max_len(1).map(read).collect();
    let mut tables = Vec::new();
    for file in files {
        tables.extend(file?);
    }
    find_identifiers(team, &mut tables)?;
    Ok(announced(tables))
}
