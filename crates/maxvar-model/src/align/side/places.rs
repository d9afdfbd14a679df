//! The feature or entity that a cell names.

use maxvar_io::Sheet;

use crate::align::names::Names;

/// Where each of some labels is.
pub(super) struct Places<'a> {
    sheet: &'a Sheet,
    names: Names<'a>,
    count: usize,
    /// Whether a number is a position from 1, and not a name.
    has_positions: bool,
    /// Whether the labels only count from 0, as those of Python and pandas do.
    pub count_from_zero: bool,
}

impl<'a> Places<'a> {
    pub(super) fn new(sheet: &'a Sheet, labels: &'a [String]) -> Self {
        Self {
            sheet,
            names: Names::new(labels),
            count: labels.len(),
            has_positions: !labels.iter().any(|name| name.parse::<u64>().is_ok()),
            count_from_zero: labels.iter().zip(0..).all(|(name, at)| name.parse() == Ok(at as u64)),
        }
    }

    /// Takes numbers as positions from 1, whatever the labels are.
    pub(super) fn use_positions(&mut self) {
        self.names = Names::default();
        self.has_positions = true;
    }

    /// A whole number is a name in any spelling, or a position where no name is a number. `#7` is a
    /// position in any case, which serves the Python package.
    pub(super) fn find(&self, cell: &str) -> Option<usize> {
        let position = |number: usize| number.checked_sub(1).filter(|&at| at < self.count);
        if let Some(place) = self.names.find_cell(self.sheet, cell) {
            return Some(place);
        }
        if let Some(number) = cell.strip_prefix('#').and_then(|rest| rest.parse().ok()) {
            return position(number);
        }
        let number = self.sheet.number(cell).filter(|number| number.fract() == 0.0)?;
        position(number as usize).filter(|_| self.has_positions)
    }
}
