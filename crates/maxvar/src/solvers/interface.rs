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

    /// Whether it heeds [`Problem::g_step`].
    fn takes_g_step(&self) -> bool {
        false
    }

    /// Whether it can solve a problem that is [spread](Problem::spread) over several processes.
    fn spreads(&self) -> bool {
        false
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
