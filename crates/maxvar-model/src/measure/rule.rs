//! Each view's scores give a guess at the outcome, and a row is predicted from whichever views it has.
//!
//! A guess is taken as a linear effect of the outcome, plus normal noise. For classes that gives
//! linear discriminants with equal priors, and for numbers a regression. The rule is learnt from
//! held-out guesses, since wide views reproduce the outcome of their fitted rows far too well.

use std::collections::HashMap;

use maxvar::dense::{cross, times};
use maxvar::{Block, Result};
use serde::{Deserialize, Serialize};

use super::outcome::Outcome;
use super::statistics::{dot, pick_rows, pseudo_inverse, transposed};

/// The least noise, as a share of the guesses' squares.
const FLOOR: f64 = 1e-8;

/// Each view's guesses for some rows.
#[derive(Debug, Clone)]
pub(crate) struct Guesses {
    pub rows: Vec<usize>,
    /// Zero where the view lacks the row.
    pub each: Vec<Block>,
    /// For each row, the views that have it.
    pub holders: Vec<Vec<usize>>,
}

impl Guesses {
    /// From each view's `scores` for these `rows`. `presence` is about all rows.
    pub(crate) fn new(
        rows: &[usize],
        scores: &[Block],
        map: &Block,
        presence: &[Vec<bool>],
    ) -> Self {
        let guess = |(scores, present): (&Block, &Vec<bool>)| {
            let mut guesses = times(scores, map);
            let absent = guesses.iter_rows_mut().zip(rows).filter(|(_, row)| !present[**row]);
            absent.for_each(|(guess, _)| guess.fill(0.0));
            guesses
        };
        let holders =
            |&row: &usize| (0..scores.len()).filter(|&view| presence[view][row]).collect();
        Self {
            rows: rows.into(),
            each: scores.iter().zip(presence).map(guess).collect(),
            holders: rows.iter().map(holders).collect(),
        }
    }

