//! Steps on `G` written as text: `name` or `name:key=value,key=value`.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::interface::Informed;
use super::{Entry, GStep, registered};
use crate::parameters::{Parameters, find};
use crate::side::{EXAMPLE, Graph, Kind, Side, nearest};
use crate::solvers::Solver;
use crate::{Error, Result, View};

/// A checked description of a step. It displays in one canonical form.
///
/// Its [side information](crate::side) is about the entities. A graph's source may be `@nearest-10`,
/// which links each entity to that many nearest neighbours in the views.
#[derive(Debug, Clone)]
pub struct Spec {
    entry: &'static Entry,
    parameters: Parameters,
}

impl Spec {
    /// The step for these `views`. A spec that names files must first be [bound](Self::bind).
    pub fn build(&self, views: &[View]) -> Result<Arc<dyn GStep>> {
        let rows = views.first().ok_or(Error::NoViews)?.rows();
        if let Some(at) = views.iter().position(|view| view.rows() != rows) {
            return Err(Error::MismatchedRows {
                view: at + 1,
                rows: views[at].rows(),
                expected: rows,
            });
        }
        let mut parameters = self.parameters.clone();
        parameters.bind_examples(rows);
        parameters.bind(|source, kind| match nearest::count_in(source) {
            Some(count) if kind == Kind::Graph => {
                Ok(Some(Side::Graph(Graph::nearest(views, count))))
            }
            _ => Err(self.fail(format!("`{source}` has not been read; use `Spec::bind`"))),
        })?;
        if let Some(size) = parameters.sizes().find(|&size| size != rows) {
            return Err(self
                .fail(format!("its source describes {size} entities, and the views have {rows}")));
        }
        let step = self.make(&parameters)?;
        if parameters.sizes().next().is_none() {
            return Ok(step);
        }
        Ok(Arc::new(Informed { step, entities: rows }))
    }

    /// The sources that must be [bound](Self::bind), such as files.
    pub fn sources(&self) -> Vec<&str> {
        self.parameters.unbound().filter(|source| !is_own(source)).collect()
    }

    /// The same step, with `read(source, kind)` as the information about the entities.
    pub fn bind<E>(&self, mut read: impl FnMut(&str, Kind) -> Result<Side, E>) -> Result<Self, E> {
        let mut bound = self.clone();
        bound
            .parameters
            .bind(|source, kind| (!is_own(source)).then(|| read(source, kind)).transpose())?;
        Ok(bound)
    }

    /// The same step for these entities alone, which may repeat.
    #[must_use]
    pub fn pick(&self, rows: &[usize]) -> Self {
        let mut picked = self.clone();
        picked.parameters.pick(rows);
        picked
    }

    /// The same with made-up side information, so that it can be built without files.
    #[must_use]
    pub fn on_examples(&self) -> Self {
        let mut spec = self.clone();
        spec.parameters.make_examples(is_own);
        spec
    }

    /// Whether `solver` can take it. One that needs a ridge takes only a [quadratic](GStep::quadratic) term.
    pub fn suits(&self, solver: &dyn Solver) -> bool {
        let step = self.make(&self.on_examples().parameters);
        let is_quadratic = step.is_ok_and(|step| step.quadratic().is_some());
        solver.takes_g_step() && (is_quadratic || !solver.needs_ridge())
    }

    fn make(&self, parameters: &Parameters) -> Result<Arc<dyn GStep>> {
        (self.entry.build)(parameters.fields(&|_, number| number))
            .map_err(|cause| self.fail(format!("{cause}; write it like `{}`", self.entry.example)))
    }

    fn fail(&self, reason: String) -> Error {
        Error::GStep { spec: self.to_string(), reason }
    }
}

/// Whether [`Spec::build`] makes this source by itself.
fn is_own(source: &str) -> bool {
    source == EXAMPLE || nearest::count_in(source).is_some()
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let fail = |reason| Error::GStep { spec: text.to_owned(), reason };
        let (name, list) = text.split_once(':').unwrap_or((text, ""));
        let entries: Vec<_> = registered().into_iter().map(|entry| (entry.name(), entry)).collect();
        let entry = find(name.trim(), &entries, "steps").map_err(fail)?;
        let parameters = Parameters::parse(list).map_err(|pair| {
            fail(format!("`{pair}` is not key=value; write it like `{}`", entry.example))
        })?;
        if parameters.0.iter().any(|parameter| parameter.is_percent) {
            return Err(fail(
                "only a regularizer's weight can be in %; give a plain number".into(),
            ));
        }
        let spec = Self { entry, parameters };
        spec.make(&spec.parameters)?;
        if spec.sources().iter().any(|source| source.starts_with("@near")) {
            return Err(fail("write the number of neighbours as in `@nearest-10`".into()));
        }
        Ok(spec)
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.entry.name(), self.parameters)
    }
}
