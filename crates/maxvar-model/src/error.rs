//! What can go wrong, each with its fix.

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a model could not be fitted, stored, loaded or applied.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    /// A setting or the views as a whole. The message has the cause and the fix.
    #[error("{0}")]
    Invalid(String),
    #[error("{name}: {problem}")]
    View { name: String, problem: String },
    #[error(
        "this fit needs about {:.2} GB, and {:.2} GB may be used; {fix}, or raise --memory-gb",
        needed / 1e9,
        budget / 1e9
    )]
    Memory { needed: f64, budget: f64, fix: &'static str },
    #[error("interrupted during cross-validation, before there was a fit to write")]
    Interrupted,
    #[error(transparent)]
    File(#[from] maxvar_io::Error),
    #[error(transparent)]
    Solver(#[from] maxvar::Error),
    /// A registered solver gave up, for a reason of its own.
    #[error("the solver {solver} failed: {reason}")]
    Failed { solver: &'static str, reason: String },
}

impl Error {
    /// Whether the files or settings are at fault, and not something met while running.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            Self::Interrupted
                | Self::Failed { .. }
                | Self::File(maxvar_io::Error::Write { .. })
                | Self::Solver(maxvar::Error::NoConvergence(_) | maxvar::Error::Diverged { .. })
        )
    }

    pub(crate) fn view(name: &str, problem: impl ToString) -> Self {
        Self::View { name: name.into(), problem: problem.to_string() }
    }
}

/// Passes when `valid`, and otherwise gives `message`.
pub(crate) fn require(valid: bool, message: impl FnOnce() -> String) -> Result<()> {
    if valid { Ok(()) } else { Err(Error::Invalid(message())) }
}
