//! An RBF kernel on the left and right halves of Fashion-MNIST's images.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use flate2::read::GzDecoder;
use maxvar::Block;
use maxvar_io::{Matrix, Table};
use maxvar_model::{Missing, Settings, Views};

use crate::exchange::{Exchange, read_block};
use crate::timing::{judge, median, show};
use crate::untested::fit_untested;
use crate::worker::{Worker, reply};

const COMPONENTS: usize = 50;
const LANDMARKS: usize = 1000;
/// The default under a kernel.
const RIDGE: f64 = 0.1;
const SIDE: usize = 28;
/// The files in the exchange folder: each half of the fitted and of the held-out images.
const FILES: [[&str; 2]; 2] = [["left", "right"], ["new-left", "new-right"]];

pub fn run() -> Result<()> {
    let exchange = Exchange::new(&[])?;
    for (set, names) in ["train", "t10k"].into_iter().zip(FILES) {
        let pixels = images(set)?;
        for (half, name) in names.into_iter().enumerate() {
            let pixel = |image: usize, at: usize| {
                let place = at / (SIDE / 2) * SIDE + half * SIDE / 2 + at % (SIDE / 2);
                f64::from(pixels[image * SIDE * SIDE + place]) / 255.0
            };
            exchange
                .put(name, &[Block::from_fn(pixels.len() / SIDE / SIDE, SIDE * SIDE / 2, pixel)])?;
        }
    }
    let measure = |name: &str, worker: Worker<'_>, request: &str| {
        let replies = (0..3).map(|_| worker.ask(request)).collect::<Result<Vec<_>>>()?;
        let memory =
            worker.peak_megabytes().map_or(String::new(), |peak| format!(", {peak:.0} MB"));
        let correlation = mean_correlation(&replies[0].answer);
        let seconds = median(replies.iter().map(|reply| reply.seconds).collect());
        show(&format!("{name}, correlation {correlation:.4}{memory}"), seconds);
        anyhow::Ok((seconds, correlation))
    };
    measure("maxvar, linear", Worker::ours(&exchange)?, "halves none")?;
    let (seconds, correlation) = measure("maxvar, rbf", Worker::ours(&exchange)?, "halves rbf")?;
    // The peer gets the widths that we found, and is not charged for them.
    let widths = std::fs::read_to_string(exchange.path().join("widths"))?;
    for precision in ["float64", "float32"] {
        let request = format!("{RIDGE} {COMPONENTS} {LANDMARKS} {precision} {widths}");
        let peer = Worker::python("nystroem.py", &exchange)?;
        let (their_seconds, theirs) = measure(&format!("cca-zoo, {precision}"), peer, &request)?;
        let what = format!(
            "against {precision}, at a correlation {:+.4} from theirs",
            correlation - theirs
        );
        judge(&what, &[seconds, their_seconds], 2.0);
    }
    Ok(())
}

/// Fits the halves in `folder` under `kernel`, and replies with the held-out scores and the seconds
/// of both.
pub fn fit(folder: &Path, kernel: &str) -> Result<()> {
    let table = |name: &str| {
        let block = read_block(&folder.join(name))?;
        let matrix = Matrix::from_fn(block.rows(), block.columns(), |row, at| block.row(row)[at]);
        anyhow::Ok(Table::new(name, matrix))
    };
    let [fitted, held_out] =
        FILES.map(|names| names.into_iter().map(table).collect::<Result<Vec<_>>>());
    let mut settings = Settings::new(COMPONENTS);
    settings.kernels = vec![kernel.into()];
    settings.landmarks = LANDMARKS;
    settings.regularizers = vec![format!("ridge:mu={RIDGE}")];

    let clock = Instant::now();
    let fitted = fit_untested(&Views::align(fitted?, Missing::Error)?, &settings)?;
    let mut scores = Vec::new();
    for (view, table) in held_out?.into_iter().enumerate() {
        let matrix = fitted.model.transform(view, table)?.matrix;
        scores.push(Block::from_slice(matrix.rows(), COMPONENTS, matrix.values())?);
    }
    let seconds = clock.elapsed().as_secs_f64();

    let kernels = fitted.summary.views.iter().filter_map(|view| view.kernel.as_ref());
    let widths: Vec<&str> = kernels.filter_map(|text| text.rsplit('=').next()).collect();
    std::fs::write(folder.join("widths"), widths.join(" "))?;
    reply(folder, &scores, seconds, 0)
}

/// The pixels of one of the two sets, image by image.
fn images(set: &str) -> Result<Vec<u8>> {
    let folder = std::env::var_os("FASHION_MNIST")
        .map_or("/usr/share/datasets/fashion-mnist".into(), PathBuf::from);
    let file = std::fs::File::open(folder.join(format!("{set}-images-idx3-ubyte.gz"))).context(
        "install Debian's dataset-fashion-mnist, or name the folder of its files in FASHION_MNIST",
    )?;
    let mut bytes = Vec::new();
    GzDecoder::new(file).read_to_end(&mut bytes)?;
    ensure!(bytes.len() % (SIDE * SIDE) == 16, "the {set} images are not 28 × 28");
    Ok(bytes.split_off(16))
}

/// Between the upper and the lower half of `scores`, over the columns.
fn mean_correlation(scores: &Block) -> f64 {
    let (left, right) = scores.as_faer().split_at_row(scores.rows() / 2);
    let correlation = |at: usize| {
        let [left, right] = [left.col(at), right.col(at)].map(|column| {
            let mean = column.sum() / column.nrows() as f64;
            maxvar::faer::Col::from_fn(column.nrows(), |row| column[row] - mean)
        });
        left.transpose() * &right / (left.norm_l2() * right.norm_l2())
    };
    (0..scores.columns()).map(correlation).sum::<f64>() / scores.columns() as f64
}
