//! Which row of each table is which entity: by name, or by position.

use std::collections::{HashMap, HashSet};

use maxvar_io::{Table, excerpt};

use super::Places;
use crate::error::require;
use crate::{Error, Result};

/// `None` where a table has no names, or all have the same in the same order.
pub(super) fn by_name(tables: &[Table]) -> Result<Option<(Vec<String>, Vec<Places>)>> {
    let lists: Option<Vec<_>> = tables.iter().map(|table| table.row_names.as_ref()).collect();
    let Some(lists) = lists.filter(|lists| lists.iter().any(|names| *names != lists[0])) else {
        return Ok(None);
    };
    let mut seen = HashSet::new();
    let rows: Vec<String> =
        lists.iter().copied().flatten().filter(|name| seen.insert(*name)).cloned().collect();
    let place = |(table, names): (&Table, &Vec<String>)| {
        let mut found = HashMap::new();
        for (at, name) in names.iter().enumerate() {
            let flaw = match found.insert(name, at) {
                Some(first) => {
                    format!("rows {} and {} are both named {}", first + 1, at + 1, excerpt(name))
                }
                None if name.is_empty() => format!("row {} has no name", at + 1),
                None => continue,
            };
            let problem = format!("{flaw}; give each row a name of its own, or pass --by-position");
            return Err(Error::view(&table.name, problem));
        }
        Ok(rows.iter().map(|name| found.get(name).copied()).collect())
    };
    let places = tables.iter().zip(lists).map(place).collect::<Result<_>>()?;
    Ok(Some((rows, places)))
}

pub(super) fn by_position(tables: &[Table]) -> Result<(Vec<String>, Vec<Places>)> {
    // Triplets do not mention last rows that hold only zeros, so they may be shorter.
    let is_open = |table: &Table| table.omits_zeros && table.row_names.is_none();
    let longest =
        tables.iter().reduce(|a, b| if b.matrix.rows() > a.matrix.rows() { b } else { a });
    let leader = tables.iter().find(|table| !is_open(table)).or(longest).unwrap_or(&tables[0]);
    let named = tables.iter().find(|table| table.row_names.is_some()).unwrap_or(leader);
    let count = leader.matrix.rows();
    for table in tables {
        let rows = table.matrix.rows();
        require(rows == count || (is_open(table) && rows < count), || {
            let fix = if table.matrix.columns() == leader.matrix.columns() {
                "if the entities are the columns, pass --transpose, or for lists of (row, column, \
                 value), --triplets"
            } else if rows.abs_diff(count) == 1 {
                "if one has a header of numbers, say which with --header"
            } else {
                "give each view a row per entity, or give all of them row names"
            };
            format!("{} has {rows} rows and {} has {count}; {fix}", table.name, leader.name)
        })?;
        require(table.row_names.is_none() || table.row_names == named.row_names, || {
            format!(
                "{} and {} name their rows differently, and another view has no names; give all \
                 views row names, or pass --by-position",
                named.name, table.name
            )
        })?;
    }
    Ok((named.row_labels(), vec![(0..count).map(Some).collect(); tables.len()]))
}
