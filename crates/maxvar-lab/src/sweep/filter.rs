//! Whether a filter names anything in the experiments of a sweep.

use maxvar::suggest;

use crate::common::filter::{Filter, same};
use crate::experiment::{Experiment, Point};

impl Filter {
    /// Passes when each value occurs in one of `experiments`; else names the nearest that does.
    pub fn check(&self, experiments: &[Experiment]) -> Result<(), String> {
        if self.dimension == "trial" {
            return Ok(());
        }
        let points = experiments.iter().flat_map(|one| &one.slots).map(|slot| &slot.point);
        let known: indexmap::IndexSet<_> =
            points.clone().filter_map(|point| point.get(&self.dimension)).collect();
        if known.is_empty() {
            let names: indexmap::IndexSet<_> = points.flat_map(Point::keys).collect();
            let names = names.into_iter().map(String::as_str).chain(["trial"]);
            return Err(suggest("axis", &self.dimension, names));
        }
        match self.values.iter().find(|wanted| !known.iter().any(|value| same(wanted, value))) {
            Some(value) => {
                Err(suggest(&self.dimension, value, known.into_iter().map(String::as_str)))
            }
            None => Ok(()),
        }
    }
}
