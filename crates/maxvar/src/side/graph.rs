//! An undirected graph with weights, and its Laplacian `L = D - W`.

use crate::error::require;
use crate::{Block, Result};

/// A link between two nodes, which count from 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs, reason = "the fields are as they are named")]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub weight: f64,
}

/// A graph on the features or the entities. Its methods take a block with a row per node.
#[derive(Debug, Clone, PartialEq)]
pub struct Graph {
    nodes: usize,
    edges: Vec<Edge>,
    bound: f64,
}

impl Graph {
    /// The weights of edges between the same two nodes add up.
    pub fn new(nodes: usize, edges: Vec<Edge>) -> Result<Self> {
        for &Edge { from, to, weight } in &edges {
            let last = from.max(to);
            require(last < nodes, "an edge's node", last as f64, "below the number of nodes")?;
            require((0.0..1e100).contains(&weight), "an edge's weight", weight, "0 to 1e100")?;
        }
        Ok(Self::unchecked(nodes, edges))
    }

    pub(super) fn unchecked(nodes: usize, mut edges: Vec<Edge>) -> Self {
        edges.retain(|edge| edge.from != edge.to);
        let degrees = degrees(nodes, &edges);
        let bound =
            edges.iter().map(|edge| degrees[edge.from] + degrees[edge.to]).fold(0.0, f64::max);
        Self { nodes, edges, bound }
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// Each edge once.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// No eigenvalue of `L` is above this: the largest sum of two linked nodes' degrees.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// `trace(B' L B)`: the sum over edges of the weight times the squared distance of their rows.
    pub fn roughness(&self, block: &Block) -> f64 {
        let term = |edge: &Edge| {
            let pairs = block.row(edge.from).iter().zip(block.row(edge.to));
            edge.weight * pairs.map(|(a, b)| (a - b).powi(2)).sum::<f64>()
        };
        self.edges.iter().map(term).sum()
    }

    /// `out += factor * L * block`.
    pub fn add_laplacian(&self, factor: f64, block: &Block, out: &mut Block) {
        let (width, out) = (block.columns(), out.as_mut_slice());
        for &Edge { from, to, weight } in &self.edges {
            for (own, other) in [(from, to), (to, from)] {
                let gaps = block.row(own).iter().zip(block.row(other)).map(|(a, b)| a - b);
                let sums = out[own * width..][..width].iter_mut();
                sums.zip(gaps).for_each(|(sum, gap)| *sum += factor * weight * gap);
            }
        }
    }

    /// The graph among these nodes. Each copy of a repeated node has its edges.
    pub(super) fn pick(&self, nodes: &[usize]) -> Self {
        let mut copies = vec![Vec::new(); self.nodes];
        nodes.iter().enumerate().for_each(|(new, &old)| copies[old].push(new));
        let mut edges = Vec::new();
        for edge in &self.edges {
            for &from in &copies[edge.from] {
                edges.extend(copies[edge.to].iter().map(|&to| Edge { from, to, ..*edge }));
            }
        }
        Self::unchecked(nodes.len(), edges)
    }
}

/// The sum of the weights at each node.
pub(super) fn degrees(nodes: usize, edges: &[Edge]) -> Vec<f64> {
    let mut degrees = vec![0.0; nodes];
    for edge in edges {
        degrees[edge.from] += edge.weight;
        degrees[edge.to] += edge.weight;
    }
    degrees
}
