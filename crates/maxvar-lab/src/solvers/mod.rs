//! What `solver` names in a method of an experiment file.

// One line registers a solver.
mod accelerated;
mod altmaxvar;
mod auto;
mod conjugate_qr;
mod eigen;
mod lobpcg;
mod mvlsa;
mod svd;

mod task;

use std::fmt::Debug;
use std::sync::Arc;

use maxvar::{Fit, Regularizer, Shape};
pub(crate) use task::Stopwatch;
pub use task::Task;
use toml::de::{Error, ValueDeserializer};

use crate::Failure;
use crate::registry::Entry;

/// Fits a problem. Its fields are the method's keys, other than those that all methods have.
pub trait Solver: Debug + Send + Sync {
    /// The timed call.
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure>;

    /// Passes when the settings are in range. It runs as the file is read.
    fn check(&self) -> Result<(), Failure> {
        Ok(())
    }

    /// Passes when the settings suit views of these shapes.
    fn check_shapes(&self, _shapes: &[Shape]) -> Result<(), Failure> {
        Ok(())
    }

    /// Whether it uses a method's `start`.
    fn takes_start(&self) -> bool {
        true
    }

    /// Whether it handles only `none` and `ridge`.
    fn needs_ridge(&self) -> bool {
        false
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

/// `solver` with a setting, if the file gives it.
fn with<S, T>(solver: S, setting: Option<T>, set: fn(S, T) -> S) -> S {
    setting.into_iter().fold(solver, set)
}

/// Runs a solver that has a seed and a start of its own, and shows its iterates only if a metric
/// looks at them. Such solvers have the same methods, and no trait in common.
macro_rules! solve_seeded {
    ($solver:expr, $task:ident) => {{
        let (solver, start) = ($solver.seed($task.seed), $task.start.take());
        Ok(if $task.is_watched() {
            solver.solve_observed($task.problem, start, $task.observer())?
        } else {
            solver.solve($task.problem, start)?
        })
    }};
}
use solve_seeded;

#[doc(hidden)]
pub struct MakeSolver(pub fn(ValueDeserializer<'_>) -> Result<Box<dyn Solver>, Error>);

inventory::collect!(Entry<MakeSolver>);

/// Makes a [`Solver`] available to experiment files: its type, which derives `Deserialize`, its
/// name and a line for `maxvar list`.
#[macro_export]
macro_rules! register_solver {
    ($type:ty, $name:expr, $about:expr $(,)?) => {
        $crate::maxvar::inventory::submit! {
            $crate::internal::Entry {
                name: $name,
                about: $about,
                make: $crate::solvers::MakeSolver(|keys| Ok(Box::new($crate::internal::settings::<$type>(keys)?))),
            }
        }
    };
}
