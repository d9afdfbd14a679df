//! What a claim's comparisons found, in words and numbers.

use std::cmp::Ordering;

use maxvar_lab::internal::Claim;
use maxvar_plot::readable;

use super::comparison::{Comparison, Outcome, Side};
use crate::dimensions::{describe, label};
use crate::number::{rounded, signed};
use crate::rows::Rows;

/// The counts, and the comparison that tells most: a false one, else an unsure one.
pub(super) fn evidence(rows: &Rows<'_>, claim: &Claim, all: &[Comparison<'_>]) -> String {
    let with = |outcome| all.iter().filter(move |comparison| comparison.outcome == outcome);
    let telling =
        [Outcome::False, Outcome::Unsure, Outcome::True].into_iter().flat_map(with).next();
    let Some(telling) = telling else { return String::new() };
    if all.len() == 1 {
        return sentence(rows, telling);
    }
    let mut counts =
        format!("True in {} of {} comparisons", with(Outcome::True).count(), all.len());
    for (outcome, word) in [(Outcome::False, "false"), (Outcome::Unsure, "too close to call")] {
        if with(outcome).count() > 0 {
            counts += &format!(", {word} in {}", with(outcome).count());
        }
    }
    if let Some(needed) = claim.at_least {
        counts += &format!("; the claim needs {needed}");
    }
    format!("{counts}. {}", sentence(rows, telling))
}

/// "At features = 5,000, the cost of A is 0.13, above the cost of B, 0.11."
fn sentence(rows: &Rows<'_>, comparison: &Comparison<'_>) -> String {
    let Comparison { left, right, .. } = comparison;
    let varying = rows.varying(&rows.all().collect::<Vec<_>>(), &["method", "metric"]);
    let is_common = |dimension: &&str| match (left.point(), right.point()) {
        (Some(left), Some(right)) => left.get(*dimension) == right.get(*dimension),
        _ => true,
    };
    let (common, apart): (Vec<&str>, Vec<&str>) = varying.into_iter().partition(is_common);
    let place =
        left.point().or(right.point()).map(|point| describe(rows.experiment, point, &common));
    let mut text = match place.filter(|place| !place.is_empty()) {
        Some(task) if common == ["task"] => format!("On {task}, "),
        Some(place) => format!("At {place}, "),
        None => String::new(),
    };

    let digits = digits(left.value, right.value);
    let [left_value, right_value] = [left, right].map(|side| rounded(side.value, digits));
    // The value is that of the whole side, so a factor must not seem to stand outside it.
    let makes = if right.term.factor == 1.0 { "" } else { "which makes " };
    let words = match left.value.total_cmp(&right.value) {
        Ordering::Less => "below",
        Ordering::Equal => "equal to",
        Ordering::Greater => "above",
    };
    text += &match (name(rows, left, &apart), name(rows, right, &apart)) {
        (Some(left), Some(right)) => {
            format!("{left} is {left_value}, {words} {right}, {makes}{right_value}")
        }
        (Some(left), None) => format!("{left} is {left_value}, {words} {right_value}"),
        (None, Some(right)) => format!("{left_value} is {words} {right}, {makes}{right_value}"),
        (None, None) => format!("{left_value} is {words} {right_value}"),
    };
    text += &match comparison.shared_trials {
        Some(1) => ", in the one trial that both have".into(),
        Some(count) => format!(", over the {count} trials that both have"),
        None => String::new(),
    };
    if let Some(interval) = comparison.interval.filter(|_| comparison.outcome != Outcome::True) {
        let (low, high) = (signed(interval.low), signed(interval.high));
        text += &format!("; the difference lies between {low} and {high}");
    }
    if text.starts_with("the ") {
        text.replace_range(..1, "T");
    }
    text + "."
}

/// Four, or as many as tell the two apart.
fn digits(left: f64, right: f64) -> usize {
    (4..=8).find(|&digits| rounded(left, digits) != rounded(right, digits)).unwrap_or(4)
}

/// "2 times the cost of A at views = 3"; `None` for a plain number.
fn name(rows: &Rows<'_>, side: &Side<'_>, dimensions: &[&str]) -> Option<String> {
    let (experiment, place) = (rows.experiment, side.place.as_ref()?);
    let metric = place.point["metric"].as_str();
    let mut at = vec![describe(experiment, &place.point, dimensions)];
    let mut quantity = label(experiment, "metric", metric);
    if let Some((axis, x)) = experiment.metric(metric)?.form.series_axis().zip(place.x) {
        quantity = quantity.replace(&format!(" by {axis}"), "");
        at.push(format!("{axis} {}", readable(&x.to_string())));
    }
    at.retain(|part| !part.is_empty());

    let factor = side.term.factor;
    let times = if factor == 1.0 { String::new() } else { format!("{factor} times ") };
    let method = label(experiment, "method", &place.point["method"]);
    let at = if at.is_empty() { String::new() } else { format!(" at {}", at.join(", ")) };
    Some(format!("{times}the {quantity} of “{method}”{at}"))
}
