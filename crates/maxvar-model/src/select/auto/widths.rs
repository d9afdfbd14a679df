//! One multiple of the default width is chosen for all kernels, after the preparations. It is
//! halved down to 1/8, or else doubled up to 4, while the agreement clearly rises.

use super::{STEPS, Search, Tried, is_clearly_better};
use crate::common::Result;
use crate::measure::statistics::mean_and_error;
use crate::prepare::kernels::Width;
use crate::prepare::recipe::Recipe;

/// The multiples of the median distance that are tried as a kernel's width, after 1. Each list is
/// followed for as long as the agreement clearly rises.
const SCALES: [&[f64]; 2] = [&[0.5, 0.25, 0.125], &[2.0, 4.0]];

impl Search<'_, '_> {
    /// Takes the kernels of the `asked` recipes, with this `width` for those that have none.
    fn set_kernels(&mut self, asked: &[Recipe], width: Width) {
        for (recipe, asked) in self.plan.recipes.iter_mut().zip(asked) {
            recipe.kernel = asked.kernel;
            if let Some(kernel) = recipe.kernel.as_mut().filter(|kernel| kernel.is_open()) {
                kernel.width = width;
            }
        }
    }

    /// Chooses one multiple of the median distance for all the `asked` kernels that have no width.
    pub(super) fn widths(&mut self, asked: &[Recipe]) -> Result<Option<Tried>> {
        self.set_kernels(asked, Width::Open);
        if !asked.iter().any(|recipe| recipe.kernel.is_some_and(|kernel| kernel.is_open())) {
            return Ok(None);
        }
        let (mut winner, mut leader) = (1.0, self.run(&STEPS)?);
        let mut found = vec![format!("{:.3} at 1", mean_and_error(&leader.agreements).0)];
        for scales in SCALES {
            for &scale in scales {
                self.set_kernels(asked, Width::Scaled(scale));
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
        self.set_kernels(asked, Width::Scaled(winner));
        self.reasons.push(format!(
            "A kernel's width is {winner} times the median distance between its view's rows. The {} is {}.",
            self.measure(),
            found.join("; ")
        ));
        Ok(Some(leader))
    }
}
