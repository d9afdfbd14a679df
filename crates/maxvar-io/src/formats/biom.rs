//! BIOM 1, which is JSON: a row per observation and a column per sample. Version 2 is HDF5.

use serde::Deserialize;

use crate::arrange::Raw;
use crate::budget::Room;
use crate::delimited::name;
use crate::entries::Entries;
use crate::error::{Parsed, damaged};
use crate::input::Input;
use crate::triplets::index;
use crate::{Matrix, Table};

#[derive(Deserialize)]
struct Biom {
    rows: Vec<Named>,
    columns: Vec<Named>,
    matrix_type: String,
    /// Each observation's counts, or if it is sparse, each (observation, sample, count).
    data: Vec<Vec<f64>>,
}

#[derive(Deserialize)]
struct Named {
    id: String,
}

pub(super) fn is_marked(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("\"matrix_element_type\"")
}

pub(super) fn read(text: &str, input: &Input<'_>) -> Parsed<Raw> {
    let biom: Biom =
        serde_json::from_str(text).map_err(|error| damaged(format!("BIOM: {error}")))?;
    let names = |all: &[Named]| all.iter().map(|one| name(&one.id)).collect();
    table(biom.counts(input.room)?, names(&biom.columns), names(&biom.rows))
}

impl Biom {
    /// With a row per sample.
    fn counts(&self, room: &Room<'_>) -> Parsed<Matrix> {
        let (samples, observations) = (self.columns.len() as u64, self.rows.len() as u64);
        let mut entries = Entries::default();
        let mut add = |observation: Option<u64>, sample: Option<u64>, count: f64| {
            let place = sample.zip(observation).filter(|&(s, o)| s < samples && o < observations);
            let (sample, observation) =
                place.ok_or_else(|| damaged("BIOM: a count lies outside its table"))?;
            if count != 0.0 {
                entries.push(sample, observation, count);
            }
            Parsed::Ok(())
        };
        for (line, numbers) in (0..).zip(&self.data) {
            match (self.matrix_type.as_str(), &numbers[..]) {
                ("sparse", &[row, column, count]) => add(index(row), index(column), count)?,
                ("dense", counts) if counts.len() as u64 == samples => {
                    for (sample, &count) in (0..).zip(counts) {
                        add(Some(line), Some(sample), count)?;
                    }
                }
                _ => return Err(damaged("BIOM: its data do not fit its matrix_type")),
            }
        }
        entries.into_matrix((samples, observations), room)
    }
}

/// The table of either version.
pub(super) fn table(
    counts: Matrix,
    samples: Vec<String>,
    observations: Vec<String>,
) -> Parsed<Raw> {
    if (counts.rows(), counts.columns()) != (samples.len(), observations.len()) {
        return Err(damaged("BIOM: its names do not match its matrix"));
    }
    let mut table = Table::of_format("BIOM, with a row per sample", counts);
    table.row_names = Some(samples);
    table.column_names = Some(observations);
    Ok(Raw::oriented(table))
}
