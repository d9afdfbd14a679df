//! The large, sparse sets of `maxvar data fetch sparse`, and the checks on fits to them.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use maxvar::{Block, Iterate, Problem, View, dense, g_steps, regularizers};
use maxvar_fetch::{Manifest, cache_folder};
use maxvar_io::{Matrix, Options, Table};
use maxvar_model::{Components, Context, Method, Model, Stored};

use crate::exchange::Exchange;
use crate::program::{Run, STEPPED};
use crate::python;

/// A set's views, as files.
pub struct RealSet {
    pub name: &'static str,
    pub exchange: Exchange,
    pub files: Vec<PathBuf>,
}

impl RealSet {
    pub fn multi30k() -> Result<Self> {
        Self::write("Multi30k", 4)
    }

    pub fn snare() -> Result<Self> {
        Self::write("SNARE-seq", 2)
    }

    fn write(name: &'static str, views: usize) -> Result<Self> {
        let sources = cache_folder()?.join("sources");
        ensure!(
            Manifest::sparse().missing(&sources).is_empty(),
            "{name} is not in the cache; run `just data sparse`"
        );
        let exchange = Exchange::new(&[])?;
        let mut script = python::script("real_sets.py")?;
        let written = script.arg(exchange.path()).arg(sources).arg(name).status()?;
        ensure!(written.success(), "{name} could not be written");
        let file = |number| exchange.path().join(format!("view{number}.npz"));
        Ok(Self { name, files: (1..=views).map(file).collect(), exchange })
    }

    /// The views as a solver sees them, after these `preparations`.
    pub fn views(&self, preparations: Vec<String>) -> Result<Vec<View>> {
        let mut method = Method::default();
        method.components = Some(Components::Count(1));
        method.prepare = preparations;
        let plan = method.check(Context::default())?;
        let tables = self.files.iter().map(|file| read(file)).collect::<Result<_>>()?;
        Ok(plan.prepare(&plan.align(tables)?)?.into_views())
    }

    /// The cost of the model that `run` wrote, if that is the cost that it reports, and the model's
    /// KKT residual is within `tolerance`, or under a step on `G` within [`STEPPED`].
    pub fn checked_cost(&self, run: &Run, mut tolerance: f64) -> Result<f64> {
        let (stored, views) = (Stored::load(&run.model)?, self.views(run.of_views("preparation"))?);
        let shared = block(&stored.shared.context("the model has no G")?.matrix)?;
        let specs = run.of_views("regularizer");
        let each = specs.iter().map(|spec| regularizers::parse(spec));
        let mut problem = Problem::new(&views, shared.columns())?
            .regularize_each(each.collect::<maxvar::Result<_>>()?)?;
        if let Some(step) = run.summary["g_step"].as_str() {
            problem = problem.with_g_step(step.parse::<g_steps::Spec>()?.build(&views)?)?;
            tolerance = STEPPED;
        }
        let weights = stored.model.weights().iter().map(block).collect::<Result<_>>()?;
        let point = Iterate { shared, weights };

        let (cost, reported) = (problem.cost(&point)?, run.number("/cost")?);
        ensure!((cost - reported).abs() <= 1e-9 * cost, "the model costs {cost}, not {reported}");
        let residual = problem.kkt_residual(&point)?;
        ensure!(residual <= tolerance, "the model has a KKT residual of {residual:e}");
        Ok(cost)
    }

    /// The share of the test rows whose nearest row in another view, by cosine, is their partner. It
    /// is a mean over the ordered pairs of views. A tie counts as a miss.
    pub fn top1(&self, run: &Run) -> Result<f64> {
        let model = Model::load(&run.model)?;
        let scores = |view: usize| {
            let table = read(&self.exchange.path().join(format!("test{}.npz", view + 1)))?;
            block(&model.transform(view, table)?.matrix)
        };
        Ok(top1(&(0..self.files.len()).map(scores).collect::<Result<Vec<_>>>()?))
    }
}

fn top1(scores: &[Block]) -> f64 {
    let as_unit_columns = |own: &Block| {
        let lengths = Vec::from_iter(own.iter_rows().map(regularizers::norm));
        Block::from_fn(own.columns(), own.rows(), |at, row| own.row(row)[at] / lengths[row])
    };
    let units = Vec::from_iter(scores.iter().map(as_unit_columns));
    let (mut hits, mut total) = (0, 0);
    for (at, one) in units.iter().enumerate() {
        for other in units[..at].iter().chain(&units[at + 1..]) {
            for (row, cosines) in dense::cross(one, other).iter_rows().enumerate() {
                let rivals = cosines.iter().filter(|&&cosine| cosine >= cosines[row]);
                hits += usize::from(rivals.count() == 1);
                total += 1;
            }
        }
    }
    hits as f64 / f64::from(total)
}

fn read(file: &Path) -> Result<Table> {
    Ok(maxvar_io::read(file, &Options::default())?.remove(0))
}

fn block(matrix: &Matrix) -> Result<Block> {
    Ok(Block::from_slice(matrix.rows(), matrix.columns(), matrix.values())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_a_hit_only_if_its_partner_alone_is_nearest() {
        let rows = |entries: [f64; 6]| Block::from_slice(3, 2, &entries).unwrap();
        let one = rows([1.0, 0.0, 0.0, 1.0, -1.0, 0.0]);
        assert_eq!(top1(&[one.clone(), rows([5.0, 1.0, 0.0, 0.1, -2.0, 1.0])]), 1.0);
        // The first two rows of the other view are alike: one hit from here, and two from there.
        assert_eq!(top1(&[one, rows([1.0, 0.0, 2.0, 0.0, -1.0, 0.0])]), 0.5);
    }
}
