//! A run's cells as its result files have them. Reading these needs no experiment.

use std::collections::{BTreeMap, HashMap};
use std::io::Read;
use std::path::Path;

use maxvar_lab::Failure;

/// Dimensions with their values, in the order of the columns. Those that are empty are left out.
pub(super) type Place = Vec<(String, String)>;

/// A row of `NAME.csv`.
pub(super) struct Cell {
    pub place: Place,
    pub mean: Option<f64>,
    /// All its columns.
    pub fields: HashMap<String, String>,
}

impl Cell {
    /// As in `exact noise=2 cost`.
    pub(super) fn name(&self) -> String {
        let word = |(column, value): &(String, String)| match column.as_str() {
            "method" | "metric" | "task" => value.clone(),
            axis => format!("{axis}={value}"),
        };
        Vec::from_iter(self.place.iter().map(word)).join(" ")
    }
}

/// The runs in a results `folder`, in order.
pub(super) fn names(folder: &Path) -> Result<Vec<String>, Failure> {
    let mut names = Vec::new();
    for entry in folder.read_dir()? {
        names.extend(
            entry?.file_name().to_string_lossy().strip_suffix(".trials.csv").map(String::from),
        );
    }
    if names.is_empty() {
        return Err("it holds no results; name a profile's folder, such as results/quick".into());
    }
    names.sort();
    Ok(names)
}

/// The rows of a table whose dimensions end at the first of the `columns`. The second is its number.
fn rows(table: impl Read, columns: &[&str]) -> Result<Vec<Cell>, Failure> {
    let (mut reader, mut cells) = (csv::Reader::from_reader(table), Vec::new());
    let header = reader.headers()?.clone();
    if let Some(column) =
        columns.iter().find(|column| !header.iter().any(|known| known == **column))
    {
        return Err(format!("there is no column `{column}`").into());
    }
    for line in reader.records() {
        let line = line?;
        let pairs = || {
            header.iter().zip(&line).map(|(column, value)| (column.to_owned(), value.to_owned()))
        };
        let dimensions = pairs().take_while(|(column, _)| column != columns[0]);
        let fields = HashMap::from_iter(pairs());
        let mean = Some(&fields[columns[1]])
            .filter(|text| !text.is_empty())
            .map(|text| text.parse())
            .transpose()?;
        cells.push(Cell {
            place: dimensions.filter(|(_, value)| !value.is_empty()).collect(),
            mean,
            fields,
        });
    }
    Ok(cells)
}

/// The cells in the content of a `NAME.csv`.
pub(super) fn means(table: impl Read) -> Result<Vec<Cell>, Failure> {
    rows(table, &["mean", "mean", "metric", "sd", "trials", "status", "published", "verdict"])
}

/// Those of the run `name` in `folder`.
pub(super) fn stored_means(folder: &Path, name: &str) -> Result<Vec<Cell>, Failure> {
    let read = || means(std::fs::File::open(folder.join(format!("{name}.csv")))?);
    read().map_err(|cause| format!("{name}.csv: {cause}; `maxvar report` writes it again").into())
}

/// The values in a `NAME.trials.csv`, by place and trial.
pub(super) struct Trials(HashMap<Place, BTreeMap<String, f64>>);

impl Trials {
    pub(super) fn read(folder: &Path, name: &str) -> Result<Self, Failure> {
        let mut places: HashMap<_, BTreeMap<_, _>> = HashMap::new();
        for row in rows(
            std::fs::File::open(folder.join(format!("{name}.trials.csv")))?,
            &["trial", "value"],
        )? {
            places
                .entry(row.place)
                .or_default()
                .extend(row.mean.map(|value| (row.fields["trial"].clone(), value)));
        }
        Ok(Self(places))
    }

    /// Those of a cell. They lack the axes that its method does not use.
    pub(super) fn at(&self, place: &Place) -> Option<&BTreeMap<String, f64>> {
        let reduced = || self.0.iter().find(|(own, _)| own.iter().all(|pair| place.contains(pair)));
        self.0.get(place).or_else(|| Some(reduced()?.1))
    }
}
