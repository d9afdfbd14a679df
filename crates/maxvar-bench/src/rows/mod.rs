//! The benchmarks, one to a file.

mod automatic;
mod choice;
pub mod counts;
pub mod estimator;
mod exact;
mod iteration;
mod l21;
mod limit;
mod near_optimum;
pub mod nystroem;
mod optimum;
mod product;
mod scaling;
mod svd;
mod tall;
mod threads;
mod words;

/// Some work, and how to time it.
pub struct Benchmark {
    pub name: &'static str,
    pub work: &'static str,
    pub run: fn() -> anyhow::Result<()>,
}

const fn row(name: &'static str, run: fn() -> anyhow::Result<()>, work: &'static str) -> Benchmark {
    Benchmark { name, work, run }
}

pub const BENCHMARKS: &[Benchmark] = &[
    row("kernel", product::kernel, "sparse × dense at K = 10, against sprs and faer"),
    row("product", product::run, "sparse × dense at K = 10 and 100, against those, SciPy and MKL"),
    row("iteration", iteration::run, "one AltMaxVar iteration at M = 50,000, against SciPy"),
    row("svd", svd::run, "the truncated SVD at P = 100 and M = 50,000, against SciPy's svds"),
    row("ridge", near_optimum::run, "to within 1% at M = 5,000, against altmaxvar"),
    row("lobpcg", optimum::run, "the ridge optimum at M = 50,000, against SciPy and PRIMME"),
    row("stop", optimum::beside_the_stop, "the same optimum, against altmaxvar's stop above it"),
    row("words", words::ridge, "the whole command on Multi30k at K = 100 and 300, against svds"),
    row("words-l21", words::l21, "the same under ℓ2,1"),
    row("auto", automatic::real, "the whole command with no options, on SNARE-seq and Multi30k"),
    row("growth", automatic::growth, "no options, with ten times the rows, features or views"),
    row(
        "dense",
        tall::whole_fit,
        "a whole fit to three dense views of 40,000 × 300, against NumPy",
    ),
    row(
        "tall",
        tall::solver,
        "the ridge optimum of two dense views of 30,000 × 500, against NumPy",
    ),
    row("counts", counts::run, "loading and cross-validating counts with 39 million non-zeros"),
    row(
        "nystroem",
        nystroem::run,
        "an RBF kernel on Fashion-MNIST, against scikit-learn and cca-zoo",
    ),
    row("choice", choice::run, "auto's choice between eigen and lobpcg"),
    row("exact", exact::run, "the ridge optimum at M = 5,000, against cca-zoo's GCCA"),
    row(
        "python",
        estimator::run,
        "a ridge fit at M = 20,000 from Python, against the same from Rust",
    ),
    row("l21", l21::run, "ℓ2,1 on Table 3 at ρ = 1e-4, against altmaxvar"),
    row("limit", limit::run, "sparse × dense, against the same reads with no arithmetic"),
    row("threads", threads::run, "the gain from one thread to two"),
    row("scaling", scaling::run, "time per iteration and memory, as the non-zeros and L grow"),
];
