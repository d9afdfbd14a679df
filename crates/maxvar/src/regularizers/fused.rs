//! `mu * sum_mk (1 - share) |Q(m, k)| + share |Q(m + 1, k) - Q(m, k)|`: the fused lasso. Weights
//! are zero or equal over runs of features, in the order of the columns or of the file `positions`.
//! `share` is 0.5 by default.

use std::collections::VecDeque;

use serde::Deserialize;

use super::{Regularizer, Weight, absolute_sum, soft_threshold};
use crate::error::require;
use crate::side::Values;
use crate::{Block, Error};

crate::register_regularizer!(
    Fused,
    "fused:mu=0.1,share=0.5",
    "mu * sum_mk (1 - share) |Q(m, k)| + share |Q(m + 1, k) - Q(m, k)|; positions=FILE sets the order"
);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    mu: Weight,
    share: Option<f64>,
    positions: Option<Values>,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "Keys")]
struct Fused {
    on_sizes: f64,
    on_jumps: f64,
    /// The features from first to last, unless that is their own order.
    order: Option<Vec<usize>>,
}

impl TryFrom<Keys> for Fused {
    type Error = Error;

    fn try_from(Keys { mu, share, positions }: Keys) -> Result<Self, Error> {
        let share = share.unwrap_or(0.5);
        require((0.0..=1.0).contains(&share), "share", share, "from 0 to 1")?;
        let order = positions.map(|positions| {
            let mut order: Vec<usize> = (0..positions.get().len()).collect();
            order.sort_by(|&a, &b| positions.get()[a].total_cmp(&positions.get()[b]));
            order
        });
        Ok(Self { on_sizes: mu.get() * (1.0 - share), on_jumps: mu.get() * share, order })
    }
}

impl Fused {
    fn feature(&self, place: usize) -> usize {
        self.order.as_ref().map_or(place, |order| order[place])
    }
}

impl Regularizer for Fused {
    fn value(&self, weights: &Block) -> f64 {
        let jump = |place: usize| {
            let [before, after] = [place - 1, place].map(|place| weights.row(self.feature(place)));
            before.iter().zip(after).map(|(a, b)| (a - b).abs()).sum::<f64>()
        };
        let jumps: f64 = (1..weights.rows()).map(jump).sum();
        self.on_sizes * absolute_sum(weights.as_slice()) + self.on_jumps * jumps
    }

    /// The prox of the jumps, and then that of the sizes, is the prox of their sum.
    fn prox(&self, weights: &mut Block, step: f64) {
        let (count, width) = (weights.rows(), weights.columns());
        for component in (0..width).filter(|_| step * self.on_jumps > 0.0) {
            let cell = |place: usize| self.feature(place) * width + component;
            let mut line: Vec<f64> =
                (0..count).map(|place| weights.as_slice()[cell(place)]).collect();
            flatten(&mut line, step * self.on_jumps);
            (0..count).for_each(|place| weights.as_mut_slice()[cell(place)] = line[place]);
        }
        soft_threshold(weights.as_mut_slice(), step * self.on_sizes);
    }
}

/// `slope * x + offset`.
#[derive(Clone, Copy)]
struct Line {
    slope: f64,
    offset: f64,
}

impl Line {
    fn at(self, x: f64) -> f64 {
        self.slope * x + self.offset
    }

    fn reaches(self, level: f64) -> f64 {
        (level - self.offset) / self.slope
    }

    fn plus(self, sign: f64, other: Self) -> Self {
        Self { slope: self.slope + sign * other.slope, offset: self.offset + sign * other.offset }
    }
}

/// The prox of `amount * sum |x[i + 1] - x[i]|`, by dynamic programming in linear time.
///
/// The least cost of the values up to one, as a function of that one, has a rising, piecewise linear
/// derivative. The next jump clips it to `±amount`. Between the two places where it is clipped the
/// value equals the next one, and otherwise it is the nearer place.
fn flatten(values: &mut [f64], amount: f64) {
    let Some((&last, earlier)) = values.split_last() else { return };
    // No more is needed to make all values equal, and more would cost digits.
    let amount = amount.min(2.0 * absolute_sum(values));
    // Each place where the derivative bends, and what is added to it from there on.
    let mut knots: VecDeque<(f64, Line)> = VecDeque::new();
    let (mut limits, mut clip) = (Vec::with_capacity(earlier.len()), 0.0);
    let from_left = |knots: &mut VecDeque<(f64, Line)>, mut line: Line, level: f64| {
        while let Some((_, change)) = knots.pop_front_if(|(place, _)| line.at(*place) < level) {
            line = line.plus(1.0, change);
        }
        line
    };
    for &value in earlier {
        let left = from_left(&mut knots, Line { slope: 1.0, offset: -value - clip }, -amount);
        let mut right = Line { slope: 1.0, offset: -value + clip };
        while let Some((_, change)) = knots.pop_back_if(|(place, _)| right.at(*place) > amount) {
            right = right.plus(-1.0, change);
        }
        let (low, high) = (left.reaches(-amount), right.reaches(amount));
        knots.push_front((low, Line { offset: left.offset + amount, ..left }));
        knots.push_back((high, Line { slope: -right.slope, offset: amount - right.offset }));
        limits.push((low, high));
        clip = amount;
    }
    let mut next =
        from_left(&mut knots, Line { slope: 1.0, offset: -last - clip }, 0.0).reaches(0.0);
    values[limits.len()] = next;
    for (value, (low, high)) in values.iter_mut().zip(limits).rev() {
        next = next.min(high).max(low);
        *value = next;
    }
}
