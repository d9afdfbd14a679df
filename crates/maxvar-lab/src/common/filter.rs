//! Choosing part of a sweep by method, axis or trial.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// `method=a,b`, `AXIS=1,2` or `trial=1,4-6`.
#[derive(Debug, Clone)]
pub struct Filter {
    pub(crate) dimension: String,
    pub(crate) values: Vec<String>,
}

impl FromStr for Filter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (dimension, values) =
            text.split_once('=').ok_or("write it like method=eigen, features=5000 or trial=1-3")?;
        let values: Vec<String> = values.split(',').map(|value| value.trim().into()).collect();
        match values.iter().find(|value| dimension.trim() == "trial" && range(value).is_none()) {
            Some(value) => Err(format!("`{value}` names no trial; write it like 2 or 1-3")),
            None => Ok(Self { dimension: dimension.trim().into(), values }),
        }
    }
}

impl std::fmt::Display for Filter {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}={}", self.dimension, self.values.join(","))
    }
}

fn range(text: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    Some(first.parse().ok()?..=last.parse().ok()?).filter(|all| *all.start() > 0 && !all.is_empty())
}

/// Equal as text or as numbers, so that `1e-3` finds `0.001`.
pub(crate) fn same(wanted: &str, value: &str) -> bool {
    wanted == value || wanted.parse::<f64>().is_ok_and(|number| value.parse() == Ok(number))
}

impl Filter {
    pub(crate) fn allows(&self, point: &BTreeMap<String, String>, trial: usize) -> bool {
        self.values.iter().any(|wanted| match self.dimension.as_str() {
            "trial" => range(wanted).is_some_and(|trials| trials.contains(&trial)),
            dimension => point.get(dimension).is_some_and(|value| same(wanted, value)),
        })
    }
}