    pub(crate) fn sum(&self) -> Block {
        let mut sum = self.each[0].clone();
        self.each[1..].iter().for_each(|own| sum.add_scaled(1.0, own));
        sum
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rule {
    /// The columns of a guess: the classes, or 1 for numbers.
    width: usize,
    /// Those of an outcome's numbers.
    mean: f64,
    deviation: f64,
    /// The rows that it was learnt from.
    rows: usize,
    /// For each view, its mean guess in each class; or its mean, and its slope in the standardized numbers.
    effects: Vec<Vec<f64>>,
    /// For each ordered pair of views, the covariance of their noise.
    noise: Vec<Vec<f64>>,
}

impl Rule {
    pub(crate) fn new(outcome: &Outcome, parts: &[&Guesses]) -> Result<Self> {
        let (views, width) = (parts[0].each.len(), parts[0].each[0].columns());
        let (mean, deviation) = outcome.mean_and_deviation();
        let mut known = Vec::new();
        for &part in parts {
            let values = part.rows.iter().map(|&row| outcome.values[row]).enumerate();
            known.extend(values.filter_map(|(at, value)| Some((part, at, value?))));
        }
        let has = |row: usize, view: usize| known[row].0.holders[known[row].1].contains(&view);

        let (mut effects, mut residuals) = (Vec::new(), Vec::new());
        for view in 0..views {
            let design =
                Block::from_fn(known.len(), width.max(2), |row, column| match known[row].2 {
                    _ if !has(row, view) => 0.0,
                    class if !outcome.is_numbers() => f64::from(class as usize == column),
                    value if column == 1 && deviation > 0.0 => (value - mean) / deviation,
                    _ => f64::from(column == 0),
                });
            let guess =
                |row: usize, column: usize| known[row].0.each[view].row(known[row].1)[column];
            let mut guesses = Block::from_fn(known.len(), width, guess);
            let effect =
                times(&pseudo_inverse(&cross(&design, &design))?, &cross(&design, &guesses));
            guesses.add_scaled(-1.0, &times(&design, &effect));
            effects.push(effect.into_vec());
            residuals.push(guesses);
        }
        let covariance = |pair: usize| {
            let (one, other) = (pair / views, pair % views);
            let common = (0..known.len()).filter(|&row| has(row, one) && has(row, other)).count();
            let sums = cross(&residuals[one], &residuals[other]);
            sums.as_slice().iter().map(|sum| sum / common.max(1) as f64).collect()
        };
        let noise = (0..views * views).map(covariance).collect();
        Ok(Self { width, mean, deviation, rows: known.len(), effects, noise })
    }

    /// Whether it is for this many `views`, and guesses of this `width`.
    pub(crate) fn has_size(&self, views: usize, width: usize) -> bool {
        [self.width, self.effects.len(), self.noise.len()] == [width, views, views * views]
            && self.effects.iter().all(|own| own.len() == width.max(2) * width)
            && self.noise.iter().all(|own| own.len() == width * width)
    }

    /// For rows with these `sums` of the guesses of their `holders`: each class's probability if all
    /// were equally common, or the predicted number.
    pub(crate) fn apply(&self, sums: &Block, holders: &[Vec<usize>]) -> Result<Block> {
        let mut alike: HashMap<&[usize], Vec<usize>> = HashMap::new();
        for (row, views) in holders.iter().enumerate() {
            alike.entry(views).or_default().push(row);
        }
        let mut out = Block::zeros(sums.rows(), self.width);
        for (views, rows) in alike {
            let (effect, noise) = self.of_sum(views);
            let sums = pick_rows(sums, &rows);
            let own = match self.width {
                1 => self.regress(sums, effect.as_slice(), noise.as_slice()[0]),
                _ => discriminate(&sums, &effect, &noise)?,
            };
            for (row, values) in rows.iter().zip(own.iter_rows()) {
                out.as_mut_slice()[row * self.width..][..self.width].copy_from_slice(values);
            }
        }
        Ok(out)
    }

    /// For each row, the predicted number, or the place of the likeliest class.
    pub(crate) fn predict(&self, guesses: &Guesses) -> Result<Vec<f64>> {
        Ok(self.apply(&guesses.sum(), &guesses.holders)?.iter_rows().map(decide).collect())
    }

    /// The effect and the noise of these `views` together. With few rows to a class, the noise leans
    /// towards its diagonal.
    fn of_sum(&self, views: &[usize]) -> (Block, Block) {
        let (width, count) = (self.width, self.effects.len());
        let effect = Block::from_fn(width.max(2), width, |row, column| {
            views.iter().map(|&view| self.effects[view][row * width + column]).sum()
        });
        let pairs = Vec::from_iter(
            views.iter().flat_map(|one| views.iter().map(move |other| one * count + other)),
        );
        let trust = self.rows as f64 / (self.rows + width) as f64;
        let floor = FLOOR * effect.squared_norm() / width as f64;
        let noise = Block::from_fn(width, width, |row, column| {
            let sum: f64 = pairs.iter().map(|&pair| self.noise[pair][row * width + column]).sum();
            if row == column { sum + floor } else { trust * sum }
        });
        (effect, noise)
    }

    /// Guesses that fall as the outcome rises are noise, and give its mean.
    fn regress(&self, mut sums: Block, effect: &[f64], noise: f64) -> Block {
        let (offset, slope) = (effect[0], effect[1]);
        let gain = if slope > 0.0 {
            self.deviation * slope / (slope * slope + noise.max(0.0))
        } else {
            0.0
        };
        sums.as_mut_slice().iter_mut().for_each(|sum| *sum = self.mean + gain * (*sum - offset));
        sums
    }
}

fn discriminate(sums: &Block, means: &Block, noise: &Block) -> Result<Block> {
    let directions = times(means, &pseudo_inverse(noise)?);
    let lengths =
        Vec::from_iter(directions.iter_rows().zip(means.iter_rows()).map(|(a, b)| dot(a, b)));
    let mut odds = times(sums, &transposed(&directions));
    for row in odds.iter_rows_mut() {
        row.iter_mut().zip(&lengths).for_each(|(value, length)| *value -= 0.5 * length);
        let most = row.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        row.iter_mut().for_each(|value| *value = (*value - most).exp());
        let total: f64 = row.iter().sum();
        row.iter_mut().for_each(|value| *value /= total);
    }
    Ok(odds)
}

/// The prediction in a row of [`Rule::apply`].
pub(crate) fn decide(row: &[f64]) -> f64 {
    match row {
        [number] => *number,
        _ => (0..row.len()).fold(0, |best, at| if row[at] > row[best] { at } else { best }) as f64,
    }
}
