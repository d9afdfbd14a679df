//! One MATLAB array: its class, size and name, then its content.

use super::element::Elements;
use crate::Matrix;
use crate::budget::{Budget, Room};
use crate::entries::{compressed, narrow};
use crate::error::{Parsed, damaged};
use crate::scalar::indices;

const CELL: u32 = 1;
const TEXT: u32 = 4;
const SPARSE: u32 = 5;
const DOUBLE: u32 = 6;
const LAST_NUMERIC: u32 = 15;
const OPAQUE: u32 = 17;
const LOGICAL: u32 = 0x200;
const COMPLEX: u32 = 0x800;

pub(super) struct Array<'a> {
    pub name: String,
    /// The class in the low byte, and the flags above it.
    flags: u32,
    shape: Vec<u64>,
    content: Elements<'a>,
}

impl<'a> Array<'a> {
    pub(super) fn parse(mut parts: Elements<'a>) -> Parsed<Self> {
        // A cell that was never filled has no parts at all.
        if parts.is_empty() {
            return Ok(Self {
                name: String::new(),
                flags: DOUBLE,
                shape: vec![0, 0],
                content: parts,
            });
        }
        let flags = parts.part()?.numbers()?.first().map_or(0, |&flags| flags as u32);
        let shape =
            if flags & 0xff == OPAQUE { Vec::new() } else { indices(parts.part()?.numbers()?)? };
        let name = String::from_utf8_lossy(parts.part()?.data).into_owned();
        Ok(Self { name, flags, shape, content: parts })
    }

    pub(super) fn is_cell(&self) -> bool {
        self.flags & 0xff == CELL
    }

    /// The parts of each cell's array, in MATLAB's order.
    pub(super) fn cells(self) -> Parsed<Vec<Elements<'a>>> {
        let count = self.shape.iter().fold(1_u64, |count, &side| count.saturating_mul(side));
        let cells = self.content.map(|cell| cell.and_then(|cell| cell.array_in(cell.data)));
        let cells: Vec<_> = cells.collect::<Parsed<_>>()?;
        (cells.len() as u64 == count).then_some(cells).ok_or_else(|| damaged("cells are missing"))
    }

    /// Passes unless its shape alone is too large, if it is a dense matrix.
    pub(super) fn require_room(&self, budget: &Budget) -> Parsed<()> {
        match (self.flags & 0xff, &self.shape[..]) {
            (DOUBLE..=LAST_NUMERIC, &[rows, columns]) => {
                Room::new(budget).matrix(rows, columns, None, 2)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn matrix(self, room: &Room<'_>) -> Parsed<Matrix> {
        let refuse = |what: &str| {
            Err(format!("it is {what}; save a real matrix as a variable of its own, and name that"))
        };
        match (self.flags & 0xff, &self.shape[..]) {
            _ if self.flags & COMPLEX != 0 => refuse("complex"),
            (SPARSE, &[rows, columns]) => self.sparse(rows, columns, room),
            (DOUBLE..=LAST_NUMERIC, &[rows, columns]) => self.dense(rows, columns, room),
            (SPARSE..=LAST_NUMERIC, shape) => {
                refuse(&format!("an array of {} dimensions", shape.len()))
            }
            (CELL, _) => refuse("a cell array inside a cell array"),
            (TEXT, _) => refuse("text"),
            _ => refuse("a struct, a table or another object"),
        }
    }

    fn dense(mut self, rows: u64, columns: u64, room: &Room<'_>) -> Parsed<Matrix> {
        room.matrix(rows, columns, None, 2)?;
        let values = self.content.part()?.numbers()?;
        if values.len() as u64 != rows * columns {
            let held = values.len();
            return Err(damaged(format!("it claims {rows} × {columns} numbers and holds {held}")));
        }
        Ok(Matrix::dense(columns as usize, rows as usize, values).transposed())
    }

    fn sparse(mut self, rows: u64, columns: u64, room: &Room<'_>) -> Parsed<Matrix> {
        let positions = self.content.part()?;
        // They take 4 bytes each, and pass through 16 on their way to a transposed copy.
        room.matrix(rows, columns, Some(positions.data.len() as u64 / 4), 3)?;
        let positions = indices(positions.numbers()?)?;
        let starts = indices(self.content.part()?.numbers()?)?;
        let (stored, count) =
            (self.content.part()?, starts.last().map_or(0, |&count| count as usize));
        // MATLAB tags the bytes of a logical matrix as doubles.
        let values = match self.flags & LOGICAL != 0
            && (count..=positions.len()).contains(&stored.data.len())
        {
            true => stored.data.iter().map(|&byte| f64::from(byte != 0)).collect(),
            false => stored.numbers()?,
        };
        let positions = positions.into_iter().map(narrow).collect();
        Ok(compressed((columns, rows), &starts, positions, values)?.transposed())
    }
}
