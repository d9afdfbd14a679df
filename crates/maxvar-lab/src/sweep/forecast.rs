//! How long a trial will take.

use std::collections::HashMap;

use maxvar::Shape;

use super::plan::Planned;
use crate::cell::Cell;

/// Before a cell has been timed, its time is guessed from its memory. Passes over the views take
/// this long per byte of them.
const SECONDS_PER_BYTE: f64 = 4e-8;

/// Dense work grows with the 1.5th power of the solver's own memory, and takes this long at 1 GB.
const SECONDS_AT_A_GIGABYTE: f64 = 5.0;

/// What any trial takes.
const LEAST_SECONDS: f64 = 0.02;

/// The memory of a cell's trial, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Size {
    /// With loading its data, and the cells that it needs.
    pub in_all: f64,
    views: f64,
    solver: f64,
}

impl Size {
    /// For views that are not known before they are loaded.
    pub(super) const UNKNOWN: Self = Self { in_all: 4e9, views: 1e9, solver: 3e9 };

    /// Loading holds this many `copies` of the views besides.
    pub(super) fn of(cell: &Cell, shapes: &[Shape], copies: f64) -> Self {
        let views: f64 = shapes.iter().map(Shape::bytes).sum();
        Self { in_all: cell.bytes(shapes) + copies * views, views, solver: cell.plan.bytes(shapes) }
    }
}

#[derive(Default)]
pub(super) struct Forecast {
    /// By cell: the trials seen, and their seconds.
    spent: HashMap<String, (f64, f64)>,
    /// Over all trials seen: the guessed seconds, and the true ones.
    totals: (f64, f64),
}

fn guess(planned: &Planned) -> f64 {
    let Size { views, solver, .. } = planned.size;
    LEAST_SECONDS + SECONDS_PER_BYTE * views + SECONDS_AT_A_GIGABYTE * (solver / 1e9).powf(1.5)
}

impl Forecast {
    pub(super) fn add(&mut self, planned: &Planned, seconds: f64) {
        let spent = self.spent.entry(planned.cell.identity.clone()).or_default();
        *spent = (spent.0 + 1.0, spent.1 + seconds);
        self.totals = (self.totals.0 + guess(planned), self.totals.1 + seconds);
    }

    pub(super) fn is_timed(&self, planned: &Planned) -> bool {
        self.spent.contains_key(&planned.cell.identity)
    }

    /// The cell's mean so far; or else the guess, corrected by how other cells' guesses fared.
    pub(super) fn seconds(&self, planned: &Planned) -> f64 {
        let correction = if self.totals.0 > 0.0 { self.totals.1 / self.totals.0 } else { 1.0 };
        let spent = self.spent.get(&planned.cell.identity);
        spent.map_or(guess(planned) * correction, |(trials, seconds)| seconds / trials)
    }
}
