//! What `maxvar fit` says of chance, as shares of a trial's data sets. Most sources have one set.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use maxvar_model::{Plan, Ready, Summary, Verdict, Views};

use super::Outcome;
use crate::common::error::Failure;
use crate::register_metric;
use crate::sources::Dataset;
use crate::sources::split::in_keys;

register_metric!(
    "found",
    "whether fit reports a finding, with no warning of a dull cause",
    |outcome| {
        share(outcome, |summary| {
            Some(summary.agreement.beats_chance && summary.agreement.caveats.is_empty())
        })
    }
);
register_metric!("undecided", "whether its verdict on chance is undecided", |outcome| {
    share(outcome, |summary| Some(summary.agreement.verdict == Verdict::Undecided))
});
register_metric!("significant" => "p ≤ 0.05", "whether its first p-value is 0.05 or less, with no such warning", |outcome| {
    share(outcome, |summary| Some(summary.p_values.as_ref()?[0] <= 0.05 && summary.agreement.caveats.is_empty()))
});
register_metric!("found_one" => "found, with K = 1", "whether it reports a finding, and has one component", |outcome| {
    share(outcome, |summary| Some(summary.agreement.beats_chance && summary.components == 1))
});
register_metric!(
    "contradicted",
    "whether its verdict, its words and its p-value contradict each other",
    |outcome| { share(outcome, |summary| Some(is_contradictory(summary))) }
);

/// The summaries of a method's fits to a trial's data sets. They are made when a metric first asks.
pub(crate) struct Described<'a> {
    pub plan: &'a Plan,
    /// If the method selected features before its fit: its choices, and the tables that it saw.
    pub selected: Option<(&'a Ready<'a>, &'a Views)>,
    pub summaries: OnceLock<Result<Vec<Summary>, String>>,
}

impl std::fmt::Debug for Described<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.plan.fmt(out)
    }
}

impl Described<'_> {
    fn describe(&self, data: &Dataset) -> Result<Vec<Summary>, String> {
        let origin = data.origin.as_ref().filter(|_| !self.plan.is_bare());
        let origin = origin.ok_or(
            "a verdict needs `pipeline = \"fit\"`, and a source of tables such as `files`",
        )?;
        let fit = |views| self.plan.fit(views, &mut |_| ControlFlow::Continue(())).map_err(in_keys);
        [&origin.fitted]
            .into_iter()
            .chain(&origin.replicates)
            .map(|views| Ok(fit(views)?.summary))
            .collect()
    }
}

/// The share of the summaries for which something `holds`, of those that it applies to.
fn share(
    outcome: &Outcome<'_>,
    holds: fn(&Summary) -> Option<bool>,
) -> Result<Option<f64>, Failure> {
    let Some(described) = outcome.described else { return Ok(None) };
    let summaries = described.summaries.get_or_init(|| described.describe(outcome.data));
    let each = Vec::from_iter(summaries.as_ref().map_err(String::clone)?.iter().filter_map(holds));
    Ok((!each.is_empty())
        .then(|| each.iter().filter(|&&truth| truth).count() as f64 / each.len() as f64))
}

/// It goes by the words that a user reads, and by the numbers beside them.
fn is_contradictory(summary: &Summary) -> bool {
    let words =
        [vec![summary.finding()], summary.remarks(), summary.warnings.clone()].concat().join(" ");
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| words.contains(phrase));
    let found = says(&["That is beyond chance", "agree on held-out rows beyond chance"]);
    let denied = says(&["no better than chance", "othing is shared"]);
    let (agreement, p_value) = (&summary.agreement, summary.p_values.as_ref().map(|all| all[0]));
    let passes = match agreement.chance_variance {
        Some(level) => summary.shared_variance[0] > level,
        None => agreement.judged()[0] > agreement.chance[0],
    };
    let least = 1.0 / (summary.permutations + 1) as f64;
    [found, denied, says(&["undecided"])].into_iter().filter(|&said| said).count() != 1
        || found != agreement.beats_chance
        || (found && (!passes || p_value > Some(least.max(0.05))))
        || (denied && (passes || p_value.is_some_and(|p| p <= 0.05)))
}
