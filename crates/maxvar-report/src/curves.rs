//! Our curves at the points of the published ones.

use maxvar_lab::internal::{Printed, Table};
use maxvar_plot::readable;

use crate::dimensions::describe;
use crate::number::mean_and_sd;
use crate::pivot::{Entry, Pivot};
use crate::rows::{Row, Rows};
use crate::verdict::Verdict;

pub(crate) struct Curve<'r, 'a> {
    pub row: &'r Row<'a>,
    pub points: Vec<Compared<'a>>,
}

pub(crate) struct Compared<'a> {
    pub x: f64,
    pub mean: f64,
    pub sd: Option<f64>,
    pub published: &'a Printed,
    pub verdict: Option<Verdict>,
}

impl Compared<'_> {
    /// Ours over the published value, less 1.
    fn gap(&self) -> Option<f64> {
        Some(self.mean / self.published.value? - 1.0).filter(|gap| gap.is_finite())
    }
}

impl<'r, 'a> Curve<'r, 'a> {
    /// Those of `rows` that have a published curve.
    pub(crate) fn all(rows: &'r Rows<'a>) -> Vec<Self> {
        rows.all().filter(|row| row.is_series()).filter_map(|row| Self::new(rows, row)).collect()
    }

    fn new(rows: &Rows<'a>, row: &'r Row<'a>) -> Option<Self> {
        let (set, theirs) = rows.experiment.published.as_ref()?.curve(&row.point)?;
        let compare = |(x, published): (f64, &'a Printed)| {
            let values: Vec<f64> =
                row.values_at(Some(x)).into_iter().map(|(_, value)| value).collect();
            let (mean, sd) = mean_and_sd(&values);
            let is_judged = row.as_published && set.judged_from.is_none_or(|first| x >= first);
            let verdict = Verdict::against(&values, set, published).filter(|_| is_judged);
            Some(Compared { x, mean: mean?, sd, published, verdict })
        };
        Some(Self { row, points: theirs.into_iter().filter_map(compare).collect() })
    }

    /// The worst of its points'.
    pub(crate) fn verdict(&self) -> Option<Verdict> {
        self.points.iter().filter_map(|point| point.verdict).max()
    }

    fn entries(&self) -> Option<Vec<Entry>> {
        let verdict = self.verdict()?;
        let judged = || self.points.iter().filter(|point| point.verdict.is_some());
        let gaps = judged().filter_map(|point| Some((point.gap()?, point.x)));
        let largest = gaps.max_by(|(a, _), (b, _)| a.abs().total_cmp(&b.abs()));
        let axis = self.row.form.series_axis()?;
        let gap = largest
            .map(|(gap, x)| format!("{:+.1}% at {axis} {}", 100.0 * gap, readable(&x.to_string())));
        Some(vec![
            Entry::plain(judged().count().to_string()),
            Entry::plain(gap.unwrap_or_default()),
            Entry { verdict: Some(verdict), ..Entry::plain(verdict.as_str().into()) },
        ])
    }
}

/// A line for each curve that has a verdict.
pub(crate) fn table(rows: &Rows<'_>, curves: &[Curve<'_, '_>]) -> Pivot {
    let mut dimensions = vec!["method"];
    let chosen: Vec<_> = curves.iter().map(|curve| curve.row).collect();
    dimensions.extend(rows.varying(&chosen, &["method"]));
    let line = |curve: &Curve<'_, '_>| {
        Some((vec![describe(rows.experiment, &curve.row.point, &dimensions)], curve.entries()?))
    };
    let mut layout = Table::default();
    layout.caption =
        "Our curves against the published ones. A curve's verdict is that of its worst point."
            .into();
    Pivot {
        layout,
        key: String::new(),
        corner: vec!["curve".into()],
        headings: ["points judged", "largest gap", "verdict"].map(String::from).into(),
        lines: curves.iter().filter_map(line).collect(),
    }
}
