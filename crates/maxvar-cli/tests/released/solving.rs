//! A program against `maxvar` and `maxvar-synth`, with its own regularizers.

use std::ops::ControlFlow;
use std::sync::Arc;

use maxvar::regularizers::{self, Spec, soft_threshold};
use maxvar::{
    Accelerated, AltMaxVar, Auto, Block, Choice, ConjugateQr, Eigen, Error, Fit, InnerSteps,
    Iterate, Lobpcg, Mvlsa, Observer, Problem, Progress, Regularizer, RowRegularizer, Shape,
    SingleView, Status, Team, TruncatedSvd, View, Weight,
};
use maxvar_synth::{Recipe, Synthetic};

#[derive(Debug, serde::Deserialize)]
struct OwnLasso {
    mu: Weight,
}

maxvar::register_regularizer!(OwnLasso, "own-lasso:mu=0.1", "mu sum |Q|");

impl RowRegularizer for OwnLasso {
    fn value(&self, row: &[f64]) -> f64 {
        self.mu.get() * regularizers::absolute_sum(row)
    }

    fn prox(&self, row: &mut [f64], step: f64) {
        soft_threshold(row, step * self.mu.get());
    }
}

/// `|Q|² / 2`, through its prox.
#[derive(Debug)]
struct OwnRidge;

impl Regularizer for OwnRidge {
    fn value(&self, weights: &Block) -> f64 {
        0.5 * weights.squared_norm()
    }

    fn prox(&self, weights: &mut Block, step: f64) {
        weights.as_mut_slice().iter_mut().for_each(|weight| *weight /= 1.0 + step);
    }
}

struct StopAt(usize);

impl Observer for StopAt {
    fn observe(&mut self, progress: Progress<'_>) -> ControlFlow<()> {
        if progress.iteration == self.0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

fn data() -> Synthetic {
    let recipe = Recipe::new(40, 6).views(3).latent(2).outlying(2).noise(0.5).scale(0.2);
    recipe.held_out(5).generate(1).unwrap()
}

#[test]
fn every_solver_finds_the_ridge_optimum() -> maxvar::Result<()> {
    let views = data().views;
    let problem = Problem::spread(&views, 2, Team::default())?;
    let problem = problem.regularize_all(regularizers::parse("ridge:mu=1")?);
    let start = || Iterate::random(&problem, 0);
    let factors: Vec<_> = views.iter().map(|view| TruncatedSvd::new(view, 8).unwrap()).collect();
    let solved = InnerSteps::UntilSolved { tolerance: 1e-9, limit: 1000 };
    let altmaxvar = AltMaxVar::new().inner_steps(solved).gamma(1.0).tolerance(1e-13);
    let own =
        problem.clone().regularize_each(vec![Arc::new(OwnRidge) as Arc<dyn Regularizer>; 3])?;
    let fits: [Fit; 8] = [
        altmaxvar.solve(&problem, start())?,
        altmaxvar.max_iterations(5000).solve(&own, start())?,
        Mvlsa::new(8).solve(&problem)?,
        Mvlsa::solve_factored(&problem, &factors)?,
        Lobpcg::new().tolerance(1e-9).seed(1).solve(&problem, None)?,
        Accelerated::new().tolerance(1e-7).restarts(1).seed(1).solve(&problem, Some(start()))?,
        ConjugateQr::new().cg_steps(20).tolerance(1e-13).solve(&problem, start())?,
        Auto::new().tolerance(1e-9).max_iterations(100).seed(1).solve(&problem, None)?,
    ];
    let exact = Eigen::new().solve(&problem)?;
    for fit in fits {
        assert!((fit.cost - exact.cost).abs() < 1e-8 && fit.status == Status::Converged, "{fit:?}");
    }
    assert!(problem.kkt_residual(&exact.point)? < 1e-8);
    assert!(SingleView::new(0).solve(&problem)?.cost > exact.cost);
    Ok(())
}

#[test]
fn solvers_can_be_watched_checked_and_sized() -> maxvar::Result<()> {
    let views = data().views;
    let problem = Problem::new(&views, 2)?.regularize_all(regularizers::parse("l21:mu=0.01")?);
    let start = Iterate::from_shared(&problem, Iterate::random(&problem, 0).shared);
    let fits = [
        AltMaxVar::new().solve_observed(&problem, start, &mut StopAt(1))?,
        Accelerated::new().solve_observed(&problem, None, &mut StopAt(1))?,
        Auto::new().solve_observed(&problem, None, &mut StopAt(1))?,
    ];
    assert!(fits.iter().all(|fit| fit.status == Status::Interrupted && fit.iterations == 1));
    let Choice { name, .. } = Auto::new().choose(&problem);
    assert_eq!(name, "accelerated");
    let refused = Lobpcg::new().solve_observed(&problem, None, &mut |_: Progress<'_>| {});
    assert!(matches!(refused, Err(Error::NeedsRidge { view: 1, .. })));
    assert!(matches!(AltMaxVar::new().gamma(2.0).check(), Err(Error::Setting { .. })));

    let shapes: Vec<Shape> = views.iter().map(View::shape).collect();
    let sizes = [
        AltMaxVar::new().bytes(&shapes, 2),
        Eigen::new().bytes(&shapes, 2, true),
        Mvlsa::new(3).bytes(&shapes, 2),
        Lobpcg::new().bytes(&shapes, 2),
        Auto::new().bytes(&shapes, 2),
    ];
    // Each holds G at least.
    assert!(sizes.iter().all(|&bytes| bytes > 8.0 * 40.0 * 2.0));
    Ok(())
}

#[test]
fn a_registered_regularizer_equals_the_built_in_one() -> maxvar::Result<()> {
    let Synthetic { views, held_out, outlying, .. } = data();
    assert_eq!((held_out[0].rows(), outlying), (5, 6..8));
    let present: Vec<bool> = (0..40).map(|row| row != 3).collect();
    let views = [views[0].clone().masked(&present)?.centered(), views[1].clone()];
    let cost = |spec: &str| {
        let problem = Problem::new(&views, 2)?.weigh(&[2.0, 1.0])?;
        let start = Iterate::random(&problem, 0);
        let regularizer = spec.parse::<Spec>()?.resolve(&views[0], &start.shared)?.build()?;
        AltMaxVar::new().solve(&problem.regularize_all(regularizer), start).map(|fit| fit.cost)
    };
    assert!((cost("own-lasso:mu=0.1")? - cost("l1:mu=0.1")?).abs() < 1e-12);
    assert!(regularizers::registered().iter().any(|entry| entry.name() == "own-lasso"));
    assert!(!regularizers::check(&regularizers::parse("own-lasso:mu=1")?).is_empty());
    Ok(())
}

#[test]
fn sparse_views_come_from_sprs_and_from_the_generator() -> Result<(), maxvar_synth::Error> {
    let recipe = Recipe::new(50, 30).density(0.1).signal_share(0.4);
    let view = &recipe.generate(0)?.views[0];
    assert_eq!(recipe.shapes()?[0].nonzeros, Some(150));
    let matrix: maxvar::sprs::CsMatI<f64, u32, usize> = view.to_sparse().unwrap();
    assert_eq!(View::sparse(matrix)?.to_dense(), view.to_dense());
    let ones = Block::from_slice(30, 1, &[1.0; 30])?;
    let expected = view.to_dense().as_faer() * ones.as_faer();
    assert!((view.project(&ones)?.as_faer() - expected).norm_l2() < 1e-12);
    Ok(())
}
