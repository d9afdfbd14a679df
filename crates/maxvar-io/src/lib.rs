//! Matrices to and from the files that people have.
//!
//! [`read`] tells the format from the content: delimited text, Matrix Market, svmlight and GCT,
//! gzipped or not; Excel, Parquet and Arrow; NumPy, SciPy and MATLAB; 10x, AnnData and MuData. Each
//! [`Table`] says what was detected, and where the file could have meant something else. A
//! [`Reader`] also holds to a memory [`Budget`], and reads a file as an earlier one was read.
//!
//! ```
//! use maxvar_io::{Options, parse};
//!
//! let file = "Weights in kg\r\n\r\nmouse;May;June\r\nAda;0,021;0,023\r\nBob;0,025;0,024\r\n";
//! let table = parse("mice.csv", file.into(), &Options::default())?.remove(0);
//! assert_eq!(table.row_names.unwrap(), ["Ada", "Bob"]);
//! assert_eq!(table.matrix.row(1).collect::<Vec<_>>(), [(0, 0.025), (1, 0.024)]);
//! # Ok::<(), maxvar_io::Error>(())
//! ```
//!
//! A matrix has at most 1,000,000,000 rows or columns and 10,000,000,000 stored entries. Past
//! 16,777,216 rows or columns, a sparse one needs an entry for every 100 of them. No memory is set
//! aside for entries until the file is seen to hold them.

mod annotations;
mod arrange;
mod budget;
mod delimited;
mod entries;
mod error;
mod formats;
mod identify;
mod input;
mod limits;
mod matrix;
mod options;
mod reader;
mod scalar;
mod sheet;
mod source;
mod table;
mod text;
mod triplets;
mod write;

pub use budget::Budget;
pub use error::{Error, Result};
pub use matrix::{Matrix, Sparse};
pub use options::Options;
pub use reader::{Conventions, Reader, parse, read};
pub use sheet::Sheet;
pub use table::Table;
pub use write::{Folder, write_csv, write_market, write_npy};
// For the project's other crates, and no part of the API.
#[doc(hidden)]
pub use {
    error::{excerpt, some_of},
    identify::Keys,
    limits::require_size,
    source::{file_of, files_of},
    text::Decoded,
    write::{guarded, read_names, unguarded, write_atomically, write_names},
};
