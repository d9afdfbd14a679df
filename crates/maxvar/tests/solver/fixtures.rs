use std::ops::ControlFlow;

use maxvar::faer::linalg::solvers::Solve;
use maxvar::faer::{Mat, Side};
use maxvar::sprs::TriMat;
use maxvar::{Block, Fit, Mvlsa, Observer, Problem, Progress, TruncatedSvd, View, regularizers};
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

pub fn random(rows: usize, columns: usize, density: f64, seed: u64) -> Block {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    Block::from_fn(rows, columns, |_, _| {
        if rng.random_bool(density) { rng.random_range(-1.0..1.0) } else { 0.0 }
    })
}

pub fn triplets(matrix: &Block) -> TriMat<f64> {
    let mut triplets = TriMat::new((matrix.rows(), matrix.columns()));
    for (row, values) in matrix.iter_rows().enumerate() {
        for (column, &value) in values.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            triplets.add_triplet(row, column, value);
        }
    }
    triplets
}

pub fn sparse(matrix: &Block) -> View {
    View::sparse(triplets(matrix).to_csr::<usize>()).unwrap()
}

pub fn dense(matrix: &Block) -> View {
    View::dense(matrix.clone()).unwrap()
}

/// Three views of different widths, the second of them dense.
pub fn mixed(rows: usize, seed: u64) -> (Vec<Block>, Vec<View>) {
    let matrices = vec![
        random(rows, 7, 0.4, seed),
        random(rows, 5, 1.0, seed + 1),
        random(rows, 9, 0.3, seed + 2),
    ];
    let views = vec![sparse(&matrices[0]), dense(&matrices[1]), sparse(&matrices[2])];
    (matrices, views)
}

pub fn problem<'a>(views: &'a [View], components: usize, spec: &str) -> Problem<'a> {
    Problem::new(views, components).unwrap().regularize_all(regularizers::parse(spec).unwrap())
}

/// `(I K - the top K eigenvalues of M) / 2`, with `M` formed as the paper writes it.
pub fn textbook_optimum(matrices: &[Block], ridge: f64, components: usize) -> f64 {
    let mut sum = Mat::<f64>::zeros(matrices[0].rows(), matrices[0].rows());
    for x in matrices.iter().map(Block::as_faer) {
        let loaded = x.transpose() * x + ridge * Mat::<f64>::identity(x.ncols(), x.ncols());
        sum += x * loaded.partial_piv_lu().solve(x.transpose());
    }
    let top: f64 =
        sum.self_adjoint_eigenvalues(Side::Lower).unwrap().iter().rev().take(components).sum();
    ((matrices.len() * components) as f64 - top) / 2.0
}

pub fn orthonormality_error(block: &Block) -> f64 {
    let identity = Mat::<f64>::identity(block.columns(), block.columns());
    (block.as_faer().transpose() * block.as_faer() - identity).norm_l2()
}

pub fn on_threads<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(job)
}

/// Interrupts a solver at this iteration.
pub struct StopAt(pub usize);

impl Observer for StopAt {
    fn observe(&mut self, progress: Progress<'_>) -> ControlFlow<()> {
        if progress.iteration == self.0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// The ridge optimum by each view's full SVD, which forms no Gram matrix of a dense view.
pub fn by_full_svd(problem: &Problem<'_>) -> Fit {
    let copy = |view: &View| TruncatedSvd::new(&dense(&view.to_dense()), view.columns()).unwrap();
    Mvlsa::solve_factored(problem, &Vec::from_iter(problem.views().iter().map(copy))).unwrap()
}

/// A matrix with the defect of this number, or none.
pub fn flawed(rows: usize, columns: usize, defect: usize, seed: u64) -> Block {
    let plain = random(rows, columns, 0.5, seed);
    let entry = |row, column| plain.as_faer()[(row, column)];
    match defect {
        0 => Block::from_fn(rows, columns, |r, c| entry(r, c / 2)),
        1 => Block::from_fn(rows, columns, |r, c| if c % 3 == 0 { 0.0 } else { entry(r, c) }),
        2 => {
            let product =
                random(rows, 3, 1.0, seed).as_faer() * random(3, columns, 1.0, !seed).as_faer();
            Block::from_faer(product.as_ref())
        }
        3 => Block::from_fn(rows, columns, |r, c| f64::from(r == c)),
        4 => random(rows, columns, 0.5, 0),
        5 => Block::from_fn(rows, columns, |r, c| entry(r, c) * 10f64.powi(c as i32 % 4 - 2)),
        6 => Block::from_fn(rows, columns, |r, c| entry(r, c) + 1.0),
        7 => Block::zeros(rows, columns),
        _ => plain,
    }
}
