//! By default pandas counts the rows from 0 and R from 1, in a column without a heading. Nobody
//! chose such names, so they may not say which rows they are.
//!
//! | The other view has | Rows are matched |
//! | --- | --- |
//! | The same count | In order |
//! | Some of its numbers without a heading, as after a filter or a shuffle | By number |
//! | Some of its numbers under a heading, or all but a first 0 | By number, with a warning |
//! | Another count, or numbers both within and beyond it | Not at all. Pass `--id-column` or `--by-position`, or `--row-names yes` if the numbers are names |

use std::ops::Range;

use crate::identify::LEFT_INDEX;

/// What pandas, pyarrow and R call an index that has no name.
const UNNAMED: [&str; 6] = ["", LEFT_INDEX, "__index_level_0__", "index", "level_0", "...1"];

/// How much the names of some rows say about which rows they are.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Naming {
    /// They have no heading, and count the rows from 0 or from 1, as pandas and R do by default.
    Count(Range<usize>),
    /// Other whole numbers without a heading, as a count is after rows were picked or shuffled.
    Index,
    /// Text, or numbers under a heading.
    Chosen,
}

impl Naming {
    /// That of `names` under this `heading`. `None` is for names that have no place for one.
    pub fn of(heading: Option<&str>, names: &[String]) -> Self {
        if !heading.is_some_and(Self::is_unnamed) || !are_whole(names) {
            return Self::Chosen;
        }
        counted(names).map_or(Self::Index, Self::Count)
    }

    /// Whether this is the heading of an index that has no name.
    pub fn is_unnamed(heading: &str) -> bool {
        UNNAMED.contains(&heading)
    }
}

/// The numbers in `names`, if they count the rows from 0 or from 1.
pub(crate) fn counted(names: &[String]) -> Option<Range<usize>> {
    let counts_from =
        |first: &usize| names.iter().zip(*first..).all(|(name, number)| name.parse() == Ok(number));
    (0..2).find(counts_from).map(|first| first..first + names.len())
}

pub(crate) fn are_whole(names: &[String]) -> bool {
    names.iter().all(|name| name.bytes().all(|byte| byte.is_ascii_digit()))
}
