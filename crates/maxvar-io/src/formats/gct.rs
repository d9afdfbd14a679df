//! GCT 1.2 and 1.3: a line per gene, with columns and, in 1.3, lines of annotations.

use crate::arrange::Raw;
use crate::delimited::{is_missing, name, plain_number};
use crate::error::{Parsed, excerpt};
use crate::input::Input;
use crate::{Matrix, Table};

pub(super) fn is_marked(text: &str) -> bool {
    matches!(text.lines().next().map(str::trim), Some("#1.2" | "#1.3"))
}

pub(super) fn read(text: &str, input: &Input<'_>) -> Parsed<Raw> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).skip(1);
    let (at, sizes) = lines.next().unwrap_or((2, ""));
    let numbers: Option<Vec<u32>> =
        sizes.split_whitespace().map(|word| word.parse().ok()).collect();
    let [genes, samples, extra_columns, extra_lines] = match numbers.as_deref() {
        Some(&[genes, samples]) => [genes, samples, 1, 0],
        Some(&[genes, samples, columns, lines]) => [genes, samples, columns, lines],
        _ => {
            return Err(format!(
                "line {at}: {} is not a size; write `genes samples`",
                excerpt(sizes)
            ));
        }
    }
    .map(|size| size as usize);
    input.room.matrix(samples as u64, genes as u64, None, 1)?;

    let cells = |(at, line): (usize, &'_ str)| -> Parsed<Vec<String>> {
        let mut cells: Vec<String> =
            line.split('\t').map(|cell| cell.trim().trim_matches('"').into()).collect();
        let width = 1 + extra_columns + samples;
        if cells.len() < width || cells[width..].iter().any(|cell| !cell.is_empty()) {
            return Err(format!(
                "line {at}: it has {} cells, and the sizes on line 2 make {width}; correct either",
                cells.len()
            ));
        }
        cells.truncate(width);
        Ok(cells)
    };
    let header = cells(lines.next().ok_or("it ends before its header; copy it again")?)?;
    let (mut names, mut values) = (Vec::new(), Vec::new());
    for (at, line) in lines.skip(extra_lines) {
        let cells = cells((at, line))?;
        names.push(name(&cells[0]));
        for cell in &cells[1 + extra_columns..] {
            let value = plain_number(cell).or_else(|| is_missing(cell).then_some(f64::NAN));
            values.push(value.ok_or_else(|| {
                format!("line {at}: {} is not a number; correct it", excerpt(cell))
            })?);
        }
    }
    if names.len() != genes {
        return Err(format!(
            "it announces {genes} genes, and has {}; correct line 2, or copy the file again",
            names.len()
        ));
    }
    let mut table = Table::of_format(
        "GCT, with a row per sample",
        Matrix::dense(genes, samples, values).transposed(),
    );
    table.row_names = Some(header[1 + extra_columns..].iter().map(|cell| name(cell)).collect());
    table.column_names = Some(names);
    Ok(Raw::oriented(table))
}
