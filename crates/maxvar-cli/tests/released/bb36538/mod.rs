//! Release bb36538.

mod commands;
mod compare;
mod identities;
mod program;
mod trials;

use std::path::PathBuf;

fn fixture(name: &str) -> PathBuf {
    crate::fixture("bb36538").join(name)
}
