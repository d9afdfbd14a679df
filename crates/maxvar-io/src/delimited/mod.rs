//! A text table may be as spreadsheets, R, pandas and people write it. Commas, semicolons, tabs,
//! bars or spaces separate its cells. It may have decimal commas, grouped thousands, quotes,
//! padding, blank rows, `#` remarks, a title, a sentence below it, a header or none, row names, and
//! R's header that is one cell short.
//!
//! Where a file can be read in two ways, as with a header of numbers, a warning says which was
//! taken and names the option that settles it. TRUE and FALSE are 1 and 0. Labels such as `wt` and
//! `ppar` are not numbers, so drop their column, or code it as columns of 0 and 1.

mod body;
mod cells;
mod dialect;
mod guess;
mod layout;
mod number;
mod records;
mod sample;

pub(crate) use body::name;
pub(crate) use cells::cells;
pub(crate) use guess::is_identifier;
pub(crate) use number::{is_missing, number, plain_number};

use self::body::Body;
use self::layout::Layout;
use self::records::Records;
use crate::Reader;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::error::Parsed;

/// The records that the layout is judged on.
const SAMPLE: usize = 200;

pub(crate) fn read(text: &str, reader: &Reader, room: &Room<'_>) -> Parsed<Raw> {
    let options = &reader.options;
    let skipped: usize = text.split_inclusive('\n').take(options.skip).map(str::len).sum();
    let (mut text, mut line) = (&text[skipped..], options.skip.saturating_add(1));
    if text.trim().is_empty() {
        return Err("it is empty; give a table with a row per entity".into());
    }
    let mut delimiter = options.delimiter;
    if let Some((declared, rest)) = declared_delimiter(text) {
        (delimiter, text, line) = (delimiter.or(Some(declared)), rest, line + 1);
    }
    let delimiter = delimiter.unwrap_or_else(|| dialect::delimiter(text));
    if delimiter.is_alphanumeric() || ['"', '\n', '.'].contains(&delimiter) {
        return Err(format!("{delimiter:?} cannot separate cells; give another --delimiter"));
    }
    let records = Records::new(text, line, delimiter);
    let sample = records.clone().filter(|record| record.filled() > 0).take(SAMPLE).collect();
    let mut layout = Layout::detect(sample, delimiter, reader)?;

    let first_line = layout.first_line;
    let rows = records.skip_while(move |record| record.line < first_line);
    let first_number =
        layout.margin + if options.triplets { 2 } else { layout.has_row_names.into() };
    let (mark, doubt) = match options.decimal {
        Some(mark @ ('.' | ',')) => (mark, None),
        Some(other) => return Err(format!("{other:?} is no decimal mark; give `.` or `,`")),
        None if delimiter == ',' && !text.contains('"') => ('.', None),
        None => match (
            dialect::decimal_mark(rows.clone(), first_number, delimiter),
            reader.conventions.decimal,
        ) {
            ((_, Some(_doubt)), Some(earlier)) => (earlier, None),
            (found, _) => found,
        },
    };
    layout.doubts.extend(doubt);
    if options.delimiter.is_none() && delimiter == ',' && dialect::may_be_one_column(text) {
        let doubt = "it is read as two columns, and could be one with decimal commas; \
            `--delimiter ,` or `--delimiter ';'` settles it";
        layout.doubts.push(doubt.into());
    }
    if layout.width > 1 {
        layout.detected.insert(0, dialect::describe(delimiter));
    }
    if mark == ',' {
        layout.detected.push("decimal commas".into());
    }

    let body = Body { layout: &layout, mark, reader };
    let mut raw =
        if options.triplets { body.triplets(rows, room)?.into() } else { body.table(rows)? };
    let has_fractions = raw.table.matrix.values().iter().any(|value| value.fract().abs() > 0.0);
    let conventions = &mut raw.table.conventions;
    conventions.decimal = has_fractions.then_some(mark);
    conventions.header = layout.has_header_of_numbers;
    conventions.row_names.get_or_insert(layout.has_row_names);
    conventions.width = layout.width;
    raw.table.detected.splice(..0, layout.detected);
    raw.table.doubts.splice(..0, layout.doubts);
    Ok(raw)
}

/// The delimiter that Excel's first line `sep=;` names, and the text after it.
fn declared_delimiter(text: &str) -> Option<(char, &str)> {
    let (first, rest) = text.split_once('\n')?;
    Some((first.trim_matches('"').strip_prefix("sep=")?.parse().ok()?, rest))
}
