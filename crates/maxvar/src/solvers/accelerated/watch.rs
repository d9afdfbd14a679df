//! What an observer sees of the runs.

use crate::small_side::Compressed;
use crate::{Iterate, Observer, Problem, Progress, Result};

/// The observer, if there is one, and the iterations of the runs that have ended.
pub(super) struct Watch<'a, 'b> {
    observer: Option<&'a mut dyn Observer>,
    pub earlier: usize,
    /// The caller's problem, while the runs are on its compressed views.
    pub original: Option<&'b Problem<'b>>,
}

impl<'a> Watch<'a, '_> {
    pub(super) fn new(observer: Option<&'a mut dyn Observer>) -> Self {
        Self { observer, earlier: 0, original: None }
    }

    /// Whether the point is worth forming. If so, the observer's clock stops.
    pub(super) fn awaits_point(&mut self) -> bool {
        let observer = self.observer.as_mut().filter(|observer| observer.needs_points());
        observer.map(|observer| observer.pause()).is_some()
    }

    pub(super) fn interrupts(
        &mut self,
        iteration: usize,
        cost: f64,
        point: &Iterate,
    ) -> Result<bool> {
        let original = self.original;
        let expanded = match original {
            Some(problem) if self.awaits_point() => {
                Some(Compressed::point(problem, point.weights.clone())?)
            }
            _ => None,
        };
        let progress =
            Progress::new(self.earlier + iteration, cost, expanded.as_ref().unwrap_or(point));
        Ok(self.observer.as_mut().is_some_and(|observer| observer.observe(progress).is_break()))
    }
}
