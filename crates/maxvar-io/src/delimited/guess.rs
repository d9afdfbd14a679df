//! Whether a first row or column holds names, where its cells could as well be data.

use std::collections::HashSet;

use super::number::{is_missing, is_number};
use super::records::Record;
use super::sample::{Sample, are_distinct_and_whole, whole};

pub(super) struct Guess {
    pub are_names: bool,
    /// Whether the user should be told.
    pub is_doubtful: bool,
}

impl Guess {
    pub(super) const NO: Self = Self { are_names: false, is_doubtful: false };
    const YES: Self = Self { are_names: true, is_doubtful: false };
}

/// For the first of `rows`, which has numbers like the others: positions, years or wavelengths.
pub(super) fn numbers_as_header(sample: &Sample<'_>, rows: &[Record<'_>]) -> Guess {
    let [first, rest @ ..] = rows else { return Guess::NO };
    let corner = first.cell(0);
    let is_word = !is_number(corner) && !is_missing(corner);
    let columns = usize::from(corner.is_empty() || is_word || !sample.numeric[0])..sample.width;
    let labels: Vec<u64> = columns.clone().map_while(|at| whole(first.cell(at))).collect();
    let run = labels.iter().zip(0..).take_while(|&(&label, at)| label == labels[0] + at).count();

    // A class label may follow the features, under any name.
    let counts = run >= 2 && run + 1 >= columns.len() && labels[0] <= 1;
    let rises = labels.len() == columns.len().max(2) && labels.is_sorted_by(|a, b| a < b);
    let are_years = rises && labels.iter().all(|label| (1900..2100).contains(label));
    let has_fractions = |row: &Record<'_>| {
        columns.clone().any(|at| is_number(row.cell(at)) && row.cell(at).contains(['.', ',']))
    };
    let stands_out = run >= 8 || rest.iter().any(has_fractions);

    if rest.is_empty() {
        return Guess::NO;
    } else if corner.is_empty() && (counts || !sample.numeric[0]) {
        return Guess::YES;
    }
    let are_names = are_years
        || is_identifier(corner)
        || (counts && (stands_out || (is_word && sample.numeric[0])))
        || (rises && labels.len() >= 4 && stands_out);
    Guess {
        are_names,
        is_doubtful: are_names || (counts && run >= 3) || (rises && labels.len() >= 6),
    }
}

/// `corner` is the header's cell above the column.
pub(super) fn first_column_as_names(
    sample: &Sample<'_>,
    corner: Option<&str>,
    rows: &[&Record<'_>],
) -> Guess {
    if corner == Some("") {
        return Guess::YES;
    } else if !sample.numeric[0] {
        let mut seen = HashSet::new();
        return Guess {
            are_names: true,
            is_doubtful: !rows.iter().all(|row| seen.insert(row.cell(0))),
        };
    }
    let numbers: Vec<u64> = rows.iter().map_while(|row| whole(row.cell(0))).collect();
    let counts = numbers.len() == rows.len().max(5)
        && numbers[0] <= 1
        && numbers.is_sorted_by(|a, b| a + 1 == *b);
    let are_names =
        corner.is_some_and(is_identifier) && are_distinct_and_whole(rows.iter().copied());
    Guess { are_names, is_doubtful: are_names || counts }
}

/// Whether a column of this name usually identifies the rows.
pub(crate) fn is_identifier(name: &str) -> bool {
    let usual = ["id", "index", "row", "name", "sample", "subject", "patient", "unnamed: 0"];
    let after_small_letter = |stem: &str| stem.ends_with(char::is_lowercase);
    let lower = name.to_lowercase();
    usual.contains(&lower.as_str())
        || lower.strip_suffix("id").is_some_and(|stem| stem.ends_with(['_', ' ', '.', '-']))
        || name.strip_suffix("ID").or(name.strip_suffix("Id")).is_some_and(after_small_letter)
}
