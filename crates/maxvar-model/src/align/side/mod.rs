//! Side information is a table that is matched to features or entities. It may have any format that
//! `--labels` reads, a title and a header.
//!
//! | Key | Each line has | Rules |
//! | --- | --- | --- |
//! | `groups` | A feature and its group | Every feature has exactly one group. |
//! | `weights`, `positions` | A feature and a number | Every feature has one. In a fit's `q1.csv`, the number is the length of the feature's row. |
//! | `edges` | Two features, and a weight if it is not 1 | A feature may have no edge. An edge that is listed again, in either direction, counts once. |
//!
//! A feature is given by its name, or by its position from 1 if no name in its view is a number.
//! Where the names only count from 0, as those of pandas do, the file must show how it counts, by a
//! line for 0 or for the last position. A first line without a known name is a header. A file of
//! one column has a line for each feature, in order.
//!
//! With one `--reg` for all views, one file describes them all, and a group that spans views is a
//! group in each. A name that no view has is an error, and so is a feature that the file lacks.
//! Double quotes protect a comma or a plus in a file's name, and let you pick columns, as in `--reg
//! 'group:mu=30%,groups="genes.csv:symbol,pathway"'`.

mod layout;
mod places;

use std::collections::{BTreeMap, HashSet};

use maxvar::side::{Edge, Graph, Groups, Kind, Side, Values};
use maxvar_io::{Sheet, excerpt, some_of};

use self::layout::{Layout, is_of_a_fit};
use self::places::Places;

type Found<T> = std::result::Result<T, String>;

/// What a sheet is about.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    /// `feature` or `row`.
    pub noun: &'static str,
    /// The names, or else the positions from 1.
    pub labels: &'a [String],
    /// The labels of every view that uses the sheet. One sheet may describe several.
    pub all: &'a [&'a [String]],
}

/// What `sheet` says of its `subject`. The error has the cause and the fix.
pub(crate) fn read(sheet: &Sheet, kind: Kind, subject: Subject<'_>) -> Found<Side> {
    let lines = Lines::new(sheet, kind, subject)?;
    let side = match kind {
        Kind::Graph => Graph::new(subject.labels.len(), lines.edges()?).map(Side::Graph),
        Kind::Values => {
            let values = lines.each("value")?.into_iter().map(|cells| lines.value(cells));
            Values::new(values.collect::<Found<_>>()?).map(Side::Values)
        }
        _ => Ok(Side::Groups(Groups::new(lines.each("group")?))),
    };
    side.map_err(|error| error.to_string())
}

/// A sheet's lines, without its header and the columns that are not wanted.
struct Lines<'a> {
    sheet: &'a Sheet,
    subject: Subject<'a>,
    rows: Vec<Vec<&'a str>>,
    /// Those of each view that uses the sheet, and last those of the subject.
    places: Vec<Places<'a>>,
}

impl<'a> Lines<'a> {
    fn new(sheet: &'a Sheet, kind: Kind, subject: Subject<'a>) -> Found<Self> {
        let each = subject.all.iter().copied().chain([subject.labels]);
        let places = each.map(|labels| Places::new(sheet, labels)).collect();
        let mut lines = Self { sheet, subject, rows: Vec::new(), places };
        let is_known = |cell: &str| lines.is_known(cell);
        lines.rows =
            Layout { sheet, kind, count: subject.labels.len(), is_known: &is_known }.lines()?;
        if lines.rows[0].len() > 1 {
            lines.settle_counting(if kind == Kind::Graph { 2 } else { 1 })?;
        }
        Ok(lines)
    }

    /// Where the labels count from 0, a number could be a label or a position from 1. A 0 among the
    /// first `columns` tells, and so does the last position.
    fn settle_counting(&mut self, columns: usize) -> Found<()> {
        let cells = self.rows.iter().flat_map(|row| &row[..columns]);
        let numbers: Vec<f64> = cells.filter_map(|cell| self.sheet.number(cell)).collect();
        if numbers.is_empty() || numbers.contains(&0.0) || !self.own().count_from_zero {
            return Ok(());
        }
        let Subject { noun, labels, all } = self.subject;
        let last = all.iter().map(|labels| labels.len()).fold(labels.len(), usize::max);
        if !numbers.contains(&(last as f64)) {
            return Err(format!(
                "the {noun}s are named by numbers from 0, and its numbers could count from 0 or from \
                 1; show which by a line for 0 or for {last}, which may link that {noun} to itself"
            ));
        }
        self.places
            .iter_mut()
            .filter(|places| places.count_from_zero)
            .for_each(Places::use_positions);
        Ok(())
    }

