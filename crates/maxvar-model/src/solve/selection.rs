//! The features are ranked by a ridge fit to all of them. A feature's strength is the length of its
//! weights, times the cube of its *evidence*. That is the length of its covariance with the other
//! views' scores, or with an outcome, over the length that this would have if the rows' terms had
//! random signs. A feature that lies on a few rows has an evidence near 1 however well it matches
//! there, so rare words cannot win by luck.
//!
//! A ridge is then fitted to the strongest features, with a weight that is chosen anew. Every fold,
//! shuffle and resample selects again from its own rows, so held-out correlations and p-values
//! allow for the selection.

use std::borrow::Cow;

use maxvar::regularizers::{Spec, norm};
use maxvar::{Block, Iterate, View};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Posed;
use crate::common::Result;
use crate::measure::statistics::three_digits;
use crate::method::keep::{KeepBy, Selector};
use crate::method::specs::{COUNT, is_ridge};

/// The residual at which a fit that only ranks features may stop.
const ROUGH: &str = "1e-3";

/// The weights that are tried in search of a number of features, and the iterations at each.
const ROUNDS: usize = 12;
const ITERATIONS: usize = 60;

/// How many times the wanted number of features ends that search. The weakest are then dropped.
const EXCESS: f64 = 1.2;

pub(crate) struct Selection {
    /// For each view, the columns that are kept, from the strongest down.
    pub kept: Vec<Vec<usize>>,
    /// The views with all their features, and then that of any outcome.
    pub whole: Vec<View>,
    /// The regularizers that kept them.
    pub specs: Vec<Spec>,
}

impl Selection {
    /// The `whole` views have all the rows that the selector is for, or else those `picked`.
    pub(super) fn new(
        selector: &Selector,
        whole: Vec<View>,
        picked: Option<&[usize]>,
        seed: u64,
    ) -> Result<Self> {
        let mut specs = selector.plan.specs.clone();
        let (measured, mut rng) = (&whole[..specs.len()], ChaCha8Rng::seed_from_u64(seed));
        rng.set_stream(4);
        let strengths: Vec<Vec<f64>> = match selector.by {
            KeepBy::Fit => {
                let posed =
                    Posed::new(selector.plan.clone(), Cow::Borrowed(&whole), picked)?.piloted()?;
                let weights = fit(&posed, &mut specs, &selector.counts)?;
                strengths(&posed, &specs, &weights)?
            }
            // Rounded, so that scaled columns tie.
            KeepBy::Variance => {
                let rounded = |energy: &f64| three_digits(*energy);
                measured
                    .iter()
                    .map(|view| view.column_energies().iter().map(rounded).collect())
                    .collect()
            }
            KeepBy::Random => {
                let draw = |view: &View| (0..view.columns()).map(|_| rng.random()).collect();
                measured.iter().map(draw).collect()
            }
        };

        let mut kept = Vec::new();
        for (at, (view, strengths)) in measured.iter().zip(strengths).enumerate() {
            let energies = view.column_energies();
            let mut order = Vec::from_iter(
                (0..view.columns()).filter(|&at| energies[at] > 0.0 && strengths[at] > 0.0),
            );
            // Or ties would favour the first columns.
            order.shuffle(&mut rng);
            order.sort_by(|&a, &b| strengths[b].total_cmp(&strengths[a]));
            order.truncate(selector.counts.get(at).copied().unwrap_or(usize::MAX));
            kept.push(order);
        }
        Ok(Self { kept, whole, specs })
    }

    /// The views, with zeros in the columns that are not kept.
    pub(super) fn narrowed(&self) -> Vec<View> {
        let narrow = |(at, view): (usize, &View)| match self.kept.get(at) {
            Some(kept) => view.keeping(kept),
            None => view.clone(),
        };
        self.whole.iter().enumerate().map(narrow).collect()
    }
}

/// The search for one view's weight, in its logarithm.
struct Search {
    view: usize,
    key: String,
    weight: f64,
    /// The weight that drops all features.
    limit: f64,
    /// How far the weight follows the count. It halves each time that the count passes its aim.
    gain: f64,
    had_too_many: Option<bool>,
}

impl Search {
    fn follow(&mut self, count: usize, wanted: usize) {
        let ratio = (count as f64 + 0.5) / (wanted as f64 * EXCESS.sqrt() + 0.5);
        if self.had_too_many.replace(ratio > 1.0) == Some(ratio <= 1.0) {
            self.gain /= 2.0;
        }
        self.weight = (self.weight * ratio.powf(self.gain).clamp(0.25, 2.0)).min(0.9 * self.limit);
    }
}

