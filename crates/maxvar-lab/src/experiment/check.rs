//! Every name that tables, figures, claims and published values use must exist.

use std::ops::RangeInclusive;

use toml::Spanned;

use super::document::Fault;
use super::{Experiment, Log, Name, Panel, Selection, Set, Slot, Term};
use crate::common::registry::all;
use crate::metrics::{Form, Info, Kind};
use crate::script::Script;

type Checked = Result<(), Fault>;

/// The metrics of these `names`, if the data of all `slots` can serve them.
pub(super) fn metrics(
    names: &Spanned<Vec<Name>>,
    slots: &[Slot],
    script: &Script,
) -> Result<Vec<Info>, Fault> {
    let list = names.get_ref();
    if list.is_empty() {
        return Err(Fault::at(names, "there are no metrics; `maxvar list` shows the choices"));
    }
    let lacking = Vec::from_iter(slots.iter().flat_map(|slot| slot.cell.data.source.lacks()));
    let read = |(at, name): (usize, &Name)| {
        if list[..at].contains(name) {
            return Err(name.fault(format!("`{}` is listed twice; remove one", name.as_str())));
        }
        let metric = match (Info::find(name.as_str()), script.part(name.as_str())) {
            (Err(_), Some(part)) => part.metric(),
            (Err(message), None) if script.names().next().is_some() => {
                let registered = all::<Kind>().into_iter().map(|entry| entry.name);
                name.among("metric", registered.chain(script.names())).map(|()| Err(message))?
            }
            (found, _) => found,
        };
        let metric = metric.map_err(|message| name.fault(message))?;
        metric.require(|truth| lacking.contains(&truth)).map_err(|message| name.fault(message))?;
        Ok(metric)
    };
    list.iter().enumerate().map(read).collect()
}

/// Checks `experiment`. An axis value counts as known if any of `profiles` has it.
pub(super) fn references(experiment: &Experiment, profiles: &[Experiment]) -> Checked {
    let known = Known { experiment, profiles };
    for method in &experiment.methods {
        known.selection(&method.only).and(known.selection(&method.trials_at))?;
    }
    for name in experiment.labels.keys() {
        let axes = experiment.axes.iter().map(|axis| axis.name.as_str());
        name.among("axis or metric", axes.chain(known.values("metric")))?;
    }
    for table in &experiment.tables {
        let dimensions: Vec<_> = table.rows.iter().chain(&table.columns).collect();
        for (at, name) in dimensions.iter().enumerate() {
            name.among("dimension", experiment.dimensions())?;
            if dimensions[..at].contains(name) {
                return Err(
                    name.fault(format!("`{}` is in the table twice; remove one", name.as_str()))
                );
            }
        }
        known.selection(&table.only)?;
        table.best.min.iter().chain(&table.best.max).try_for_each(|metric| known.number(metric))?;
        if let Some(label) = &table.label {
            let is_plain = |one: char| one.is_ascii_alphanumeric() || ":-_.".contains(one);
            if label.as_str().is_empty() || !label.as_str().chars().all(is_plain) {
                return Err(label
                    .fault("a label has letters, digits and : - _ . only, as in \"tab:noise\""));
            }
        }
        if table.distance {
            let at = dimensions.first().map_or(0, |name| name.0.span().start);
            if experiment.published.is_none() || table.minus.is_some() {
                let message = "a table with `distance` needs [published] values, and no `minus`";
                return Err(Fault { at, message: message.into() });
            }
        }
        if let Some(axis) = &table.ranks_over {
            axis.among("axis", experiment.axes.iter().map(|axis| axis.name.as_str()))?;
            if table.distance
                || table.minus.is_some()
                || dimensions.iter().any(|shown| shown.as_str() == axis.as_str())
            {
                return Err(axis.fault(
                    "a table of ranks has no `minus` or `distance`, and this axis in neither `rows` nor `columns`",
                ));
            }
        }
        if let Some(minus) = &table.minus {
            known.selection(minus)?;
            if let Some((name, _)) = minus.0.iter().find(|(_, values)| values.0.len() != 1) {
                return Err(name.fault("a baseline is one value; write a table for each"));
            }
        }
    }
    for (at, figure) in experiment.figures.iter().enumerate() {
        figure.name.as_ref().map_or(Ok(()), Name::require_plain)?;
        let place = figure.name.as_ref().or_else(|| figure.panels.first()?.y.first());
        let fault = |message: &str| Fault {
            at: place.map_or(0, |name| name.0.span().start),
            message: message.into(),
        };
        if experiment.figures[..at]
            .iter()
            .any(|earlier| experiment.stem(earlier) == experiment.stem(figure))
        {
            return Err(fault("two figures have one name; give each its own `name`"));
        }
        if figure.panels.is_empty() || figure.panels.iter().any(|panel| panel.y.is_empty()) {
            return Err(fault("a figure needs a panel, and a panel a metric in `y`"));
        }
        let is_within = |size: Option<f64>, range: RangeInclusive<f64>| {
            size.is_none_or(|size| range.contains(&size))
        };
        if !is_within(figure.width, 1.5..=30.0)
            || !is_within(figure.height, 1.0..=30.0)
            || !is_within(figure.font_size, 4.0..=24.0)
        {
            return Err(fault(
                "`width` is 1.5 to 30 inches, `height` 1 to 30 inches, and `font_size` 4 to 24 points",
            ));
        } else if figure.width.is_none() && figure.height.or(figure.font_size).is_some() {
            return Err(fault(
                "`height` and `font_size` need the figure's `width`; add it, in inches",
            ));
        }
        figure.panels.iter().try_for_each(|panel| known.panel(panel))?;
        for method in figure.colours.values().chain(figure.dashes.values()).flatten() {
            method.among("method", known.values("method"))?;
        }
    }
    for claim in &experiment.claims {
        known.selection(&claim.only)?;
        for term in claim.checks.iter().flat_map(|chain| &chain.terms) {
            known.term(term)?;
        }
    }
    let mut sets = experiment.published.iter().flat_map(|published| &published.sets);
    sets.try_for_each(|set| known.published(set))
}

