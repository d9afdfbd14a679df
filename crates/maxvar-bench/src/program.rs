//! The whole of `maxvar fit`, from reading its files to the written model.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::THREADS;
use crate::worker::peak_megabytes;

/// The variable that names another build of `maxvar`, to be timed beside this one.
const BASELINE: &str = "MAXVAR_BASELINE";

/// How often a running fit is asked for its memory.
const POLL: Duration = Duration::from_millis(5);

pub struct Program {
    pub name: &'static str,
    path: PathBuf,
}

/// The KKT residual at which a fit ends, if `--auto` gave it a step on `G`.
pub const STEPPED: f64 = 0.02;

/// A fit, and what it took.
pub struct Run {
    pub seconds: f64,
    /// The peak of the whole process. Only Linux tells.
    pub megabytes: Option<f64>,
    /// What `fit.json` holds.
    pub summary: Value,
    /// The model's folder, until the next fit to the same files.
    pub model: PathBuf,
}

impl Program {
    /// That of this checkout, which is built first.
    pub fn ours() -> Result<Self> {
        let mut cargo = builder(env!("CARGO"));
        cargo.args(["build", "--release", "--locked", "--package", "maxvar-cli"]);
        let status = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).status()?;
        ensure!(status.success(), "maxvar could not be built");
        Ok(Self { name: "maxvar", path: std::env::current_exe()?.with_file_name("maxvar") })
    }

    /// The build to compare with, if one is named.
    pub fn baseline() -> Option<Self> {
        Some(Self { name: "the baseline", path: std::env::var_os(BASELINE)?.into() })
    }

    /// Fits the `views` with these `options`, which are set apart by spaces.
    pub fn fit(&self, views: &[PathBuf], options: &str) -> Result<Run> {
        let model = views[0].with_file_name("model");
        if model.exists() {
            fs::remove_dir_all(&model)?;
        }
        let mut command = Command::new(&self.path);
        command.arg("fit").args(views).args(options.split_whitespace()).arg("--out").arg(&model);
        let log = views[0].with_file_name("log");
        command.env("RAYON_NUM_THREADS", THREADS.to_string());
        command.stdout(Stdio::null()).stderr(fs::File::create(&log)?);

        let (clock, mut megabytes) = (Instant::now(), None);
        let mut child = command.spawn().with_context(|| self.path.display().to_string())?;
        while child.try_wait()?.is_none() {
            megabytes = peak_megabytes(child.id()).or(megabytes);
            std::thread::sleep(POLL);
        }
        let seconds = clock.elapsed().as_secs_f64();
        ensure!(child.wait()?.success(), "{} failed: {}", self.name, fs::read_to_string(log)?);
        Ok(Run { seconds, megabytes, summary: read_summary(&model)?, model })
    }
}

/// A command that runs Cargo, without what `cargo run` says of this package. Some build scripts
/// watch those variables, so their crates would be compiled again.
pub fn builder(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    for (key, _) in std::env::vars_os() {
        let name = key.to_string_lossy();
        if name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") {
            command.env_remove(&key);
        }
    }
    command
}

fn read_summary(model: &Path) -> Result<Value> {
    Ok(serde_json::from_slice(&fs::read(model.join("fit.json"))?)?)
}

impl Run {
    /// The summary's number at this JSON `pointer`.
    pub fn number(&self, pointer: &str) -> Result<f64> {
        let number = self.summary.pointer(pointer).and_then(Value::as_f64);
        number.with_context(|| format!("fit.json has no {pointer}"))
    }

    /// Each view's text under `key`.
    pub fn of_views(&self, key: &str) -> Vec<String> {
        let views = self.summary["views"].as_array().into_iter().flatten();
        views.filter_map(|view| view[key].as_str()).map(String::from).collect()
    }

    /// The options of one fit at the settings that this one ended with.
    pub fn settings(&self) -> String {
        let mut options = format!("-k {}", self.summary["components"]);
        for (flag, key) in [("--prepare", "preparation"), ("--reg", "regularizer")] {
            options.extend(self.of_views(key).iter().map(|text| format!(" {flag} {text}")));
        }
        if let Some(step) = self.summary["g_step"].as_str() {
            options += &format!(" --g-step {step} --tol {STEPPED}");
        }
        options
    }
}
