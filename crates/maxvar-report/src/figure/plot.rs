//! The lines of one panel, in the units of the data.

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};
use maxvar_lab::internal::{Log, Name, Panel as Layout};
use maxvar_plot::{Axis, Line, Mark, Panel, Scale, Spot, Style};

use super::looks::Looks;
use super::spread;
use crate::dimensions::{Place, describe, label};
use crate::maths::shown;
use crate::rows::{Row, Rows};

/// What the horizontal axis shows.
enum Across<'a> {
    Series(&'static str),
    Numbers(&'a str),
    Categories(&'a str, IndexSet<&'a str>),
    /// A metric, with points joined along a dimension.
    Metric(&'a str, &'a str),
}

impl<'a> Across<'a> {
    fn new(rows: &Rows<'a>, panel: &'a Layout, chosen: &[&'a Row<'_>]) -> Self {
        let Some(x) = panel.x.as_ref().map(Name::as_str) else {
            let metric = panel.y.first().and_then(|y| rows.experiment.metric(y.as_str()));
            return Self::Series(metric.and_then(|metric| metric.form.series_axis()).unwrap_or(""));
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

    /// Where a row that is one number lies.
    fn place(&self, rows: &Rows<'_>, row: &Row<'_>) -> Option<f64> {
        match self {
            Self::Series(_) => None,
            Self::Numbers(name) => row.point.get(*name)?.parse().ok(),
            Self::Categories(name, values) => {
                Some(values.get_index_of(row.point.get(*name)?.as_str())? as f64)
            }
            Self::Metric(name, _) => rows.moved(&row.point, [("metric", *name)])?.mean,
        }
    }
}

/// A panel in the making.
struct Plot<'p, 'a> {
    rows: &'p Rows<'a>,
    layout: &'p Layout,
    across: Across<'p>,
}

pub(super) fn panel(rows: &Rows<'_>, layout: &Layout, looks: &mut Looks<'_>) -> Panel {
    let is_shown = |row: &&Row<'_>| {
        layout.y.iter().any(|y| y.as_str() == row.point["metric"]) && layout.only.allows(&row.point)
    };
    let chosen: Vec<_> = rows.all().filter(is_shown).collect();
    let plot = Plot { rows, layout, across: Across::new(rows, layout, &chosen) };
    let mut lines = plot.lines(&chosen, looks);
    let levels = (0..layout.levels.len()).filter_map(|at| plot.level(at, &chosen, looks));
    lines.splice(..0, levels);
    plot.frame(lines)
}

impl<'a> Plot<'_, 'a> {
    fn trial(&self) -> Option<usize> {
        self.layout.trial.map(Into::into)
    }

    /// Ours, then what is drawn on top of them.
    fn lines(&self, chosen: &[&Row<'a>], looks: &mut Looks<'_>) -> Vec<Line> {
        let (covered, _) = self.across.dimension_and_label();
        let mut naming = self.rows.varying(chosen, &[covered, "metric"]);
        if naming.is_empty() && covered != "method" {
            naming.push("method");
        }
        let mut groups: IndexMap<(String, &str), Vec<&Row<'_>>> = IndexMap::new();
        // A method has one line for all values of an axis that it does not use.
        let mut seen = HashSet::new();
        for row in chosen {
            let point = if self.layout.published {
                row.point.clone()
            } else {
                self.rows.experiment.reduced(&row.point)
            };
            let name = describe(self.rows.experiment, &point, &naming);
            if !seen.insert((point, row.point.get(covered))) {
                continue;
            }
            groups.entry((name, &row.point["metric"])).or_default().push(row);
        }
        groups.retain(|_, group| group.iter().any(|row| !self.spots(row).is_empty()));

        let (mut ours, mut on_top) = (Vec::new(), Vec::new());
        for (at, ((name, metric), group)) in groups.iter().enumerate() {
            let mut style = looks.line(name, &group[0].point["method"], !self.layout.stems);
            if *metric != self.layout.y[0].as_str() {
                style = looks
                    .palette
                    .dashed(&label(self.rows.experiment, "metric", metric))
                    .coloured_as(style);
            }
            let mut offset = f64::from(self.layout.x_shift);
            if let Across::Categories(..) = self.across {
                // Side by side within each category.
                offset = 0.5 * ((at as f64 + 0.5) / groups.len() as f64 - 0.5);
            }
            let mut own = vec![self.line(group, style)];
            for row in group {
                own.extend(self.published(row, style, looks));
                own.extend(self.spans(row, looks));
            }
            for spot in own.iter_mut().flat_map(|line| &mut line.spots) {
                spot.x += offset;
            }
            on_top.extend(own.drain(1..));
            ours.extend(own);
        }
        ours.extend(on_top);
        ours
    }

    fn spots(&self, row: &Row<'_>) -> Vec<Spot> {
        match self.across.place(self.rows, row) {
            Some(x) => self.spot(row, x).into_iter().collect(),
            None => spread::curve(row, self.trial()),
        }
    }

    fn spot(&self, row: &Row<'_>, x: f64) -> Option<Spot> {
        let counts = |trial: usize| self.trial().is_none_or(|only| only == trial);
        let values = row.values().filter(|(record, _)| counts(record.trial));
        spread::spot(x, values.map(|(_, value)| value).collect())
    }

    fn line(&self, group: &[&Row<'_>], style: Style) -> Line {
        let mut spots: Vec<Spot> = group.iter().flat_map(|row| self.spots(row)).collect();
        if let Across::Numbers(_) = self.across {
            spots.sort_by(|a, b| a.x.total_cmp(&b.x));
        }
        let mark = match self.across {
            _ if self.layout.stems => Mark::Stems,
            Across::Series(_) if spots.len() > 1 => Mark::Curve,
            Across::Series(_) | Across::Metric(..) | Across::Numbers(_) => Mark::Points,
            Across::Categories(..) => Mark::Separate,
        };
        Line { style, mark, spots }
    }

    /// The published values of `row`, as outlines of the markers in `style`.
    fn published(&self, row: &Row<'_>, style: Style, looks: &mut Looks<'_>) -> Option<Line> {
        let published =
            self.rows.experiment.published.as_ref().filter(|_| self.layout.published)?;
        let (set, points) = match self.across {
            Across::Series(_) => published.curve(&row.point)?,
            Across::Metric(..) => return None,
            Across::Numbers(_) | Across::Categories(..) => {
                let (set, printed) = published.cell(&row.point)?;
                (set, vec![(self.across.place(self.rows, row)?, printed)])
            }
        };
        looks.credit(set.source.as_deref(), Style::GREY.hollow());
        let spots = points.into_iter().filter_map(|(x, printed)| Some(Spot::at(x, printed.value?)));
        Some(Line { style: style.hollow(), mark: Mark::Separate, spots: spots.collect() })
    }

    /// The spans of `row`'s method, each with its published value if that is asked for.
    fn spans(&self, row: &Row<'_>, looks: &mut Looks<'_>) -> Vec<Line> {
        let mut lines = Vec::new();
        for span in &self.layout.spans {
            let Some(row) = self.rows.moved(&row.point, [("metric", span.y.as_str())]) else {
                continue;
            };
            let mut add = |style, y| {
                let spots = [span.from, span.to].map(|x| Spot::at(x as f64, y)).into();
                lines.push(Line { style, mark: Mark::Points, spots });
            };
            if let Some(ours) = self.spot(row, 0.0) {
                add(looks.palette.named("Our mean over the span", Style::GREY), ours.y);
            }
            let theirs = row.published.filter(|_| self.layout.published);
            if let Some(theirs) = theirs.and_then(|printed| printed.value) {
                let name = format!("The same from {}", row.source.unwrap_or("the paper"));
                add(looks.palette.dashed(&name), theirs);
            }
        }
        lines
    }

    fn level(&self, at: usize, chosen: &[&Row<'_>], looks: &mut Looks<'_>) -> Option<Line> {
        let (experiment, term) = (self.rows.experiment, &self.layout.levels[at]);
        let (mut largest, mut name) = (None, term.text.clone());
        for mean in &term.means {
            let (value, place) = chosen.iter().find_map(|row| {
                let place = Place::of(experiment, mean, &row.point)?;
                Some((self.rows.mean_at(&place)?, place))
            })?;
            largest = Some(value.max(largest.unwrap_or(value)));
            if term.factor == 1.0 && term.means.len() == 1 {
                name = label(experiment, "method", &place.point["method"]);
            }
        }
        let spots = vec![Spot::at(0.0, term.factor * largest.unwrap_or(1.0))];
        let name = self.layout.level_labels.get(at).unwrap_or(&name);
        Some(Line { style: looks.palette.dashed(name), mark: Mark::Level, spots })
    }

    /// `lines` on the axes that the layout asks for.
    fn frame(&self, lines: Vec<Line>) -> Panel {
        let layout = self.layout;
        let name = |metric: &str| label(self.rows.experiment, "metric", metric);
        let x_label = match self.across {
            Across::Metric(metric, _) => name(metric),
            _ => {
                let (_, name) = self.across.dimension_and_label();
                self.rows.experiment.label_of(name).map_or(name.replace('_', " "), String::from)
            }
        };
        let x_label = match (&layout.x_label, layout.x_shift) {
            (Some(label), _) => label.clone(),
            (None, 0) => x_label,
            (None, shift) => format!("{x_label} + {shift}"),
        };
        let x_label = shown(&x_label);
        let x = Scale { is_log: matches!(layout.log, Log::X | Log::Xy), ..Scale::linear(&x_label) };
        let y = Scale {
            label: shown(&layout.y_label.clone().unwrap_or_else(|| name(layout.y[0].as_str()))),
            is_log: matches!(layout.log, Log::Y | Log::Xy),
            min: layout.y_min,
            max: layout.y_max,
        };
        let mut panel = Panel { title: shown(&layout.title), ..Panel::fitted(x, y, lines) };
        if let Across::Categories(name, values) = &self.across {
            let names = values.iter().map(|value| shown(&label(self.rows.experiment, name, value)));
            panel.x = Axis::categories(&x_label, names);
        }
        panel
    }
}
