//! `generate`.

use maxvar::{Shape, View};
use maxvar_io::{Folder, Matrix, write_csv, write_market, write_npy};
use maxvar_lab::Environment;
use maxvar_model::Format;
use maxvar_synth::{Planting, Recipe};

use super::{Output, one_of};
use crate::stop::{Stop, print};

const RUN_FILES: [&str; 2] = ["groups.csv", "edges.csv"];

type Plant = fn(usize) -> Planting;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The entities
    #[arg(long, value_name = "L", default_value_t = 500)]
    rows: usize,
    /// Each view's features that carry the shared factor
    #[arg(long, value_name = "M", default_value_t = 20)]
    features: usize,
    /// Each view's further features, which carry nothing
    #[arg(long, value_name = "N", default_value_t = 0)]
    outlying: usize,
    /// The number of views
    #[arg(long, value_name = "I", default_value_t = 3)]
    views: usize,
    /// The columns of the shared factor; 3 by default, and M for sparse views
    #[arg(long, value_name = "N")]
    latent: Option<usize>,
    /// The scale of the noise
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    noise: f64,
    /// Make sparse views with this share of entries, in Matrix Market files
    #[arg(long, value_name = "X", conflicts_with = "format")]
    density: Option<f64>,
    /// Put the features in groups or chains, and describe those in groups.csv and edges.csv
    #[arg(long, value_parser = one_of(vec![("groups", Planting::Groups as Plant), ("chains", Planting::Chains)]))]
    plant: Option<Plant>,
    /// The features of such a group or chain
    #[arg(long, value_name = "N", default_value_t = 5, requires = "plant")]
    run: usize,
    /// Also write this many further rows, as new1, new2, …
    #[arg(long, value_name = "N", default_value_t = 0)]
    held_out: usize,
    /// The seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Stop> {
    let recipe = recipe(arguments)?;
    let Output { out, force, .. } = &arguments.output;
    let mut folder = Folder::create(out, is_ours, *force).map_err(Stop::bad_input)?;
    let data = recipe.generate(arguments.seed).map_err(Stop::bad_input)?;
    let mut paths = Vec::new();
    for (stem, views, first_row) in
        [("view", data.views, 1), ("new", data.held_out, arguments.rows + 1)]
    {
        for (number, view) in (1..).zip(views) {
            let name = write(&mut folder, &format!("{stem}{number}"), &view, first_row, arguments);
            paths.push(out.join(name.map_err(Stop::failed)?).display().to_string());
        }
    }
    if let Some(plant) = arguments.plant {
        let runs = plant(arguments.run).runs(arguments.features, arguments.outlying);
        write_runs(&mut folder, &runs, arguments).map_err(Stop::failed)?;
        paths.extend(RUN_FILES.map(|name| out.join(name).display().to_string()));
    }
    folder.commit().map_err(maxvar_model::Error::from)?;
    print(&paths.join("\n"))
}

fn recipe(arguments: &Arguments) -> Result<Recipe, Stop> {
    let latent = if arguments.density.is_some() { arguments.features } else { 3 };
    let recipe = Recipe::new(arguments.rows, arguments.features)
        .views(arguments.views)
        .latent(arguments.latent.unwrap_or(latent))
        .outlying(arguments.outlying)
        .noise(arguments.noise)
        .held_out(arguments.held_out);
    let recipe = arguments.density.into_iter().fold(recipe, Recipe::density);
    let recipe = arguments.plant.map_or(recipe, |plant| recipe.plant(plant(arguments.run)));
    recipe.check().map_err(Stop::bad_input)?;
    let views: f64 = recipe.shapes().map_err(Stop::bad_input)?.iter().map(Shape::bytes).sum();
    let (needed, budget) =
        (2.0 * views + recipe.extra_bytes(), Environment::default().memory_budget);
    (needed <= budget).then_some(recipe).ok_or_else(|| {
        let (needed, budget) = (needed / 1e9, budget / 1e9);
        Stop::bad_input(format!(
            "these views need about {needed:.0} GB, and {budget:.0} GB may be used; ask for fewer \
             rows or features, or give a --density"
        ))
    })
}

/// Returns the file's name.
fn write(
    folder: &mut Folder,
    stem: &str,
    view: &View,
    first_row: usize,
    arguments: &Arguments,
) -> maxvar_io::Result<String> {
    if let Some(matrix) = view.to_sparse() {
        let name = format!("{stem}.mtx");
        return folder.write(&name, |out| write_market(out, &matrix)).map(|()| name);
    }
    let (block, columns) = (view.to_dense(), view.columns());
    let matrix = Matrix::from_fn(view.rows(), columns, |row, column| {
        block.as_slice()[row * columns + column]
    });
    if arguments.output.format == Format::Npy {
        let name = format!("{stem}.npy");
        return folder.write(&name, |out| write_npy(out, &matrix)).map(|()| name);
    }
    let header: Vec<String> = ["name".into()].into_iter().chain(features(arguments)).collect();
    let (name, rows): (_, Vec<String>) =
        (format!("{stem}.csv"), numbered("row", first_row, view.rows()).collect());
    folder.write(&name, |out| write_csv(out, &header, &rows, &matrix)).map(|()| name)
}

fn numbered(word: &str, first: usize, count: usize) -> impl Iterator<Item = String> {
    (first..).take(count).map(move |at| format!("{word}{at}"))
}

/// The features' names, or their positions in a format that has no names.
fn features(arguments: &Arguments) -> Vec<String> {
    if arguments.density.is_some() || arguments.output.format == Format::Npy {
        return numbered("", 1, arguments.features + arguments.outlying).collect();
    }
    numbered("signal", 1, arguments.features)
        .chain(numbered("outlying", 1, arguments.outlying))
        .collect()
}

/// Each feature's run, and the links between neighbours in a run.
fn write_runs(folder: &mut Folder, runs: &[usize], arguments: &Arguments) -> maxvar_io::Result<()> {
    let ([groups, edges], features) = (RUN_FILES, features(arguments));
    folder.write(groups, |out| {
        writeln!(out, "feature,group")?;
        features.iter().zip(runs).try_for_each(|(name, run)| writeln!(out, "{name},run{}", run + 1))
    })?;
    folder.write(edges, |out| {
        writeln!(out, "from,to")?;
        let mut linked = (1..runs.len()).filter(|&at| runs[at - 1] == runs[at]);
        linked.try_for_each(|at| writeln!(out, "{},{}", features[at - 1], features[at]))
    })
}

fn is_ours(file: &str) -> bool {
    let parts = file
        .strip_prefix("view")
        .or(file.strip_prefix("new"))
        .and_then(|rest| rest.split_once('.'));
    RUN_FILES.contains(&file)
        || parts.is_some_and(|(number, ending)| {
            number.parse::<u32>().is_ok() && ["csv", "npy", "mtx"].contains(&ending)
        })
}
