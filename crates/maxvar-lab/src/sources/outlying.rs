//! The key `outlying` of the source `files`.

use maxvar::suggest;
use serde::Deserialize;

use crate::common::error::Failure;
use crate::common::texts::Texts;

/// Columns by name, by position from 1, or as a range of positions such as `"61-120"`.
#[derive(Debug, Clone, Deserialize)]
#[serde(
    untagged,
    expecting = "expected columns such as [\"61-120\", \"age\"], or a list of such lists with one for each view"
)]
pub(super) enum Outlying {
    Each(Vec<Vec<Texts>>),
    All(Texts),
}

impl Outlying {
    /// Their places, from 0, in views with these `features`.
    pub(super) fn find(&self, features: &[&[String]]) -> Result<Vec<Vec<usize>>, Failure> {
        let lists: Vec<Vec<&String>> = match self {
            Self::Each(lists) if lists.is_empty() => vec![Vec::new(); features.len()],
            Self::Each(lists) => {
                lists.iter().map(|list| list.iter().flat_map(|own| &own.0).collect()).collect()
            }
            Self::All(texts) => vec![texts.0.iter().collect(); features.len()],
        };
        if lists.len() != features.len() {
            let (lists, views) = (lists.len(), features.len());
            return Err(format!(
                "`outlying` has {lists} lists for {views} views; give one list, or one for each"
            )
            .into());
        }
        let mut all = vec![Vec::new(); features.len()];
        for (view, (list, names)) in lists.iter().zip(features).enumerate() {
            for text in list {
                let places = places(text, names);
                all[view].extend(places.map_err(|problem| {
                    format!("in `outlying`, for view {}: {problem}", view + 1)
                })?);
            }
        }
        Ok(all)
    }
}

fn places(text: &str, names: &[String]) -> Result<std::ops::Range<usize>, String> {
    if let Some(at) = names.iter().position(|name| name == text) {
        return Ok(at..at + 1);
    }
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse::<usize>(), last.trim().parse::<usize>()) {
        (Ok(first), Ok(last)) if 1 <= first && first <= last && last <= names.len() => {
            Ok(first - 1..last)
        }
        (Ok(_), Ok(_)) => {
            Err(format!("`{text}` is not within its columns; count them from 1 to {}", names.len()))
        }
        _ => Err(suggest("column", text, names.iter().map(String::as_str))),
    }
}
