//! Regularizers written as text: `name`, `name:key=value,key=value`, or a sum of those.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::Regularizer;
use super::any_size::AnySize;
use super::foreign::{Foreign, Maker};
use super::sum::Sum;
use super::term::{Term, ordered};
use super::threshold::FirstStep;
use crate::parameters::Parameter;
use crate::side::{EXAMPLE, Kind, Side};
use crate::{Block, Error, Result, View};

/// The regularizer that `spec` describes, such as `l21:mu=0.5`.
pub fn parse(spec: &str) -> Result<Arc<dyn Regularizer>> {
    spec.parse::<Spec>()?.build()
}

/// A checked description of a regularizer. It displays in one canonical form.
///
/// A weight may be relative, as in `l21:mu=30%`: a percentage of its [`Self::mu_max`]. Smooth terms
/// may be added to one that has a prox, as in `l21:mu=30%+ridge:mu=1`. That one comes first.
#[derive(Debug, Clone)]
pub struct Spec {
    /// Only the first may have a prox, or a relative weight.
    pub(super) terms: Vec<Term>,
}

impl Spec {
    /// The regularizer. A spec with relative weights must first be [resolved](Self::resolve), and
    /// one that names files [bound](Self::bind).
    pub fn build(&self) -> Result<Arc<dyn Regularizer>> {
        if self.is_relative() {
            return Err(
                self.fail("a weight in % needs data to refer to; give a plain number".into())
            );
        }
        self.require_bound()?;
        if self.sources().is_empty() {
            self.build_with(&|_, number| number)
        } else {
            AnySize::build(self)
        }
    }

    /// Whether a weight is given as a percentage.
    pub fn is_relative(&self) -> bool {
        self.numbers().any(|parameter| parameter.is_percent)
    }

    /// The sources of [side information](crate::side) that are not bound yet, such as files.
    pub fn sources(&self) -> Vec<&str> {
        self.terms.iter().flat_map(|term| term.parameters.unbound()).collect()
    }

    /// The same regularizer, with `read(source, kind)` as the information about one view's features.
    ///
    /// ```
    /// use maxvar::regularizers::Spec;
    /// use maxvar::side::{Groups, Side};
    ///
    /// let spec: Spec = "group:mu=1,groups=pathways".parse()?;
    /// let groups = Side::Groups(Groups::new(["a", "b", "a"]));
    /// let regularizer = spec.bind(|_, _| Ok::<_, maxvar::Error>(groups.clone()))?.build()?;
    /// assert_eq!(regularizer.value(&maxvar::Block::from_slice(3, 1, &[0.0, 2.0, 0.0])?), 2.0);
    /// # Ok::<(), maxvar::Error>(())
    /// ```
    pub fn bind<E>(&self, mut read: impl FnMut(&str, Kind) -> Result<Side, E>) -> Result<Self, E> {
        let mut bound = self.clone();
        for term in &mut bound.terms {
            term.parameters
                .bind(|source, kind| (source != EXAMPLE).then(|| read(source, kind)).transpose())?;
        }
        Ok(bound)
    }

    /// The same with made-up side information, so that it can be built without files.
    #[must_use]
    pub fn on_examples(&self) -> Self {
        let mut spec = self.clone();
        spec.terms.iter_mut().for_each(|term| term.parameters.make_examples(|_| false));
        spec
    }

    /// The regularizer without any data: on [made-up side information](Self::on_examples), and with
    /// relative weights resolved on a tiny fixed view.
    pub fn sample(&self) -> Result<Arc<dyn Regularizer>> {
        let size = |row: usize| 2.5_f64.powi(row as i32 - 7);
        let view = Block::from_fn(8, 3, |row, at| ((3 * row + at + 1) as f64).sin() * size(row));
        let shared = Block::from_fn(8, 1, |row, _| (row as f64).cos());
        self.on_examples().resolve(&View::dense(view)?, &shared)?.on_examples().build()
    }

    /// The same regularizer, with relative weights made absolute for `view` and a start `shared`.
    pub fn resolve(&self, view: &View, shared: &Block) -> Result<Self> {
        let mut resolved = self.sized(view.columns());
        if self.is_relative() {
            let limits = self.mu_max(view, shared)?;
            for Parameter { key, number, .. } in self.numbers().filter(|one| one.is_percent) {
                let Some((_, limit)) = limits.iter().find(|(known, _)| known == key) else {
                    return Err(self.fail(format!(
                        "no value of `{key}` drops every feature, so it cannot be in %; give a plain number"
                    )));
                };
                resolved.terms[0].parameters.set(key, limit * number.unwrap_or(0.0) / 100.0);
            }
        }
        Ok(resolved)
    }

