//! The solver of a fit, from [`maxvar`]'s registry.

use std::sync::Arc;

use maxvar::solvers::{self, Entry, Failure, Habits, Solver};

use super::Method;
use crate::common::{Error, Message, Result, message};

/// The rank of a solver that must have one, unless another is given.
pub(crate) const RANK: usize = 100;

/// A registered solver with its settings.
#[derive(Debug, Clone)]
pub(crate) struct Chosen {
    pub entry: &'static Entry,
    /// Why it stands in for the one that was asked for, if it does.
    pub reason: Option<&'static str>,
    pub built: Arc<dyn Solver>,
    pub habits: Habits,
    spec: String,
    /// The keys that it has besides those of its spec.
    options: Vec<(&'static str, String)>,
}

impl Chosen {
    /// That of `method`, or if it `needs_stand_in` any that it names. Each option that it has no key
    /// for adds to `warnings`.
    pub(super) fn new(
        method: &Method,
        needs_stand_in: bool,
        warnings: &mut Vec<Message>,
    ) -> Result<Self> {
        let spec = method.solver.as_deref().unwrap_or("auto");
        let (entry, keys) = solvers::read(spec)?;
        let mut rank = method.rank;
        if keys.contains_key("rank") && rank.take().is_some() {
            warnings
                .push(message!("<rank> has no effect, since <solver> has its own; leave it out"));
        }
        let mut options = Vec::new();
        for (key, value, option) in [
            ("tolerance", method.tol.map(|tolerance| format!("{tolerance:?}")), "<tol>"),
            ("max_iterations", method.max_iter.map(|limit| limit.to_string()), "<max_iter>"),
            ("rank", rank.map(|rank| rank.to_string()), "<rank>"),
        ] {
            match value {
                Some(value) if entry.has_key(key) => options.push((key, value)),
                Some(_) => warnings.push(message!(option).then(message!(
                    " has no effect under the solver {}; leave it out",
                    entry.name
                ))),
                None => {}
            }
        }
        if rank.is_none()
            && entry.make(keys).is_err_and(|error| error.message() == "missing field `rank`")
        {
            options.push(("rank", RANK.to_string()));
        }
        let asked = Self::build(spec, options)?;
        let Some(other) = asked.habits.stand_in.filter(|_| needs_stand_in) else {
            return Ok(asked);
        };
        let stand_in = Self::build(&spec.replacen(entry.name, other.name, 1), asked.options)?;
        Ok(Self { reason: Some(other.reason), ..stand_in })
    }

    fn build(spec: &str, options: Vec<(&'static str, String)>) -> Result<Self> {
        let (entry, _) = solvers::read(spec)?;
        let built: Arc<dyn Solver> = solvers::parse_with(spec, &options)?.into();
        Ok(Self { entry, reason: None, habits: built.habits(), built, spec: spec.into(), options })
    }

    /// The same with this `key`, if it has such a key and nobody gave it a value.
    pub(crate) fn with(&self, key: &'static str, value: String) -> Option<Self> {
        Self::build(&self.spec, [&self.options[..], &[(key, value)]].concat()).ok()
    }

    pub(crate) fn error(&self, failure: Failure) -> Error {
        match failure.downcast::<maxvar::Error>() {
            Ok(error) => Error::Solver(*error),
            Err(other) => Error::Failed { solver: self.entry.name, reason: other.to_string() },
        }
    }
}