    fn own(&self) -> &Places<'a> {
        &self.places[self.places.len() - 1]
    }

    fn is_known(&self, cell: &str) -> bool {
        self.places.iter().any(|places| places.find(cell).is_some())
    }

    /// Passes when the first `columns` of each line name something.
    fn require_known(&self, columns: usize) -> Found<()> {
        let cells = self.rows.iter().flat_map(|row| &row[..columns]);
        let mut seen = HashSet::new();
        let unknown: Vec<&str> =
            cells.copied().filter(|cell| !self.is_known(cell) && seen.insert(*cell)).collect();
        let Subject { noun, labels, .. } = self.subject;
        if unknown.is_empty() {
            return Ok(());
        }
        Err(format!(
            "no {noun} is called {}; use names such as {}, or positions from 1, and remove the \
             lines about other {noun}s",
            some_of(&unknown),
            some_of(&labels[..labels.len().min(3)])
        ))
    }

    /// The cells that follow each label's name. They are its `what`.
    fn each(&self, what: &str) -> Found<Vec<&[&'a str]>> {
        let Subject { noun, labels, .. } = self.subject;
        let mut found: Vec<Option<&[&str]>> = vec![None; labels.len()];
        if self.rows[0].len() == 1 {
            if self.rows.len() != labels.len() {
                return Err(format!(
                    "it has {} lines, and there are {} {noun}s; give each its {what} in order, or \
                     add a first column with their names",
                    self.rows.len(),
                    labels.len()
                ));
            }
            found = self.rows.iter().map(|row| Some(&row[..])).collect();
        } else {
            self.require_known(1)?;
            for row in &self.rows {
                let Some(place) = self.own().find(row[0]) else { continue };
                if found[place].replace(&row[1..]).is_some_and(|earlier| earlier != &row[1..]) {
                    return Err(format!("{} has more than one {what}; keep one", excerpt(row[0])));
                }
            }
        }
        let lacks =
            |cells: &Option<&[&str]>| cells.is_none_or(|cells| Sheet::lacks_value(cells[0]));
        let lacking: Vec<&String> = labels
            .iter()
            .zip(&found)
            .filter(|(_, cells)| lacks(cells))
            .map(|(name, _)| name)
            .collect();
        if !lacking.is_empty() {
            return Err(format!(
                "it gives no {what} for {}; give every {noun} one",
                some_of(&lacking)
            ));
        }
        Ok(found.into_iter().flatten().collect())
    }

    /// The one number in `cells`, or the length of a fit's row of weights.
    fn value(&self, cells: &[&str]) -> Found<f64> {
        let numbers: Vec<f64> = cells.iter().map(|cell| self.number(cell)).collect::<Found<_>>()?;
        Ok(if is_of_a_fit(self.sheet) { maxvar::regularizers::norm(&numbers) } else { numbers[0] })
    }

    fn number(&self, cell: &str) -> Found<f64> {
        self.sheet
            .number(cell)
            .ok_or_else(|| format!("{} is not a number; correct it", excerpt(cell)))
    }

    /// An edge that is listed again, in either direction, counts once.
    fn edges(&self) -> Found<Vec<Edge>> {
        self.require_known(2)?;
        if self.rows.len() > 1 && self.rows.iter().all(|row| row[0] == row[1]) {
            return Err(
                "each line links something to itself; give only the two ends, and any weight"
                    .into(),
            );
        }
        let mut weights = BTreeMap::new();
        for row in &self.rows {
            let ends = || format!("{} and {}", excerpt(row[0]), excerpt(row[1]));
            let weight = row.get(2).map_or(Ok(1.0), |cell| self.number(cell))?;
            let joins =
                |places: &Places<'_>| places.find(row[0]).and(places.find(row[1])).is_some();
            if !self.places.iter().any(joins) {
                return Err(format!(
                    "{} are in different views; link features of one view only",
                    ends()
                ));
            } else if weight < 0.0 {
                return Err(format!(
                    "the edge of {} has the weight {weight}; give 0 or more",
                    ends()
                ));
            }
            if let Some((one, other)) = self.own().find(row[0]).zip(self.own().find(row[1])) {
                let earlier = weights.insert((one.min(other), one.max(other)), weight);
                if earlier.is_some_and(|earlier| earlier != weight) {
                    return Err(format!("the edge of {} has two weights; keep one", ends()));
                }
            }
        }
        Ok(weights.into_iter().map(|((from, to), weight)| Edge { from, to, weight }).collect())
    }
}
