//! What can go wrong, each with its fix.

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a problem was refused or a solver gave up. Views, rows and columns count from 1.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("there are no views; give at least one")]
    NoViews,
    #[error("a view is {rows} × {columns}; it needs 1 to 4,294,967,295 of both rows and columns")]
    ViewSize { rows: usize, columns: usize },
    #[error(
        "view {view} has {rows} rows and view 1 has {expected}; give every view one row per entity"
    )]
    MismatchedRows { view: usize, rows: usize, expected: usize },
    #[error("the entry in row {row}, column {column} is {value}; replace it with a finite number")]
    NotFinite { row: usize, column: usize, value: f64 },
    #[error("a view's largest entry is {largest:e}; rescale it to lie between 1e-60 and 1e60")]
    Scale { largest: f64 },
    #[error(
        "K is {components}; choose 1 to {limit}, as the views have no more rows or features than that"
    )]
    Components { components: usize, limit: usize },
    #[error("{what} is {} × {}; it must be {} × {}", found.0, found.1, expected.0, expected.1)]
    Dimensions { what: &'static str, found: (usize, usize), expected: (usize, usize) },
    #[error("found {found} {what}; give {expected}")]
    Count { what: &'static str, found: usize, expected: usize },
    #[error("{name} is {value}; it must be {allowed}")]
    Setting { name: &'static str, value: f64, allowed: &'static str },
    #[error("regularizer `{spec}`: {reason}")]
    Spec { spec: String, reason: String },
    #[error(
        "{solver} handles only `none` and `ridge`, and view {view} has another regularizer; use auto or altmaxvar"
    )]
    NeedsRidge { solver: &'static str, view: usize },
    #[error("{solver} handles neither masks nor view weights; use auto")]
    NeedsPlain { solver: &'static str },
    #[error("{solver} needs all the views in one process; use altmaxvar, lobpcg or mvlsa")]
    NeedsAllViews { solver: &'static str },
    #[error("row {row} is masked in every view; leave it out")]
    AbsentRow { row: usize },
    #[error("{0} did not converge; check the scale of the views, or add a ridge")]
    NoConvergence(&'static str),
    #[error(
        "the cost is not finite at iteration {iteration}; check the start and the regularizers' weights"
    )]
    Diverged { iteration: usize },
    #[error("solver `{spec}`: {reason}")]
    Solver { spec: String, reason: String },
    #[error("step on G `{spec}`: {reason}")]
    GStep { spec: String, reason: String },
    #[error("{solver} cannot take this step on G; use auto, accelerated or altmaxvar")]
    NeedsFreeG { solver: &'static str },
    #[error("a step on G needs {0}")]
    GStepNeeds(&'static str),
}

/// Passes when `valid`, and otherwise names the setting and what it may be.
pub(crate) fn require(
    valid: bool,
    name: &'static str,
    value: f64,
    allowed: &'static str,
) -> Result<()> {
    if valid { Ok(()) } else { Err(Error::Setting { name, value, allowed }) }
}

/// Passes when there are as many of `what` as expected.
pub(crate) fn require_count(what: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::Count { what, found, expected }) }
}
