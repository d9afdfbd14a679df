//! Specs that leave weights to be chosen, such as `l21`, `elastic-l21` and `at-most:s=20+ridge`.

use std::sync::Arc;

use super::Spec;
use super::foreign::{Foreign, Maker};
use super::term::{Term, ordered};
use crate::Result;

/// What a term may lack.
const LACKS: [&[&str]; 4] = [&["mu"], &["beta"], &["mu", "beta"], &["s"]];

impl Spec {
    /// The spec `text`, which may lack its first term's [weight](Self::open_weight), and that of a
    /// [ridge](Self::has_open_ridge) within it. Each is 1 for now. `None` if more than that is wrong.
    pub fn open(text: &str, foreign: &[Arc<dyn Foreign>]) -> Option<Self> {
        let terms = Term::all_in(text, foreign).ok()?.into_iter().map(Term::completed);
        let spec = Self { terms: ordered(terms.collect::<Option<_>>()?).ok()? };
        // Without a ridge, `beta` is a second weight beside `mu`, and would be made up.
        let is_made_up = spec.open_weight() == Some("beta") && !spec.terms[0].is_elastic();
        let allowed = |at: usize| usize::from(at == 0 && !is_made_up);
        let is_sound = (0..spec.terms.len()).all(|at| spec.open_weights(at).count() <= allowed(at));
        is_sound.then_some(spec)
    }

    /// The spec `text`, whose first term lacks `mu`, with a `mu` of 1. `None` where `mu` is only a
    /// part of that term, as in an elastic net, and so would be made up.
    pub fn with_open_mu(text: &str) -> Option<Self> {
        Self::open(text, &[])
            .filter(|spec| spec.open_weight() == Some("mu") && !spec.has_open_ridge())
    }

    /// The key of the first term that was left open, unless that is the ridge of an elastic net.
    pub fn open_weight(&self) -> Option<&str> {
        self.open_weights(0).next()
    }

    /// Whether the ridge of an elastic net, or one that is added, was left open.
    pub fn has_open_ridge(&self) -> bool {
        (0..self.terms.len()).any(|at| self.is_open_ridge(at))
    }

    /// The same with any such ridge at this `weight`.
    pub fn with_ridge(&self, weight: f64) -> Result<Self> {
        let mut spec = self.clone();
        for at in (0..self.terms.len()).filter(|&at| self.is_open_ridge(at)) {
            spec.terms[at].close("mu", weight);
        }
        spec.build_with(&|_, number| number).map(|_| spec)
    }

    fn is_open_ridge(&self, at: usize) -> bool {
        let term = &self.terms[at];
        let is_added = || at > 0 && term.build().is_ok_and(|built| built.is_only_ridge());
        term.open.contains(&"mu") && (term.is_elastic() || is_added())
    }

    fn open_weights(&self, at: usize) -> impl Iterator<Item = &str> {
        let is_ridge = self.is_open_ridge(at);
        self.terms[at].open.iter().copied().filter(move |&key| !(is_ridge && key == "mu"))
    }
}

impl Term {
    /// With 1 for the keys that it lacks.
    fn completed(self) -> Option<Self> {
        if self.build().is_ok() {
            return Some(self);
        } else if let Maker::Foreign(_) = self.maker {
            return None;
        }
        let with = |keys: &[&'static str]| {
            let mut term = Self { open: keys.into(), ..self.clone() };
            keys.iter().for_each(|key| term.parameters.set(key, 1.0));
            let were_lacking = !keys.iter().any(|key| self.parameters.has(key));
            (were_lacking && term.build().is_ok()).then_some(term)
        };
        LACKS.into_iter().find_map(with)
    }

    /// Whether it is a ridge and more.
    fn is_elastic(&self) -> bool {
        self.build().is_ok_and(|built| built.ridge().get() > 0.0 && !built.is_only_ridge())
    }

    pub(super) fn close(&mut self, key: &str, value: f64) {
        self.parameters.set(key, value);
        self.open.retain(|&open| open != key);
    }
}
