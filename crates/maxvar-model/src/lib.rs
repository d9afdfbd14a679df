//! MAX-VAR on your own tables, from files to a model that can be stored and applied.
//!
//! A [`Method`] says how to fit, and checking it gives a [`Plan`]. That lines up the rows of
//! [`maxvar_io::Table`]s as [`Views`], prepares them, chooses what was left open, solves, and
//! describes the result. The [`Fitted`] result is written to a folder, from which [`Model::load`] gets
//! what [`Model::transform`] and [`Model::predict`] need for new rows. [`fit`] does the same from
//! [`Settings`].
//!
//! ```
//! use maxvar_io::{Options, parse};
//! use maxvar_model::{Components, Context, Method};
//!
//! let table = |text: &str| parse("example", text.into(), &Options::default()).unwrap().remove(0);
//! let size = table("who,cm\nAda,160\nBob,180\nCy,170\n");
//! let mass = table("who,kg\nCy,70\nAda,60\nBob,80\n");
//!
//! let mut method = Method::default();
//! method.components = Some(Components::Count(1));
//! let plan = method.check(Context::default())?;
//! let views = plan.align(vec![size, mass])?;
//! let fitted = plan.fit(&views, &mut |_| std::ops::ControlFlow::Continue(()))?;
//! assert!(fitted.summary.shared_variance[0] > 0.999);
//!
//! let scores = fitted.model.transform(0, table("who,cm\nDee,170\n"))?;
//! assert!(scores.matrix.values()[0].abs() < 1e-12);
//! # Ok::<(), maxvar_model::Error>(())
//! ```

// Each imports only from those above it.
mod common;

mod measure;

mod align;

mod prepare;

mod method;

mod solve;

mod select;

mod apply;

mod describe;

mod report;

mod store;

mod pipeline;

mod assess;

mod fit;

mod settings;

pub use align::Views;
pub use align::annotations::Column;
pub use align::gaps::Missing;
pub use align::identifiers::find_identifiers;
pub use align::names::Lineup;
#[doc(hidden)]
pub use align::names::{Key, Pairing};
pub use align::outcome::OutcomeKind;
pub use apply::model::Model;
pub use apply::outcome::Outcomes;
pub use common::progress::Event;
pub use common::{Error, Message, Result, Spelling};
pub use describe::fitted::Fitted;
pub use describe::outcome::OutcomeSummary;
pub use describe::summary::{Status, Summary, ViewSummary};
pub use measure::agreement::correlations;
pub use measure::partners::Matches;
pub use method::Method;
pub use method::context::Context;
pub use method::keep::KeepBy;
pub use method::plan::Plan;
pub use method::sizes::pilot_solver;
pub use method::values::{Components, Pipeline};
pub use pipeline::Ready;
pub use prepare::kernels::kernels;
pub use prepare::steps::preparations;
pub use select::auto::Choices;
pub use select::bootstrap::{Bootstrap, Intervals};
pub use select::chance::agreement::{Agreement, Chance, Doubt, Verdict};
pub use select::validate::{PathPoint, Validation};
pub use settings::{Settings, Solver, fit, fit_watched};
pub use solve::Solution;
pub use store::folders::{model_folder, prediction_folder, scores_folder};
pub use store::outcomes::outcome_folder;
pub use store::stored::Stored;
pub use store::{Format, write_prediction, write_scores};
