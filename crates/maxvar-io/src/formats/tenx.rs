//! 10x Genomics' counts: a matrix of features by cells, their names, and each feature's type.

use std::path::{Path, PathBuf};

use super::market;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::delimited::name;
use crate::error::{Parsed, excerpt, some_of};
use crate::input::Input;
use crate::{Matrix, Reader, Table};

const NO_COUNTS: &str = "it is a folder, and not one of 10x, with a matrix.mtx, a barcodes.tsv and a \
    features.tsv or genes.tsv; name a file in it, or save a Zarr store as .h5ad";

/// The names that go with a matrix of cells by features.
pub(crate) struct Names {
    pub barcodes: Vec<String>,
    pub features: Vec<String>,
    /// Each feature's, or none.
    pub types: Vec<String>,
}

/// The matrix, the barcodes and the features in `folder`, gzipped or not, and with any common prefix.
pub(crate) fn files(folder: &Path) -> Parsed<[PathBuf; 3]> {
    let entries = std::fs::read_dir(folder).map_err(|error| error.to_string())?;
    let names: Vec<String> =
        entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let prefix =
        |name: &String| Some(name.trim_end_matches(".gz").strip_suffix("matrix.mtx")?.to_owned());
    let mut prefixes: Vec<String> =
        names.iter().filter(|name| !name.starts_with('.')).filter_map(prefix).collect();
    prefixes.sort();
    prefixes.dedup();
    match &prefixes[..] {
        [] => Err(NO_COUNTS.into()),
        [prefix] => with_prefix(folder, prefix).ok_or_else(|| NO_COUNTS.into()),
        _ => Err(format!(
            "it has matrices for {}; put each in a folder of its own",
            some_of(&prefixes)
        )),
    }
}

fn with_prefix(folder: &Path, prefix: &str) -> Option<[PathBuf; 3]> {
    let find = |name: &str| {
        ["", ".gz"]
            .map(|end| folder.join(format!("{prefix}{name}{end}")))
            .into_iter()
            .find(|path| path.is_file())
    };
    Some([
        find("matrix.mtx")?,
        find("barcodes.tsv")?,
        find("features.tsv").or_else(|| find("genes.tsv"))?,
    ])
}

/// A warning for a matrix that is read without the names beside it.
pub(super) fn doubt(matrix: &Path) -> Option<String> {
    let prefix =
        matrix.file_name()?.to_str()?.trim_end_matches(".gz").strip_suffix("matrix.mtx")?;
    with_prefix(matrix.parent()?, prefix)?;
    Some("the barcodes beside it are not read, so cells are matched by their order; give its folder instead".into())
}

pub(crate) fn read_folder(
    folder: &Path,
    part: Option<&str>,
    reader: &Reader,
    room: &Room<'_>,
) -> Parsed<Vec<Raw>> {
    let [matrix, barcodes, features] = files(folder)?;
    let inside = |path: &Path, problem: String| {
        format!("{}: {problem}", path.file_name().unwrap_or_default().display())
    };
    let text = |path: &Path| {
        let mut input = Input::open(path, None, reader, room).map_err(|error| error.to_string())?;
        Ok(input.text().map_err(|problem| inside(path, problem))?.content)
    };
    let cells = |text: &Parsed<String>, at: usize| -> Parsed<Vec<String>> {
        let lines =
            text.as_ref().map_err(String::clone)?.lines().filter(|line| !line.trim().is_empty());
        Ok(lines
            .filter_map(|line| line.split('\t').nth(at))
            .map(|cell| name(cell.trim()))
            .collect())
    };
    let (listed, barcodes) = (text(&features), cells(&text(&barcodes), 0)?);
    // A feature's symbol follows its ID.
    let (ids, symbols) = (cells(&listed, 0)?, cells(&listed, 1)?);
    let features = if symbols.len() == ids.len() { symbols } else { ids };
    let counts =
        market::matrix(&text(&matrix)?, room).map_err(|problem| inside(&matrix, problem))?;
    by_type(
        counts.transposed(),
        Names { barcodes, features, types: cells(&listed, 2)? },
        part,
        room,
    )
}

/// A table for each type of feature, or for the one that `part` names.
pub(crate) fn by_type(
    counts: Matrix,
    names: Names,
    part: Option<&str>,
    room: &Room<'_>,
) -> Parsed<Vec<Raw>> {
    let Names { barcodes, features, types } = names;
    if (counts.rows(), counts.columns()) != (barcodes.len(), features.len())
        || ![0, features.len()].contains(&types.len())
    {
        return Err(format!(
            "its matrix has {} cells and {} features, and it names {} and {}; copy it again, and take any header off the lists",
            counts.rows(),
            counts.columns(),
            barcodes.len(),
            features.len()
        ));
    }
    let mut kinds: Vec<&str> = Vec::new();
    for kind in &types {
        if !kinds.contains(&kind.as_str()) {
            kinds.push(kind);
        }
        if kinds.len() > 20 {
            return Err(
                "its features have over 20 types; the third column of their list must be the type"
                    .into(),
            );
        }
    }
    let table = |name: &str, matrix, features| {
        let mut table = Table::of_format("10x counts, with a row per cell", matrix);
        table.name = name.into();
        table.row_names = Some(barcodes.clone());
        table.column_names = Some(features);
        Raw::oriented(table)
    };
    if let Some(part) = part.filter(|part| !kinds.contains(part)) {
        return Err(format!(
            "it has no features of type {}; it has {}",
            excerpt(part),
            some_of(&kinds)
        ));
    } else if kinds.len() < 2 {
        return Ok(vec![table("", counts, features)]);
    }
    room.take(24 * counts.values().len() as u64)?;
    let by_features = counts.transposed();
    let of_kind = |&kind: &&str| {
        let own: Vec<usize> = (0..types.len()).filter(|&at| types[at] == kind).collect();
        let matrix =
            by_features.pick_rows(&Vec::from_iter(own.iter().copied().map(Some))).transposed();
        table(kind, matrix, own.iter().map(|&at| features[at].clone()).collect())
    };
    Ok(kinds.iter().filter(|&&kind| part.is_none_or(|part| part == kind)).map(of_kind).collect())
}
