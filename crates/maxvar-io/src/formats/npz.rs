//! `.npz`: a zip of `.npy` files, from `scipy.sparse.save_npz` or `numpy.savez`.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::npy::Array;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::entries::{Entries, compressed};
use crate::error::{Parsed, damaged, excerpt, some_of};
use crate::input::Input;
use crate::scalar::{extend_places, indices};
use crate::{Matrix, Table};

/// The bytes unpacked at once: more than any header, and a multiple of every number's size.
const PIECE: u64 = 1 << 17;

const OTHER_ZIP: &str = "this is a zip archive, or a spreadsheet other than .xlsx; unpack the archive, or \
    save the sheet as .xlsx or CSV";

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    room: &'a Room<'a>,
}

pub(super) fn read(bytes: &[u8], input: &Input<'_>) -> Parsed<Raw> {
    let mut archive =
        Archive { zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, room: input.room };
    let names = archive.arrays();
    let has = |wanted: &str| names.iter().any(|name| name == wanted);
    let name = match (input.part, &names[..]) {
        (_, []) => return Err(OTHER_ZIP.into()),
        (None, _) if has("format") && has("shape") => return Ok(archive.sparse()?.into()),
        (None, [only]) => only,
        (Some(part), _) if has(part) => part,
        _ => return Err(format!("name one of its arrays, as in FILE:NAME: {}", some_of(&names))),
    };
    let head = archive.head(name)?;
    let matrix = Array::parse(&head)?.matrix(input.room, || archive.values(name))?;
    Ok(Table { name: name.into(), ..Table::of_format("NumPy array", matrix) }.into())
}

impl Archive<'_> {
    fn arrays(&self) -> Vec<String> {
        let names = self.zip.file_names().flatten();
        names.filter_map(|name| Some(name.strip_suffix(".npy")?.to_owned())).collect()
    }

    /// An array's first bytes.
    fn head(&mut self, name: &str) -> Parsed<Vec<u8>> {
        let (file, mut head) =
            (self.zip.by_name(&format!("{name}.npy")).map_err(damaged)?, Vec::new());
        file.take(PIECE).read_to_end(&mut head).map_err(damaged)?;
        Ok(head)
    }

    /// The numbers that an array claims to have.
    fn count(&mut self, name: &str) -> Parsed<u64> {
        Ok(Array::parse(&self.head(name)?)?.shape.into_iter().fold(1, u64::saturating_mul))
    }

    /// Shows `visit` an array's numbers a piece at a time, so that its bytes are never all unpacked.
    fn scan(&mut self, name: &str, mut visit: impl FnMut(&[f64]) -> Parsed<()>) -> Parsed<()> {
        let (count, mut head) = (self.count(name)?, Vec::new());
        let mut file = self.zip.by_name(&format!("{name}.npy")).map_err(damaged)?;
        file.by_ref().take(PIECE).read_to_end(&mut head).map_err(damaged)?;
        let array = Array::parse(&head)?;
        let scalar = array.real_scalar()?;
        // One number too many shows that the claim is false.
        let mut rest = array
            .data
            .chain(file)
            .take(count.saturating_add(1).saturating_mul(scalar.size() as u64));
        let (mut bytes, mut values, mut held) = (Vec::new(), Vec::new(), 0);
        while rest.by_ref().take(PIECE).read_to_end(&mut bytes).map_err(damaged)? > 0 {
            held += bytes.len() as u64;
            scalar.decode_into(&bytes, &mut values);
            visit(&values)?;
            bytes.clear();
            values.clear();
        }
        array.require_held(held)
    }

    fn values(&mut self, name: &str) -> Parsed<Vec<f64>> {
        let mut all = Vec::new();
        self.scan(name, |values| {
            all.extend_from_slice(values);
            Ok(())
        })?;
        Ok(all)
    }

    fn places(&mut self, name: &str) -> Parsed<Vec<u32>> {
        let mut all = Vec::new();
        self.scan(name, |values| extend_places(&mut all, values))?;
        Ok(all)
    }

    /// A list of sizes or starts.
    fn sizes(&mut self, name: &str) -> Parsed<Vec<u64>> {
        self.room.take(self.count(name)?.saturating_mul(16))?;
        indices(self.values(name)?)
    }

    fn sparse(&mut self) -> Parsed<Table> {
        let format =
            String::from_utf8_lossy(Array::parse(&self.head("format")?)?.data).replace('\0', "");
        let [rows, columns] = self.sizes("shape")?[..] else {
            return Err("the sparse array is not a matrix; save one with a row per entity".into());
        };
        let has_coords = self.zip.index_for_name("coords.npy").is_some();
        let lists: &[&str] = match format.as_str() {
            "csr" | "csc" => &["indices"],
            "coo" if has_coords => &["coords"],
            "coo" => &["row", "col"],
            other => {
                return Err(format!("its sparse format is {}; save `x.tocsr()`", excerpt(other)));
            }
        };
        for name in lists {
            self.room.take(self.count(name)?.saturating_mul(4))?;
        }
        let count = self.count("data")?;
        self.room.matrix(rows, columns, Some(count), if format == "csc" { 2 } else { 1 })?;

        let values = self.values("data")?;
        let mut matrix = match format.as_str() {
            "csr" => self.compressed((rows, columns), values)?,
            "csc" => self.compressed((columns, rows), values)?.transposed(),
            _ if has_coords => self.coordinates(values)?.into_matrix((rows, columns), self.room)?,
            _ => Entries { rows: self.places("row")?, columns: self.places("col")?, values }
                .into_matrix((rows, columns), self.room)?,
        };
        // Repeated truths add up to a truth.
        if Array::parse(&self.head("data")?)?.is_boolean() {
            matrix.update(|_, value| value.min(1.0));
        }
        Ok(Table::of_format(format!("SciPy {format} matrix"), matrix))
    }

    /// The rows and the columns in one array, as SciPy saves them for any number of dimensions.
    fn coordinates(&mut self, values: Vec<f64>) -> Parsed<Entries> {
        let mut rows = self.places("coords")?;
        if Array::parse(&self.head("coords")?)?.by_columns {
            let (rows, columns) =
                rows.as_chunks().0.iter().map(|&[row, column]| (row, column)).unzip();
            return Ok(Entries { rows, columns, values });
        }
        let columns = rows.split_off(rows.len() / 2);
        Ok(Entries { rows, columns, values })
    }

    fn compressed(&mut self, shape: (u64, u64), values: Vec<f64>) -> Parsed<Matrix> {
        compressed(shape, &self.sizes("indptr")?, self.places("indices")?, values)
    }
}
