//! New rows of some views, lined up by entity, with the sum of each one's scores.

use maxvar::Block;
use maxvar_io::{Naming, Table};

use crate::align::annotations::Entities;
use crate::align::matching::joint_naming;
use crate::align::names::Lineup;
use crate::align::sample::to_block;
use crate::apply::model::Model;
use crate::common::{Result, require};

pub(super) struct Known {
    pub names: Vec<String>,
    /// For each entity, the views that have it, and the sum of their scores.
    pub views: Vec<Vec<usize>>,
    pub sums: Block,
    /// What is doubtful about matching the rows, and about each view's scores.
    pub naming_doubts: Vec<String>,
    pub doubts: Vec<String>,
    naming: Option<Naming>,
    /// The rows of their files.
    given: usize,
}

impl Known {
    pub(super) fn entities(&self) -> Entities<'_> {
        Entities { labels: &self.names, naming: self.naming.as_ref(), given: self.given }
    }
}

impl Model {
    /// Rows are matched by name, or by order if no table has names.
    pub(super) fn known(&self, tables: Vec<(usize, Table)>) -> Result<Known> {
        let in_order = rows_in_order(&tables).map_err(|error| error.worded(self.spelling))?;
        let naming_doubts = self.naming_doubts(&tables)?;
        let naming = joint_naming(&Vec::from_iter(tables.iter().map(|(_, table)| table)));
        let transform = |(view, table)| Ok((view, self.transform(view, table)?));
        let scores: Vec<(usize, Table)> =
            tables.into_iter().map(transform).collect::<Result<_>>()?;

        let lists: Vec<_> = scores.iter().map(|(_, table)| table.row_labels()).collect();
        let Lineup { names, places } =
            Lineup::new(&Vec::from_iter(lists.iter().map(Vec::as_slice)));
        let (mut views, mut doubts) = (vec![Vec::new(); names.len()], Vec::new());
        let mut sums = Block::zeros(names.len(), self.components());
        for ((view, table), places) in scores.iter().zip(&places) {
            sums.add_scaled(1.0, &to_block(&table.matrix.pick_rows(places)));
            for (holders, _) in views.iter_mut().zip(places).filter(|(_, place)| place.is_some()) {
                holders.push(*view);
            }
            doubts.extend(table.doubts.iter().map(|doubt| format!("from {}: {doubt}", table.name)));
        }
        let given = in_order.unwrap_or(names.len());
        Ok(Known { names, views, sums, naming_doubts, doubts, naming, given })
    }
}

/// The rows of each table, unless they have names.
fn rows_in_order(tables: &[(usize, Table)]) -> Result<Option<usize>> {
    let is_new = |at: usize| tables[..at].iter().all(|(view, _)| *view != tables[at].0);
    require!(
        !tables.is_empty() && (0..tables.len()).all(is_new),
        "give one or more of the views, each once"
    )?;
    let (_, first) = &tables[0];
    let (are_named, rows) = (first.row_names.is_some(), first.matrix.rows());
    for (_, table) in tables {
        require!(
            table.row_names.is_some() == are_named && (are_named || table.matrix.rows() == rows),
            "the rows of {} and {} cannot be matched; give both row names, or neither and the same rows",
            first.name,
            table.name
        )?;
    }
    Ok((!are_named).then_some(rows))
}
