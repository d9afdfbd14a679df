//! What is done to a table of any format: transposing, dropping columns and checking the cells.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;

use crate::budget::Room;
use crate::error::{Parsed, excerpt, some_of};
use crate::identify::LEFT_INDEX;
use crate::naming::counted;
use crate::{Options, Reader, Table, annotations, identify, triplets};

/// What to do about a cell without a value.
pub(crate) const MISSING_FIX: &str = "fill it in, or pass `--missing mask` to leave the row out \
    of this view or `--missing mean` to use the column's mean";

/// A table as it stands in the file.
pub(crate) struct Raw {
    pub table: Table,
    /// What the header calls the row names.
    pub corner: Option<String>,
    /// The first bad cell of each feature. Dropping the feature ends it.
    pub flaws: BTreeMap<usize, Flaw>,
    /// The file's columns of text, each a flaw if it neither names the rows nor is dropped. Their
    /// cells are among the table's spellings.
    pub words: BTreeMap<usize, Flaw>,
    /// Whether its format has a row per feature, and it has been turned already.
    pub is_oriented: bool,
    /// The columns that the file declares to be categories.
    pub categories: BTreeSet<usize>,
}

/// What to say of a cell that is no number.
pub(crate) struct Flaw {
    pub line: usize,
    pub problem: String,
}

impl From<Table> for Raw {
    fn from(table: Table) -> Self {
        Self {
            table,
            corner: None,
            flaws: BTreeMap::new(),
            words: BTreeMap::new(),
            is_oriented: false,
            categories: BTreeSet::new(),
        }
    }
}

impl Raw {
    pub(crate) fn oriented(table: Table) -> Self {
        Self { is_oriented: true, ..table.into() }
    }

    /// Notes that `column`, which has this `heading`, is declared to hold a `kind` that is not numbers.
    pub(crate) fn mark_words(&mut self, column: usize, heading: &str, kind: &str) {
        let problem = format!(
            "column {} holds {kind}, not numbers; leave it out with `--drop-columns {heading}`, or if it \
             names the rows, pass `--id-column {heading}`",
            excerpt(heading)
        );
        self.words.insert(column, Flaw { line: 0, problem });
    }
}

pub(crate) fn arrange(raw: Raw, reader: &Reader, room: &Room<'_>) -> Parsed<Table> {
    let (Raw { mut table, corner, mut flaws, mut words, is_oriented, .. }, options) =
        (raw, &reader.options);
    let copy = 8 * table.matrix.values().len() as u64;
    if options.triplets && !table.omits_zeros {
        table = triplets::from_table(table, reader, room)?;
        words.clear();
    } else if triplets::are_likely(&table.matrix) {
        let doubt = "it looks like a list of (row, column, value); if it is, pass --triplets";
        table.doubts.push(doubt.into());
    }
    table.row_heading = corner.clone().filter(|_| options.row_names != Some(true));
    let mut gone = Vec::from_iter(corner);
    if options.transpose && !is_oriented {
        room.take(copy)?;
        let words = std::mem::take(&mut words).into_keys().collect();
        annotations::name_features(&mut table, &words, reader);
        table.matrix = table.matrix.transposed();
        std::mem::swap(&mut table.row_names, &mut table.column_names);
        table.spellings.clear();
        table.has_every_row = false;
        table.detected.push("transposed".into());
        gone.extend(annotations::remove(&mut table, &words, options)?);
        // pandas numbers a frame's columns from 0 by default.
        let count = table.row_names.as_deref().and_then(counted);
        let is_default = options.header.is_none() && count.is_some_and(|count| count.start == 0);
        table.row_heading = is_default.then(String::new);
    }
    make_names_unique(&mut table);
    table.options = options.clone();
    if table.conventions.width == 0 {
        table.conventions.width = table.matrix.columns();
    }

    let unwanted = unwanted_columns(&table, &gone, options);
    let mut kept = match wanted_columns(&table, options) {
        Some(wanted) => wanted,
        None => unwanted.clone()?.iter().map(|is_unwanted| !is_unwanted).collect(),
    };
    let is_open = |column: &usize| !unwanted.as_ref().is_ok_and(|unwanted| unwanted[*column]);
    let open: Vec<usize> = words.keys().copied().filter(is_open).collect();
    let mut keys = id_columns(&table, &gone, reader)?;
    if keys.is_empty() {
        keys.extend(identify::among_words(&table, &open));
    }
    let labels = if kept.contains(&false) { table.column_labels() } else { Vec::new() };
    let left: Vec<_> = (0..kept.len())
        .filter(|at| !kept[*at] && !keys.contains(at))
        .map(|at| &labels[at])
        .collect();
    if let Some(names) = keys.iter().map(|&column| table.spell(column)).reduce(joined) {
        keys.iter().for_each(|&column| kept[column] = false);
        identify::name_rows(&mut table, &keys, names);
    }
    if reader.id_column.as_ref().is_some_and(|list| !list.is_empty()) {
        table.row_heading = None;
    }
    let is_left_index = |(name, kept): &(&String, &bool)| **kept && name.starts_with(LEFT_INDEX);
    if let Some((name, _)) = table.column_names.iter().flatten().zip(&kept).find(is_left_index) {
        let doubt = format!(
            "column {} is read as a feature; if pandas left it behind, pass `--drop-columns '{name}'`",
            excerpt(name)
        );
        table.doubts.push(doubt);
    }

    flaws.extend(words);
    let flaws = flaws.into_iter().filter(|(feature, _)| kept[*feature]);
    if let Some((_, first)) = flaws.min_by_key(|(_, flaw)| flaw.line) {
        return Err(first.problem);
    }
    require_finite(&table, &kept, options.transpose && !is_oriented, options)?;
    if !kept.contains(&true) {
        return Err("no column of numbers is left; drop fewer with --drop-columns".into());
    } else if kept.contains(&false) {
        room.take(copy)?;
        table
            .detected
            .extend((!left.is_empty()).then(|| format!("without column {}", some_of(&left))));
        table.retain_columns(&kept);
    }
    Ok(table)
}

