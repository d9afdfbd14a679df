//! svmlight and LIBSVM: a label, then `column:value` for each entry of a row.

use crate::Table;
use crate::arrange::Raw;
use crate::delimited::plain_number;
use crate::entries::Entries;
use crate::error::{Parsed, excerpt};
use crate::input::Input;
use crate::triplets::first_index;

/// The lines that hold a row, with their numbers, and without remarks.
fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let bare =
        (1..).zip(text.lines()).map(|(at, line)| (at, line.split('#').next().unwrap_or("").trim()));
    bare.filter(|(_, line)| !line.is_empty())
}

/// The words of a row after any label, without its query's number.
fn entries(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split_ascii_whitespace().enumerate();
    words
        .filter(|(at, word)| (*at > 0 || word.contains(':')) && !word.starts_with("qid:"))
        .map(|(_, word)| word)
}

fn entry(word: &str) -> Option<(u64, f64)> {
    let (column, value) = word.split_once(':')?;
    Some((column.parse().ok()?, plain_number(value)?))
}

pub(super) fn is_marked(text: &str) -> bool {
    let mut words = rows(text).take(20).flat_map(|(_, line)| entries(line)).take(50).peekable();
    words.peek().is_some() && words.all(|word| entry(word).is_some())
}

pub(super) fn read(text: &str, input: &Input<'_>) -> Parsed<Raw> {
    let (mut all, mut count) = (Entries::default(), 0);
    for (at, line) in rows(text) {
        for word in entries(line) {
            let (column, value) = entry(word).ok_or_else(|| {
                format!("line {at}: {} is not an entry; write `column:value`", excerpt(word))
            })?;
            all.push(count, column, value);
        }
        count += 1;
    }
    let first = first_index(all.columns.contains(&0), input.reader)?;
    all.columns.iter_mut().for_each(|column| *column -= u32::from(first));
    let width = all.columns.iter().max().map_or(0, |&last| u64::from(last) + 1);
    let format = format!("svmlight, counted from {first}, without its labels");
    let mut table = Table::of_format(format, all.into_matrix((count, width), input.room)?);
    table.omits_zeros = true;
    table.has_every_row = true;
    table.conventions.first_index = Some(first);
    Ok(table.into())
}

/// Each row's label, quoted, on a line of its own.
pub(super) fn labels(text: &str) -> String {
    let label = |(_, line): (usize, &str)| {
        let first = line.split_ascii_whitespace().next().filter(|word| !word.contains(':'));
        format!("\"{}\"\n", first.unwrap_or("NA"))
    };
    rows(text).map(label).collect()
}
