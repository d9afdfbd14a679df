//! MAX-VAR on your own tables, from files to a model that can be stored and applied.
//!
//! [`Views`] lines up the rows of [`maxvar_io::Table`]s. [`fit`] prepares them, solves, orders the
//! components and describes them; under [`Settings::automatic`] it chooses how. The [`Fitted`] result is written to a folder, from
//! which [`Model::load`] gets what [`Model::transform`] and [`Model::predict`] need for new rows.
//!
//! ```
//! use maxvar_io::{Options, parse};
//! use maxvar_model::{Missing, Settings, Views, fit};
//!
//! let table = |text: &str| parse("example", text.into(), &Options::default()).unwrap().remove(0);
//! let size = table("who,cm\nAda,160\nBob,180\nCy,170\n");
//! let mass = table("who,kg\nCy,70\nAda,60\nBob,80\n");
//!
//! let views = Views::align(vec![size, mass], Missing::Error)?;
//! let fitted = fit(&views, &Settings::new(1))?;
//! assert!(fitted.summary.shared_variance[0] > 0.999);
//!
//! let scores = fitted.model.transform(0, table("who,cm\nDee,170\n"))?;
//! assert!(scores.matrix.values()[0].abs() < 1e-12);
//! # Ok::<(), maxvar_model::Error>(())
//! ```

// In the order that data flows.
mod align;

mod prepare;

mod select;

mod describe;

mod store;

mod report;

mod error;
mod fit;
mod progress;
mod settings;
mod solver;
mod spread;

pub use align::Views;
pub use align::annotations::Column;
#[doc(hidden)]
pub use align::identifiers::find_identifiers;
pub use describe::agreement::{Agreement, Chance};
pub use describe::summary::{Choices, PathPoint, Status, Summary, Validation, ViewSummary};
pub use error::{Error, Result};
pub use fit::{Fitted, fit, fit_watched};
pub use prepare::kernels::kernels;
#[doc(hidden)]
pub use prepare::sources::{Known, bind_g_step, bind_regularizers};
pub use prepare::steps::preparations;
pub use progress::Event;
#[doc(hidden)]
pub use select::auto::{choose_kernels, choose_preparations};
pub use select::bootstrap::{Bootstrap, Intervals};
pub use settings::{Missing, Settings};
pub use solver::Solver;
pub use store::model::Model;
#[doc(hidden)]
pub use store::stored::Stored;
pub use store::{
    Format, model_folder, prediction_folder, scores_folder, write_prediction, write_scores,
};
