//! The file formats. In each, text from the experiment file stays text.

pub(crate) mod csv;
pub(crate) mod html;
pub(crate) mod latex;
pub(crate) mod markdown;

use maxvar_plot::one_line;

use crate::pivot::Entry;

/// `(0.486, matches)`, if the paper has a value for this entry.
fn beside(entry: &Entry) -> Option<String> {
    let verdict = entry.verdict.map(|verdict| format!(", {}", verdict.as_str()));
    Some(format!("({}{})", entry.published.as_ref()?, verdict.unwrap_or_default()))
}
