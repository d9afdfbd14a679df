//! Writing matrices, and putting files in place whole or not at all.

mod atomic;
mod folder;
mod formats;
mod record;
mod swap;

pub use atomic::write_atomically;
pub use folder::Folder;
pub use formats::{
    guarded, read_names, unguarded, write_csv, write_market, write_names, write_npy,
};
