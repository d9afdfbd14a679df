//! A matrix with its names, and the account of how it was read.

use std::collections::BTreeMap;

use crate::{Conventions, Matrix, Naming, Options};

/// What a file holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// Where it came from, such as `views.mat:data{2}`.
    pub name: String,
    /// The numbers.
    pub matrix: Matrix,
    /// The name of each row, if the file has them.
    pub row_names: Option<Vec<String>>,
    /// The name of each column, if the file has them. No two are the same.
    pub column_names: Option<Vec<String>>,
    /// Whether it came from triplets, which do not mention rows and columns that hold only zeros.
    pub omits_zeros: bool,
    /// What was detected, in phrases.
    pub detected: Vec<String>,
    /// Each guess that may be wrong, with the option that settles it.
    pub doubts: Vec<String>,
    /// The options that it was read with.
    pub options: Options,
    /// What a [`crate::Reader`] should know of it, to read more rows alike.
    pub conventions: Conventions,
    /// The text of the columns that may name the rows, where their numbers do not give it.
    pub(crate) spellings: BTreeMap<usize, Vec<String>>,
    /// The heading of its row names. `None` if they have no place for one, or the user vouches for them.
    #[doc(hidden)]
    pub row_heading: Option<String>,
    /// Whether its file has a line for every row, even if it omits zeros.
    pub(crate) has_every_row: bool,
    /// The columns that were left out, ascending and counted from 0.
    pub(crate) dropped: Vec<usize>,
}

impl Table {
    /// A table without names for its rows and columns.
    pub fn new(name: impl Into<String>, matrix: Matrix) -> Self {
        Self {
            name: name.into(),
            matrix,
            row_names: None,
            column_names: None,
            omits_zeros: false,
            detected: Vec::new(),
            doubts: Vec::new(),
            options: Options::default(),
            conventions: Conventions::default(),
            spellings: BTreeMap::new(),
            row_heading: None,
            has_every_row: false,
            dropped: Vec::new(),
        }
    }

    pub(crate) fn of_format(format: impl Into<String>, matrix: Matrix) -> Self {
        Self { detected: vec![format.into()], ..Self::new("", matrix) }
    }

    /// The rows' names, or else their positions from 1.
    pub fn row_labels(&self) -> Vec<String> {
        let numbers = || (1..=self.matrix.rows()).map(|row| row.to_string()).collect();
        self.row_names.clone().unwrap_or_else(numbers)
    }

    /// What its row names are worth, if it has any.
    #[doc(hidden)]
    pub fn naming(&self) -> Option<Naming> {
        Some(Naming::of(self.row_heading.as_deref(), self.row_names.as_ref()?))
    }

    /// Whether its file may leave out last rows that hold only zeros.
    #[doc(hidden)]
    pub fn may_lack_rows(&self) -> bool {
        self.omits_zeros && !self.has_every_row
    }

    /// The columns' names, or else their positions from 1, as they were before any was dropped.
    pub fn column_labels(&self) -> Vec<String> {
        self.column_names.clone().unwrap_or_else(|| {
            let kept = (0..).filter(|column| self.dropped.binary_search(column).is_err());
            kept.take(self.matrix.columns()).map(|column| (column + 1).to_string()).collect()
        })
    }

    /// Keeps only the columns that are `kept`.
    pub(crate) fn retain_columns(&mut self, kept: &[bool]) {
        let stay: Vec<usize> = (0..kept.len()).filter(|&at| kept[at]).collect();
        let positions = (0..).filter(|column| self.dropped.binary_search(column).is_err());
        let gone: Vec<usize> =
            positions.zip(kept).filter(|(_, kept)| !**kept).map(|(at, _)| at).collect();
        self.dropped.extend(gone);
        self.dropped.sort_unstable();
        if let Some(names) = &mut self.column_names {
            *names = stay.iter().map(|&at| std::mem::take(&mut names[at])).collect();
        }
        let moved = |(at, cells)| Some((stay.binary_search(&at).ok()?, cells));
        self.spellings =
            std::mem::take(&mut self.spellings).into_iter().filter_map(moved).collect();
        let matrix = std::mem::replace(&mut self.matrix, Matrix::dense(0, 0, Vec::new()));
        self.matrix = matrix.pick_columns(&stay.into_iter().map(Some).collect::<Vec<_>>());
    }

    /// A column's cells as names. A missing one is empty.
    pub(crate) fn spell(&self, column: usize) -> Vec<String> {
        let number = |row| {
            let value = match self.matrix.as_sparse() {
                Some(sparse) => sparse.get(row, column).copied().unwrap_or(0.0),
                None => self.matrix.values()[row * self.matrix.columns() + column],
            };
            if value.is_nan() { String::new() } else { value.to_string() }
        };
        self.spellings
            .get(&column)
            .cloned()
            .unwrap_or_else(|| (0..self.matrix.rows()).map(number).collect())
    }

    /// The size and what was detected, on one line.
    pub fn describe(&self) -> String {
        let stored = self.matrix.as_sparse().map(|matrix| format!(", {} entries", matrix.nnz()));
        let (rows, columns) = (self.matrix.rows(), self.matrix.columns());
        let size = format!("{rows} × {columns}{}", stored.unwrap_or_default());
        [size].iter().chain(&self.detected).cloned().collect::<Vec<_>>().join("; ")
    }
}
