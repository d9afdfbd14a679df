//! Chebyshev iteration on the [`Shifted`] operator, as a preconditioner.
//!
//! A degree of `d` takes `d - 1` passes over the views, and nearly solves for the part of a residual
//! whose eigenvalues are above `1 / d²`. LOBPCG then needs about `d` times fewer iterations. Only
//! the directions of the search are in single precision, so the result is as exact as without it.

use super::shifted::Shifted;
use crate::Block;
use crate::kernels::{LANES, Strip, for_tiles};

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

    /// Improves each view's `directions`: residuals with these `norms`, over the diagonal of `D`.
    /// Tells whether single precision served. Where it did not, they are left as they were.
    pub(super) fn apply(
        &mut self,
        directions: &mut [&mut Block],
        norms: &[f64],
        shift: f64,
        degree: usize,
    ) -> bool {
        for (first, norms) in (0..).step_by(LANES).zip(norms.chunks(LANES)) {
            self.load(directions, first, norms);
            self.iterate(shift, degree);
            if !self.descends() {
                return false;
            }
            self.store(directions, first, norms.len());
        }
        true
    }

    fn load(&mut self, directions: &[&mut Block], first: usize, norms: &[f64]) {
        for (at, part) in self.operator.parts.iter().enumerate() {
            let unit = |norm: &f64| (part.scale * part.highest * norm).max(1e-300).recip();
            let (units, directions): (Vec<f64>, &Block) =
                (norms.iter().map(unit).collect(), directions[at]);
            self.target[at].update(|row, line| {
                line.fill(0.0);
                for (out, (value, unit)) in
                    line.iter_mut().zip(directions.row(row)[first..].iter().zip(&units))
                {
                    *out = (value * unit) as f32;
                }
            });
        }
    }

    fn iterate(&mut self, shift: f64, degree: usize) {
        let lowest = 0.5 * (degree as f64).powi(-2);
        let (centre, radius) = (lowest.midpoint(1.0), (1.0 - lowest) / 2.0);
        let target: Vec<_> = self.target.iter().map(Strip::lines).collect();
        for (at, target) in target.iter().enumerate() {
            self.now[at].update(|row, line| *line = target[row].map(|x| x * centre.recip() as f32));
            self.last[at].lines_mut().fill([0.0; LANES]);
        }
        let mut ratio = radius / centre;
        for _ in 1..degree {
            let next = (2.0 * centre / radius - ratio).recip();
            let (momentum, step) = ((next * ratio) as f32, (2.0 * next / radius) as f32);
            let now: Vec<_> = self.now.iter().map(Strip::lines).collect();
            self.operator.apply(
                shift,
                &self.now,
                &mut self.last,
                #[inline(always)]
                |view, row, product, last| {
                    let (now, target) = (now[view][row], target[view][row]);
                    *last = std::array::from_fn(|at| {
                        now[at]
                            + momentum * (now[at] - last[at])
                            + step * (target[at] - product[at])
                    });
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
