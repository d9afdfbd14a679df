//! The comparisons that a claim makes, each with its outcome.

use std::collections::HashSet;

use indexmap::IndexSet;
use maxvar_lab::Point;
use maxvar_lab::internal::{Claim, Printed, Relation, Term};

use crate::difference::{Interval, over_batches, over_trials};
use crate::dimensions::Place;
use crate::number::mean;
use crate::rows::{Row, Rows};

/// Whose numbers are compared.
#[derive(Clone, Copy)]
pub(super) enum Basis {
    Ours,
    Published,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    True,
    False,
    /// The difference lies inside its interval, or inside the paper's rounding.
    Unsure,
}

pub(super) struct Side<'a> {
    pub term: &'a Term,
    pub value: f64,
    /// `None` for a plain number.
    pub place: Option<Place>,
}

pub(super) struct Comparison<'a> {
    pub left: Side<'a>,
    pub relation: Relation,
    pub right: Side<'a>,
    pub outcome: Outcome,
    /// Of the left side minus the right.
    pub interval: Option<Interval>,
    /// The number of trials behind both sides, if one has more in the tables.
    pub shared_trials: Option<usize>,
    /// Whether both sides are cells of the `paper` profile.
    pub is_full_size: bool,
    pub is_timed: bool,
}

/// Each comparison of `claim` whose sides both have a value.
pub(super) fn all<'a>(rows: &Rows<'_>, claim: &'a Claim, basis: Basis) -> Vec<Comparison<'a>> {
    let points: Vec<Point> = points(rows).filter(|point| claim.only.allows(point)).collect();
    let mut comparisons = Vec::new();
    for chain in &claim.checks {
        for ([left, right], &relation) in chain.terms.array_windows().zip(&chain.relations) {
            // Many points can lead to one comparison, which counts once.
            let mut seen = HashSet::new();
            for point in &points {
                let side = |term| Side::new(rows, term, point, basis);
                let (Some(left), Some(right)) = (side(left), side(right)) else { continue };
                if seen.insert([&left, &right].map(|side| side.point().cloned())) {
                    comparisons.push(Comparison::new(rows, left, relation, right, basis));
                }
            }
        }
    }
    comparisons
}

/// Every cell, with every task and with none.
fn points<'r>(rows: &'r Rows<'_>) -> impl Iterator<Item = Point> + 'r {
    let published = rows.experiment.published.iter().flat_map(|published| published.tasks());
    let measured = rows.all().filter_map(|row| row.point.get("task"));
    let tasks: IndexSet<_> = measured.chain(published).map(Some).chain([None]).collect();
    rows.results.cells.iter().flat_map(move |cell| {
        tasks.clone().into_iter().map(|task| {
            let mut point = cell.point.clone();
            point.extend(task.map(|task| ("task".into(), task.clone())));
            point
        })
    })
}

fn printed<'a>(rows: &Rows<'a>, place: &Place) -> Option<&'a Printed> {
    let published = rows.experiment.published.as_ref()?;
    let Some(x) = place.x else { return published.cell(&place.point).map(|(_, cell)| cell) };
    let (_, curve) = published.curve(&place.point)?;
    curve.into_iter().find(|&(at, _)| at == x).map(|(_, printed)| printed)
}

impl<'a> Side<'a> {
    fn new(rows: &Rows<'_>, term: &'a Term, point: &Point, basis: Basis) -> Option<Self> {
        let mut largest: Option<(f64, Place)> = None;
        for mean in &term.means {
            let place = Place::of(rows.experiment, mean, point)?;
            let value = match basis {
                Basis::Ours => rows.mean_at(&place)?,
                Basis::Published => printed(rows, &place)?.value?,
            };
            if largest.as_ref().is_none_or(|(other, _)| value > *other) {
                largest = Some((value, place));
            }
        }
        let (value, place) = largest.unzip();
        Some(Self { term, value: term.factor * value.unwrap_or(1.0), place })
    }

    pub(super) fn point(&self) -> Option<&Point> {
        self.place.as_ref().map(|place| &place.point)
    }

    fn row<'r, 'b>(&self, rows: &'r Rows<'b>) -> Option<&'r Row<'b>> {
        rows.get(self.point()?)
    }

    /// Each trial's number and value; `None` for a plain number.
    fn trials(&self, rows: &Rows<'_>) -> Option<Vec<(usize, f64)>> {
        let values = self.row(rows)?.values_at(self.place.as_ref()?.x);
        Some(values.into_iter().map(|(trial, value)| (trial, self.term.factor * value)).collect())
    }

