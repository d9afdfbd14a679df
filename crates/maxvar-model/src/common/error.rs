//! What can go wrong, each with its fix.

use super::{Message, Spelling, message};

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
    #[error("{}", self.words(Spelling::FLAGS))]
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
    /// As [`Self::Invalid`] or [`Self::View`], where the fix names options. [`Self::words`] spells those. Only a
    /// [`crate::Method`] and its [`crate::Plan`] give it.
    #[error("{}", self.words(Spelling::FLAGS))]
    Refused { view: Option<String>, message: Message },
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

    /// The message, with any options in this `spelling`.
    pub fn words(&self, spelling: Spelling) -> String {
        let message = match self {
            Self::Refused { view: None, message } => message.clone(),
            Self::Refused { view: Some(name), message } => {
                message!("{}: ", name).then(message.clone())
            }
            Self::Memory { needed, budget, fix } => {
                let [needed, budget] = [needed, budget].map(|bytes| format!("{:.2}", bytes / 1e9));
                let cause =
                    message!("this fit needs about {} GB, and {} GB may be used; ", needed, budget);
                cause.then(message!(fix)).then(message!(", or raise <memory_gb>"))
            }
            Self::File(maxvar_io::Error::Exists { path, .. }) => message!(
                "{} exists; choose another <out>, or pass <force=true> to replace it",
                path.display()
            ),
            other => return other.to_string(),
        };
        message.words(spelling)
    }

    /// The key of the option that is at fault, if one is.
    pub fn key(&self) -> Option<&'static str> {
        use maxvar::Error::{GStep, NeedsFreeG, NeedsRidge, Solver, Spec};
        match self {
            Self::Refused { message, .. } => message.key(),
            Self::Solver(Spec { .. } | NeedsRidge { .. }) => Some("reg"),
            Self::Solver(GStep { .. } | NeedsFreeG { .. }) => Some("g_step"),
            Self::Solver(Solver { .. }) => Some("solver"),
            _ => None,
        }
    }

    /// Without [`Self::Refused`], for the functions whose callers match on the older variants.
    pub(crate) fn worded(self, spelling: Spelling) -> Self {
        match self {
            Self::Refused { view: None, message } => Self::Invalid(message.words(spelling)),
            Self::Refused { view: Some(name), message } => {
                Self::view(&name, message.words(spelling))
            }
            other => other,
        }
    }

    pub(crate) fn in_flags(self) -> Self {
        self.worded(Spelling::FLAGS)
    }

    pub(crate) fn view(name: &str, problem: impl ToString) -> Self {
        Self::View { name: name.into(), problem: problem.to_string() }
    }

    /// This error, as one of the view or the sheet `name`.
    pub(crate) fn of(self, name: &str) -> Self {
        match self {
            Self::Refused { message, .. } => Self::Refused { view: Some(name.into()), message },
            other => Self::view(name, other),
        }
    }
}

impl From<Message> for Error {
    fn from(message: Message) -> Self {
        Self::Refused { view: None, message }
    }
}

/// Passes when `valid`, and otherwise gives the `message!` of a template and its values.
macro_rules! require {
    ($valid:expr, $($message:tt)+) => {
        if $valid { Ok(()) } else { Err($crate::common::Error::from($crate::common::message!($($message)+))) }
    };
}
pub(crate) use require;
