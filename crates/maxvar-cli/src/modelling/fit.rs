//! `fit`.

use std::path::PathBuf;

use maxvar::Team;
use maxvar_io::{Budget, Options, Reader};
use maxvar_lab::Environment;
use maxvar_model::{Missing, Settings, Status, Views, find_identifiers, fit_watched, model_folder};
use rayon::prelude::*;

use super::annotations::Annotations;
use super::reading::{Reading, announced, missing};
use super::watch::Watch;
use super::{Output, ranks, summary, warn};
use crate::common::gigabytes;
use crate::stop::{Stop, print};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Two or more views: CSV, Excel, Parquet, Matrix Market, NumPy, MATLAB, 10x, AnnData and others, as FILE or FILE:PART
    #[arg(value_name = "VIEW", required = true)]
    views: Vec<PathBuf>,
    /// The number of components; by default as many as agree beyond chance, which implies --auto
    #[arg(short = 'k', long, value_name = "K")]
    components: Option<usize>,
    /// Choose each view's preparation and the regularizer's weight on held-out rows, unless given
    #[arg(long)]
    auto: bool,
    /// Preparations from `maxvar list`, as in log,tf-idf,unit-rows, once for all views or once per view
    #[arg(long = "prepare", value_name = "LIST")]
    preparations: Vec<String>,
    /// A regularizer such as ridge:mu=0.1, l21:mu=30% or group:mu=30%,groups=FILE, once for all views or once per view
    #[arg(long = "reg", value_name = "SPEC")]
    regularizers: Vec<String>,
    /// A kernel such as rbf, rbf:width=2 or none, once for all views or once per view
    #[arg(long = "kernel", value_name = "SPEC")]
    kernels: Vec<String>,
    /// The most rows that a kernel compares the others with; 500 by default
    #[arg(long, value_name = "N", requires = "kernels")]
    landmarks: Option<usize>,
    /// Structure on G, such as nonneg for clusters, or graph:mu=1,edges=FILE
    #[arg(long, value_name = "SPEC")]
    g_step: Option<String>,
    /// How much each view counts, as in 2,1,1
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    view_weights: Vec<f64>,
    /// Do not subtract each column's mean
    #[arg(long)]
    no_center: bool,
    /// Divide each column by its standard deviation
    #[arg(long)]
    scale: bool,
    /// What an empty or NA cell means: an error, a row absent from its view, or the column's mean
    #[arg(long, default_value = "error", value_parser = missing())]
    missing: Missing,
    /// Match rows by their order, even if they have names
    #[arg(long)]
    by_position: bool,
    /// Choose the regularizer's weight by cross-validation with N folds
    #[arg(long, value_name = "N")]
    cv: Option<usize>,
    /// Give each component a p-value from N fits to shuffled rows
    #[arg(long, value_name = "N", default_value_t = 0)]
    permutations: usize,
    /// Give the weights and loadings 95% intervals from N fits to resampled rows
    #[arg(long, value_name = "N", default_value_t = 0)]
    bootstrap: usize,
    #[command(flatten)]
    annotations: Annotations,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Solving")]
