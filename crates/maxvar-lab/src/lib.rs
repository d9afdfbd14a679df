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

// Each imports only from those above it.
mod common;

pub mod sources;

pub mod metrics;

mod script;

mod cell;

mod experiment;

mod behaviour;

mod stored;

mod trial;

mod worker;

mod sweep;

mod catalogue;

pub use common::environment::{Environment, Machine};
pub use common::error::{Error, Failure, Result};
pub use common::filter::Filter;
pub use experiment::{Axis, Change, Experiment, Method, Point, Profile};
pub use maxvar::{self, register_solver, solvers};
pub use stored::record::{Record, Status};
pub use stored::{CellResults, Results};
pub use sweep::{Event, Recomputer, Sweep, Tally};
pub use worker::serve;

/// For the project's other crates and the `register_*` macros, and no part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::catalogue::catalogue;
    pub use crate::common::files::write_atomically;
    pub use crate::common::registry::{Entry, settings};
    pub use crate::experiment::{
        Best, Chain, Claim, Figure, Legend, Log, Mean, Name, Note, Panel, Printed, Published,
        Relation, Selection, Set, Spread, Table, Term, set_shelf,
    };
    pub use crate::script::{Call, Found, Map, Method, Part, Script, Step, set_loader};
    pub use crate::sources::text::corpus_folder;
    pub use crate::sweep::Work;
    pub use maxvar::suggest;
}