/// Each row's name from its cells in two columns. It is empty if both are.
pub(crate) fn joined(firsts: Vec<String>, seconds: Vec<String>) -> Vec<String> {
    let join = |(first, second): (&String, String)| match first.is_empty() && second.is_empty() {
        true => second,
        false => format!("{first}_{second}"),
    };
    firsts.iter().zip(seconds).map(join).collect()
}

/// The columns that are to name the rows, by the user's word or as in the earlier file. `gone` are
/// the names of columns that the table has no more.
fn id_columns(table: &Table, gone: &[String], reader: &Reader) -> Parsed<Vec<usize>> {
    let (earlier, headings) = (&reader.conventions, table.column_names.as_deref());
    if let Some(list) = reader.id_column.as_ref().filter(|list| !list.is_empty()) {
        let choices = identify::listed(list, headings).into_iter();
        let place =
            |choice| locate(choice, table).map_err(|problem| format!("--id-column: {problem}"));
        let places: Vec<Range<usize>> = choices
            .filter(|choice| !gone.iter().any(|name| name == choice))
            .map(place)
            .collect::<Parsed<_>>()?;
        return Ok(places.into_iter().flatten().collect());
    }
    let is_alike = table.conventions.width == earlier.width || reader.options.transpose;
    let place = |label: &str| match &table.column_names {
        Some(names) => names.iter().position(|own| own == label),
        None => label
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|&at| is_alike && at < table.matrix.columns()),
    };
    let places =
        earlier.id_column.iter().flat_map(|list| identify::listed(list, headings)).map(place);
    Ok(places.collect::<Option<_>>().unwrap_or_default())
}

fn make_names_unique(table: &mut Table) {
    let renamed = table.column_names.as_deref_mut().map(rename_repeats).unwrap_or_default();
    if !renamed.is_empty() {
        table.detected.push(format!("repeated names became {}", some_of(&renamed)));
    }
}

/// A repeated `a` becomes `a.1`, as in R and pandas, and an empty name becomes the position.
/// Returns the repeats' new names.
pub fn rename_repeats(names: &mut [String]) -> Vec<String> {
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
    renamed
}

/// Which are wanted, if it has them all.
fn wanted_columns(table: &Table, options: &Options) -> Option<Vec<bool>> {
    let wanted: HashSet<&String> = options.wanted_columns.iter().collect();
    let found: Vec<bool> =
        table.column_names.as_ref()?.iter().map(|name| wanted.contains(name)).collect();
    (!wanted.is_empty() && found.iter().filter(|&&found| found).count() == wanted.len())
        .then_some(found)
}

/// Which are to be dropped, besides those that are `gone`.
fn unwanted_columns(table: &Table, gone: &[String], options: &Options) -> Parsed<Vec<bool>> {
    let mut unwanted = vec![false; table.matrix.columns()];
    for choice in options.drop_columns.iter().map(|choice| choice.trim()) {
        if !choice.is_empty() && !gone.iter().any(|name| name == choice) {
            unwanted
                [locate(choice, table).map_err(|problem| format!("--drop-columns: {problem}"))?]
            .fill(true);
        }
    }
    Ok(unwanted)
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
            "there is no column {}; give the option once for each file, with '' for \
             none, or give `last`, a position from 1 to {}{}",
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

fn require_finite(
    table: &Table,
    kept: &[bool],
    is_transposed: bool,
    options: &Options,
) -> Parsed<()> {
    let is_bad = |value: f64| value.is_infinite() || (value.is_nan() && !options.allow_missing);
    if table.matrix.values().iter().all(|value| value.is_finite()) {
        return Ok(());
    }
    for row in 0..table.matrix.rows() {
        let mut cells = table.matrix.row(row);
        if let Some((column, value)) = cells.find(|&(column, value)| is_bad(value) && kept[column])
        {
            let (row, column) = if is_transposed { (column, row) } else { (row, column) };
            let fix = if value.is_nan() { MISSING_FIX } else { "replace it with a finite number" };
            let (row, column) = (row + 1, column + 1);
            return Err(format!("row {row}, column {column}: the value is {value}; {fix}"));
        }
    }
    Ok(())
}
