//! Choosing the width of the kernels.

use super::{STEPS, Search, Tried, is_clearly_better};
use crate::Result;
use crate::describe::statistics::mean_and_error;
use crate::prepare::kernels::KernelSpec;

/// The multiples of the median distance that are tried as a kernel's width, after 1. Each list is
/// followed for as long as the agreement clearly rises.
const SCALES: [&[f64]; 2] = [&[0.5, 0.25, 0.125], &[2.0, 4.0]];

impl Search<'_, '_> {
    /// Chooses one multiple of the median distance for all `kernels` that have no width.
    pub(super) fn widths(&mut self, kernels: &[String]) -> Result<Option<Tried>> {
        self.settings.kernels = kernels.into();
        let given = KernelSpec::each(&self.settings, kernels.len())?;
        if !given.iter().flatten().any(KernelSpec::is_open) {
            return Ok(None);
        }
        let scaled = |scale: f64| {
            let text = |(text, spec): (&String, &Option<KernelSpec>)| match spec {
                Some(spec) if spec.is_open() => format!("{}:scale={scale}", spec.kernel.name),
                _ => text.clone(),
            };
            kernels.iter().zip(&given).map(text).collect()
        };
        let (mut winner, mut leader) = (1.0, self.run(&STEPS)?);
        let mut found = vec![format!("{:.3} at 1", mean_and_error(&leader.agreements).0)];
        for scales in SCALES {
            for &scale in scales {
                self.settings.kernels = scaled(scale);
                let tried = self.run(&STEPS)?;
                found.push(format!("{:.3} at {scale}", mean_and_error(&tried.agreements).0));
                if !is_clearly_better(&tried, &leader) {
                    break;
                }
                (winner, leader) = (scale, tried);
            }
            if winner != 1.0 {
                break;
            }
        }
        self.settings.kernels = scaled(winner);
        self.reasons.push(format!(
            "A kernel's width is {winner} times the median distance between its view's rows. The held-out correlation, as a mean over {} components, is {}.",
            self.settings.components,
            found.join("; ")
        ));
        Ok(Some(leader))
    }
}
