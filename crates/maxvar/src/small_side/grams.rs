//! The Gram matrices of a problem's views, and those of a fold from them.

use faer::{Mat, MatMut};
use rayon::prelude::*;

use crate::kernels::{Fill, mirror};
use crate::{Block, Problem, View};

/// How far the diagonal of a fold's Gram matrix may be from the true one, when it is a difference.
const CANCELLATION: f64 = 1e-12;

/// All that the views say of each other, on their smaller sides.
pub struct Grams {
    /// For each view, the smaller of `X_i'X_i` and `X_i X_i'`.
    pub(super) own: Vec<Mat<f64>>,
    /// `X' D^-1 X` for the views side by side, if they have no more features than rows.
    pub(super) joint: Option<Mat<f64>>,
}

/// How the views of a fold come from the whole ones.
pub struct Fold<'a> {
    /// The rows that it has, ascending.
    pub kept: &'a [usize],
    /// The others.
    pub held_out: &'a [usize],
    /// Whether the whole views and the fold's are each centred on their own rows.
    pub centered: bool,
    /// For each view, what each of the whole view's columns is multiplied by.
    pub rescaling: &'a [Vec<f64>],
}

impl Grams {
    /// Those of `problem`.
    pub fn new(problem: &Problem<'_>) -> Self {
        let views = problem.views();
        let joint = is_tall(problem).then(|| stretched_joint(problem, true));
        match joint {
            Some(joint) if !problem.balance().has_masks() => Self::from_joint(joint, views),
            joint => Self { own: views.par_iter().map(View::small_gram).collect(), joint },
        }
    }

    /// Those of `part`, which is this `fold` of `whole`. They come from the whole's where that
    /// loses no accuracy.
    pub fn of_fold(&self, whole: &Problem<'_>, part: &Problem<'_>, fold: &Fold<'_>) -> Self {
        if whole.balance().has_masks() {
            return Self::new(part);
        }
        if is_tall(part) {
            return match self.joint_without(whole, part, fold) {
                Some(joint) => Self::from_joint(joint, part.views()),
                None => Self::new(part),
            };
        }
        let own = |(at, view): (usize, &View)| {
            let is_alike =
                whole.views()[at].is_wide() && fold.rescaling[at].iter().all(|&x| x == 1.0);
            let picked = is_alike.then(|| pick_entities(&self.own[at], view, fold)).flatten();
            picked.unwrap_or_else(|| view.small_gram())
        };
        Self { own: part.views().par_iter().enumerate().map(own).collect(), joint: None }
    }

    fn from_joint(joint: Mat<f64>, views: &[View]) -> Self {
        let own = |(first, view): (usize, &View)| {
            joint.submatrix(first, first, view.columns(), view.columns()).to_owned()
        };
        let own = firsts(views.iter().map(View::columns)).into_iter().zip(views).map(own).collect();
        Self { own, joint: Some(joint) }
    }

    /// The joint matrix, less what the held-out rows gave it.
    fn joint_without(
        &self,
        whole: &Problem<'_>,
        part: &Problem<'_>,
        fold: &Fold<'_>,
    ) -> Option<Mat<f64>> {
        let held_out: Vec<View> =
            whole.views().par_iter().map(|view| view.pick_rows(fold.held_out)).collect();
        let ones = Block::from_fn(fold.held_out.len(), 1, |_, _| f64::from(fold.centered));
        // The whole's columns sum to zero, so these are the fold's sums too, but for their sign.
        let sums = |view: &View| view.adjoint().times(&ones).as_slice().to_vec();
        let sums: Vec<f64> = held_out.iter().flat_map(sums).collect();
        let energies: Vec<f64> = part.views().iter().flat_map(View::column_energies).collect();
        let factor = |(factor, energy): (f64, &f64)| if *energy > 0.0 { factor } else { 0.0 };
        let factors: Vec<f64> =
            fold.rescaling.concat().into_iter().zip(&energies).map(factor).collect();

        let (all, lost) = (self.joint.as_ref()?, joint(&held_out, true));
        let joint = Mat::from_fn(all.nrows(), all.ncols(), |row, column| {
            let shift = sums[row] * sums[column] / fold.kept.len() as f64;
            factors[row] * factors[column] * (all[(row, column)] - lost[(row, column)] - shift)
        });
        let is_accurate = (0..).zip(energies).all(|(at, energy)| is_near(joint[(at, at)], energy));
        is_accurate.then_some(joint)
    }
}

/// The fold's `X X'`, from the whole `gram`.
fn pick_entities(gram: &Mat<f64>, view: &View, fold: &Fold<'_>) -> Option<Mat<f64>> {
    let (kept, size) = (fold.kept, fold.kept.len());
    let mut picked = Mat::from_fn(size, size, |row, column| gram[(kept[row], kept[column])]);
    if fold.centered {
        let means: Vec<f64> = picked.col_iter().map(|column| column.sum() / size as f64).collect();
        let mean = means.iter().sum::<f64>() / size as f64;
        picked = Mat::from_fn(size, size, |r, c| picked[(r, c)] - means[r] - means[c] + mean);
    }
    let trace = picked.diagonal().column_vector().sum();
    is_near(trace, view.column_energies().iter().sum()).then_some(picked)
}

fn is_near(found: f64, true_one: f64) -> bool {
    (found - true_one).abs() <= CANCELLATION * true_one
}

pub(crate) fn is_tall(problem: &Problem<'_>) -> bool {
    problem.views().iter().map(View::columns).sum::<usize>() <= problem.rows()
}

/// Where each of some parts begins, when they lie side by side.
pub(super) fn firsts(widths: impl Iterator<Item = usize>) -> Vec<usize> {
    widths.scan(0, |end, width| Some(std::mem::replace(end, *end + width))).collect()
}

/// `X' D^-1 X`. Without masks, the blocks on its diagonal are left zero unless `with_own`.
pub(super) fn stretched_joint(problem: &Problem<'_>, with_own: bool) -> Mat<f64> {
    let Some(factors) = problem.balance().stretches() else {
        return joint(problem.views(), with_own);
    };
    let views = problem.views().par_iter().map(|view| view.scale_rows(&factors));
    joint(&views.collect::<Vec<_>>(), true)
}

fn joint(views: &[View], with_own: bool) -> Mat<f64> {
    let widths: Vec<usize> = views.iter().map(View::columns).collect();
    by_blocks(&widths, |one, other, fill, out| {
        if with_own || fill == Fill::Whole {
            views[one].cross(&views[other], out);
        }
    })
}

/// The symmetric matrix whose blocks on and below the diagonal `write` fills, side by side.
pub(super) fn by_blocks(
    widths: &[usize],
    write: impl Fn(usize, usize, Fill, MatMut<'_, f64>) + Sync,
) -> Mat<f64> {
    let size = widths.iter().sum();
    let mut matrix = Mat::zeros(size, size);
    let (mut below, mut blocks) = (matrix.as_mut(), Vec::new());
    for (one, &height) in widths.iter().enumerate() {
        let mut right;
        (right, below) = below.split_at_row_mut(height);
        for (other, &width) in widths[..=one].iter().enumerate() {
            let block;
            (block, right) = right.split_at_col_mut(width);
            blocks.push((one, other, block));
        }
    }
    blocks.into_par_iter().with_max_len(1).for_each(|(one, other, block)| {
        write(one, other, if one == other { Fill::Lower } else { Fill::Whole }, block);
    });
    mirror(matrix.as_mut());
    matrix
}
