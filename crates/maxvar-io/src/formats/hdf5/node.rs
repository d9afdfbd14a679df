//! A group or an array of an HDF5 file. All that knows the hdf5-pure crate is here.

use hdf5_pure::{
    AttrValue, DType, Dataset, Datatype, DatatypeByteOrder, FormatError, Group, Object,
};

use crate::Matrix;
use crate::budget::Room;
use crate::delimited::name;
use crate::entries::compressed;
use crate::error::{Parsed, damaged, excerpt};
use crate::scalar::{Kind, Scalar, extend_places, indices};

/// The numbers that are decoded at once.
const PIECE: u64 = 1 << 22;

/// The filters that can be undone: deflate, shuffle, checksum, scale-offset and LZF.
const FILTERS: [u16; 5] = [1, 2, 3, 6, 32000];

pub(crate) enum Node {
    Group(Group),
    Array(Box<Dataset>),
}

/// The crate's error, which may only mean that it lacks a feature of HDF5.
pub(super) fn unreadable(error: hdf5_pure::Error) -> String {
    if matches!(error, hdf5_pure::Error::Format(FormatError::InvalidLayoutVersion(5..))) {
        return "this is HDF5 2.0's layout for compressed arrays, which cannot be read; write the file \
            again without libver='latest', or without compression. For AnnData, run \
            anndata.read_h5ad(FILE).write('new.h5ad')"
            .into();
    }
    format!(
        "this HDF5 is damaged, or of a kind that cannot be read, as from before HDF5 1.8 ({error}); if it is \
         MATLAB v7.3, load it and run save('new.mat', '-v7'), and otherwise write it again with h5py, at its default libver"
    )
}

impl Node {
    pub(super) fn find(&self, path: &str) -> Option<Self> {
        let Self::Group(group) = self else { return None };
        let array = group.dataset(path).ok().map(|array| Self::Array(Box::new(array)));
        array.or_else(|| group.group(path).ok().map(Self::Group))
    }

    pub(super) fn has(&self, path: &str) -> bool {
        self.find(path).is_some()
    }

    /// What the layout says must be there.
    pub(super) fn get(&self, path: &str) -> Parsed<Self> {
        self.find(path).ok_or_else(|| damaged(format!("{} is missing", excerpt(path))))
    }

    /// The names in a group, sorted.
    pub(super) fn children(&self) -> Parsed<Vec<String>> {
        let Self::Group(group) = self else { return Ok(Vec::new()) };
        let mut names =
            [group.datasets().map_err(unreadable)?, group.groups().map_err(unreadable)?].concat();
        names.sort();
        Ok(names)
    }

    /// The paths of the arrays in a group and in those directly below it.
    pub(super) fn arrays(&self) -> Parsed<Vec<String>> {
        let mut paths = Vec::new();
        for child in self.children()? {
            match self.get(&child)? {
                Self::Array(_) => paths.push(child),
                group => {
                    paths.extend(group.children()?.iter().map(|inner| format!("{child}/{inner}")))
                }
            }
        }
        Ok(paths)
    }

    fn attribute(&self, key: &str) -> Option<AttrValue> {
        let all = match self {
            Self::Group(group) => group.attrs(),
            Self::Array(array) => array.attrs(),
        };
        all.ok()?.remove(key)
    }

    /// An attribute's texts; none if it has no such attribute.
    pub(super) fn texts(&self, key: &str) -> Vec<String> {
        let texts = |value: AttrValue| {
            value.as_str().map(|one| vec![one.into()]).or_else(|| value.as_strings().map(Vec::from))
        };
        self.attribute(key).and_then(texts).unwrap_or_default()
    }

    pub(super) fn text(&self, key: &str) -> Option<String> {
        self.texts(key).into_iter().next()
    }

    pub(super) fn sizes(&self, key: &str) -> Vec<u64> {
        self.attribute(key).and_then(|value| value.to_u64s()).unwrap_or_default()
    }

    fn array(&self) -> Parsed<&Dataset> {
        let Self::Array(array) = self else {
            return Err("it is a group of other things; name a matrix in it".into());
        };
        if let Some(filter) = array.filters().into_iter().find(|filter| !FILTERS.contains(filter)) {
            return Err(format!(
                "its compression (filter {filter}) cannot be read; save it with gzip, LZF or none"
            ));
        }
        Ok(array)
    }

    pub(super) fn shape(&self) -> Parsed<Vec<u64>> {
        self.array()?.shape().map_err(unreadable)
    }

    fn count(&self) -> Parsed<u64> {
        Ok(self.shape()?.into_iter().fold(1, u64::saturating_mul))
    }

    pub(super) fn is_text(&self) -> bool {
        self.array().is_ok_and(|array| {
            matches!(array.dtype(), Ok(DType::String | DType::VariableLengthString))
        })
    }