    /// `μ_max` for each parameter that has one: the least value at which the first step from
    /// `Q = 0` and `G = shared` keeps no feature, but for those that are not penalized. Other
    /// relative weights count as 0. It is 0 where the other parameters drop every feature by
    /// themselves. Of a sum, only the first term's parameters count.
    pub fn mu_max(&self, view: &View, shared: &Block) -> Result<Vec<(String, f64)>> {
        self.require_bound()?;
        let spec = self.sized(view.columns());
        super::require_features(spec.build_with(&|_, number| number)?.as_ref(), view)?;
        let first_step = FirstStep::new(view, shared)?;
        let limit = |varied: &Parameter| {
            first_step.threshold(|value| {
                let of = |parameter: &Parameter, number| match parameter {
                    _ if parameter.key == varied.key => value,
                    Parameter { is_percent: true, .. } => 0.0,
                    _ => number,
                };
                spec.build_with(&of).ok()
            })
        };
        // Foreign code may fail on values that were never meant for a parameter.
        let is_weight =
            |one: &&Parameter| self.foreign().is_none() || one.is_percent || one.key == "mu";
        Ok(self
            .numbers()
            .filter(is_weight)
            .filter_map(|varied| Some((varied.key.clone(), limit(varied)?)))
            .collect())
    }

    /// The first term's number of this `key`.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.numbers().find(|one| one.key == key)?.number
    }

    /// The keys of the first term's numbers that are percentages.
    pub fn relative_keys(&self) -> impl Iterator<Item = &str> {
        self.numbers().filter(|one| one.is_percent).map(|one| one.key.as_str())
    }

    /// The same with the first term's `key` at `value`.
    pub fn with(&self, key: &str, value: f64) -> Result<Self> {
        let mut spec = self.clone();
        spec.terms[0].close(key, value);
        spec.build_with(&|_, number| number).map(|_| spec)
    }

    /// The spec `text`, which may name these `foreign` regularizers too.
    pub fn among(text: &str, foreign: &[Arc<dyn Foreign>]) -> Result<Self> {
        match Term::all_in(text, foreign).and_then(ordered) {
            Ok(terms) => Ok(Self { terms }),
            Err(reason) => Err(Error::Spec { spec: text.to_owned(), reason }),
        }
    }

    /// The foreign regularizer that it names, if any. That has a prox, and so comes first.
    pub fn foreign(&self) -> Option<&dyn Foreign> {
        match &self.terms[0].maker {
            Maker::Foreign(family) => Some(family.as_ref()),
            Maker::Registered(_) => None,
        }
    }

    /// With its examples at the size of this many features.
    pub(super) fn sized(&self, features: usize) -> Self {
        let mut spec = self.clone();
        spec.terms.iter_mut().for_each(|term| term.parameters.bind_examples(features));
        spec
    }

    /// With `value(parameter, its number)` for each number of the first term.
    pub(super) fn build_with(
        &self,
        value: &dyn Fn(&Parameter, f64) -> f64,
    ) -> Result<Arc<dyn Regularizer>> {
        let mut terms = vec![self.terms[0].build_with(value).map_err(|reason| self.fail(reason))?];
        for term in &self.terms[1..] {
            terms.push(term.build().map_err(|reason| self.fail(reason))?);
        }
        let mut sizes = self.terms.iter().flat_map(|term| term.parameters.sizes());
        let features = sizes.next();
        if sizes.any(|size| Some(size) != features) {
            return Err(self.fail("its sources describe different numbers of features".into()));
        }
        if terms.len() == 1 && features.is_none() {
            return Ok(terms.remove(0));
        }
        Ok(Arc::new(Sum::new(terms, features)?))
    }

    fn numbers(&self) -> impl Iterator<Item = &Parameter> {
        self.terms[0].parameters.0.iter().filter(|parameter| !parameter.is_source())
    }

    fn require_bound(&self) -> Result<()> {
        match self.sources().into_iter().find(|source| *source != EXAMPLE) {
            Some(source) => {
                Err(self.fail(format!("`{source}` has not been read; use `Spec::bind`")))
            }
            None => Ok(()),
        }
    }

    fn fail(&self, reason: String) -> Error {
        Error::Spec { spec: self.to_string(), reason }
    }
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::among(text, &[])
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms: Vec<String> = self.terms.iter().map(Term::to_string).collect();
        out.write_str(&terms.join("+"))
    }
}