struct Solving {
    /// A solver from `maxvar list`, with any of its keys, as in altmaxvar:steps=10
    #[arg(long, value_name = "SPEC", default_value = "auto")]
    solver: String,
    /// The tolerance of an iterative solver
    #[arg(long, value_name = "X")]
    tol: Option<f64>,
    /// Its most iterations; 10,000 by default
    #[arg(long, value_name = "N")]
    max_iter: Option<usize>,
    /// The rank to which mvlsa truncates each view; 100 by default
    #[arg(long, value_name = "P")]
    rank: Option<usize>,
    /// The seed of starts, folds, permutations and resamples
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Threads to use; all cores by default
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Refuse a fit that needs more than this; by default 80% of the memory that the process may use
    #[arg(long, value_name = "GB", value_parser = gigabytes)]
    memory_gb: Option<f64>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Stop> {
    ranks::with_team(|team| run_on(team, arguments))
}

/// Every rank reads its files and solves. The first alone speaks and writes.
fn run_on(team: &Team, arguments: &Arguments) -> Result<(), Stop> {
    let mut threads = arguments.solving.threads.map(usize::from);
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
    let settings = settings(arguments);
    // A mistake in these shows before the files are read.
    settings.check_solver()?;
    settings.check_preparations()?;
    let budget = Budget::new(settings.memory_budget);
    let mut views = read(team, arguments, &budget)?;
    let labels = arguments.annotations.apply(&mut views, &budget)?;
    if !is_first {
        maxvar_model::fit(&views, &settings)?;
        return Ok(());
    }
    views.warnings().iter().for_each(|warning| warn(warning));

    let mut watch = Watch::new()?;
    let fitted = fit_watched(&views, &settings, &mut |event| watch.show(event));
    watch.finish();
    let mut fitted = fitted?;
    fitted.labels = labels;
    fitted.save(model_folder(out, *force)?, *format)?;

    let summary = &fitted.summary;
    summary.warnings.iter().skip(views.warnings().len()).for_each(|warning| warn(warning));
    print(&format!("{}\n\nReport: {}", summary::text(summary), out.join("report.html").display()))?;
    match summary.status {
        Status::Interrupted => {
            Err(Stop::failed(format!("interrupted; {} holds the result so far", out.display())))
        }
        _ => Ok(()),
    }
}

fn read(team: &Team, arguments: &Arguments, budget: &Budget) -> Result<Views, Stop> {
    let read = |at: usize| {
        let options =
            Options { allow_missing: arguments.missing != Missing::Error, ..Options::default() };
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
    let mut tables = announced(tables);
    if arguments.by_position {
        // Only the first table that has names keeps them.
        let mut named = vec![0.0; team.size()];
        named[team.rank()] = f64::from(tables.iter().any(|table| table.row_names.is_some()));
        team.sum(&mut named);
        let keepers = usize::from(!named[..team.rank()].contains(&1.0));
        let named = tables.iter_mut().filter(|table| table.row_names.is_some());
        named.skip(keepers).for_each(|table| table.row_names = None);
    } else if team.any(tables.iter().any(|table| table.row_names.is_some())) {
        let doubt = "it has no row names and another view has, so rows are matched by their order; \
                     name their column with --id-column, or confirm the order with --by-position";
        let unnamed = tables.iter_mut().filter(|table| table.row_names.is_none());
        unnamed.for_each(|table| table.doubts.push(doubt.into()));
    }
    Ok(Views::align_with(team.clone(), tables, arguments.missing)?)
}

fn settings(arguments: &Arguments) -> Settings {
    let solving = &arguments.solving;
    let mut settings = arguments.components.map_or_else(Settings::automatic, Settings::new);
    settings.auto |= arguments.auto;
    settings.preparations.clone_from(&arguments.preparations);
    settings.bootstrap = arguments.bootstrap;
    settings.regularizers.clone_from(&arguments.regularizers);
    settings.kernels.clone_from(&arguments.kernels);
    settings.landmarks = arguments.landmarks.unwrap_or(settings.landmarks);
    settings.g_step.clone_from(&arguments.g_step);
    settings.view_weights.clone_from(&arguments.view_weights);
    settings.center = !arguments.no_center;
    settings.scale = arguments.scale;
    settings.folds = arguments.cv;
    settings.permutations = arguments.permutations;
    settings.solver_spec = Some(solving.solver.clone());
    settings.tolerance = solving.tol;
    settings.max_iterations = solving.max_iter;
    settings.rank = solving.rank.unwrap_or(settings.rank);
    settings.seed = solving.seed;
    settings.memory_budget =
        solving.memory_gb.map_or_else(|| Environment::default().memory_budget, |size| size * 1e9);
    settings
}