    /// Its [batches](Row::batches), or this `count` of a plain number.
    fn batches(&self, rows: &Rows<'_>, count: usize) -> Option<Vec<f64>> {
        let Some(row) = self.row(rows) else { return Some(vec![self.value; count]) };
        Some(row.batches()?.iter().map(|mean| self.term.factor * mean).collect())
    }

    /// How far the paper's rounding may have moved it.
    fn rounding(&self, rows: &Rows<'_>) -> f64 {
        let printed = self.place.as_ref().and_then(|place| printed(rows, place));
        printed.map_or(0.0, |printed| self.term.factor.abs() * printed.rounding)
    }
}

impl<'a> Comparison<'a> {
    fn new(
        rows: &Rows<'_>,
        left: Side<'a>,
        relation: Relation,
        right: Side<'a>,
        basis: Basis,
    ) -> Self {
        let measured = || [left.row(rows), right.row(rows)].into_iter().flatten();
        let mut comparison = Self {
            is_full_size: measured().all(|row| row.as_published),
            is_timed: measured().any(|row| row.is_timed),
            left,
            relation,
            right,
            outcome: Outcome::Unsure,
            interval: None,
            shared_trials: None,
        };
        match basis {
            Basis::Ours => comparison.pair_trials(rows),
            Basis::Published => comparison.allow_for_rounding(rows),
        }
        comparison.outcome = comparison.decide();
        comparison
    }

    /// Takes both sides over the trials that both have, since a trial's data moves all methods alike.
    fn pair_trials(&mut self, rows: &Rows<'_>) {
        let (left, right) = (self.left.trials(rows), self.right.trials(rows));
        let value_in = |side: &Side<'_>, trials: &Option<Vec<(usize, f64)>>, trial: usize| {
            let Some(trials) = trials else { return Some(side.value) };
            trials.iter().find(|(own, _)| *own == trial).map(|(_, value)| *value)
        };
        let pair = |&(trial, _): &(usize, f64)| {
            value_in(&self.left, &left, trial).zip(value_in(&self.right, &right, trial))
        };
        let either = left.as_ref().or(right.as_ref()).into_iter().flatten();
        let (lefts, rights): (Vec<f64>, Vec<f64>) = either.filter_map(pair).unzip();
        if lefts.is_empty() {
            return;
        }
        if [&left, &right].into_iter().flatten().any(|trials| trials.len() > lefts.len()) {
            self.shared_trials = Some(lefts.len());
            for (side, values) in [(&mut self.left, &lefts), (&mut self.right, &rights)] {
                side.value = mean(values).unwrap_or(side.value);
            }
        }
        let differences: Vec<f64> = lefts.iter().zip(&rights).map(|(a, b)| a - b).collect();
        let over_tasks = || {
            let is_plain = self.left.term.factor == 1.0 && self.right.term.factor == 1.0;
            rows.task_interval(self.left.row(rows).filter(|_| is_plain)?, self.right.row(rows)?)
        };
        let sides = [&self.left, &self.right].into_iter().filter_map(|side| side.row(rows));
        let over_rows = || {
            let count = sides.clone().find_map(Row::batches)?.len();
            let (left, right) = (self.left.batches(rows, count)?, self.right.batches(rows, count)?);
            over_batches(differences[0], &left, &right)
        };
        let overlap = sides.clone().map(|row| row.overlap).fold(0.0, f64::max);
        let over_all = over_trials(&differences, overlap).and_then(|all| all.interval);
        self.interval = over_all.or_else(over_rows).or_else(over_tasks);
    }

    /// Printed values that stand in the relation are taken as they are.
    fn allow_for_rounding(&mut self, rows: &Rows<'_>) {
        if !self.relation.holds(self.left.value, self.right.value) {
            let reach = self.left.rounding(rows) + self.right.rounding(rows);
            self.interval = Some(Interval::around(self.left.value - self.right.value, reach));
        }
    }

    fn decide(&self) -> Outcome {
        let ends = match self.interval {
            Some(Interval { low, high }) => [low, high].map(|end| self.relation.holds(end, 0.0)),
            None => [self.relation.holds(self.left.value, self.right.value); 2],
        };
        match ends {
            [true, true] => Outcome::True,
            [false, false] => Outcome::False,
            _ => Outcome::Unsure,
        }
    }
}
