//! Claims as predicates on means, such as `cost[altmaxvar] < 1.05 * cost[eigen, features=5000]`.

use std::num::NonZeroUsize;

use serde::Deserialize;

use super::{Name, Selection};
use crate::common::texts::Texts;

/// A statement, and the comparisons that must be true for it to hold.
///
/// A check chains terms with `<`, `<=`, `>` or `>=`. A term is a number, a mean such as
/// `cost[exact, noise=0.1]`, a place on a curve such as `cost_by_iteration[steps, iteration=100]`,
/// the largest of several such as `max(cost[a], cost[b])`, or a number times one of those.
///
/// Two means are taken over the trials that both have. A comparison is true or false only if it is
/// so over the whole 95% interval of their difference. A claim `holds` if enough comparisons are
/// true, and `fails` if too many are false. Otherwise it is `untested`, as it is in these cases:
///
/// - The profile changes or leaves out cells that it is about, or they are stale or have not run
///   yet. One false comparison between cells of the `paper` profile still makes it fail.
/// - A cell that it is about has only one of its several trials so far.
/// - It is the paper's, and it compares times or `[published]` has `verdicts = false`.
///
/// The paper's claims are also evaluated on the published values, and the report warns if one is
/// false there.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Claim {
    /// The statement in words.
    pub text: String,
    /// Where the paper makes it. Without a place it is your own, and is counted apart.
    pub paper: Option<String>,
    /// How its words became comparisons, where that took a choice.
    #[serde(default)]
    pub reading: String,
    /// Each is tested at every grid point where both of its sides were measured.
    pub checks: Vec<Chain>,
    /// The part of the results that it is about.
    #[serde(default)]
    pub only: Selection,
    /// How many of the comparisons must be true, if not all.
    pub at_least: Option<NonZeroUsize>,
}

/// Terms joined by relations, as in `a < b <= c`.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "Name")]
#[non_exhaustive]
pub struct Chain {
    /// Two or more.
    pub terms: Vec<Term>,
    /// One between each pair of terms.
    pub relations: Vec<Relation>,
}

/// A number, a mean or the largest of several, or a number times one of those.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "Name")]
#[non_exhaustive]
pub struct Term {
    /// As written.
    pub text: String,
    /// The number.
    pub factor: f64,
    /// It multiplies the largest of these; none for a plain number.
    pub means: Vec<Mean>,
}

/// A metric's mean over the trials.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mean {
    /// The metric.
    pub metric: Name,
    /// The method, any axis values that the term fixes, and for a series the place on it.
    pub at: Selection,
}

/// `<`, `<=`, `>` or `>=`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Relation {
    less: bool,
    or_equal: bool,
}

impl Relation {
    /// Whether `left` and `right` stand in this relation.
    pub fn holds(self, left: f64, right: f64) -> bool {
        if left == right { self.or_equal } else { (left < right) == self.less }
    }
}

impl TryFrom<Name> for Chain {
    type Error = String;

    fn try_from(whole: Name) -> Result<Self, String> {
        let (mut terms, mut relations, mut rest) = (Vec::new(), Vec::new(), whole.as_str());
        while let Some((term, after)) = rest.split_once(['<', '>']) {
            terms.push(Term::try_from(whole.beside(term))?);
            relations.push(Relation {
                less: rest[term.len()..].starts_with('<'),
                or_equal: after.starts_with('='),
            });
            rest = after.strip_prefix('=').unwrap_or(after);
        }
        if relations.is_empty() {
            return Err(format!(
                "`{rest}` compares nothing; write it like `cost[a] < cost[b]`, with <, <=, > or >="
            ));
        }
        terms.push(Term::try_from(whole.beside(rest))?);
        Ok(Self { terms, relations })
    }
}

impl TryFrom<Name> for Term {
    type Error = String;

    fn try_from(whole: Name) -> Result<Self, String> {
        let text = whole.as_str().trim();
        let advice = "write a number, `metric[method]`, `2 * metric[method, axis=value]` or `max(metric[a], metric[b])`";
        term(&whole, text).ok_or_else(|| format!("cannot read `{text}`; {advice}"))
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn term(whole: &Name, text: &str) -> Option<Term> {
    if let Some(factor) = number(text) {
        return Some(Term { text: text.into(), factor, means: Vec::new() });
    }
    let (factor, rest) = text.split_once('*').unwrap_or(("1", text));
    let means = match rest.trim().strip_prefix("max(") {
        None => vec![mean(whole, rest)?],
        Some(list) => {
            let items = list.strip_suffix(')')?.trim().split_inclusive(']');
            let items = items.map(|item| item.trim().trim_start_matches(','));
            items.map(|item| mean(whole, item)).collect::<Option<_>>()?
        }
    };
    if means.is_empty() {
        return None;
    }
    Some(Term { text: text.into(), factor: number(factor)?, means })
}

fn mean(whole: &Name, text: &str) -> Option<Mean> {
    let (metric, list) = text.strip_suffix(']')?.split_once('[')?;
    let mut at = Selection::default();
    for item in list.split(',').filter(|item| !item.trim().is_empty()) {
        let (dimension, value) = item.split_once('=').unwrap_or(("method", item));
        let is_axis = dimension.trim() != "method";
        let value = number(value)
            .filter(|_| is_axis)
            .map_or_else(|| value.trim().to_owned(), |number| number.to_string());
        if at.0.insert(whole.beside(dimension.trim()), Texts(vec![value])).is_some() {
            return None;
        }
    }
    Some(Mean { metric: whole.beside(metric.trim()), at })
}
