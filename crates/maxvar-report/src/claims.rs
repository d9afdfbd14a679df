//! Testing an experiment's claims on its means.

use std::collections::HashSet;

use indexmap::IndexMap;
use maxvar_lab::Point;
use maxvar_lab::internal::{Claim, Term};

use crate::number::{mean_and_sd, rounded};
use crate::rows::{Row, Rows};

pub(crate) struct Tested<'a> {
    pub text: &'a str,
    /// `None` if this profile measured nothing that the claim compares.
    pub holds: Option<bool>,
    pub evidence: String,
}

impl Tested<'_> {
    pub(crate) fn word(&self) -> &'static str {
        self.holds.map_or("untested", |holds| if holds { "holds" } else { "fails" })
    }
}

pub(crate) fn test<'a>(rows: &Rows<'_>, claim: &'a Claim) -> Tested<'a> {
    // Many points can lead to one comparison, which counts once.
    let mut comparisons = IndexMap::new();
    let links = claim.checks.iter().flat_map(|chain| chain.terms.windows(2).zip(&chain.relations));
    for (link, (terms, relation)) in links.enumerate() {
        for row in rows.numbers() {
            let Some(Sides { left, right, shared }) = sides(rows, terms, &row.point) else {
                continue;
            };
            comparisons.entry((link, left.1, right.1)).or_insert_with(|| {
                let is_open = |dimension: &str| {
                    terms.iter().any(|term| {
                        term.metric.is_some()
                            && !term.at.iter().any(|(fixed, _)| rows.together(fixed, dimension))
                    })
                };
                let all: Vec<_> = rows.numbers().collect();
                let open = rows
                    .varying(&all, &["metric"])
                    .into_iter()
                    .filter(|dimension| is_open(dimension));
                let place: Vec<_> = open
                    .filter_map(|dimension| {
                        Some(rows.long_label(dimension, row.point.get(dimension)?))
                    })
                    .collect();
                let place = if place.is_empty() {
                    String::new()
                } else {
                    format!(" at {}", place.join(", "))
                };
                let (symbol, values) =
                    (relation.symbol(), [left.0, right.0].map(|value| rounded(value, 4)));
                let over = match shared {
                    Some(1) => " in the one trial that both have".into(),
                    Some(count) => format!(" over the {count} trials that both have"),
                    None => String::new(),
                };
                let text = format!(
                    "{} {symbol} {}{place}, whose sides are {} and {}{over}",
                    terms[0].text, terms[1].text, values[0], values[1]
                );
                (relation.holds(left.0, right.0), text)
            });
        }
    }
    let failed: Vec<_> = comparisons.values().filter(|(holds, _)| !holds).collect();
    let (holds, evidence) = match (comparisons.first(), failed.first(), comparisons.len()) {
        (None, ..) => (None, "This profile measures nothing that it compares.".into()),
        (_, Some((_, text)), count) => (
            Some(false),
            format!("False in {} of {count} comparisons, such as {text}.", failed.len()),
        ),
        (Some((_, (_, text))), None, count) => {
            (Some(true), format!("True in {count} of {count} comparisons, such as {text}."))
        }
    };
    Tested { text: &claim.text, holds, evidence }
}

/// The values of two terms, and where each comes from.
struct Sides<'r> {
    left: (f64, Option<&'r Point>),
    right: (f64, Option<&'r Point>),
    /// The number of trials behind both, if a side's mean in the tables has more.
    shared: Option<usize>,
}

/// Two means are taken over the trials that both have, since a trial's data moves all methods alike.
fn sides<'r>(rows: &'r Rows<'_>, terms: &[Term], point: &Point) -> Option<Sides<'r>> {
    let both = [rows.evaluate(&terms[0], point)?, rows.evaluate(&terms[1], point)?];
    let mut shared = None;
    let [left, right] = [0, 1].map(|side| {
        let ((value, row), (_, other)) = (both[side], both[1 - side]);
        let paired = row.zip(other).and_then(|(row, other)| {
            let values = values_beside(row, other);
            if (1..row.values().count()).contains(&values.len()) {
                shared = Some(values.len());
            }
            mean_and_sd(&values).0
        });
        (paired.map_or(value, |mean| terms[side].factor * mean), row.map(|row| &row.point))
    });
    Some(Sides { left, right, shared })
}

fn values_beside(row: &Row<'_>, other: &Row<'_>) -> Vec<f64> {
    let theirs: HashSet<usize> = other.values().map(|(record, _)| record.trial).collect();
    let shared = row.values().filter(|(record, _)| theirs.contains(&record.trial));
    shared.map(|(_, value)| value).collect()
}
