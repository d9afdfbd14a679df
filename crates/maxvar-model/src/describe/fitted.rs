//! The result of a fit.

use maxvar_io::{Matrix, Table};

use super::summary::Summary;
use crate::align::annotations::Column;
use crate::apply::model::Model;
use crate::method::Method;
use crate::select::bootstrap::Bootstrap;

/// All that a fit gives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fitted {
    /// What new rows need.
    pub model: Model,
    /// `G`: a row per entity and a column per component.
    pub shared: Matrix,
    /// The entities.
    pub row_names: Vec<String>,
    /// The diagnostics and warnings.
    pub summary: Summary,
    /// For each view, the correlation of each prepared feature with each component of `G`.
    pub loadings: Vec<Matrix>,
    /// For each view, what the resamples say; nothing without them.
    pub bootstrap: Vec<Bootstrap>,
    /// For each view under a selection, a row per kept feature, from the strongest down. It has the
    /// feature's `column`, from 1, and any estimate of how many are `false` up to there.
    pub kept: Vec<Table>,
    /// What colours the report's scores, from [`crate::Views::labels`]. Set it before saving.
    pub labels: Option<Column>,
    /// What was asked for. `method.toml` holds it.
    pub method: Method,
    /// The cost at the start and after each iteration.
    pub(crate) costs: Vec<f64>,
    /// The size of each feature's weights times that of its column, which units do not change.
    /// Under a kernel, that of its loadings.
    pub(crate) influences: Vec<Vec<f64>>,
}
