//! Rows matched by name: those of views, of new rows, of sheets and of the Python package.

use std::collections::HashMap;
use std::ops::Range;

use maxvar_io::{Naming, Sheet};

/// Some lists of names, side by side.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Lineup {
    /// The entities, in order of first appearance.
    pub names: Vec<String>,
    /// For each list, each entity's place in it.
    pub places: Vec<Vec<Option<usize>>>,
}

impl Lineup {
    /// A name's second place in one list goes with its second in another.
    pub fn new(lists: &[&[String]]) -> Self {
        let mut lineup = Self::default();
        let mut entities: HashMap<&str, Vec<usize>> = HashMap::new();
        for list in lists {
            let mut places = vec![None; lineup.names.len()];
            let mut seen: HashMap<&str, usize> = HashMap::new();
            for (place, name) in list.iter().enumerate() {
                let repeat = *seen.entry(name).and_modify(|count| *count += 1).or_default();
                let namesakes = entities.entry(name).or_default();
                if repeat == namesakes.len() {
                    namesakes.push(lineup.names.len());
                    lineup.names.push(name.clone());
                    places.push(None);
                }
                places[namesakes[repeat]] = Some(place);
            }
            lineup.places.push(places);
        }
        for places in &mut lineup.places {
            places.resize(lineup.names.len(), None);
        }
        lineup
    }
}

/// The names of some rows, and what they are worth.
#[derive(Debug, Clone, Copy)]
pub struct Key<'a> {
    /// Rows without values may have been left out.
    pub names: &'a [String],
    /// That of all the rows.
    pub naming: &'a Naming,
}

/// Whether equal names in two lists mean the same entity. A count of the rows, which pandas and R
/// write by default, names them only beside rows that were picked from those that it counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pairing {
    /// They do, or no names are equal.
    Sound,
    /// They may, and the user should be told.
    Doubtful,
    /// They are equal by accident.
    Unsound,
}

impl Pairing {
    /// That of two views.
    pub fn of(one: Key<'_>, other: Key<'_>) -> Self {
        match (one.naming, other.naming) {
            (Naming::Count(one), Naming::Count(other)) if one == other => Self::Sound,
            // As when pandas has dropped the first row.
            (Naming::Count(one), Naming::Count(other)) if one.end == other.end => Self::Doubtful,
            (Naming::Count(_), Naming::Count(_)) => Self::Unsound,
            (Naming::Count(count), _) => Self::with_count(count, other),
            (_, Naming::Count(count)) => Self::with_count(count, one),
            _ => Self::Sound,
        }
    }

    /// That of the views and a sheet, whose own names may cover further entities.
    pub fn of_sheet(views: Key<'_>, sheet: Key<'_>) -> Self {
        let pairing = Self::of(views, sheet);
        if pairing != Self::Unsound || *sheet.naming != Naming::Chosen {
            return pairing;
        }
        let known = Names::new(sheet.names);
        let has_all = views.names.iter().all(|name| known.find(name).is_some());
        if has_all { Self::Doubtful } else { Self::Unsound }
    }

    fn with_count(count: &Range<usize>, other: Key<'_>) -> Self {
        let number = |name: &String| name.trim_end_matches(".0").parse::<usize>().ok();
        let numbers = Vec::from_iter(other.names.iter().map(number));
        let inside = numbers.iter().flatten().filter(|number| count.contains(number)).count();
        let counts_from =
            |first: usize| numbers.iter().copied().eq((first..).map(Some).take(numbers.len()));
        if inside == 0 || (counts_from(count.start) && numbers.len() == count.len()) {
            Self::Sound
        } else if inside < numbers.len() || (count.start == 0 && counts_from(1)) {
            Self::Unsound
        } else if *other.naming == Naming::Index {
            Self::Sound
        } else {
            Self::Doubtful
        }
    }
}

/// Where each of some names is. Of equal names, the last counts.
#[derive(Default)]
pub(crate) struct Names<'a> {
    places: HashMap<&'a str, usize>,
    /// The places of the names that are whole numbers.
    numbers: HashMap<i64, usize>,
}

impl<'a> Names<'a> {
    pub(crate) fn new(names: &'a [String]) -> Self {
        let each = names.iter().map(String::as_str).zip(0..);
        let numbers = each.clone().filter_map(|(name, place)| Some((name.parse().ok()?, place)));
        Self { numbers: numbers.collect(), places: each.collect() }
    }

    /// The number of different names.
    pub(crate) fn count(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.places.get(name).copied()
    }

    /// The same for a `cell` of `sheet`. A whole number is found in any spelling: `7`, `007` or `7.0`.
    /// An empty cell names nothing.
    pub(crate) fn find_cell(&self, sheet: &Sheet, cell: &str) -> Option<usize> {
        self.find(cell).filter(|_| !cell.is_empty()).or_else(|| {
            let number =
                sheet.number(cell).filter(|value| value.fract() == 0.0 && value.abs() < 1e15)?;
            self.numbers.get(&(number as i64)).copied()
        })
    }
}
