//! The numbers that the paper prints, and the curves that it draws.

use indexmap::IndexMap;
use serde::Deserialize;

use super::document::Fault;
use super::schema::Count;
use super::{Name, Point, Selection};

/// By method, then by metric.
type Values = IndexMap<Name, IndexMap<Name, Vec<Printed>>>;

/// The published values of an experiment.
#[derive(Debug, Clone, Deserialize)]
#[serde(from = "Written")]
#[non_exhaustive]
pub struct Published {
    /// Whether our data is the paper's, so that cells and claims can be judged.
    pub is_our_data: bool,
    /// Whether the experiment's settings were chosen by these values, or others of the same paper.
    pub is_fitted: bool,
    /// Where two have a value for one place, the first counts.
    pub sets: Vec<Set>,
}

/// Values that run along one axis, or along a series.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Set {
    /// Where they are from, if not from the paper.
    pub source: Option<String>,
    /// The trials that they average.
    pub trials: usize,
    /// Whether ours are judged against them.
    pub gives_verdicts: bool,
    /// A curve's points before this get no verdict.
    pub judged_from: Option<f64>,
    /// The dimension, or the series' own x, that each list of values runs along.
    pub(super) at: Selection,
    /// The axis values that they are confined to.
    pub(super) only: Selection,
    pub(super) values: Values,
}

/// `[published]` holds values to compare with. A cell or a curve gets a verdict only if its data
/// and method are those of the same file's `paper` profile.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    /// The trials that the paper averaged.
    trials: Count,
    /// `false` gives no verdicts, because the data are not the paper's.
    verdicts: Option<bool>,
    /// Whether settings were chosen by published values. The results then say so, and stay out of
    /// the page's opening.
    #[serde(default)]
    fitted: bool,
    /// The axis that each list runs along, as in `{ noise = [0.1, 0.3] }`.
    #[serde(default)]
    at: Selection,
    /// Lists such as `values.exact.cost = ["0.053", "out-of-memory"]`. They are strings, since
    /// their digits show the rounding.
    #[serde(default)]
    values: Values,
    /// Further values, such as a curve.
    #[serde(default)]
    sets: Vec<WrittenSet>,
}

/// Each `[[published.sets]]` takes its defaults from `[published]`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenSet {
    /// Where the values are from, if not from the paper.
    source: Option<String>,
    /// The trials that they average.
    trials: Option<Count>,
    /// `false` gives no verdicts for this set.
    verdicts: Option<bool>,
    /// A curve's points before this get no verdict.
    judged_from: Option<f64>,
    /// The axis, or the curve's own `x`, that each list runs along.
    #[serde(default)]
    at: Selection,
    /// The axis values that the set belongs to.
    #[serde(default)]
    only: Selection,
    /// The lists, by method and metric.
    values: Values,
}

impl From<Written> for Published {
    fn from(written: Written) -> Self {
        let is_our_data = written.verdicts.unwrap_or(true);
        let mut sets = vec![Set {
            source: None,
            trials: written.trials.0,
            gives_verdicts: is_our_data,
            judged_from: None,
            at: written.at,
            only: Selection::default(),
            values: written.values,
        }];
        sets.extend(written.sets.into_iter().map(|set| Set {
            source: set.source,
            trials: set.trials.unwrap_or(written.trials).0,
            gives_verdicts: set.verdicts.unwrap_or(is_our_data),
            judged_from: set.judged_from,
            at: set.at,
            only: set.only,
            values: set.values,
        }));
        Self { is_our_data, is_fitted: written.fitted, sets }
    }
}

/// A number as printed. It is written as a string, since its digits show how it was rounded.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub struct Printed {
    /// As printed.
    pub text: String,
    /// `None` for `out-of-memory`.
    pub value: Option<f64>,
    /// Half a unit of the last digit.
    pub rounding: f64,
}

impl TryFrom<String> for Printed {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let value = text.parse().ok().filter(|value: &f64| value.is_finite());
        if value.is_none() && text != "out-of-memory" {
            return Err(format!("`{text}` is neither a number nor out-of-memory"));
        }
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let rounding = 0.5 * 10_f64.powf(exponent.parse::<f64>().unwrap_or(0.0) - decimals as f64);
        Ok(Self { text, value, rounding })
    }
}

impl Published {
    /// The value at `point`, which names a `method` and a `metric` that is one number.
    pub fn cell(&self, point: &Point) -> Option<(&Set, &Printed)> {
        self.sets.iter().find_map(|set| Some((set, set.cell(point)?)))
    }

    /// The curve at `point`, which names a `method` and a `metric` that is a series.
    pub fn curve(&self, point: &Point) -> Option<(&Set, Vec<(f64, &Printed)>)> {
        self.sets.iter().find_map(|set| Some((set, set.curve(point)?)))
    }

    /// The tasks that have values.
    pub fn tasks(&self) -> impl Iterator<Item = &String> {
        let axes = self.sets.iter().filter_map(Set::axis);
        axes.filter(|(name, _)| *name == "task").flat_map(|(_, tasks)| tasks)
    }
}

impl Set {
    fn axis(&self) -> Option<(&str, &[String])> {
        self.at.iter().next()
    }

    fn list(&self, point: &Point) -> Option<&[Printed]> {
        if !self.only.allows(point) {
            return None;
        }
        let (method, metric) = (point.get("method")?, point.get("metric")?);
        let (_, by_metric) = self.values.iter().find(|(name, _)| name.as_str() == method)?;
        let (_, list) = by_metric.iter().find(|(name, _)| name.as_str() == metric)?;
        Some(list)
    }

    fn cell(&self, point: &Point) -> Option<&Printed> {
        let list = self.list(point)?;
        match self.axis() {
            None => list.first(),
            Some((axis, values)) => {
                list.get(values.iter().position(|value| Some(value) == point.get(axis))?)
            }
        }
    }

    fn curve(&self, point: &Point) -> Option<Vec<(f64, &Printed)>> {
        let (_, places) = self.axis()?;
        let points = places.iter().zip(self.list(point)?);
        points.map(|(x, printed)| Some((x.parse().ok()?, printed))).collect()
    }

    /// Passes when every list has one value per point.
    pub(super) fn check_lengths(&self) -> Result<(), Fault> {
        if let Some(second) = self.at.0.keys().nth(1) {
            return Err(second.fault("published values run along one axis; remove this one"));
        }
        let expected = self.axis().map_or(1, |(_, values)| values.len());
        match self.values.values().flatten().find(|(_, list)| list.len() != expected) {
            Some((metric, list)) => Err(metric
                .fault(format!("this lists {} values; `at` calls for {expected}", list.len()))),
            None => Ok(()),
        }
    }
}