/// The weights of a fit to all features. Each of `specs` that drops features gets the weight at which
/// it keeps about its one of the `counts`. Each weight that is tried starts from the fit before.
fn fit(posed: &Posed<'_>, specs: &mut Vec<Spec>, counts: &[usize]) -> Result<Vec<Block>> {
    let mut searches = Vec::new();
    for (view, (spec, &count)) in
        specs.iter_mut().zip(counts).enumerate().filter(|(_, (spec, _))| !is_ridge(spec))
    {
        if spec.number(COUNT).is_some() {
            *spec = spec.with(COUNT, count as f64)?;
        } else if let Some((key, limit)) = posed.dropping(spec, &posed.working_views()[view])? {
            searches.push(Search {
                view,
                key,
                weight: 0.1 * limit,
                limit,
                gain: 1.0,
                had_too_many: None,
            });
        }
    }
    *specs = posed.resolve(specs)?;
    let mut solver = posed.plan.solver.clone();
    if solver.habits.stops_on_residual {
        solver = solver.with("tolerance", ROUGH.into()).unwrap_or(solver);
    }
    if !searches.is_empty() {
        solver = solver.with("max_iterations", ITERATIONS.to_string()).unwrap_or(solver);
    }

    let (mut last, mut enough): (Option<Iterate>, _) = (None, None);
    for _ in 0..ROUNDS {
        for Search { view, key, weight, .. } in &searches {
            specs[*view] = specs[*view].with(key, three_digits(*weight))?;
        }
        let problem = posed.working(&posed.regularized(specs)?);
        let start = last.take().or_else(|| posed.start(&problem));
        let point = last.insert(posed.run(&solver, &problem, start, None)?.point);
        let (mut has_enough, mut has_few) = (true, true);
        for search in &mut searches {
            let count =
                point.weights[search.view].iter_rows().filter(|row| norm(row) > 0.0).count();
            let wanted = counts[search.view];
            has_enough &= count >= wanted;
            has_few &= count as f64 <= (EXCESS * wanted as f64).ceil();
            search.follow(count, wanted);
        }
        if has_enough && has_few {
            return Ok(point.weights.clone());
        } else if has_enough {
            enough = Some((specs.clone(), point.weights.clone()));
        }
    }
    let Some((found, weights)) = enough else {
        return Ok(last.map(|point| point.weights).unwrap_or_default());
    };
    *specs = found;
    Ok(weights)
}

/// Each feature's strength: the length of its `weights`, and under a ridge that times the cube of its
/// [`evidence`]. That is taken against an outcome's scores, or else against the other views'.
fn strengths(posed: &Posed<'_>, specs: &[Spec], weights: &[Block]) -> Result<Vec<Vec<f64>>> {
    let (scores, of_outcome) = (posed.scores(weights)?, posed.outcome_scores(weights)?);
    let mut total = Block::zeros(scores[0].rows(), scores[0].columns());
    scores.iter().for_each(|own| total.add_scaled(1.0, own));
    let of_view = |(at, view): (usize, &View)| {
        let lengths = weights[at].iter_rows().map(norm);
        if !is_ridge(&specs[at]) {
            return Ok(lengths.collect());
        }
        let mut others = total.clone();
        others.add_scaled(-1.0, &scores[at]);
        let evidence = evidence(view, of_outcome.as_ref().unwrap_or(&others))?;
        Ok(lengths.zip(evidence).map(|(length, own)| length * own.powi(3)).collect())
    };
    posed.measured().iter().enumerate().map(of_view).collect()
}

/// For each column `x`, `|x'S|` over the length that it would have if the rows' terms had random
/// signs. So a feature that lies on a few rows stays near 1, however well it matches `S` there.
fn evidence(view: &View, scores: &Block) -> Result<Vec<f64>> {
    let variances =
        view.weighted_energies(&Vec::from_iter(scores.iter_rows().map(|row| norm(row).powi(2))))?;
    let ratio = |(row, variance): (&[f64], f64)| {
        if variance > 0.0 { norm(row) / variance.sqrt() } else { 0.0 }
    };
    Ok(view.correlate(scores)?.iter_rows().zip(variances).map(ratio).collect())
}
