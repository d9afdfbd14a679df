//! The options that say how to read each view's file.

use std::path::Path;

use clap::builder::TypedValueParser;
use maxvar_io::{Options, Reader, Table};

use super::one_of;
use crate::stop::{Stop, log};

/// `None` leaves it to detection. Behind an alias, clap takes the option as one value.
type Answer = Option<bool>;
type Mark = Option<char>;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading (give each once for all views, or once per VIEW)")]
pub(super) struct Reading {
    /// Whether a text table's first row names the columns
    #[arg(long, value_name = "ANSWER", value_parser = answer())]
    header: Vec<Answer>,
    /// Whether its first column names the rows
    #[arg(long, value_name = "ANSWER", value_parser = answer())]
    row_names: Vec<Answer>,
    /// The column that names the rows, by name or position, or several as in subject,visit; '' to detect it
    #[arg(long, value_name = "COLUMN")]
    id_column: Vec<String>,
    /// What separates its cells: a character, tab, space or auto
    #[arg(long, value_name = "MARK", value_parser = mark)]
    delimiter: Vec<Mark>,
    /// Its decimal mark: a point, a comma or auto
    #[arg(long, value_name = "MARK", value_parser = mark)]
    decimal: Vec<Mark>,
    /// Lines to pass over at its top
    #[arg(long, value_name = "N")]
    skip: Vec<usize>,
    /// The file lists (row, column, value)
    #[arg(long, value_name = "ANSWER", value_parser = switch(), num_args = 0..=1, require_equals = true, default_missing_value = "yes")]
    triplets: Vec<bool>,
    /// What such a list, or svmlight, counts from; by default 1, unless it has a 0
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=1))]
    first_index: Vec<u8>,
    /// The file has a row per feature and a column per entity
    #[arg(long, value_name = "ANSWER", value_parser = switch(), num_args = 0..=1, require_equals = true, default_missing_value = "yes")]
    transpose: Vec<bool>,
    /// Columns to leave out: names, positions or ranges, as in `age,3-5,last`; '' for none
    #[arg(long, value_name = "LIST")]
    drop_columns: Vec<String>,
}

impl Reading {
    /// The tables of `source`, whose `place` is its position and the number of files. Flags override `reader`.
    pub(super) fn read(
        &self,
        source: &Path,
        place: (usize, usize),
        mut reader: Reader,
    ) -> Result<Vec<Table>, Stop> {
        let options = reader.options;
        let dropped = pick("drop-columns", &self.drop_columns, place)?;
        let dropped = dropped.map(|list| list.split(',').map(String::from).collect());
        reader.options = Options {
            header: pick("header", &self.header, place)?.unwrap_or(options.header),
            row_names: pick("row-names", &self.row_names, place)?.unwrap_or(options.row_names),
            delimiter: pick("delimiter", &self.delimiter, place)?.unwrap_or(options.delimiter),
            decimal: pick("decimal", &self.decimal, place)?.unwrap_or(options.decimal),
            skip: pick("skip", &self.skip, place)?.unwrap_or(options.skip),
            triplets: pick("triplets", &self.triplets, place)?.unwrap_or(options.triplets),
            transpose: pick("transpose", &self.transpose, place)?.unwrap_or(options.transpose),
            drop_columns: dropped.unwrap_or(options.drop_columns),
            ..options
        };
        reader.id_column =
            pick("id-column", &self.id_column, place)?.filter(|name| !name.is_empty());
        let conventions = &mut reader.conventions;
        conventions.first_index =
            pick("first-index", &self.first_index, place)?.or(conventions.first_index);
        reader.read(source).map_err(Stop::bad_input)
    }
}

/// Says how each of `tables` was read.
pub(super) fn announced(tables: Vec<Table>) -> Vec<Table> {
    tables.iter().for_each(|table| log(&format!("{}: {}", table.name, table.describe())));
    tables
}

/// The value of a flag for argument `at` of `count`, if the flag was given.
fn pick<T: Clone>(
    flag: &str,
    values: &[T],
    (at, count): (usize, usize),
) -> Result<Option<T>, Stop> {
    match values.len() {
        0 | 1 => Ok(values.first().cloned()),
        given if given == count => Ok(Some(values[at].clone())),
        given => Err(Stop::bad_input(format!(
            "--{flag} is given {given} times for {count} files; give it once, or once for each"
        ))),
    }
}

fn answer() -> impl TypedValueParser<Value = Option<bool>> {
    one_of(vec![("yes", Some(true)), ("no", Some(false)), ("auto", None)])
}

fn switch() -> impl TypedValueParser<Value = bool> {
    one_of(vec![("yes", true), ("no", false)])
}

fn mark(text: &str) -> Result<Option<char>, &'static str> {
    match text {
        "auto" => Ok(None),
        "tab" | "\\t" => Ok(Some('\t')),
        "space" => Ok(Some(' ')),
        _ => text.parse().map(Some).or(Err("give one character, `tab`, `space` or `auto`")),
    }
}
