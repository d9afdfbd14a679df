//! Matrices to and from the files that people have.
//!
//! [`read`] tells the format from the content: delimited text, Matrix Market, svmlight, GCT and BIOM,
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
//! For files of other kinds, [`Decoded`] gives the text and [`write_atomically`] writes one.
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
mod naming;
mod options;
mod reader;
mod scalar;
mod sheet;
mod source;
mod table;
mod text;
mod triplets;
mod write;

pub use arrange::rename_repeats;
pub use budget::Budget;
pub use error::{Error, Result, excerpt, some_of};
pub use identify::Keys;
pub use limits::require_size;
pub use matrix::{Matrix, Sparse};
pub use naming::Naming;
pub use options::Options;
pub use reader::{Conventions, Reader, parse, read};
pub use sheet::Sheet;
pub use source::{file_of, files_of, modalities_of};
pub use table::Table;
pub use text::{Decoded, unicode_text};
pub use write::{
    Folder, guarded, read_names, unguarded, write_atomically, write_csv, write_market, write_names,
    write_npy,
};
