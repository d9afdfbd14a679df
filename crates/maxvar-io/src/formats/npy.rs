//! NumPy's `.npy`: a Python dictionary that describes the array, then its bytes.
//!
//! The npyz crate is not used, since it allocates and multiplies what a header claims unchecked.

use super::require_no_part;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::error::{Parsed, damaged, excerpt};
use crate::input::Input;
use crate::scalar::{Kind, Scalar};
use crate::{Matrix, Table};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn is_marked(head: &[u8]) -> bool {
    head.starts_with(MAGIC)
}

pub(super) fn read(mut input: Input<'_>) -> Parsed<Vec<Raw>> {
    require_no_part(&input)?;
    let bytes = input.bytes()?;
    let array = Array::parse(&bytes)?;
    let matrix = array.matrix(input.room, || array.values())?;
    Ok(vec![Table::of_format("NumPy array", matrix).into()])
}

/// An array whose bytes are not yet decoded.
pub(crate) struct Array<'a> {
    /// The type, such as `<f8`.
    descr: &'a str,
    pub by_columns: bool,
    pub shape: Vec<u64>,
    pub data: &'a [u8],
}

impl<'a> Array<'a> {
    pub(crate) fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        Self::split(bytes).ok_or_else(|| damaged("its NumPy header cannot be read"))
    }

    fn split(bytes: &'a [u8]) -> Option<Self> {
        let (length, rest) = match *bytes.strip_prefix(MAGIC)? {
            [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
            _ => return None,
        };
        let (header, data) = rest.split_at_checked(length as usize)?;
        let header = str::from_utf8(header).ok()?;
        let after = |key: &str| Some(header.rsplit_once(key)?.1.split_once(':')?.1.trim_start());
        let descr = match after("descr")?.strip_prefix(['\'', '"']) {
            Some(rest) => rest.split(['\'', '"']).next()?,
            None => "records",
        };
        let by_columns = match after("fortran_order")?.get(..4)? {
            "True" => true,
            "Fals" => false,
            _ => return None,
        };
        let sides = after("shape")?.strip_prefix('(')?.split_once(')')?.0.split(',');
        // Python 2 wrote long integers with an L.
        let sides = sides.map(|side| side.trim().trim_end_matches('L'));
        let shape = sides.filter(|side| !side.is_empty()).map(|side| side.parse().ok());
        Some(Self { descr, by_columns, shape: shape.collect::<Option<_>>()?, data })
    }

    fn scalar(&self) -> Option<Scalar> {
        let code = self.descr.trim_start_matches(['<', '>', '|', '=']);
        let kind = match code.get(..1)? {
            "f" => Kind::Float,
            "i" => Kind::Signed,
            "u" | "b" => Kind::Unsigned,
            _ => return None,
        };
        Scalar::new(kind, code[1..].parse().ok()?, self.descr.starts_with('>'))
    }

    pub(crate) fn is_boolean(&self) -> bool {
        self.descr.ends_with("b1")
    }

    /// All its numbers, in the order stored.
    pub(crate) fn values(&self) -> Parsed<Vec<f64>> {
        let scalar = self.real_scalar()?;
        self.require_held(self.data.len() as u64)?;
        Ok(scalar.decode(self.data))
    }

    pub(crate) fn real_scalar(&self) -> Parsed<Scalar> {
        self.scalar().ok_or_else(|| {
            format!(
                "the array's type is {}, not real numbers; save `x.astype(float)`, or a sparse \
                 matrix with scipy.sparse.save_npz",
                excerpt(self.descr)
            )
        })
    }

    /// Passes when its numbers take just the bytes that the file holds.
    pub(crate) fn require_held(&self, held: u64) -> Parsed<()> {
        let each = self.real_scalar()?.size() as u64;
        let size = self.shape.iter().fold(each, |size, &side| size.saturating_mul(side));
        if size != held {
            return Err(damaged(format!("it claims {size} bytes of numbers and holds {held}")));
        }
        Ok(())
    }

    /// Takes room for its matrix, and returns the size of that. A vector becomes one column.
    fn size(&self, room: &Room<'_>) -> Parsed<(usize, usize)> {
        let (rows, columns) = match self.shape[..] {
            [rows] => (rows, 1),
            [rows, columns] => (rows, columns),
            _ => {
                return Err(format!(
                    "the array has {} dimensions; save `x.reshape(len(x), -1)`, a row per entity",
                    self.shape.len()
                ));
            }
        };
        room.matrix(rows, columns, None, 1 + u64::from(self.by_columns))?;
        Ok((rows as usize, columns as usize))
    }

    /// Its matrix, of the `values` that are fetched once there is room for them.
    pub(crate) fn matrix(
        &self,
        room: &Room<'_>,
        values: impl FnOnce() -> Parsed<Vec<f64>>,
    ) -> Parsed<Matrix> {
        let ((rows, columns), values) = (self.size(room)?, values()?);
        Ok(if self.by_columns {
            Matrix::dense(columns, rows, values).transposed()
        } else {
            Matrix::dense(rows, columns, values)
        })
    }
}
