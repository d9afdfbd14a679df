//! The checks that a contender's answer must pass for its time to count.

use anyhow::{Result, anyhow, ensure};
use maxvar::faer::{Mat, MatRef};
use maxvar::{Block, Iterate, Problem};

/// Passes when the matrices differ by at most `tolerance` of the norm of `expected`.
pub fn same(
    who: &str,
    found: MatRef<'_, f64>,
    expected: MatRef<'_, f64>,
    tolerance: f64,
) -> Result<()> {
    ensure!(found.shape() == expected.shape(), "{who}'s answer has the wrong size");
    let error = (found - expected).norm_l2() / expected.norm_l2();
    ensure!(error <= tolerance, "{who}'s answer differs from ours by {error:e}");
    Ok(())
}

/// The `Q_i`, from a worker's answer that stacks them.
pub fn unstack(problem: &Problem<'_>, stacked: &Block) -> Result<Vec<Block>> {
    let features = problem.views().iter().map(|view| view.columns());
    ensure!(
        stacked.rows() == features.clone().sum::<usize>(),
        "an answer has the wrong number of features"
    );
    let mut rest = stacked.as_faer();
    let take = |count| {
        let own;
        (own, rest) = rest.split_at_row(count);
        Block::from_faer(own)
    };
    Ok(features.map(take).collect())
}

/// The cost of stacked weights, with the `G` that is best for them.
pub fn cost_of(problem: &Problem<'_>, stacked: &Block) -> Result<f64> {
    let weights = unstack(problem, stacked)?;
    let mut sum = Mat::<f64>::zeros(problem.rows(), stacked.columns());
    for (view, weights) in problem.views().iter().zip(&weights) {
        sum += view.project(weights)?.as_faer();
    }
    let svd = sum.thin_svd().map_err(|_| anyhow!("an answer is not finite"))?;
    let shared = Block::from_faer((svd.U() * svd.V().transpose()).as_ref());
    Ok(problem.cost(&Iterate { shared, weights })?)
}

#[cfg(test)]
mod tests {
    use maxvar::Eigen;

    use super::*;
    use crate::data::{filler, ridge_problem, table2};

    #[test]
    fn only_the_optimal_weights_have_the_optimal_cost() {
        let views = table2(40).density(0.2).generate(0).unwrap().views;
        let problem = ridge_problem(&views).unwrap();
        let fit = Eigen::new().solve(&problem).unwrap();
        let entry = |row: usize, column| fit.point.weights[row / 40].as_faer()[(row % 40, column)];
        let cost = |stacked| cost_of(&problem, &stacked);
        assert!((cost(Block::from_fn(120, 10, entry)).unwrap() - fit.cost).abs() < 1e-12);
        assert!(cost(Block::from_fn(120, 10, |r, c| 1.1 * entry(r, c))).unwrap() > fit.cost + 0.1);
        assert!(cost(Block::from_fn(119, 10, entry)).is_err());
    }

    #[test]
    fn a_wrong_or_missing_entry_is_a_disagreement() {
        let check = |found: &Block| same("a peer", found.as_faer(), filler(4, 3).as_faer(), 1e-9);
        assert!(check(&filler(4, 3)).is_ok() && check(&filler(3, 3)).is_err());
        for change in [1e-6, f64::NAN] {
            let mut wrong = filler(4, 3);
            wrong.as_mut_slice()[5] += change;
            assert!(check(&wrong).is_err());
        }
    }
}
