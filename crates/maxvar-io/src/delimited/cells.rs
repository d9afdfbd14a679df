//! A text table as cells of text, where numbers cannot show what separates them.

use std::collections::HashSet;

use super::records::{Record, Records};
use super::{declared_delimiter, dialect};
use crate::error::Parsed;

/// The rows below any title, and the decimal mark. R's header, which is a cell short, is padded.
pub(crate) fn cells(text: &str) -> Parsed<(Vec<Vec<String>>, char)> {
    let (delimiter, text) = declared_delimiter(text).unwrap_or_else(|| (delimiter(text), text));
    let all = records(text, delimiter);
    let width = usual_width(&all);
    let is_title = |record: &Record<'_>| match width {
        0..=2 => {
            record.is_remark && record.cells.len() < width.max(2) && record.cell(0).contains(' ')
        }
        _ => record.filled() == 1 || record.cells.len() + 1 < width,
    };
    let body: Vec<Record<'_>> = all.into_iter().skip_while(is_title).collect();
    if body.is_empty() {
        return Err("it is empty; give a table with a row per entity".into());
    }
    if let Some(long) = body.iter().find(|record| record.extent() > width.max(body[0].extent())) {
        let (line, count) = (long.line, long.extent());
        return Err(format!(
            "line {line} has {count} cells, and the others {width}; quote cells that hold {delimiter:?}"
        ));
    }
    let (decimal, _) = dialect::decimal_mark(body.iter().cloned(), 0, delimiter);
    let used = body.iter().map(Record::extent).max().unwrap_or(0);
    let row = |record: &Record<'_>| (0..used).map(|at| record.cell(at).into()).collect();
    let mut rows: Vec<Vec<String>> = body.iter().map(row).collect();
    if body[0].cells.len() + 1 == width {
        rows[0].rotate_right(1);
    }
    Ok((rows, decimal))
}

fn records(text: &str, delimiter: char) -> Vec<Record<'_>> {
    Records::new(text, 1, delimiter).filter(|record| record.filled() > 0).collect()
}

fn usual_width(records: &[Record<'_>]) -> usize {
    let mut widths: Vec<usize> = records.iter().map(|record| record.cells.len()).collect();
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied().unwrap_or(0)
}

/// The first mark that splits most lines. Labels hold spaces, so those separate cells only after
/// a column of distinct names, or between numbers.
fn delimiter(text: &str) -> char {
    let splits = |mark: &char| usual_width(&records(text, *mark)) > 1;
    ['\t', ';', ',', '|'].into_iter().find(splits).unwrap_or_else(|| {
        let (lines, mut seen) = (records(text, ' '), HashSet::new());
        let is_named = lines.iter().all(|line| seen.insert(line.cell(0)));
        let is_numeric = lines.iter().skip(1).all(|line| line.words() == 0);
        if is_named || is_numeric { ' ' } else { '\t' }
    })
}
