//! `.npz`: a zip of `.npy` files, from `scipy.sparse.save_npz` or `numpy.savez`.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::entries::{Entries, compressed};
use crate::error::{Parsed, damaged, excerpt, some_of};
use crate::npy::Array;
use crate::scalar::{extend_places, indices};
use crate::{Matrix, Table};

/// The bytes unpacked at once: more than any header, and a multiple of every number's size.
const PIECE: u64 = 1 << 17;

struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

pub(crate) fn read(bytes: &[u8], part: Option<&str>) -> Parsed<Table> {
    let mut archive = Archive(ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?);
    let names = archive.arrays();
    let has = |wanted: &str| names.iter().any(|name| name == wanted);
    let name = match (part, &names[..]) {
        (_, []) => {
            return Err("this is a spreadsheet or a zip archive, not an .npz; save the sheet as \
                CSV, or unpack the archive"
                .into());
        }
        (None, _) if has("format") && has("shape") => return archive.sparse(),
        (None, [only]) => only,
        (Some(part), _) if has(part) => part,
        _ => return Err(format!("name one of its arrays, as in FILE:NAME: {}", some_of(&names))),
    };
    let matrix = Array::parse(&archive.bytes(name)?)?.matrix()?;
    Ok(Table { name: name.into(), ..Table::of_format("NumPy array", matrix) })
}

impl Archive<'_> {
    fn arrays(&self) -> Vec<String> {
        let names = self.0.file_names().flatten();
        names.filter_map(|name| Some(name.strip_suffix(".npy")?.to_owned())).collect()
    }

    fn bytes(&mut self, name: &str) -> Parsed<Vec<u8>> {
        let mut file = self.0.by_name(&format!("{name}.npy")).map_err(damaged)?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }

    /// Shows `visit` an array's numbers a piece at a time, so that its bytes are never all unpacked.
    fn scan(&mut self, name: &str, mut visit: impl FnMut(&[f64]) -> Parsed<()>) -> Parsed<()> {
        let mut file = self.0.by_name(&format!("{name}.npy")).map_err(damaged)?;
        let mut head = Vec::new();
        file.by_ref().take(PIECE).read_to_end(&mut head).map_err(damaged)?;
        let array = Array::parse(&head)?;
        let (scalar, mut rest) = (array.real_scalar()?, array.data.chain(file));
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

    fn sparse(&mut self) -> Parsed<Table> {
        let format =
            String::from_utf8_lossy(Array::parse(&self.bytes("format")?)?.data).replace('\0', "");
        let [rows, columns] = indices(self.values("shape")?)?[..] else {
            return Err("the sparse array is not a matrix; save one with a row per entity".into());
        };
        let values = self.values("data")?;
        let matrix = match format.as_str() {
            "csr" => self.compressed((rows, columns), values)?,
            "csc" => self.compressed((columns, rows), values)?.transposed(),
            "coo" => Entries { rows: self.places("row")?, columns: self.places("col")?, values }
                .into_matrix((rows, columns))?,
            other => {
                return Err(format!("its sparse format is {}; save `x.tocsr()`", excerpt(other)));
            }
        };
        Ok(Table::of_format(format!("SciPy {format} matrix"), matrix))
    }

    fn compressed(&mut self, shape: (u64, u64), values: Vec<f64>) -> Parsed<Matrix> {
        compressed(shape, &indices(self.values("indptr")?)?, self.places("indices")?, values)
    }
}
