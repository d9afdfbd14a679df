//! Regularizers that are not compiled in, such as the Python package's.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::{Entry, Regularizer};
use crate::parameters::Fields;

/// A family of regularizers with numbers as its parameters. If their code fails, they unwind with a
/// [`crate::solvers::Failure`] as the payload, since solvers expect no error from a prox.
pub trait Foreign: Debug + Send + Sync + RefUnwindSafe {
    /// The name that specs use.
    fn name(&self) -> &str;

    /// Stands for its code.
    fn fingerprint(&self) -> &str;

    /// The member with these `parameters`.
    fn build(&self, parameters: &BTreeMap<String, f64>) -> Result<Arc<dyn Regularizer>, String>;
}

/// What a name in a spec stands for.
#[derive(Debug, Clone)]
pub(super) enum Maker {
    Registered(&'static Entry),
    Foreign(Arc<dyn Foreign>),
}

impl Maker {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Registered(entry) => entry.name(),
            Self::Foreign(family) => family.name(),
        }
    }

    pub(super) fn build(&self, fields: Fields<'_>) -> Result<Arc<dyn Regularizer>, String> {
        match self {
            Self::Registered(entry) => (entry.build)(fields).map_err(|cause| self.advise(&cause)),
            Self::Foreign(family) => family.build(&fields.read()?),
        }
    }

    /// `cause`, and how to write the spec.
    pub(super) fn advise(&self, cause: &str) -> String {
        match self {
            Self::Registered(entry) => format!("{cause}; write it like `{}`", entry.usage()),
            Self::Foreign(family) => format!("{cause}; write it like `{}:mu=0.5`", family.name()),
        }
    }
}
