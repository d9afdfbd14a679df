//! What is done to a table of any format: transposing, dropping columns and checking the cells.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use crate::error::{Parsed, excerpt, some_of};
use crate::{Options, Table, triplets};

/// What to do about a cell without a value.
pub(crate) const MISSING_FIX: &str = "fill it in, or pass `--missing mask` to leave the row out \
    of this view or `--missing mean` to use the column's mean";

/// A table as it stands in the file.
pub(crate) struct Raw {
    pub table: Table,
    /// What the header calls the row names.
    pub corner: Option<String>,
    /// The first bad cell of each feature: its line, and the problem. Dropping the feature ends it.
    pub flaws: BTreeMap<usize, (usize, String)>,
}

impl From<Table> for Raw {
    fn from(table: Table) -> Self {
        Self { table, corner: None, flaws: BTreeMap::new() }
    }
}

pub(crate) fn arrange(raw: Raw, options: &Options) -> Parsed<Table> {
    let Raw { mut table, corner, flaws } = raw;
    if options.triplets && !table.omits_zeros {
        table = triplets::from_table(table)?;
    } else if triplets::are_likely(&table.matrix) {
        let doubt = "it looks like a list of (row, column, value); if it is, pass --triplets";
        table.doubts.push(doubt.into());
    }
    if options.transpose {
        table.matrix = table.matrix.transposed();
        std::mem::swap(&mut table.row_names, &mut table.column_names);
        table.detected.push("transposed".into());
    }
    make_names_unique(&mut table);
    table.options = options.clone();

    let kept = kept_columns(&table, corner.as_deref(), options)?;
    let flaws = flaws.into_iter().filter(|(feature, _)| kept[*feature]);
    if let Some((_, (_, problem))) = flaws.min_by_key(|(_, (line, _))| *line) {
        return Err(problem);
    }
    require_finite(&table, &kept, options)?;
    if kept.contains(&false) { drop_columns(table, &kept) } else { Ok(table) }
}

/// A repeated `a` becomes `a.1`, as in R and pandas, and an empty name becomes the position.
fn make_names_unique(table: &mut Table) {
    let Some(names) = &mut table.column_names else { return };
    let given: HashSet<String> = names.iter().cloned().collect();
    let (mut repeats, mut renamed) = (HashMap::new(), Vec::new());
    for (at, name) in names.iter_mut().enumerate() {
        if name.is_empty() {
            *name = format!("column {}", at + 1);
        }
        let count = repeats.entry(name.clone()).and_modify(|count| *count += 1).or_insert(0);
        if *count > 0 {
            while given.contains(&format!("{name}.{count}")) {
                *count += 1;
            }
            *name = format!("{name}.{count}");
            renamed.push(name.clone());
        }
    }
    if !renamed.is_empty() {
        table.detected.push(format!("repeated names became {}", some_of(&renamed)));
    }
}

fn kept_columns(table: &Table, corner: Option<&str>, options: &Options) -> Parsed<Vec<bool>> {
    let names = table.column_names.as_deref().unwrap_or_default();
    let wanted: HashSet<&String> = options.wanted_columns.iter().collect();
    let found: Vec<bool> = names.iter().map(|name| wanted.contains(name)).collect();
    if !wanted.is_empty() && found.iter().filter(|&&found| found).count() == wanted.len() {
        return Ok(found);
    }
    let mut kept = vec![true; table.matrix.columns()];
    for choice in options.drop_columns.iter().map(|choice| choice.trim()) {
        if !choice.is_empty() && Some(choice) != corner {
            kept[locate(choice, table)?].fill(false);
        }
    }
    Ok(kept)
}

/// The columns that `choice` stands for.
fn locate(choice: &str, table: &Table) -> Parsed<Range<usize>> {
    let names = table.column_names.as_deref().unwrap_or_default();
    let count = table.matrix.columns();
    let named = names.iter().position(|name| name == choice);
    if let Some(at) = named.or((choice == "last").then(|| count - 1)) {
        return Ok(at..at + 1);
    }
    let before = usize::from(table.row_names.is_some() && !table.omits_zeros);
    let (first, last) = choice.split_once('-').unwrap_or((choice, choice));
    match (first.parse::<usize>(), last.parse::<usize>()) {
        (Ok(first @ 1..), Ok(last)) if first <= last && last <= count + before => {
            Ok((first - 1).saturating_sub(before)..last - before)
        }
        _ => Err(format!(
            "--drop-columns: there is no column {}; give the option once for each file, with '' to drop \
             nothing, or give `last`, a position from 1 to {}{}",
            excerpt(choice),
            count + before,
            if names.is_empty() {
                String::new()
            } else {
                format!(", or one of {}", some_of(names))
            }
        )),
    }
}

fn require_finite(table: &Table, kept: &[bool], options: &Options) -> Parsed<()> {
    let is_bad = |value: f64| value.is_infinite() || (value.is_nan() && !options.allow_missing);
    if table.matrix.values().iter().all(|value| value.is_finite()) {
        return Ok(());
    }
    for row in 0..table.matrix.rows() {
        let mut cells = table.matrix.row(row);
        if let Some((column, value)) = cells.find(|&(column, value)| is_bad(value) && kept[column])
        {
            let (row, column) = if options.transpose { (column, row) } else { (row, column) };
            let fix = if value.is_nan() { MISSING_FIX } else { "replace it with a finite number" };
            let (row, column) = (row + 1, column + 1);
            return Err(format!("row {row}, column {column}: the value is {value}; {fix}"));
        }
    }
    Ok(())
}

fn drop_columns(mut table: Table, kept: &[bool]) -> Parsed<Table> {
    let (stay, leave): (Vec<usize>, Vec<usize>) = (0..kept.len()).partition(|&at| kept[at]);
    if stay.is_empty() {
        return Err("--drop-columns leaves no column; drop fewer".into());
    }
    let labels = table.column_labels();
    let labels_of = |columns: &[usize]| columns.iter().map(|&at| labels[at].clone()).collect();
    let left: Vec<String> = labels_of(&leave);
    table.detected.push(format!("without column {}", some_of(&left)));
    table.column_names = table.column_names.map(|_| labels_of(&stay));
    table.matrix = table.matrix.pick_columns(&stay.into_iter().map(Some).collect::<Vec<_>>());
    table.dropped = leave;
    Ok(table)
}
