//! Views cut into fitted rows and others, as experiments need them.

use std::borrow::Cow;

use maxvar::View;

use super::preparer::Preparer;
use super::recipe::Recipe;
use crate::align::sample::Sample;
use crate::error::require;
use crate::{Error, Result, Settings, Views};

impl Views {
    /// The views as the solvers take them, cut into two sets of rows. Both are scaled as the
    /// first is, and each is centred on its own mean. A set without rows has no views.
    pub fn split(&self, rows: [&[usize]; 2], center: bool, scale: bool) -> Result<[Vec<View>; 2]> {
        self.split_prepared(rows, &Settings { center, scale, ..Settings::new(1) })
    }

    /// [`Self::split`], with the preparations of `settings` too.
    #[doc(hidden)]
    pub fn split_prepared(
        &self,
        rows: [&[usize]; 2],
        settings: &Settings,
    ) -> Result<[Vec<View>; 2]> {
        let count = self.rows.len();
        require(rows.concat().iter().all(|&row| row < count), || {
            format!("there are only {count} rows")
        })?;
        require(self.covariates.is_none(), || "split the views before they get covariates".into())?;
        if rows[0].is_empty() {
            require(rows[1].is_empty(), || "the first set of rows is empty".into())?;
            return Ok([Vec::new(), Vec::new()]);
        }
        let second = |view: usize| (!rows[1].is_empty()).then(|| self.samples[view].pick(rows[1]));
        self.prepare_both(|view| Cow::Owned(self.samples[view].pick(rows[0])), second, settings)
    }

    /// These views and any `others` with the same columns, both prepared as these are.
    #[doc(hidden)]
    pub fn prepared_with(
        &self,
        others: Option<&Self>,
        settings: &Settings,
    ) -> Result<[Vec<View>; 2]> {
        require(others.is_none_or(|others| others.widths == self.widths), || {
            "the held-out rows have other columns than the fitted ones".into()
        })?;
        let second = |view: usize| others.map(|others| others.samples[view].clone());
        self.prepare_both(|view| Cow::Borrowed(&self.samples[view]), second, settings)
    }

    fn prepare_both<'a>(
        &self,
        first: impl Fn(usize) -> Cow<'a, Sample>,
        second: impl Fn(usize) -> Option<Sample>,
        settings: &Settings,
    ) -> Result<[Vec<View>; 2]> {
        let (mut firsts, mut seconds) = (Vec::new(), Vec::new());
        for (at, recipe) in Recipe::each(settings, self.samples.len())?.iter().enumerate() {
            let fail = |error| Error::view(&self.sources[at].name, error);
            let (preparer, view) =
                Preparer::learn(first(at), recipe, settings.center, None).map_err(fail)?;
            firsts.push(view);
            seconds
                .extend(second(at).map(|sample| preparer.view(sample)).transpose().map_err(fail)?);
        }
        Ok([firsts, seconds])
    }

    /// Each view's features: their names, or else their positions from 1.
    #[doc(hidden)]
    pub fn features(&self) -> Vec<&[String]> {
        self.sources.iter().map(|source| &source.features[..]).collect()
    }
}
