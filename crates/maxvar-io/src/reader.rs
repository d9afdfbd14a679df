//! From a path to its tables.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::arrange::{Raw, arrange};
use crate::budget::{Budget, Room};
use crate::error::Parsed;
use crate::formats;
use crate::input::Input;
use crate::source::split;
use crate::{Error, Options, Result, Table};

/// All that says how to read a file. [`read`] is its short form.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Reader {
    /// What the user says of the file.
    pub options: Options,
    /// The column that names the rows, as in [`Options::drop_columns`], or several with commas
    /// between them. Otherwise it is detected.
    pub id_column: Option<String>,
    /// What was found in an earlier file of the kind. It settles what this one leaves open.
    pub conventions: Conventions,
    /// The memory that reading may take.
    pub budget: Budget,
}

/// What was found in a file, and could be guessed otherwise in the next.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Conventions {
    /// Whether a text table's first row of numbers is a header; `None` below a header of words.
    pub header: Option<bool>,
    /// Whether its first column names the rows.
    pub row_names: Option<bool>,
    /// Its decimal mark, if it has any fraction.
    pub decimal: Option<char>,
    /// Any other column that names the rows: its name, or else its position.
    pub id_column: Option<String>,
    /// The cells in a row of a table, its name included.
    pub width: usize,
    /// The number of the first row and column in a list of entries: 0 or 1.
    pub first_index: Option<u8>,
    /// Whether an entry that such a list lacks is missing, and not zero.
    pub absent_is_missing: bool,
    /// Which of AnnData's matrices it is.
    pub layer: Option<String>,
    /// Under `--transpose`, the file's column that names the features, if that is not its first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feature_column: Option<String>,
    /// Whether a worksheet's numbers were found to be text with decimal commas.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_text_commas: bool,
}

/// The tables at `source`: a path, or a path and a part of it, as in `file.mat:variable`,
/// `file.xlsx:sheet` or `file.h5ad:layer`. There is one, unless the file or the part holds several
/// views: a cell array, modalities, or types of features.
pub fn read(source: &Path, options: &Options) -> Result<Vec<Table>> {
    Reader::new(options.clone()).read(source)
}

/// [`read`], for a file's content. `name` stands for the file in messages.
pub fn parse(name: &str, bytes: Vec<u8>, options: &Options) -> Result<Vec<Table>> {
    let reader = Reader::new(options.clone());
    let room = Room::new(&reader.budget);
    reader.finish(name, formats::read(Input::of_bytes(bytes, &reader, &room)), &room)
}

impl Reader {
    /// With these options, and no limit on memory.
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// As [`read`].
    pub fn read(&self, source: &Path) -> Result<Vec<Table>> {
        let ((path, part), room) = (split(source), Room::new(&self.budget));
        let found = match path.is_dir() {
            true => formats::read_folder(path, part, self, &room),
            false => formats::read(Input::open(path, part, self, &room)?),
        };
        self.finish(&path.display().to_string(), found, &room)
    }

    fn finish(&self, file: &str, found: Parsed<Vec<Raw>>, room: &Room<'_>) -> Result<Vec<Table>> {
        let finish = |mut raw: Raw| {
            let name = match raw.table.name.as_str() {
                "" => file.to_owned(),
                part => format!("{file}:{part}"),
            };
            raw.table.name.clone_from(&name);
            let table =
                arrange(raw, self, room).map_err(|problem| Error::Content { name, problem })?;
            room.keep(&table.matrix);
            Ok(table)
        };
        let found = found.map_err(|problem| Error::Content { name: file.into(), problem })?;
        found.into_iter().map(finish).collect()
    }
}
