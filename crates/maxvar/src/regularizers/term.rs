//! The terms of a spec, and the order of their sum.

use std::fmt;
use std::sync::Arc;

use super::foreign::{Foreign, Maker};
use super::{Regularizer, registered};
use crate::parameters::{Parameter, Parameters, find, split_outside_quotes};

/// `name` or `name:key=value,key=value`.
#[derive(Debug, Clone)]
pub(super) struct Term {
    pub maker: Maker,
    pub parameters: Parameters,
    /// The keys that were [left open](super::Spec::open), and have no value of their own yet.
    pub open: Vec<&'static str>,
}

impl Term {
    /// Those of `text`, in its order. Their names are registered, or among the `foreign` ones.
    pub(super) fn all_in(text: &str, foreign: &[Arc<dyn Foreign>]) -> Result<Vec<Self>, String> {
        // A plus in a number or in a file's name is not followed by a bare name.
        let begins_term = |rest: &str| {
            let Some(rest) = rest.strip_prefix('+') else { return false };
            let name = rest.split([':', '+']).next().unwrap_or_default().trim();
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|one| one.is_alphanumeric() || "-_".contains(one))
                && name.parse::<f64>().is_err()
        };
        let own = registered().into_iter().map(Maker::Registered);
        let makers: Vec<Maker> = own.chain(foreign.iter().cloned().map(Maker::Foreign)).collect();
        let named: Vec<(&str, &Maker)> = makers.iter().map(|maker| (maker.name(), maker)).collect();
        let parse = |text: &str| {
            let (name, list) = text.split_once(':').unwrap_or((text, ""));
            let maker = find(name.trim(), &named, "regularizers")?.clone();
            let parameters = Parameters::parse(list)
                .map_err(|pair| maker.advise(&format!("`{pair}` is not key=number")))?;
            Ok(Self { maker, parameters, open: Vec::new() })
        };
        split_outside_quotes(text, begins_term).into_iter().map(parse).collect()
    }

    /// With its numbers as they are written.
    pub(super) fn build(&self) -> Result<Arc<dyn Regularizer>, String> {
        self.build_with(&|_, number| number)
    }

    /// With `value(parameter, its number)` for each.
    pub(super) fn build_with(
        &self,
        value: &dyn Fn(&Parameter, f64) -> f64,
    ) -> Result<Arc<dyn Regularizer>, String> {
        self.maker.build(self.parameters.fields(value))
    }
}

/// `terms` with the one that has a prox first, if their sum can be solved for.
pub(super) fn ordered(terms: Vec<Term>) -> Result<Vec<Term>, String> {
    let (mut with_prox, mut smooth) = (Vec::new(), Vec::new());
    for term in terms {
        if term.build()?.is_only_smooth() { smooth.push(term) } else { with_prox.push(term) }
    }
    if let [one, other, ..] = &with_prox[..] {
        return Err(format!(
            "`{}` and `{}` each need a prox, and that of their sum is not known; add only smooth \
             terms, such as `ridge` and `laplacian`",
            one.maker.name(),
            other.maker.name()
        ));
    }
    let terms = [with_prox, smooth].concat();
    if terms[1..].iter().flat_map(|term| &term.parameters.0).any(|one| one.is_percent) {
        return Err(
            "a smooth term drops no feature, so its weight cannot be in %; give a plain number"
                .into(),
        );
    }
    Ok(terms)
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.maker.name(), self.parameters)
    }
}
