//! The solver of a fit, from [`maxvar`]'s registry.

use maxvar::solvers::{self, Failure};

use crate::{Error, Result, Settings};

/// The usual solvers. [`Settings::solver_spec`] can name any other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// [`maxvar::Auto`].
    Auto,
    /// [`maxvar::AltMaxVar`], started from MVLSA as in the paper.
    AltMaxVar,
    /// [`maxvar::Eigen`].
    Eigen,
    /// [`maxvar::Mvlsa`].
    Mvlsa,
    /// [`maxvar::Lobpcg`].
    Lobpcg,
    /// [`maxvar::Accelerated`].
    Accelerated,
}

impl Solver {
    /// Every solver.
    pub const ALL: [Self; 6] =
        [Self::Auto, Self::AltMaxVar, Self::Eigen, Self::Mvlsa, Self::Lobpcg, Self::Accelerated];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::AltMaxVar => "altmaxvar",
            Self::Eigen => "eigen",
            Self::Mvlsa => "mvlsa",
            Self::Lobpcg => "lobpcg",
            Self::Accelerated => "accelerated",
        }
    }
}

/// A registered solver with its settings.
pub(crate) struct Chosen {
    pub name: &'static str,
    /// Why it stands in for the one that was asked for, if it does.
    pub reason: Option<&'static str>,
    pub solver: Box<dyn solvers::Solver>,
}

impl Chosen {
    /// The solver of `spec`, with those of the limits in `settings` that it has keys for.
    pub(crate) fn new(spec: &str, settings: &Settings) -> Result<Self> {
        let mut offered = Vec::new();
        offered.extend(settings.tolerance.map(|tolerance| ("tolerance", format!("{tolerance:?}"))));
        offered.extend(settings.max_iterations.map(|limit| ("max_iterations", limit.to_string())));
        if spec == Solver::Mvlsa.name() {
            offered.push(("rank", settings.rank.to_string()));
        }
        let (name, solver) = solvers::parse_with(spec, &offered)?;
        Ok(Self { name, reason: None, solver })
    }

    /// The solver of `settings` at this `tolerance`, unless they give one of their own.
    pub(crate) fn looser(settings: &Settings, tolerance: f64) -> Option<Self> {
        if settings.tolerance.is_some() {
            return None;
        }
        let settings = Settings { tolerance: Some(tolerance), ..settings.clone() };
        // A spec that has the key too is refused.
        Self::new(settings.solver_text(), &settings).ok()
    }

    pub(crate) fn is_among(&self, solvers: &[Solver]) -> bool {
        solvers.iter().any(|solver| solver.name() == self.name)
    }

    pub(crate) fn error(&self, failure: Failure) -> Error {
        match failure.downcast::<maxvar::Error>() {
            Ok(error) => Error::Solver(*error),
            Err(other) => Error::Failed { solver: self.name, reason: other.to_string() },
        }
    }
}
