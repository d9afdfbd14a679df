//! In a file with a row per feature, the columns of text describe the features and are left out, as
//! are cBioPortal's `Entrez_Gene_Id` and GISTIC's `Locus ID`.
//!
//! If the first column does not name the features, the first column of mostly distinct text does.
//! `--drop-columns` then takes the name of a feature or of a column of the file, and a position is
//! a feature's. A warning names any of the first six columns that is unlike the samples, by being
//! 20 times their size or by having whole numbers where they have fractions.

use std::collections::{BTreeSet, HashSet};

use crate::error::{Parsed, excerpt, some_of};
use crate::{Matrix, Naming, Options, Reader, Table};

/// Columns of numbers that cBioPortal and GISTIC put before the samples.
const KNOWN: [&str; 2] = ["Entrez_Gene_Id", "Locus ID"];

/// How far from the file's left edge an annotation is looked for.
const NEAR: usize = 6;

/// How many times a typical sample's size is unlike one.
const UNLIKE: f64 = 20.0;

/// Whether the column of this name is to be left out, unless a feature has the name too.
pub(crate) fn is_annotation(name: &str, options: &Options) -> bool {
    KNOWN.contains(&name) || options.drop_columns.iter().any(|choice| choice.trim() == name)
}

/// Names the features of `table`, which is yet to be transposed, by the first of its columns of
/// `words` that can, unless they have names that somebody chose.
pub(crate) fn name_features(table: &mut Table, words: &BTreeSet<usize>, reader: &Reader) {
    let (options, earlier) = (&reader.options, &reader.conventions);
    let is_open = match table.naming() {
        None => options.row_names.is_none(),
        Some(Naming::Chosen) => false,
        // An earlier file's features may have been named by its index.
        Some(_) => earlier.width == 0 || earlier.feature_column.is_some(),
    };
    let labels = table.column_labels();
    // Genes' symbols may repeat, and remarks are longer than names.
    let are_names = |cells: &Vec<String>| {
        5 * cells.iter().collect::<HashSet<_>>().len() > 4 * cells.len()
            && cells.iter().all(|cell| cell.split_whitespace().count() <= 2)
    };
    let can_name = |&&at: &&usize| {
        !is_annotation(&labels[at], options) && table.spellings.get(&at).is_some_and(are_names)
    };
    if let Some(&at) = words.iter().filter(|_| is_open).find(can_name) {
        table.row_names = Some(table.spell(at));
        table.detected.push(format!("features named by {}", excerpt(&labels[at])));
        table.conventions.feature_column = Some(labels[at].clone());
    }
}

/// Takes them out of `table`, which has been transposed, and in which they are now rows. `words`
/// are those that hold text. Returns the names that went.
pub(crate) fn remove(
    table: &mut Table,
    words: &BTreeSet<usize>,
    options: &Options,
) -> Parsed<Vec<String>> {
    let is_feature =
        |name: &String| table.column_names.iter().flatten().any(|feature| feature == name);
    // A position in --drop-columns is a feature's.
    let is_named = |name: &String| {
        is_annotation(name, options) && !is_feature(name) && name.parse::<usize>().is_err()
    };
    let goes = |row: &usize| {
        words.contains(row) || table.row_names.as_ref().is_some_and(|names| is_named(&names[*row]))
    };
    let (gone, stay): (Vec<usize>, Vec<usize>) = (0..table.matrix.rows()).partition(goes);
    let mut names = Vec::new();
    if stay.is_empty() {
        return Err(
            "it has no column of numbers; give it one for each entity, or leave out --transpose"
                .into(),
        );
    } else if !gone.is_empty() {
        let labels = table.row_labels();
        names = gone.iter().map(|&row| labels[row].clone()).collect();
        table.detected.push(format!("without the file's column {}", some_of(&names)));
        table.matrix = table.matrix.pick_rows(&Vec::from_iter(stay.iter().copied().map(Some)));
        if let Some(own) = &mut table.row_names {
            *own = stay.iter().map(|&row| labels[row].clone()).collect();
        }
    }
    for name in table
        .row_names
        .iter()
        .flat_map(|names| unlike(&table.matrix).into_iter().map(|row| &names[row]))
    {
        table.doubts.push(format!(
            "the file's column {} is read as an entity, and is unlike the others; if it describes the \
             features, pass `--drop-columns {name}`",
            excerpt(name)
        ));
    }
    Ok(names)
}

/// The first rows that are whole where most are not, or far larger than most.
fn unlike(matrix: &Matrix) -> Vec<usize> {
    if matrix.as_sparse().is_some() || matrix.rows() < 4 || matrix.columns() < 2 {
        return Vec::new();
    }
    let known =
        |row: usize| matrix.row(row).map(|(_, value)| value).filter(|value| !value.is_nan());
    let sampled = 0..matrix.rows().min(100);
    let is_whole =
        |row| known(row).all(|value| value.fract() == 0.0) && known(row).any(|value| value != 0.0);
    let size = |row| known(row).map(f64::abs).sum::<f64>();
    let mut sizes: Vec<f64> = sampled.clone().map(size).collect();
    sizes.sort_by(f64::total_cmp);
    let (usual, few_are_whole) = (
        sizes[sizes.len() / 2],
        4 * sampled.clone().filter(|&row| is_whole(row)).count() <= sampled.len(),
    );
    let is_unlike = |&row: &usize| {
        size(row) > UNLIKE * usual || (few_are_whole && matrix.columns() > 3 && is_whole(row))
    };
    (0..NEAR.min(matrix.rows())).filter(is_unlike).collect()
}
