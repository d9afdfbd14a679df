//! A fit whose views are spread over several processes, as under MPI. No view's numbers travel.
//!
//! The rest of the crate works on this process's [`Share`] of the views, and asks it for whatever
//! concerns them all. Alone, each method here changes nothing.

use std::ops::Range;

use maxvar::sprs::TriMatI;
use maxvar::{Block, Team};
use maxvar_io::Table;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Error, Result};

/// The processes of a fit, and which of the views this one has.
#[derive(Debug, Clone)]
pub(crate) struct Share {
    pub team: Team,
    own: Range<usize>,
}

impl Share {
    /// That of the member with the `own` tables, and those among stand-ins for the others' tables.
    pub(crate) fn among(team: Team, mut own: Vec<Table>) -> Result<(Self, Vec<Table>)> {
        let outlines: Vec<Outline> =
            own.iter().filter(|_| team.size() > 1).map(Outline::of).collect();
        let (mut tables, mut places) = (Vec::new(), 0..0);
        for member in 0..team.size() {
            let theirs = receive(&team, member, &outlines)?;
            if member == team.rank() {
                places = tables.len()..tables.len() + own.len();
                tables.append(&mut own);
            }
            tables.extend(theirs.into_iter().map(Outline::into_table));
        }
        Ok((Self { team, own: places }, tables))
    }

    /// The places of this process's views among all.
    pub(crate) fn own(&self) -> Range<usize> {
        self.own.clone()
    }

    /// Whether this process has all the views.
    pub(crate) fn is_whole(&self) -> bool {
        self.team.size() == 1
    }

    /// The scores of all `count` views, from this process's `own`.
    pub(crate) fn all_scores(&self, own: Vec<Block>, count: usize) -> Vec<Block> {
        if self.is_whole() {
            return own;
        }
        let mut all = vec![Block::zeros(own[0].rows(), own[0].columns()); count];
        all.splice(self.own(), own);
        all.iter_mut().for_each(|scores| self.team.sum(scores.as_mut_slice()));
        all
    }

    /// In the first process, every process's items in order. In the others, their own.
    pub(crate) fn gather<T: Serialize + DeserializeOwned>(
        &self,
        mut own: Vec<T>,
    ) -> Result<Vec<T>> {
        for member in 1..self.team.size() {
            let theirs = receive(&self.team, member, &own)?;
            own.extend(theirs.into_iter().filter(|_| self.team.rank() == 0));
        }
        Ok(own)
    }
}

/// All that aligning needs of a table: its size, its rows' names and where its cells are missing.
#[derive(Serialize, Deserialize)]
struct Outline {
    name: String,
    shape: (usize, usize),
    row_names: Option<Vec<String>>,
    row_heading: Option<String>,
    may_lack_rows: bool,
    doubts: Vec<String>,
    gaps: Vec<(usize, usize)>,
}

impl Outline {
    fn of(table: &Table) -> Self {
        let matrix = &table.matrix;
        let gaps_of = |row| {
            matrix
                .row(row)
                .filter(|(_, value)| value.is_nan())
                .map(move |(column, _)| (row, column))
        };
        Self {
            name: table.name.clone(),
            shape: (matrix.rows(), matrix.columns()),
            row_names: table.row_names.clone(),
            row_heading: table.row_heading.clone(),
            may_lack_rows: table.may_lack_rows(),
            doubts: table.doubts.clone(),
            gaps: (0..matrix.rows()).flat_map(gaps_of).collect(),
        }
    }

    fn into_table(self) -> Table {
        let mut matrix = TriMatI::<f64, u32>::new(self.shape);
        self.gaps.iter().for_each(|&(row, column)| matrix.add_triplet(row, column, f64::NAN));
        let mut table = Table::new(self.name, matrix.to_csr::<usize>().into());
        table.row_names = self.row_names;
        table.row_heading = self.row_heading;
        table.omits_zeros = self.may_lack_rows;
        table.doubts = self.doubts;
        table
    }
}

/// The items of all other members of `team`.
pub(crate) fn everyones<T: Serialize + DeserializeOwned>(team: &Team, own: &[T]) -> Result<Vec<T>> {
    let mut all = Vec::new();
    for member in (0..team.size()).filter(|_| team.size() > 1) {
        all.extend(receive(team, member, own)?);
    }
    Ok(all)
}

/// The items of `member`; none on that member itself.
fn receive<T: Serialize + DeserializeOwned>(
    team: &Team,
    member: usize,
    own: &[T],
) -> Result<Vec<T>> {
    let garbled =
        |error| Error::Invalid(format!("{error}; run the same build of maxvar on every rank"));
    if member == team.rank() {
        team.broadcast(member, serde_json::to_vec(own).map_err(garbled)?);
        return Ok(Vec::new());
    }
    serde_json::from_slice(&team.broadcast(member, Vec::new())).map_err(garbled)
}
