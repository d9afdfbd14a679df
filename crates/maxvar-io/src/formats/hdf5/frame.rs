//! AnnData's data frames: `obs`, `var`, and those in `obsm`.

use super::node::Node;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::delimited::plain_number;
use crate::error::{Parsed, damaged, some_of};
use crate::{Matrix, Table};

const OLD: &str =
    "it is from before anndata 0.7; in Python, run anndata.read_h5ad(FILE).write('new.h5ad')";

pub(crate) struct Frame(pub(super) Node);

/// A column as text. A missing cell is empty.
pub(crate) struct Column {
    pub heading: String,
    pub cells: Vec<String>,
    pub kind: Kind,
}

/// What a column is declared to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Numbers,
    Text,
    Category,
}

impl Frame {
    pub(super) fn is_one(node: &Node) -> bool {
        node.text("encoding-type").is_some_and(|kind| kind == "dataframe")
    }

    fn headings(&self) -> Vec<String> {
        self.0.texts("column-order")
    }

    /// Its heading is empty if the index has no name.
    pub(crate) fn index(&self, room: &Room<'_>) -> Parsed<Column> {
        let mut index = self.column(&self.0.text("_index").ok_or(OLD)?, room)?;
        if index.heading == "_index" {
            index.heading.clear();
        }
        Ok(index)
    }

    /// Plain, categorical in the new or the old way, or with a mask.
    pub(crate) fn column(&self, heading: &str, room: &Room<'_>) -> Parsed<Column> {
        let node = self.0.get(heading)?;
        let levels =
            node.find("categories").or_else(|| self.0.find(&format!("__categories/{heading}")));
        if let Some(levels) = levels {
            let levels = levels.find("values").unwrap_or(levels).names(room)?;
            let level = |code: f64| {
                levels.get(code as usize).filter(|_| code >= 0.0).cloned().unwrap_or_default()
            };
            let codes = node.find("codes").unwrap_or(node).numbers(room)?;
            let cells = codes.into_iter().map(level).collect();
            return Ok(Column { heading: heading.into(), cells, kind: Kind::Category });
        }
        let mask = node.find("mask").map_or(Ok(Vec::new()), |mask| mask.numbers(room))?;
        let values = node.find("values").unwrap_or(node);
        let mut cells = values.names(room)?;
        for (cell, _) in cells.iter_mut().zip(mask).filter(|(_, is_absent)| *is_absent != 0.0) {
            cell.clear();
        }
        let kind = if values.is_text() { Kind::Text } else { Kind::Numbers };
        Ok(Column { heading: heading.into(), cells, kind })
    }

    /// Its columns, without its index.
    pub(super) fn table(&self, rows: usize, room: &Room<'_>) -> Parsed<Raw> {
        let headings = self.headings();
        let width = headings.len();
        room.matrix(rows as u64, width as u64, None, 1)?;
        let (mut values, mut words) = (vec![f64::NAN; rows * width], Vec::new());
        for (at, heading) in headings.iter().enumerate() {
            let column = self.column(heading, room)?;
            if column.cells.len() != rows {
                return Err(damaged("its names do not match its matrix"));
            } else if column.kind != Kind::Numbers {
                words.push((at, column));
                continue;
            }
            for (row, cell) in column.cells.iter().enumerate() {
                values[row * width + at] = plain_number(cell).unwrap_or(f64::NAN);
            }
        }
        let mut raw = Raw::from(Table::of_format("AnnData", Matrix::dense(rows, width, values)));
        raw.table.column_names = Some(headings);
        for (at, column) in words {
            raw.mark_words(at, &column.heading, "text");
            raw.table.spellings.insert(at, column.cells);
        }
        Ok(raw)
    }
}

/// The `obs` that has some columns.
pub(crate) struct Observations {
    pub frame: Frame,
    /// `None` for the file's own.
    pub modality: Option<String>,
    /// The columns, without the modality's name.
    pub wanted: Vec<String>,
}

impl Observations {
    /// The file's own, or that of a modality, as in `rna:age,batch`. `None` without an `obs`.
    pub(crate) fn find(root: &Node, wanted: &[String]) -> Parsed<Option<Self>> {
        let Some(own) = root.find("obs") else { return Ok(None) };
        let mut frames = vec![(None, Frame(own))];
        for name in root.find("mod").map_or(Ok(Vec::new()), |all| all.children())? {
            frames
                .extend(root.find(&format!("mod/{name}/obs")).map(|obs| (Some(name), Frame(obs))));
        }
        let mut offered = Vec::new();
        for (modality, frame) in frames {
            let prefix = modality.as_ref().map_or(String::new(), |name| format!("{name}:"));
            let bare = |name: &String| name.strip_prefix(&prefix).unwrap_or(name).to_owned();
            let (known, columns) = (frame.headings(), Vec::from_iter(wanted.iter().map(bare)));
            let is_meant = wanted.first().is_some_and(|first| first.starts_with(&prefix));
            if is_meant && columns.iter().all(|name| known.contains(name)) {
                return Ok(Some(Self { frame, modality, wanted: columns }));
            }
            offered.extend(known.iter().map(|name| format!("{prefix}{name}")));
        }
        Err(format!("name columns of one obs, as in FILE:COLUMN: {}", some_of(&offered)))
    }
}
