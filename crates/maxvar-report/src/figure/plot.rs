//! The lines of one panel, in the units of the data.

use indexmap::{IndexMap, IndexSet};
use maxvar_lab::internal::{Log, Name, Panel};
use maxvar_lab::metrics::Form;

use super::scale::Scale;
use super::spread::{Spot, mean_curve};
use super::style::{Style, Styles};
use crate::rows::{Row, Rows};

pub(super) struct Plot {
    pub title: String,
    pub x: Scale,
    pub y: Scale,
    pub lines: Vec<Line>,
    pub levels: Vec<(f64, Style)>,
}

pub(super) struct Line {
    pub style: Style,
    pub spots: Vec<Spot>,
    pub joined: Joined,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joined {
    /// Many points, with a band.
    Curve,
    /// A few points with bars, and a line through them.
    Points,
    /// Points with bars, over categories.
    Not,
}

/// What the horizontal axis shows.
enum Across<'a> {
    Series(&'static str),
    Numbers(&'a str),
    Categories(&'a str, IndexSet<&'a str>),
    /// A metric, with points joined along a dimension.
    Metric(&'a str, &'a str),
}

impl<'a> Across<'a> {
    fn new(rows: &Rows<'a>, panel: &'a Panel, chosen: &[&'a Row<'_>]) -> Self {
        let Some(x) = panel.x.as_ref().map(Name::as_str) else {
            let form = panel
                .y
                .first()
                .and_then(|y| rows.experiment.metric(y.as_str()))
                .map(|metric| metric.form);
            return Self::Series(if let Some(Form::Series { x }) = form { x } else { "" });
        };
        if !rows.experiment.dimensions().contains(&x) {
            let last_free = rows.varying(chosen, &["method", "metric"]).pop();
            return Self::Metric(
                x,
                panel.along.as_ref().map(Name::as_str).or(last_free).unwrap_or_default(),
            );
        }
        let values: IndexSet<&str> =
            chosen.iter().filter_map(|row| Some(row.point.get(x)?.as_str())).collect();
        if values.iter().all(|value| value.parse().is_ok_and(f64::is_finite)) {
            Self::Numbers(x)
        } else {
            Self::Categories(x, values)
        }
    }

    /// The dimension that one line covers, and the axis's label.
    fn dimension_and_label(&self) -> (&'a str, &'a str) {
        match *self {
            Self::Series(label) => ("", label),
            Self::Numbers(name) | Self::Categories(name, _) => (name, name),
            Self::Metric(name, along) => (along, name),
        }
    }

    fn spots(&self, rows: &Rows<'_>, row: &Row<'_>) -> Vec<Spot> {
        let x = || match self {
            Self::Series(_) => None,
            Self::Numbers(name) => row.point.get(*name)?.parse().ok(),
            Self::Categories(name, values) => {
                Some(values.get_index_of(row.point.get(*name)?.as_str())? as f64)
            }
            Self::Metric(name, _) => rows.moved(&row.point, [("metric", *name)])?.mean,
        };
        x().map_or_else(
            || mean_curve(row),
            |x| Spot::new(x, row.values().map(|(_, value)| value).collect()).into_iter().collect(),
        )
    }
}

impl Plot {
    pub(super) fn new(rows: &Rows<'_>, panel: &Panel, styles: &mut Styles) -> Self {
        let metrics: Vec<&str> = panel.y.iter().map(Name::as_str).collect();
        let chosen: Vec<_> = rows
            .all()
            .filter(|row| {
                metrics.contains(&row.point["metric"].as_str()) && panel.only.allows(&row.point)
            })
            .collect();
        let across = Across::new(rows, panel, &chosen);
        let (covered, x_label) = across.dimension_and_label();
        let mut naming = rows.varying(&chosen, &[covered, "metric"]);
        if naming.is_empty() && covered != "method" {
            naming.push("method");
        }

        let mut grouped: IndexMap<(String, &str), Vec<Spot>> = IndexMap::new();
        for row in &chosen {
            let name: Vec<_> = naming
                .iter()
                .filter_map(|&dimension| {
                    Some(rows.long_label(dimension, row.point.get(dimension)?))
                })
                .collect();
            grouped
                .entry((name.join(", "), &row.point["metric"]))
                .or_default()
                .extend(across.spots(rows, row));
        }
        grouped.retain(|_, spots| !spots.is_empty());
        let count = grouped.len() as f64;
        let line = |(at, ((name, metric), mut spots)): (usize, ((String, &str), Vec<Spot>))| {
            let mut style = styles.solid(&name);
            if metric != metrics[0] {
                style = Style { colour: style.colour, ..styles.dashed(metric) };
            }
            let joined = match across {
                Across::Series(_) if spots.len() > 1 => Joined::Curve,
                Across::Series(_) | Across::Metric(..) => Joined::Points,
                Across::Numbers(_) => {
                    spots.sort_by(|a, b| a.x.total_cmp(&b.x));
                    Joined::Points
                }
                Across::Categories(..) => {
                    spots
                        .iter_mut()
                        .for_each(|spot| spot.x += 0.5 * ((at as f64 + 0.5) / count - 0.5));
                    Joined::Not
                }
            };
            Line { style, spots, joined }
        };
        let lines: Vec<Line> = grouped.into_iter().enumerate().map(line).collect();

        let level = |term| {
            let (value, row) = chosen.iter().find_map(|row| rows.evaluate(term, &row.point))?;
            let point = row.map(|row| &row.point);
            let method = point
                .filter(|_| term.factor == 1.0)
                .map(|point| rows.label("method", &point["method"]));
            Some((value, styles.dashed(&method.unwrap_or_else(|| term.text.clone()))))
        };
        let levels: Vec<_> = panel.levels.iter().filter_map(level).collect();

        let spots = || lines.iter().flat_map(|line| &line.spots);
        let x_label = panel.x_label.as_deref().unwrap_or(x_label);
        let x = match &across {
            Across::Categories(name, values) => {
                Scale::categories(x_label, values.iter().map(|value| rows.label(name, value)))
            }
            _ => Scale::fit(
                x_label,
                spots().map(|spot| spot.x),
                matches!(panel.log, Log::X | Log::Xy),
                (None, None),
            ),
        };
        let heights = spots()
            .flat_map(|spot| [spot.low, spot.y, spot.high])
            .chain(levels.iter().map(|level| level.0));
        let y = Scale::fit(
            panel.y_label.as_deref().unwrap_or(metrics[0]),
            heights,
            matches!(panel.log, Log::Y | Log::Xy),
            (panel.y_min, panel.y_max),
        );
        Self { title: panel.title.clone(), x, y, lines, levels }
    }
}
