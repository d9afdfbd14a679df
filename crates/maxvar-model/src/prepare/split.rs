//! Views cut into fitted rows and others.

use std::borrow::Cow;

use maxvar::View;

use super::preparer::Preparer;
use super::recipe::Recipe;
use crate::align::Views;
use crate::common::{Error, Result};

impl Views {
    /// The views as the solvers take them, cut into two sets of rows. Both are scaled as the
    /// first is, and each is centred on its own mean. A set without rows has no views.
    pub fn split(&self, rows: [&[usize]; 2], center: bool, scale: bool) -> Result<[Vec<View>; 2]> {
        let ([first, second], count) = (rows, self.rows.len());
        if rows.concat().iter().any(|&row| row >= count) {
            return Err(Error::Invalid(format!("there are only {count} rows")));
        } else if self.covariates.is_some() {
            return Err(Error::Invalid("split the views before they get covariates".into()));
        } else if first.is_empty() && !second.is_empty() {
            return Err(Error::Invalid("the first set of rows is empty".into()));
        }
        let recipe = Recipe { scales: scale, ..Recipe::default() };
        let (mut firsts, mut seconds) = (Vec::new(), Vec::new());
        for (sample, source) in self.samples.iter().zip(&self.sources).filter(|_| !first.is_empty())
        {
            let fail = |error: Error| error.of(&source.name);
            let fitted = Cow::Owned(sample.pick(first));
            let (preparer, view) = Preparer::learn(fitted, &recipe, center, None).map_err(fail)?;
            firsts.push(view);
            if !second.is_empty() {
                seconds.push(preparer.view(sample.pick(second), None).map_err(fail)?);
            }
        }
        Ok([firsts, seconds])
    }
}