    /// Shows `visit` its numbers, a piece at a time.
    fn scan(&self, mut visit: impl FnMut(&[f64]) -> Parsed<()>) -> Parsed<()> {
        let (array, rows) = (self.array()?, self.shape()?.first().copied().unwrap_or(1));
        let kind = array.dtype().map_err(unreadable)?;
        if self.is_text() || matches!(kind, DType::Compound(_) | DType::ObjectReference) {
            return Err("it does not hold real numbers; save a real matrix, and name that".into());
        }
        // Whole chunks, so that none is unpacked twice.
        let chunk = array
            .chunk_shape()
            .ok()
            .flatten()
            .and_then(|shape| shape.first().copied())
            .unwrap_or(1);
        let step =
            (PIECE / (self.count()? / rows.max(1)).max(1)).max(1).next_multiple_of(chunk.max(1));
        // The crate misreads floats of two bytes.
        let float = match array.datatype().map_err(unreadable)? {
            Datatype::FloatingPoint { size, byte_order, .. } => {
                let scalar = Scalar::new(
                    Kind::Float,
                    size as usize,
                    byte_order == DatatypeByteOrder::BigEndian,
                );
                Some(scalar.ok_or("its floats are of an unusual size; save them as doubles")?)
            }
            _ => None,
        };
        for first in (0..rows).step_by(step as usize) {
            let count = step.min(rows - first);
            let piece = match float {
                Some(scalar) => {
                    array.read_raw_rows(first, count).map(|bytes| scalar.decode(&bytes))
                }
                None => array.read_f64_rows(first, count),
            };
            visit(&piece.map_err(unreadable)?)?;
        }
        Ok(())
    }

    /// Its numbers, for which room has been taken.
    fn values(&self) -> Parsed<Vec<f64>> {
        let mut all = Vec::new();
        self.scan(|values| {
            all.extend_from_slice(values);
            Ok(())
        })?;
        if all.len() as u64 != self.count()? {
            return Err(damaged("an array has fewer numbers than it claims"));
        }
        Ok(all)
    }

    pub(super) fn numbers(&self, room: &Room<'_>) -> Parsed<Vec<f64>> {
        room.take(self.count()?.saturating_mul(8))?;
        self.values()
    }

    /// Its cells as names, be they text or numbers.
    pub(super) fn names(&self, room: &Room<'_>) -> Parsed<Vec<String>> {
        let each = self.array()?.element_size().map_err(unreadable)?;
        room.take(self.count()?.saturating_mul(each.saturating_add(64)))?;
        let array = self.array()?;
        // Not all of these fit a double.
        let names = match array.dtype().map_err(unreadable)? {
            DType::I64 => array.read_i64().map(|all| all.iter().map(i64::to_string).collect()),
            DType::U64 => array.read_u64().map(|all| all.iter().map(u64::to_string).collect()),
            _ if self.is_text() => {
                array.read_string().map(|all| all.iter().map(|text| name(text)).collect())
            }
            _ => Ok(self.values()?.iter().map(f64::to_string).collect()),
        };
        names.map_err(unreadable)
    }

    /// What an array of references points to.
    pub(super) fn targets(&self, room: &Room<'_>) -> Parsed<Vec<Self>> {
        room.take(self.count()?.saturating_mul(1024))?;
        let node = |object| match object {
            Object::Group(group) => Some(Self::Group(group)),
            Object::Dataset(array) => Some(Self::Array(array)),
            _ => None,
        };
        Ok(self.array()?.dereference().map_err(unreadable)?.into_iter().filter_map(node).collect())
    }

    /// A vector becomes one column. `copies` of it will be held at once.
    pub(super) fn dense(&self, copies: u64, room: &Room<'_>) -> Parsed<Matrix> {
        let (rows, columns) = match self.shape()?[..] {
            [rows] => (rows, 1),
            [rows, columns] => (rows, columns),
            ref other => {
                return Err(format!(
                    "the array has {} dimensions; save one with a row per entity",
                    other.len()
                ));
            }
        };
        room.matrix(rows, columns, None, copies)?;
        Ok(Matrix::dense(rows as usize, columns as usize, self.values()?))
    }

    /// The compressed rows in a group's arrays of these names: values, columns and starts.
    pub(super) fn sparse(
        &self,
        shape: (u64, u64),
        [values, columns, starts]: [&str; 3],
        room: &Room<'_>,
    ) -> Parsed<Matrix> {
        let (values, columns) = (self.get(values)?, self.get(columns)?);
        // It may be transposed.
        room.matrix(shape.0, shape.1, Some(values.count()?.max(columns.count()?)), 2)?;
        let (starts, mut places) = (indices(self.get(starts)?.numbers(room)?)?, Vec::new());
        columns.scan(|piece| extend_places(&mut places, piece))?;
        compressed(shape, &starts, places, values.values()?)
    }
}
