//! To estimate how many kept features are false, the selection is made again with a *decoy* for
//! every feature, which is its prepared column with the rows shuffled. A feature that shares
//! nothing is as likely as its decoy to come early, so the decoys ahead of a rank count the false
//! ones up to it.
//!
//! Under 300 rows the estimate is the mean of up to 15 draws. It errs high where most features are
//! real. A feature that merely repeats another is not false. There is no estimate under
//! `--no-check`, or with side information.

use crate::common::Result;
use crate::method::keep::Selector;
use crate::prepare::recipe::Recipe;
use crate::solve::{Job, Prepared, Rows};

/// The decoys are drawn again until they have had this many rows in all. On few rows one draw says
/// little, and costs little.
const ROWS: usize = 600;
const MOST_DRAWS: usize = 15;

/// For each view, the estimate at each rank of its selection. `None` without a selection, and if
/// that uses side information, which the decoys would lack.
pub(crate) fn false_counts(
    real: &Prepared<'_>,
    has_sources: bool,
) -> Result<Option<Vec<Vec<usize>>>> {
    let Job { views, plan, samples, .. } = real.job;
    let Some((selector, selection)) = plan.selector.as_ref().zip(real.selection.as_ref()) else {
        return Ok(None);
    };
    if has_sources || plan.method.check == Some(false) {
        return Ok(None);
    }
    let tables =
        real.preparers.iter().zip(samples).map(|(preparer, sample)| preparer.table(sample));
    let tables = tables.collect::<Result<Vec<_>>>()?;
    let mut plan = (**plan).clone();
    plan.recipes.fill(Recipe::default());
    let counts = selector.counts.iter().map(|count| 2 * count).collect();
    plan.selector = Some(Selector { counts, ..selector.clone() });

    let draws = (ROWS / views.rows.len()).clamp(1, MOST_DRAWS);
    let mut sums = Vec::from_iter(selection.kept.iter().map(|kept| vec![0; kept.len()]));
    for draw in 0..draws {
        let doubled = views.with_decoys(&tables, plan.seed ^ ((draw as u64) << 48));
        let job = Job::new(&plan, &doubled)?;
        let mixed = Prepared::new(&job, Rows::All)?.selection.map(|own| own.kept);
        for ((sums, order), &width) in
            sums.iter_mut().zip(mixed.iter().flatten()).zip(&views.widths)
        {
            let counts = ahead(order, width, sums.len());
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        }
    }
    sums.iter_mut().flatten().for_each(|sum| *sum = (*sum + draws / 2) / draws);
    Ok(Some(sums))
}

/// For each of the first `count` real features in `order`, the decoys ahead of it, or its rank if
/// that is less. Columns from `width` on are decoys.
fn ahead(order: &[usize], width: usize, count: usize) -> Vec<usize> {
    let places = Vec::from_iter((0..order.len()).filter(|&at| order[at] < width));
    let decoys =
        |rank: usize| places.get(rank).map_or(order.len() - places.len(), |place| place - rank);
    (0..count).map(|rank| decoys(rank).min(rank + 1)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_decoys_ahead_are_counted_up_to_the_rank() {
        assert_eq!(super::ahead(&[0, 1, 10, 2, 11, 12, 3, 13], 10, 5), [0, 0, 1, 3, 4]);
        assert_eq!(super::ahead(&[10, 11, 12, 0], 10, 2), [1, 2]);
    }
}
