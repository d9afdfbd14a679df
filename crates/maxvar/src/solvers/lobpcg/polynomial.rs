//! Chebyshev iteration on the [`Shifted`] operator, as a preconditioner.
//!
//! A degree of `d` takes `d - 1` passes over the views, and nearly solves for the part of a residual
//! whose eigenvalues are above `1 / d²`. LOBPCG then needs about `d` times fewer iterations. Only
//! the directions of the search are in single precision, so the result is as exact as without it.

use rayon::prelude::*;

use super::shifted::Shifted;
use crate::Block;
use crate::kernels::{LANES, Line, Strip, for_tiles, vectorized};

/// A polynomial of this `degree`, for the eigenvalues from `lowest` to 1.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    pub degree: usize,
    pub lowest: f64,
}

pub(super) struct Polynomial<'a> {
    operator: Shifted<'a>,
    /// For each view: the right-hand side, the iterate, and the one before.
    target: Vec<Strip>,
    now: Vec<Strip>,
    last: Vec<Strip>,
}

impl<'a> Polynomial<'a> {
    pub(super) fn new(operator: Shifted<'a>) -> Self {
        let strips =
            || operator.parts.iter().map(|part| Strip::zeros(part.factors.len())).collect();
        Self { target: strips(), now: strips(), last: strips(), operator }
    }

    /// For each view, the largest eigenvalue of `D` over its diagonal.
    pub(super) fn highest(&self) -> impl Iterator<Item = f64> {
        self.operator.parts.iter().map(|part| part.highest)
    }

    /// Improves a strip of each view's `directions`, from column `first` on. Those are residuals with
    /// these `norms`, over the diagonal of `D`, and each has its own of the `shifts`. Tells whether
    /// single precision served. Where it did not, they are left as they were.
    pub(super) fn apply(
        &mut self,
        directions: &mut [&mut Block],
        first: usize,
        norms: &[f64],
        shifts: &[f64],
        profile: Profile,
    ) -> bool {
        self.load(directions, first, norms);
        let inverse = |lane: usize| shifts.get(lane).map_or(0.0, |shift| shift.recip() as f32);
        self.iterate(&std::array::from_fn(inverse), profile);
        let descends = self.descends();
        if descends {
            self.store(directions, first, norms.len());
        }
        descends
    }

    fn load(&mut self, directions: &[&mut Block], first: usize, norms: &[f64]) {
        let each = self.target.par_iter_mut().zip(&self.operator.parts).zip(directions);
        each.for_each(|((target, part), directions)| {
            let unit = |norm: &f64| (part.scale * part.highest * norm).max(1e-300).recip();
            let units: [f64; LANES] = std::array::from_fn(|lane| norms.get(lane).map_or(0.0, unit));
            vectorized(
                #[inline(always)]
                || {
                    for (line, row) in target.lines_mut().iter_mut().zip(directions.iter_rows()) {
                        let mut values = [0.0; LANES];
                        match row[first..].first_chunk() {
                            Some(whole) => values = *whole,
                            None => values[..norms.len()].copy_from_slice(&row[first..]),
                        }
                        for (out, (value, unit)) in line.iter_mut().zip(values.iter().zip(&units)) {
                            *out = (value * unit) as f32;
                        }
                    }
                },
            );
        });
    }

    fn iterate(&mut self, inverse_shifts: &Line, profile: Profile) {
        let Profile { degree, lowest } = profile;
        let (centre, radius) = (lowest.midpoint(1.0), (1.0 - lowest) / 2.0);
        let target: Vec<_> = self.target.iter().map(Strip::lines).collect();
        for (at, target) in target.iter().enumerate() {
            self.now[at].update(|row, line| *line = target[row].map(|x| x * centre.recip() as f32));
            self.last[at].update(|_, line| *line = [0.0; LANES]);
        }
        let mut ratio = radius / centre;
        for _ in 1..degree {
            let next = (2.0 * centre / radius - ratio).recip();
            let (momentum, step) = ((next * ratio) as f32, (2.0 * next / radius) as f32);
            let now: Vec<_> = self.now.iter().map(Strip::lines).collect();
            self.operator.apply(
                inverse_shifts,
                &self.now,
                &mut self.last,
                #[inline(always)]
                |view, row, product, last| {
                    let (now, target) = (now[view][row], target[view][row]);
                    for (at, (last, now)) in last.iter_mut().zip(now).enumerate() {
                        *last = now + momentum * (now - *last) + step * (target[at] - product[at]);
                    }
                },
            );
            std::mem::swap(&mut self.now, &mut self.last);
            ratio = next;
        }
    }

    /// Whether the result is finite, and no column makes an obtuse angle with its residual.
    fn descends(&self) -> bool {
        let (mut products, balance) = ([0.0; LANES], &self.operator.balance);
        for (at, part) in self.operator.parts.iter().enumerate() {
            let lines = self.now[at].lines().iter().zip(self.target[at].lines());
            for ((now, target), &factor) in lines.zip(&part.factors) {
                let weight =
                    if factor > 0.0 { balance.weights()[at] / f64::from(factor) } else { 0.0 };
                for lane in 0..LANES {
                    products[lane] += weight * f64::from(now[lane]) * f64::from(target[lane]);
                }
            }
        }
        balance.team().sum(&mut products);
        products.iter().all(|product| (0.0..f64::INFINITY).contains(product))
    }

    fn store(&self, directions: &mut [&mut Block], first: usize, count: usize) {
        for ((directions, part), now) in
            directions.iter_mut().zip(&self.operator.parts).zip(&self.now)
        {
            let width = directions.columns();
            for_tiles(directions, |first_row, tile| {
                for (row, line) in tile.chunks_exact_mut(width).zip(&now.lines()[first_row..]) {
                    let pairs = row[first..first + count].iter_mut().zip(line);
                    pairs.for_each(|(out, &value)| *out = part.scale * f64::from(value));
                }
                []
            });
        }
    }
}