struct Known<'a> {
    experiment: &'a Experiment,
    profiles: &'a [Experiment],
}

impl Known<'_> {
    fn values(&self, dimension: &str) -> Vec<&str> {
        match dimension {
            "method" => self.experiment.methods.iter().map(|method| method.name.as_str()).collect(),
            "metric" => self.experiment.metrics.iter().map(|metric| metric.name).collect(),
            _ => (self.profiles.iter().flat_map(|profile| &profile.axes))
                .filter(|axis| axis.name == dimension)
                .flat_map(|axis| axis.values.iter().map(String::as_str))
                .collect(),
        }
    }

    fn selection(&self, selection: &Selection) -> Checked {
        for (dimension, values) in &selection.0 {
            dimension.among("dimension", self.experiment.dimensions())?;
            if values.0.is_empty() {
                return Err(dimension.fault("an empty list selects nothing; name a value in it"));
            }
            // Tasks are known only once the data is read.
            if dimension.as_str() != "task" {
                let known = self.values(dimension.as_str());
                values.0.iter().try_for_each(|value| {
                    dimension.beside(value).among(dimension.as_str(), known.clone())
                })?;
            }
        }
        Ok(())
    }

    /// Whether `name`, which must be one of the experiment's metrics, is a series.
    fn is_series(&self, name: &Name) -> Result<bool, Fault> {
        match self.experiment.metric(name.as_str()) {
            Some(metric) => Ok(matches!(metric.form, Form::Series { .. })),
            None if Info::find(name.as_str()).is_ok() => {
                Err(name.fault(format!("`{}` is not measured; add it to `metrics`", name.as_str())))
            }
            None => name.among("metric", self.values("metric")).map(|()| false),
        }
    }

    fn number(&self, name: &Name) -> Checked {
        if self.is_series(name)? {
            return Err(name.fault(format!(
                "`{}` is a series; a metric that is one number is needed here",
                name.as_str()
            )));
        }
        Ok(())
    }

    /// What the series `metric` runs along; `None` if it is one number.
    fn series_axis(&self, metric: &Name) -> Result<Option<&'static str>, Fault> {
        self.is_series(metric)?;
        Ok(self.experiment.metric(metric.as_str()).and_then(|metric| metric.form.series_axis()))
    }

    /// `at` as places of `metric`. For a series they include numbers on its own axis.
    fn places(&self, metric: &Name, at: &Selection) -> Checked {
        let Some(x) = self.series_axis(metric)? else { return self.selection(at) };
        let mut others = at.clone();
        let Some((name, places)) = others.0.shift_remove_entry(&metric.beside(x)) else {
            return Err(metric.fault(format!(
                "`{}` is a series; name a place on it with `{x}`, or use a metric that is one number",
                metric.as_str()
            )));
        };
        if places.0.iter().any(|place| !place.parse().is_ok_and(f64::is_finite)) {
            return Err(name.fault(format!("`{x}` takes numbers")));
        }
        self.selection(&others)
    }

    fn term(&self, term: &Term) -> Checked {
        term.means.iter().try_for_each(|mean| self.places(&mean.metric, &mean.at))
    }

    fn published(&self, set: &Set) -> Checked {
        self.selection(&set.only)?;
        for (method, by_metric) in &set.values {
            method.among("method", self.values("method"))?;
            by_metric.keys().try_for_each(|metric| self.places(metric, &set.at))?;
        }
        set.check_lengths()
    }

    fn heat_map(&self, panel: &Panel, colour: &Name) -> Checked {
        self.number(colour)?;
        let (Some(x), [y]) = (&panel.x, &panel.y[..]) else {
            return Err(colour.fault("a heat map needs one axis as `x`, and one as `y`"));
        };
        let dimensions = || self.experiment.dimensions().into_iter().filter(|own| *own != "metric");
        x.among("axis", dimensions())?;
        y.among("axis", dimensions().filter(|own| *own != x.as_str()))?;
        self.selection(&panel.only)
    }

    fn panel(&self, panel: &Panel) -> Checked {
        if let Some(colour) = &panel.colour {
            return self.heat_map(panel, colour);
        } else if panel.log == Log::Colour {
            return Err(panel.y[0].fault("only a heat map has a `colour` to take the log of"));
        }
        for y in &panel.y {
            match (self.is_series(y)?, &panel.x) {
                (true, Some(x)) => {
                    return Err(x.fault(format!(
                        "`{}` is a series with its own x; remove this key",
                        y.as_str()
                    )));
                }
                (false, None) => {
                    return Err(y.fault(format!(
                        "`{}` is one number; add an `x`, such as \"method\" or an axis",
                        y.as_str()
                    )));
                }
                _ => {}
            }
        }
        let dimensions =
            || self.experiment.dimensions().into_iter().filter(|dimension| *dimension != "metric");
        if let Some(x) =
            panel.x.as_ref().filter(|x| !dimensions().any(|dimension| dimension == x.as_str()))
        {
            if Info::find(x.as_str()).is_err() && self.experiment.metric(x.as_str()).is_none() {
                x.among("axis or metric", dimensions().chain(self.values("metric")))?;
            }
            self.number(x)?;
        }
        panel.along.as_ref().map_or(Ok(()), |axis| axis.among("axis", dimensions()))?;
        let (low, high) = (panel.y_min.unwrap_or(-1e300), panel.y_max.unwrap_or(1e300));
        if !(low < high && low.is_finite() && high.is_finite()) {
            return Err(
                panel.y[0].fault("`y_min` and `y_max` must be finite, and `y_min` the lower")
            );
        }
        self.selection(&panel.only)?;
        panel.spans.iter().try_for_each(|span| self.number(&span.y))?;
        if ![0, panel.levels.len()].contains(&panel.level_labels.len()) {
            return Err(panel.y[0].fault("`level_labels` must have one name for each of `levels`"));
        }
        panel.levels.iter().try_for_each(|term| self.term(term))
    }
}
