//! The virtual environment that holds the pinned Python peers.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};

use crate::THREADS;
use crate::exchange::home;
use crate::program::builder;

const PIP: [&str; 5] = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];

/// The command that runs a script in `peers`. The first call installs what is missing.
pub fn script(name: &str) -> Result<Command> {
    static INTERPRETER: OnceLock<PathBuf> = OnceLock::new();
    if let Some(interpreter) = INTERPRETER.get() {
        return Ok(command(interpreter, name));
    }
    let interpreter = install()?;
    let versions = command(&interpreter, "versions.py").output()?;
    ensure!(versions.status.success(), "{}", String::from_utf8_lossy(&versions.stderr));
    print!("  with {}", String::from_utf8_lossy(&versions.stdout));
    Ok(command(INTERPRETER.get_or_init(|| interpreter), name))
}

/// [`script`], for one that needs MKL or PRIMME.
pub fn native_script(name: &str) -> Result<Command> {
    let command = script(name)?;
    add(command.get_program().as_ref(), "requirements-native.txt").context(
        "PRIMME needs a C compiler, BLAS and LAPACK; on Debian, install libopenblas-dev",
    )?;
    Ok(command)
}

/// [`script`], for one that needs our own package. It is built from this checkout.
pub fn package_script(name: &str) -> Result<Command> {
    let command = script(name)?;
    let package = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("maxvar-python");
    eprintln!("building {}", package.display());
    let anew = ["--force-reinstall", "--no-deps"];
    run(builder(command.get_program()).args(PIP).args(anew).arg(package))?;
    Ok(command)
}

fn peers() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("peers")
}

fn command(interpreter: &Path, name: &str) -> Command {
    let mut command = Command::new(interpreter);
    command.arg("-B").arg(peers().join(name));
    // These would hold OpenBLAS to kernels older than the processor.
    command.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
    command.envs(
        ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"]
            .map(|key| (key, THREADS.to_string())),
    );
    // glibc then keeps NumPy's temporaries, rather than faulting their pages in again.
    command.env("MALLOC_MMAP_THRESHOLD_", "33554432").env("MALLOC_TRIM_THRESHOLD_", "1073741824");
    command
}

/// Creates the environment if there is none, with the peers that come as wheels everywhere.
fn install() -> Result<PathBuf> {
    let folder = home()?.join("venv");
    let interpreter = folder.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
    if !interpreter.exists() {
        run(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&folder))
            .context("the peers need `python3`, 3.11 or later, with its `venv` module")?;
    }
    add(&interpreter, "requirements.txt")?;
    Ok(interpreter)
}

/// Installs the `requirements` in `peers`, unless the environment already holds them.
fn add(interpreter: &Path, requirements: &str) -> Result<()> {
    let (installed, wanted) =
        (interpreter.with_file_name(requirements), peers().join(requirements));
    if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
        eprintln!("installing {} for {}", wanted.display(), interpreter.display());
        run(Command::new(interpreter).args(PIP).arg("-r").arg(&wanted))?;
        fs::copy(wanted, installed)?;
    }
    Ok(())
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.stdout(std::io::stderr()).status()?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}
