//! The two promises, held against release a4ed0b0: a program that was written against it keeps
//! working, and what it stored opens whole.
//!
//! These files pass at that commit too. Do not change them to follow the code: if one fails, the
//! code has broken a promise.

mod commands;
mod files;
mod lab;
mod solving;

use std::path::PathBuf;

fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/released/fixtures", name].iter().collect()
}
