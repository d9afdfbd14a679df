//! Rows arranged into a table of text, which each output format then sets.

use std::collections::BTreeMap;

use maxvar_lab::Status;
use maxvar_lab::internal::{Name, Table};

use crate::difference::Differences;
use crate::number::rounded;
use crate::rows::{Row, Rows};
use crate::verdict::Verdict;

pub(crate) struct Pivot {
    pub caption: String,
    /// The names of the dimensions down the side.
    pub corner: Vec<String>,
    pub headings: Vec<String>,
    /// Each line's labels, blank where they repeat the line above, and its entries.
    pub lines: Vec<(Vec<String>, Vec<Entry>)>,
}

#[derive(Clone, Default)]
pub(crate) struct Entry {
    pub ours: String,
    /// `(3 of 10 trials)`, if the entry rests on fewer than the table does.
    pub shortfall: Option<String>,
    pub published: Option<String>,
    pub verdict: Option<Verdict>,
}

impl Entry {
    fn mean(row: &Row<'_>, trials: usize) -> Self {
        let mean = row.mean.map(|mean| rounded(mean, 4));
        // A spread that leaves the digits shown as they are is round-off or nearly so.
        let visible = |&sd: &f64| sd > 5e-5 * row.mean.unwrap_or(0.0).abs();
        let spread = row.sd.filter(visible).map(|sd| format!(" ± {}", rounded(sd, 2)));
        let shortfall = shortfall(row.trials, trials);
        let mark = match row.status {
            Status::Ok => String::new(),
            Status::IterationLimit => " ‡".into(),
            Status::OutOfMemory => "†".into(),
            other => format!(" {}", other.as_str()),
        };
        let ours = [mean, spread, Some(mark)].into_iter().flatten().collect::<String>();
        let published = row
            .published
            .map(|printed| if printed.value.is_some() { printed.text.clone() } else { "†".into() });
        Self { ours: ours.trim().into(), shortfall, published, verdict: row.verdict }
    }

    fn difference(
        differences: &mut Differences<'_, '_>,
        row: &Row<'_>,
        trials: usize,
    ) -> Option<Self> {
        let difference = differences.of(row)?;
        let signed =
            |value: f64| format!("{}{}", if value > 0.0 { "+" } else { "" }, rounded(value, 3));
        let interval =
            difference.interval.map(|(low, high)| format!(" [{}, {}]", signed(low), signed(high)));
        let ours = signed(difference.mean) + &interval.unwrap_or_default();
        Some(Self { ours, shortfall: shortfall(difference.trials, trials), ..Self::default() })
    }
}

fn shortfall(count: usize, trials: usize) -> Option<String> {
    (count > 0 && count < trials).then(|| format!("({count} of {trials} trials)"))
}

impl Pivot {
    pub(crate) fn new(rows: &Rows<'_>, table: &Table) -> Self {
        let mut differences = table.minus.as_ref().map(|baseline| Differences::new(rows, baseline));
        let entry = |row| {
            Some((
                row,
                differences.as_mut().map_or_else(
                    || Some(Entry::mean(row, rows.trials)),
                    |differences| Entry::difference(differences, row, rows.trials),
                )?,
            ))
        };
        let (chosen, entries): (Vec<&Row<'_>>, Vec<Entry>) =
            rows.numbers().filter(|row| table.only.allows(&row.point)).filter_map(entry).unzip();

        let [mut down, mut across] = [&table.rows, &table.columns]
            .map(|names| names.iter().map(Name::as_str).collect::<Vec<_>>());
        if across.is_empty() && !down.contains(&"metric") {
            across.push("metric");
        }
        if down.is_empty() && !across.contains(&"method") {
            down.push("method");
        }
        down.extend(rows.varying(&chosen, &[down.as_slice(), &across].concat()));

        // Keyed by the ranks of a line's or a column's values, which puts them in order.
        let mut lines = BTreeMap::new();
        let mut headings = BTreeMap::new();
        for (row, entry) in chosen.iter().zip(entries) {
            let value = |dimension: &str| row.point.get(dimension).map_or("", String::as_str);
            let key = |dimensions: &[&str]| {
                dimensions
                    .iter()
                    .map(|dimension| rows.rank(dimension, value(dimension)))
                    .collect::<Vec<_>>()
            };
            let heading: Vec<_> = across
                .iter()
                .map(|dimension| rows.long_label(dimension, value(dimension)))
                .collect();
            headings.insert(key(&across), heading.join(", "));
            let labels: Vec<_> =
                down.iter().map(|dimension| rows.label(dimension, value(dimension))).collect();
            lines
                .entry(key(&down))
                .or_insert((labels, BTreeMap::new()))
                .1
                .insert(key(&across), entry);
        }

        let mut above = Vec::new();
        let line = |(mut labels, mut entries): (Vec<String>, BTreeMap<_, Entry>)| {
            let repeated = labels
                .iter()
                .zip(&above)
                .take_while(|(label, above)| label == above)
                .count()
                .min(labels.len().saturating_sub(1));
            above.clone_from(&labels);
            labels[..repeated].fill(String::new());
            (labels, headings.keys().map(|key| entries.remove(key).unwrap_or_default()).collect())
        };
        Self {
            caption: table.caption.clone(),
            corner: down.iter().map(|&dimension| dimension.into()).collect(),
            lines: lines.into_values().map(line).collect(),
            headings: headings.into_values().collect(),
        }
    }
}
