//! The two promises, held against each release: a program that was written against it keeps
//! working, and what it stored opens whole.
//!
//! Each release's tests pass at its commit too. Do not change them to follow the code: if one
//! fails, the code has broken a promise.

mod shared;

// Release a4ed0b0.
mod commands;
mod files;
mod lab;
mod solving;

mod bb36538;

use std::path::PathBuf;

fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/released/fixtures", name].iter().collect()
}
