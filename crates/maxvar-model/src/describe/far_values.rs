//! Cells far beyond the rest of their column, such as a 9999999 that stands for "unknown".

use maxvar_io::{Matrix, some_of};
use rayon::prelude::*;

use crate::align::sample::Sample;
use crate::common::{Message, Result, message};
use crate::solve::Job;

/// How many times the rest of its column a far value is.
const GAP: f64 = 1000.0;

/// The same for one that is all nines.
const GAP_OF_NINES: f64 = 20.0;

/// A column with fewer cells that are not zero has no "rest". Such columns are judged as one.
const FEW: usize = 12;

/// Beside a value this many times as large, a cell is round-off.
const ERASING: f64 = 1e15;

/// The rows between two looks at whether any column may still have far cells.
const ROWS_AT_A_TIME: usize = 2048;

/// For each view with far values, a warning that names their rows.
pub(crate) fn warnings(job: &Job<'_>) -> Result<Vec<String>> {
    let Job { views, samples, plan, .. } = job;
    let each = samples.par_iter().zip(&views.sources);
    let own = each.filter_map(|(sample, source)| warning(sample, &source.name, &views.rows));
    views.share.gather(own.map(|warning| warning.words(plan.context.spelling)).collect())
}

/// Whether centring leaves nothing of some columns but a far row that they have in common.
pub(crate) fn erase_the_rest(job: &Job<'_>) -> bool {
    let erases = |sample: &Sample| {
        if !sample.matrix.values().iter().any(|value| value.abs() > ERASING) {
            return false;
        }
        far_cells(sample, ERASING, ERASING).windows(2).any(|pair| pair[0].row == pair[1].row)
    };
    let mut each = job.samples.iter().zip(&job.plan.recipes);
    let is_erased = each.any(|(sample, recipe)| recipe.steps.is_empty() && erases(sample));
    job.plan.context.team.any(job.plan.center && is_erased)
}

fn warning(sample: &Sample, view: &str, names: &[String]) -> Option<Message> {
    let cells = far_cells(sample, GAP, GAP_OF_NINES);
    let largest = cells.iter().map(|cell| cell.value).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let mut rows = Vec::from_iter(cells.iter().map(|cell| &names[cell.row]));
    rows.dedup();
    let subject = if rows.len() == 1 { "{}: row {}" } else { "{}: rows {}" };
    let verb = if rows.len() == 1 { "holds" } else { "hold" };
    let value = if largest.abs() < 1e12 { largest.to_string() } else { format!("{largest:e}") };
    Some(message!(subject, view, some_of(&rows)).then(message!(
        " {} values such as {}, far beyond the rest of their columns; if they stand for missing \
         values, empty those cells and pass <missing=mask> or <missing=mean>",
        verb,
        value
    )))
}

struct Cell {
    row: usize,
    column: usize,
    value: f64,
}

/// The sizes of a column's cells that are not zero.
#[derive(Clone, Default)]
struct Sizes {
    count: usize,
    largest: f64,
    /// The cells within a factor of `gap` of the largest, and the least of them.
    high: usize,
    least_high: f64,
    largest_low: f64,
    gap: f64,
}

impl Sizes {
    /// Counts a cell of this `size` as high or as low.
    fn place(&mut self, size: f64) {
        if self.gap * size > self.largest {
            self.high += 1;
            self.least_high = self.least_high.min(size);
        } else {
            self.largest_low = self.largest_low.max(size);
        }
    }

    /// Whether a few high cells stand apart from all the others.
    fn has_far_cells(&self) -> bool {
        self.count >= FEW
            && 3 * self.high <= self.count
            && self.least_high > self.gap * self.largest_low
    }
}

/// The cells that are `gap` times the rest of their column, in the order of their rows.
fn far_cells(sample: &Sample, gap: f64, gap_of_nines: f64) -> Vec<Cell> {
    let (rows, matrix) = (sample.rows(), &sample.matrix);
    let mut columns = vec![Sizes::default(); matrix.columns()];
    cells(matrix, &rows).for_each(|cell| {
        let sizes = &mut columns[cell.column];
        sizes.count += 1;
        sizes.largest = sizes.largest.max(cell.value.abs());
    });
    let mut pooled = Sizes::default();
    for sizes in columns.iter().filter(|sizes| sizes.count < FEW) {
        pooled.count += sizes.count;
        pooled.largest = pooled.largest.max(sizes.largest);
    }
    let place = |(at, sizes): (usize, &Sizes)| if sizes.count < FEW { columns.len() } else { at };
    let places = Vec::from_iter(columns.iter().enumerate().map(place));
    columns.push(pooled);

    for sizes in &mut columns {
        sizes.gap = if is_all_nines(sizes.largest) { gap_of_nines } else { gap };
        sizes.least_high = sizes.largest;
    }
    // More cells can only close a gap, so most views are cleared early.
    for some in rows.chunks(ROWS_AT_A_TIME) {
        cells(matrix, some).for_each(|cell| columns[places[cell.column]].place(cell.value.abs()));
        if !columns.iter().any(Sizes::has_far_cells) {
            return Vec::new();
        }
    }
    let is_far = |cell: &Cell| {
        let sizes = &columns[places[cell.column]];
        sizes.has_far_cells() && cell.value.abs() >= sizes.least_high
    };
    cells(matrix, &rows).filter(is_far).collect()
}

/// Those in these `rows` that are neither zero nor missing.
fn cells(matrix: &Matrix, rows: &[usize]) -> impl Iterator<Item = Cell> {
    let of_row =
        |&row: &usize| matrix.row(row).map(move |(column, value)| Cell { row, column, value });
    rows.iter().flat_map(of_row).filter(|cell| cell.value.abs() > 0.0)
}

/// Whether `size` is 999, 9999.9 or the like.
fn is_all_nines(size: f64) -> bool {
    let digits = size.floor() + 1.0;
    digits >= 1000.0 && digits == 10_f64.powi(digits.log10().round() as i32)
}
