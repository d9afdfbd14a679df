//! The commands and their options.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use crate::sweep::{self, Options, Place, Scope};

use crate::common::Mirror;
use crate::fetch::Collection;
use crate::modelling;

/// MAX-VAR generalized CCA: reproduce the AltMaxVar paper, and run your own experiments.
#[derive(Parser)]
#[command(name = "maxvar", version = concat!(env!("CARGO_PKG_VERSION"), " (commit ", env!("MAXVAR_COMMIT"), ")"))]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Regenerate the paper's tables and figures
    Reproduce {
        /// Experiments or figures, such as table1 or fig3; all by default
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        #[command(flatten)]
        options: Options,
    },
    /// Run ablations from experiments/ablations
    Ablate {
        /// Ablations, such as regularizers; all by default
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        #[command(flatten)]
        options: Options,
    },
    /// Run an experiment file
    Run {
        /// A TOML file, as described in docs/guides/experiments.md
        file: String,
        #[command(flatten)]
        options: Options,
    },
    /// Fit a model to your own views
    Fit(Box<modelling::fit::Arguments>),
    /// Apply a fitted model to new rows
    Transform(Box<modelling::transform::Arguments>),
    /// Predict an outcome, or one view from the others, with a fitted model
    Predict(Box<modelling::predict::Arguments>),
    /// Write synthetic views to files, to try `fit` on
    Generate(modelling::generate::Arguments),
    /// Write the built-in experiments to experiments/, to edit
    Init {
        /// The folder that gets experiments/
        #[arg(long, value_name = "DIR", default_value = ".")]
        out: PathBuf,
        /// Replace files there that were edited
        #[arg(long)]
        force: bool,
    },
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// List the regularizers, solvers, metrics, data sources, preparations and experiments
    List,
    /// Show which trials are done, stale and left, with estimates of time and memory
    Status {
        /// Experiments, ablations or experiment files; all that are built in by default
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        #[command(flatten)]
        scope: Scope,
    },
    /// Write the tables, figures and page again from the stored trials
    Report {
        /// Experiments, ablations or experiment files; all that are built in by default
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        #[command(flatten)]
        place: Place,
        #[command(flatten)]
        mirror: crate::common::Mirror,
    },
    /// Show the settings that differ and the cells that moved, between two runs or two results folders
    Diff(sweep::diff::Arguments),
    /// Compute a results folder's trials again, and compare its numbers with them
    Verify(sweep::verify::Arguments),
    /// Run trials for the sweep that started this process
    #[command(hide = true)]
    Worker,
    /// Test regularizers and steps on G; all of them by default
    Check {
        /// Regularizers, such as l21:mu=0.5
        #[arg(value_name = "SPEC")]
        specs: Vec<String>,
        /// A step on G, such as nonneg
        #[arg(long = "g-step", value_name = "SPEC")]
        steps: Vec<String>,
    },
    /// Manage the public data: the text of Tables 5 and 6, Multi30k and the labelled sets
    #[command(subcommand)]
    Data(Data),
    /// Score word vectors on word-similarity tasks
    Evaluate {
        /// Vectors in word2vec's text format
        file: PathBuf,
        /// A task file or a folder of them; the paper's 12 by default
        #[arg(long, value_name = "PATH")]
        tasks: Option<PathBuf>,
        #[command(flatten)]
        mirror: Mirror,
    },
}

#[derive(Subcommand)]
pub(crate) enum Data {
    /// Download it into the cache folder (MAXVAR_CACHE moves that)
    Fetch {
        /// What to download; text and parallel by default
        collection: Option<Collection>,
        #[command(flatten)]
        mirror: Mirror,
    },
}
