//! Experiment files to cells; running, storing and resuming them.
//!
//! An [`Experiment`] is a TOML file read under a [`Profile`]. A [`Sweep`] runs the trials that
//! its folder does not hold yet, and returns all of them as [`Results`].
//!
//! ```
//! use maxvar_lab::{Environment, Experiment, Profile, Sweep};
//!
//! let file = r#"
//!     components = 2
//!     trials = 3
//!     metrics = ["cost"]
//!     data = { source = "synthetic", rows = 50, features = 10 }
//!     methods.exact = { solver = "eigen", reg = "ridge:mu=0.1" }
//! "#;
//! let experiment = Experiment::parse("small.toml".as_ref(), file.as_bytes(), Profile::Quick)?;
//! let folder = tempfile::tempdir()?;
//! let results = Sweep::new(experiment, folder.path(), &Environment::default())?.run(&mut |_| {})?;
//! assert_eq!(results.cells[0].records.len(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Any crate in the program can add to what experiment files may name, with
//! [`register_solver!`], [`register_metric!`], [`register_source!`],
//! [`maxvar::register_regularizer!`] and [`maxvar::register_g_step!`].

mod behaviour;
mod catalogue;
mod cell;
mod environment;
mod error;
mod experiment;
mod files;
mod kernel;
mod memory;
pub mod metrics;
mod python;
mod record;
mod registry;
mod side;
pub mod sources;
mod stopwatch;
mod stored;
mod sweep;
mod trial;
mod tuning;
mod worker;

use files::write_atomically;
use registry::suggest;

pub use environment::{Environment, Machine};
pub use error::{Error, Failure, Result};
pub use experiment::{Axis, Experiment, Method, Point, Profile};
pub use maxvar::{self, register_solver, solvers};
pub use record::{Record, Status};
pub use stored::{CellResults, Results};
pub use sweep::{Event, Filter, Sweep, Tally};
pub use worker::serve;

/// For the project's other crates and the `register_*` macros, and no part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::catalogue::catalogue;
    pub use crate::experiment::{
        Chain, Claim, Figure, Log, Mean, Name, Panel, Printed, Published, Relation, Selection, Set,
        Table, Term,
    };
    pub use crate::files::write_atomically;
    pub use crate::python::set_python_loader;
    pub use crate::registry::{Entry, settings, suggest};
    pub use crate::sources::text::corpus_folder;
    pub use crate::sweep::Work;
}
