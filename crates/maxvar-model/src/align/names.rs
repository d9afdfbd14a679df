//! Rows matched by name: those of views, of new rows, of sheets and of the Python package.

use std::collections::HashMap;

use maxvar_io::Sheet;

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
    pub(crate) fn find_cell(&self, sheet: &Sheet, cell: &str) -> Option<usize> {
        self.find(cell).or_else(|| {
            let number =
                sheet.number(cell).filter(|value| value.fract() == 0.0 && value.abs() < 1e15)?;
            self.numbers.get(&(number as i64)).copied()
        })
    }
}
