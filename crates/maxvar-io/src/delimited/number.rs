//! Numbers, and their absence, as people write them.

const MISSING: [&str; 14] =
    ["", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "?", ".", "-"];

/// Marks between thousands that are never a decimal mark.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

pub(crate) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether `cell` is a number under either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    number(cell, '.').or_else(|| number(cell, ',')).is_some()
}

/// A number with a decimal point and no groups. Fortran's `1D5` and a typeset minus are allowed.
pub(crate) fn plain_number(cell: &str) -> Option<f64> {
    let value = cell.parse().or_else(|_| cell.replace('−', "-").replace(['d', 'D'], "e").parse());
    value.ok().filter(|value: &f64| !value.is_nan())
}

/// A number with this decimal `mark`, whose thousands may be grouped by the other or by spaces.
/// TRUE and FALSE are 1 and 0.
pub(crate) fn number(cell: &str, mark: char) -> Option<f64> {
    let other = if mark == '.' { ',' } else { '.' };
    if mark == '.'
        && let Some(value) = plain_number(cell)
    {
        return Some(value);
    }
    if let Some(truth) = ["false", "true"].iter().position(|word| cell.eq_ignore_ascii_case(word)) {
        return Some(truth as f64);
    }
    let digits = cell.strip_prefix(['-', '+', '−']).unwrap_or(cell);
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let is_spacer = |next: char| next == other || SPACERS.contains(&next);
    if fraction.contains(is_spacer) || (whole.contains(is_spacer) && !is_grouped(whole, is_spacer))
    {
        return None;
    }
    plain_number(&cell.replace(is_spacer, "").replace(mark, "."))
}

fn is_grouped(whole: &str, is_spacer: impl Fn(char) -> bool) -> bool {
    whole.split(is_spacer).enumerate().all(|(at, group)| {
        let fits = if at == 0 {
            (1..=3).contains(&group.len()) && !group.starts_with('0')
        } else {
            group.len() == 3
        };
        fits && group.bytes().all(|byte| byte.is_ascii_digit())
    })
}
