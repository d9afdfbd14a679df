//! A metric over two dimensions, as heat maps.

use indexmap::{IndexMap, IndexSet};
use maxvar_lab::internal::{Log, Name, Panel as Layout};
use maxvar_plot::{Axis, Heat, Panel, Scale, Tile};

use crate::dimensions::{describe, heading, label};
use crate::maths::shown;
use crate::number::{mean, rounded};
use crate::rows::{Row, Rows};

/// One for each value of the dimensions that `layout` leaves free, all on one scale of colours.
pub(super) fn panels(rows: &Rows<'_>, layout: &Layout, metric: &str) -> Vec<Panel> {
    let experiment = rows.experiment;
    let [x, y] = [layout.x.as_ref(), layout.y.first()].map(|name| name.map_or("", Name::as_str));
    let is_shown = |row: &&Row<'_>| row.point["metric"] == metric && layout.only.allows(&row.point);
    let chosen = Vec::from_iter(rows.numbers().filter(is_shown));
    let value = |row: &Row<'_>| {
        let trials = row
            .values()
            .filter(|(record, _)| layout.trial.is_none_or(|only| only.get() == record.trial));
        mean(&Vec::from_iter(trials.map(|(_, value)| value)))
    };
    let scale = Scale {
        is_log: layout.log == Log::Colour,
        ..Scale::linear(&shown(&label(experiment, "metric", metric)))
    };
    let colours = Scale { min: layout.y_min, max: layout.y_max, ..scale }
        .fit(&Vec::from_iter(chosen.iter().filter_map(|row| value(row))));

    let [across, up] = [x, y].map(|dimension| {
        let mut values: IndexSet<&str> =
            chosen.iter().filter_map(|row| Some(row.point.get(dimension)?.as_str())).collect();
        values.sort_by_cached_key(|value| rows.rank(dimension, value));
        values
    });
    let axis = |dimension: &str, values: &IndexSet<&str>, own: &Option<String>| {
        let names = values.iter().map(|value| shown(&label(experiment, dimension, value)));
        Axis::categories(&shown(own.as_deref().unwrap_or(heading(experiment, dimension))), names)
    };
    let free = rows.varying(&chosen, &[x, y]);
    let mut maps: IndexMap<String, IndexMap<(usize, usize), f64>> = IndexMap::new();
    for row in &chosen {
        let place = |values: &IndexSet<&str>, dimension: &str| {
            values.get_index_of(row.point.get(dimension)?.as_str())
        };
        let point = if [x, y].contains(&"method") {
            row.point.clone()
        } else {
            experiment.reduced(&row.point)
        };
        let tiles = maps.entry(describe(experiment, &point, &free)).or_default();
        tiles.extend(place(&across, x).zip(place(&up, y)).zip(value(row)));
    }
    if maps.is_empty() {
        maps.insert(String::new(), IndexMap::new());
    }
    let panel = |(name, tiles): (String, IndexMap<_, f64>)| {
        let tiles = tiles
            .into_iter()
            .map(|(place, value)| Tile { place, value, text: rounded(value, 3) })
            .collect();
        let parts = [layout.title.as_str(), &name].into_iter().filter(|part| !part.is_empty());
        Panel {
            title: shown(&Vec::from_iter(parts).join(": ")),
            x: axis(x, &across, &layout.x_label),
            y: axis(y, &up, &layout.y_label),
            lines: Vec::new(),
            names: Vec::new(),
            heat: Some(Heat { tiles, colours: colours.clone() }),
        }
    };
    maps.into_iter().map(panel).collect()
}
