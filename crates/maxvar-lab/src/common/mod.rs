//! What every part of the lab uses: errors, files, the machine, and things by name.

pub(crate) mod environment;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod filter;
pub(crate) mod memory;
pub(crate) mod registry;
pub(crate) mod texts;
