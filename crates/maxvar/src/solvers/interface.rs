//! What every solver offers.

use std::fmt::Debug;
use std::sync::Arc;

use super::Task;
use crate::{Choice, Fit, Problem, Regularizer, Shape};

/// Why a solver gave up. Any error converts to it with `?`.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Fits a problem. Its fields are its keys, in an experiment file or in a spec.
pub trait Solver: Debug + Send + Sync {
    /// The timed call.
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure>;

    /// Passes when the settings are in range. It runs before any data is read.
    fn check(&self) -> Result<(), Failure> {
        Ok(())
    }

    /// Passes when the settings suit views of these shapes.
    fn check_shapes(&self, _shapes: &[Shape]) -> Result<(), Failure> {
        Ok(())
    }

    /// Whether it uses [`Task::start`].
    fn takes_start(&self) -> bool {
        true
    }

    /// Whether it handles only `none` and `ridge`.
    fn needs_ridge(&self) -> bool {
        false
    }

    /// Whether it handles neither masks nor view weights.
    fn needs_plain(&self) -> bool {
        false
    }

    /// Whether it heeds [`Problem::g_step`].
    fn takes_g_step(&self) -> bool {
        false
    }

    /// Whether it can solve a problem that is [spread](Problem::spread) over several processes.
    fn spreads(&self) -> bool {
        false
    }

    /// What a caller that fits many times may count on, to save work.
    fn habits(&self) -> Habits {
        Habits::default()
    }

    /// The solver to which it hands `problem`, if it only chooses one.
    fn delegate(&self, _problem: &Problem<'_>) -> Option<Choice> {
        None
    }

    /// An estimate of its memory beside the views. There is one regularizer, or one per view.
    fn bytes(
        &self,
        _shapes: &[Shape],
        _components: usize,
        _regularizers: &[Arc<dyn Regularizer>],
    ) -> f64 {
        0.0
    }
}

/// How a solver goes about its work. The default promises nothing, and suits any solver.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Habits {
    /// It finds a ridge's optimum from any start, in less time than a good start would take.
    pub is_exact: bool,
    /// It stops on a residual, so a looser `tolerance` gives a rougher form of the same result.
    pub stops_on_residual: bool,
    /// It stops by the paper's rule, when the cost hardly changes. That can be far from the optimum.
    pub stops_on_change: bool,
    /// It follows the views' variance, and not what they share. A ridge changes only its cost.
    pub is_pca: bool,
    /// It should always start from a rough solution, as in the paper.
    pub wants_pilot: bool,
    /// Its iterates depend on the views only through their Gram matrices.
    pub takes_compressed: bool,
    /// When it decomposes the views, which then serves for every ridge.
    pub decomposes: Decomposes,
    /// The solver that takes its place on a spread problem, under other regularizers than a ridge.
    pub stand_in: Option<Choice>,
}

/// When a solver finds a ridge's optimum by dense decompositions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Decomposes {
    /// It iterates, or approximates.
    #[default]
    Never,
    /// Where the views are small enough for that to pay.
    WhereItPays,
    /// Whatever their size.
    Always,
}
