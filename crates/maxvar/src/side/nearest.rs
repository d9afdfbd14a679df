//! The graph that links each entity to its nearest neighbours.

use rayon::prelude::*;

use super::graph::degrees;
use super::{Edge, Graph};
use crate::{Block, View};

/// The entities whose distances to all others are held at once.
const BATCH: usize = 128;

/// The number of neighbours that a source such as `@nearest-10` asks for.
pub(crate) fn count_in(source: &str) -> Option<usize> {
    source.strip_prefix("@nearest-")?.parse().ok().filter(|&count| count > 0)
}

impl Graph {
    /// Links each entity to the `count` nearest, by Euclidean distance in the `views` side by side,
    /// each scaled to unit norm. An edge's weight is `1 / sqrt(a * b)`, where its ends have `a` and
    /// `b` edges, so that degrees are near 1. The time grows with the square of the rows.
    pub(crate) fn nearest(views: &[View], count: usize) -> Self {
        let rows = views[0].rows();
        let all: Vec<usize> = (0..rows).collect();
        let mut lengths = vec![0.0; rows];
        for view in views {
            let scale = scale(view);
            for batch in all.chunks(BATCH) {
                for (&row, values) in batch.iter().zip(view.pick_rows(batch).to_dense().iter_rows())
                {
                    lengths[row] += scale * crate::kernels::dot(values, values);
                }
            }
        }
        let mut pairs = Vec::new();
        for batch in all.chunks(BATCH) {
            let products = products(views, batch);
            let links = batch.par_iter().enumerate().flat_map_iter(|(at, &row)| {
                let distance = |other: usize| lengths[other] - 2.0 * products.row(other)[at];
                let others = (0..rows).filter(|&other| other != row);
                let mut others: Vec<_> = others.map(|other| (distance(other), other)).collect();
                if count < others.len() {
                    others.select_nth_unstable_by(count, |a, b| {
                        a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
                    });
                    others.truncate(count);
                }
                others.into_iter().map(move |(_, other)| (row.min(other), row.max(other)))
            });
            pairs.par_extend(links);
        }
        pairs.sort_unstable();
        pairs.dedup();
        let mut edges: Vec<Edge> =
            pairs.into_iter().map(|(from, to)| Edge { from, to, weight: 1.0 }).collect();
        let degrees = degrees(rows, &edges);
        for edge in &mut edges {
            edge.weight = (degrees[edge.from] * degrees[edge.to]).sqrt().recip();
        }
        Self::unchecked(rows, edges)
    }
}

/// What brings a view's squared distances to a common unit.
fn scale(view: &View) -> f64 {
    view.column_energies().iter().sum::<f64>().max(1e-200).recip()
}

/// The inner products of every entity, as a row, with those of `batch`.
fn products(views: &[View], batch: &[usize]) -> Block {
    let mut sum = Block::zeros(views[0].rows(), batch.len());
    for view in views {
        let picked = Block::from_faer(view.pick_rows(batch).to_dense().as_faer().transpose());
        sum.add_scaled(scale(view), &view.forward().times(&picked));
    }
    sum
}
