//! Downloads and checks the public data behind maxvar's word embeddings and its benchmarks.
//!
//! ```
//! use maxvar_fetch::{Fetcher, Manifest, Origin};
//!
//! let manifest = Manifest::parse(
//!     r#"
//!     [[source]]
//!     repository = "owner/repo"
//!     commit = "0123456789012345678901234567890123456789"
//!     content = "An example"
//!     terms = "CC0"
//!     [[source.files]]
//!     path = "abc.txt"
//!     size = 3
//!     sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
//!     "#,
//! )?;
//! let (mirror, folder) = (tempfile::tempdir()?, tempfile::tempdir()?);
//! std::fs::create_dir_all(mirror.path().join("owner/repo"))?;
//! std::fs::write(mirror.path().join("owner/repo/abc.txt"), "abc")?;
//!
//! assert_eq!(manifest.missing(folder.path()).len(), 1);
//! let fetcher = Fetcher::new(Origin::Mirror(mirror.path().into()));
//! fetcher.fetch(&manifest, folder.path(), |_event| {})?;
//! assert!(manifest.missing(folder.path()).is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Manifest::embedded`], [`Manifest::labelled`] and [`Manifest::sparse`] name the real files, and
//! [`Origin::github`] is where they are published.
//! A fetched folder is laid out as `OWNER/REPO/PATH`, so it can serve as a mirror in turn. A file
//! grows under a hidden name, and takes its own only once its SHA-256 is right.

mod checksum;
mod download;
mod error;
mod fetch;
mod folder;
mod manifest;
mod progress;

pub use error::Error;
pub use fetch::{Fetcher, Origin, Summary};
pub use folder::cache_folder;
pub use manifest::{Entry, Manifest, Source};
pub use progress::Event;
