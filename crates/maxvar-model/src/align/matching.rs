//! Which row of each table is which entity: by name, or by position.

use maxvar::Team;
use maxvar_io::{Table, excerpt};

use super::names::{Lineup, Names};
use crate::common::{Error, Message, Result, message, require};

pub(super) fn line_up(tables: &[Table]) -> Result<Lineup> {
    let lists: Option<Vec<_>> = tables.iter().map(|table| table.row_names.as_deref()).collect();
    let Some(lists) = lists.filter(|lists| lists.iter().any(|names| *names != lists[0])) else {
        return by_position(tables);
    };
    for (table, names) in tables.iter().zip(&lists) {
        if let Some(flaw) = flaw(names) {
            let fix = message!("; give each row a name of its own, or pass <by_position=true>");
            return Err(Error::from(flaw.then(fix)).of(&table.name));
        }
    }
    Ok(Lineup::new(&lists))
}

/// What keeps `names` from telling the rows apart.
fn flaw(names: &[String]) -> Option<Message> {
    let places = Names::new(names);
    names.iter().enumerate().find_map(|(at, name)| match places.find(name)? {
        _ if name.is_empty() => Some(message!("row {} has no name", at + 1)),
        last if last == at => None,
        last => Some(message!("rows {} and {} are both named {}", at + 1, last + 1, excerpt(name))),
    })
}

/// Leaves their names only to the first table that has any. `tables` are this member's of `team`.
pub(crate) fn keep_first_names(team: &Team, tables: &mut [Table]) {
    let mut named = vec![0.0; team.size()];
    named[team.rank()] = f64::from(tables.iter().any(|table| table.row_names.is_some()));
    team.sum(&mut named);
    let keepers = usize::from(!named[..team.rank()].contains(&1.0));
    let named = tables.iter_mut().filter(|table| table.row_names.is_some());
    named.skip(keepers).for_each(|table| table.row_names = None);
}

fn by_position(tables: &[Table]) -> Result<Lineup> {
    // Triplets do not mention last rows that hold only zeros, so they may be shorter.
    let is_open = |table: &Table| table.omits_zeros && table.row_names.is_none();
    let longest =
        tables.iter().reduce(|a, b| if b.matrix.rows() > a.matrix.rows() { b } else { a });
    let leader = tables.iter().find(|table| !is_open(table)).or(longest).unwrap_or(&tables[0]);
    let named = tables.iter().find(|table| table.row_names.is_some()).unwrap_or(leader);
    let count = leader.matrix.rows();
    for table in tables {
        let rows = table.matrix.rows();
        if rows != count && !(is_open(table) && rows < count) {
            let fix = if table.matrix.columns() == leader.matrix.columns() {
                "if the entities are the columns, pass <transpose=true>, or for lists of (row, column, \
                 value), <triplets=true>"
            } else if rows.abs_diff(count) == 1 {
                "if one has a header of numbers, say which with <header>"
            } else {
                "give each view a row per entity, or give all of them row names"
            };
            let cause =
                message!("{} has {} rows and {} has {}; ", table.name, rows, leader.name, count);
            return Err(cause.then(message!(fix)).into());
        }
        require!(
            table.row_names.is_none() || table.row_names == named.row_names,
            "{} and {} name their rows differently, and another view has no names; give all views row \
             names, or pass <by_position=true>",
            named.name,
            table.name
        )?;
    }
    let places = vec![(0..count).map(Some).collect(); tables.len()];
    Ok(Lineup { names: named.row_labels(), places })
}
