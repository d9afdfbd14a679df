//! Which column of a sheet names its rows.

use std::cmp::Reverse;
use std::collections::HashSet;

use maxvar_io::{Naming, Sheet, excerpt};

use super::annotations::{Entities, find_column};
use super::names::{Key, Names, Pairing};

/// The outcome of the search.
#[derive(Default)]
pub(super) struct Choice {
    pub column: Option<usize>,
    /// What the user should know of it. Without a column, why one that has the names is not used.
    pub doubt: Option<String>,
}

/// A column that has half of the entities' names, and most of them only once.
struct Candidate {
    column: usize,
    /// How a message names it.
    label: String,
    naming: Naming,
    pairing: Pairing,
    /// For each row of the sheet, the entity that it names.
    entities: Vec<Option<usize>>,
    /// The number of different entities among those.
    found: usize,
    /// Its cells below any heading.
    length: usize,
    is_distinct: bool,
    is_wanted: bool,
}

/// The best of the columns that have the `names` of `entities`.
pub(super) fn choose(sheet: &Sheet, entities: Entities<'_>, names: &Names<'_>) -> Choice {
    let Some(naming) = entities.naming else { return Choice::default() };
    let key = Key { names: entities.labels, naming };
    let candidate = |column| Candidate::new(sheet, column, key, names);
    let candidates = Vec::from_iter((0..sheet.rows[0].len()).filter_map(candidate));

    // Names that somebody chose go with a headed column, and an index with the same index.
    let is_counterpart = |own: &Candidate| match naming {
        Naming::Chosen => own.naming == Naming::Chosen && own.is_distinct && !own.is_wanted,
        _ => own.naming == *naming && own.length == entities.given,
    };
    let rank = |own: &&Candidate| {
        let is_headed = own.naming == Naming::Chosen;
        (is_counterpart(own), own.found, !own.is_wanted, is_headed, Reverse(own.column))
    };
    let usable = candidates.iter().filter(|own| own.pairing != Pairing::Unsound);
    let Some(best) = usable.max_by_key(rank) else {
        let doubt = candidates.first().map(|own| {
            format!(
                "the numbers in {} are not the views' row names, since one side only counts its rows, as \
                 pandas and R do by default",
                own.label
            )
        });
        return Choice { column: None, doubt };
    };
    let is_rival = |own: &&Candidate| own.is_distinct && !own.is_wanted && own.contradicts(best);
    let doubt = match candidates.iter().find(is_rival) {
        Some(rival) => Some(format!(
            "its rows are matched by {}, and {} would match them otherwise; if that is wrong, keep only \
             the column that names them",
            best.label, rival.label
        )),
        None => (best.pairing == Pairing::Doubtful).then(|| {
            format!(
                "its rows are matched by {}, though one side only counts its rows, as pandas and R do by \
                 default; give both a headed column of names to be sure",
                best.label
            )
        }),
    };
    Choice { column: Some(best.column), doubt }
}

impl Candidate {
    fn new(sheet: &Sheet, column: usize, key: Key<'_>, names: &Names<'_>) -> Option<Self> {
        let cells = || sheet.rows.iter().map(|row| row.get(column).map_or("", String::as_str));
        let entities = Vec::from_iter(cells().map(|cell| names.find_cell(sheet, cell)));
        let found = entities.iter().flatten().collect::<HashSet<_>>().len();
        if 3 * found <= 2 * entities.iter().flatten().count()
            || 2 * found < names.count().min(sheet.rows.len())
        {
            return None;
        }
        let heading = cells().next().filter(|_| entities[0].is_none());
        let body = Vec::from_iter(cells().skip(heading.is_some().into()).map(String::from));
        let naming = Naming::of(heading, &body);
        let is_this = |name: &String| find_column(&sheet.rows[0], name) == Ok(column);
        Some(Self {
            column,
            label: match heading {
                Some("") => "its index".into(),
                Some(heading) => format!("column {}", excerpt(heading)),
                None => format!("column {}", column + 1),
            },
            pairing: Pairing::of_sheet(key, Key { names: &body, naming: &naming }),
            naming,
            entities,
            found,
            length: body.len(),
            is_distinct: Names::new(&body).count() == body.len(),
            is_wanted: sheet.wanted.iter().any(is_this),
        })
    }

    /// Whether the two take some row for different entities.
    fn contradicts(&self, other: &Self) -> bool {
        let mut pairs = self.entities.iter().zip(&other.entities);
        pairs.any(|(own, other)| own.is_some() && other.is_some() && own != other)
    }
}
