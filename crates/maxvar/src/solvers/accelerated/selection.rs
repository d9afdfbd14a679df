//! The features that a working set needs, from their gradients.

use rayon::prelude::*;

use crate::kernels::is_zero;
use crate::kkt::Slope;
use crate::regularizers::{GroupRegularizer, norm};
use crate::{Regularizer, RowRegularizer};

/// The fewest unused features that a working set has room for.
pub(super) const ROOM: usize = 100;

/// A feature is nearly in use if a gradient this many times its own would bring it in.
const MARGIN: f64 = 1.5;

/// What a view needs of a working set.
pub(super) struct Needs {
    /// The features in use, and the most promising others.
    pub features: Vec<usize>,
    /// Those among them that are in use or break their optimality condition.
    pub urgent: Vec<usize>,
    /// Whether some features in use are left out.
    trimmed: bool,
}

/// What each view needs; `None` where that is all its features.
#[derive(Default)]
pub(super) struct Selection(pub Vec<Option<Needs>>);

impl Selection {
    /// All features of this many views.
    pub(super) fn whole(views: usize) -> Self {
        Self((0..views).map(|_| None).collect())
    }

    /// Chooses the next view's features from its gradient. If most are in use, `trim` allows
    /// leaving out those that a step would drop by a wide margin.
    pub(super) fn add(&mut self, slope: Slope<'_>, trim: bool) {
        self.0.push(needs(slope, trim));
    }

    pub(super) fn trims(&self) -> bool {
        self.0.iter().flatten().any(|needs| needs.trimmed)
    }
}

/// The sets of features that a regularizer keeps or drops together.
#[derive(Clone, Copy)]
enum Units<'a> {
    Rows(&'a dyn RowRegularizer),
    Groups(&'a dyn GroupRegularizer),
}

impl<'a> Units<'a> {
    /// A smooth term couples the features, so there are none under one.
    fn of(regularizer: &'a dyn Regularizer) -> Option<Self> {
        let by_rows = regularizer.by_rows().filter(|by_rows| !by_rows.is_only_ridge());
        let units = by_rows.map(Self::Rows).or(regularizer.by_groups().map(Self::Groups));
        units.filter(|_| regularizer.smooth().is_none())
    }

    fn count(self, features: usize) -> usize {
        match self {
            Self::Rows(_) => features,
            Self::Groups(by_groups) => by_groups.groups().count(),
        }
    }

    fn members<'u>(self, unit: &'u usize) -> &'u [usize]
    where
        'a: 'u,
    {
        match self {
            Self::Rows(_) => std::slice::from_ref(unit),
            Self::Groups(by_groups) => by_groups.groups().members(*unit),
        }
    }

    fn features(self, units: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut features = Vec::new();
        units.into_iter().for_each(|unit| features.extend_from_slice(self.members(&unit)));
        features
    }

    /// Writes to `out` the prox of `ahead(weight, step, gradient)` over one unit. Returns the step.
    fn probe(
        self,
        slope: &Slope<'_>,
        unit: usize,
        out: &mut Vec<f64>,
        ahead: impl Fn(f64, f64, f64) -> f64,
    ) -> f64 {
        let step = slope.curvatures[self.members(&unit)[0]].recip();
        out.clear();
        for &feature in self.members(&unit) {
            let old = slope.weights.row(feature).iter().zip(slope.gradient.row(feature));
            out.extend(old.map(|(&old, &gradient)| ahead(old, step, gradient)));
        }
        match self {
            Self::Rows(by_rows) => by_rows.prox(out, step),
            Self::Groups(by_groups) => by_groups.prox(unit, out, step),
        }
        step
    }
}

fn needs(slope: Slope<'_>, trim: bool) -> Option<Needs> {
    let units = Units::of(slope.regularizer)?;
    let (count, columns) = (slope.weights.rows(), slope.weights.columns());
    let all = || (0..units.count(count)).into_par_iter();
    let size = |some: &[usize]| some.iter().map(|unit| units.members(unit).len()).sum::<usize>();
    let is_used = |unit: usize| {
        units.members(&unit).iter().any(|&feature| !is_zero(slope.weights.row(feature)))
    };
    let mut used: Vec<usize> = all().filter(|&unit| is_used(unit)).collect();
    let trimmed = trim && 2 * size(&used) > count;
    if trimmed {
        let stays = |out: &mut Vec<f64>, unit: usize| {
            units.probe(&slope, unit, out, |old, step, gradient| MARGIN * (old - step * gradient));
            (!is_zero(out)).then_some(unit)
        };
        let each = used.into_par_iter().with_min_len(4096);
        used = each.map_init(Vec::new, stays).flatten_iter().collect();
    }
    if 2 * size(&used) > count {
        return None;
    }
    // How far a step would move an unused unit's scores, under its gradient and with the margin.
    let pulls = |out: &mut Vec<f64>, unit: usize| {
        let mut pull = |factor: f64| {
            let step =
                units.probe(&slope, unit, out, |_, step, gradient| -factor * step * gradient);
            norm(out) / step.sqrt()
        };
        let near = pull(MARGIN);
        (near > 0.0 && !is_used(unit)).then(|| (pull(1.0), near, unit))
    };
    let each = all().with_min_len(4096).map_init(Vec::new, pulls);
    let mut candidates: Vec<(f64, f64, usize)> = each.flatten_iter().collect();
    let spare = (ROOM.max(2 * columns) * units.count(count)).div_ceil(count);
    let room = used.len().max(spare);
    if candidates.len() > room {
        candidates
            .select_nth_unstable_by(room, |a, b| b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1)));
        candidates.truncate(room);
    }
    let broken = candidates.iter().filter(|pulls| pulls.0 > 0.0).map(|pulls| pulls.2);
    let urgent = units.features(used.iter().copied().chain(broken));
    used.extend(candidates.iter().map(|pulls| pulls.2));
    if used.is_empty() {
        used.push(0);
    }
    let mut features = units.features(used);
    features.sort_unstable();
    (2 * features.len() <= count).then_some(Needs { features, urgent, trimmed })
}
