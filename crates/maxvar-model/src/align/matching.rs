//! Which row of each table is which entity: by name, or by position.

use maxvar::Team;
use maxvar_io::{Naming, Table, excerpt};

use super::names::{Key, Lineup, Names, Pairing};
use crate::common::{Error, Message, Result, message, require};

const OWN_NAMES: &str = "; give each row a name of its own, or pass <by_position=true>";

const ONLY_A_COUNT: &str = "; name the rows with <id_column>, or pass <by_position=true> if they are in the \
    same order, or <row_names=yes> if the numbers are their names";

pub(super) fn line_up(tables: &[Table]) -> Result<Lineup> {
    let lists: Option<Vec<_>> = tables.iter().map(|table| table.row_names.as_deref()).collect();
    let Some(lists) = lists.filter(|lists| lists.iter().any(|names| *names != lists[0])) else {
        return by_position(tables);
    };
    for (table, names) in tables.iter().zip(&lists) {
        if let Some(flaw) = flaw(names) {
            return Err(Error::from(flaw.then(message!(OWN_NAMES))).of(&table.name));
        }
    }
    Ok(Lineup::new(&lists))
}

/// Passes unless some rows of `tables` would be paired by names that are empty, or only a default.
/// Returns what is doubtful.
pub(crate) fn check_names(tables: &[&Table]) -> Result<Vec<Message>> {
    let named = Vec::from_iter(
        tables.iter().filter_map(|own| Some((*own, own.row_names.as_ref()?, own.naming()?))),
    );
    let are_alike = named.iter().all(|(_, names, _)| *names == named[0].1);
    let mut doubts = Vec::new();
    for (table, names, naming) in named.iter().filter(|_| named.len() > 1) {
        if let Some(row) = names.iter().position(String::is_empty) {
            let problem = message!("{}: row {} has no name", table.name, row + 1);
            if !are_alike {
                return Err(problem.then(message!(OWN_NAMES)).into());
            }
            return Ok(vec![problem.then(message!(", so rows are matched by their order"))]);
        }
        let Naming::Count(count) = naming else { continue };
        for (other, others, their_naming) in &named {
            let cause = message!(
                "{}: its row names only count its rows from {}, as pandas and R do by default, and {} has \
                 other numbers",
                table.name,
                count.start,
                other.name
            );
            match Pairing::of(Key { names, naming }, Key { names: others, naming: their_naming }) {
                Pairing::Sound => {}
                Pairing::Doubtful => doubts.push(cause.then(message!(
                    "; rows are matched by those, so pass <by_position=true> if they are in the same order"
                ))),
                Pairing::Unsound => return Err(cause.then(message!(ONLY_A_COUNT)).into()),
            }
        }
    }
    doubts.truncate(1);
    Ok(doubts)
}

/// What the names of all these tables' rows are worth, if any has some.
pub(crate) fn joint_naming(tables: &[&Table]) -> Option<Naming> {
    tables.iter().filter_map(|table| table.naming()).reduce(|one, other| match (one, other) {
        (one, other) if one == other => one,
        (Naming::Chosen, _) | (_, Naming::Chosen) => Naming::Chosen,
        _ => Naming::Index,
    })
}

/// What keeps `names` from telling the rows apart.
fn flaw(names: &[String]) -> Option<Message> {
    let places = Names::new(names);
    names.iter().enumerate().find_map(|(at, name)| match places.find(name)? {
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
    let is_open = |table: &Table| table.may_lack_rows() && table.row_names.is_none();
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
