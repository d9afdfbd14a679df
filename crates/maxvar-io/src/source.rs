//! From a path to its tables: finding the file, and telling its format from its first bytes.

use std::io::{self, Cursor};
use std::path::Path;

use crate::arrange::{Raw, arrange};
use crate::error::{Parsed, excerpt};
use crate::{Decoded, Error, Options, Result, Table, delimited, market, mat, npy, npz};

const HDF5: &str = "this is HDF5, as MATLAB v7.3 and AnnData write; in MATLAB, load it and run \
    save('new.mat', '-v7'), or in Python use scipy.sparse.save_npz or numpy.save";
const OLD_MATLAB: &str = "this is MATLAB v4 or one of Octave's own formats; load it and run \
    save('-v7', 'new.mat')";
const OTHER: &str = "this format is not one that can be read; save the table as CSV, Matrix \
    Market, .npy, .npz or .mat";

/// The tables at `source`: a path, `file.mat:variable`, `file.mat:cells{2}` or `file.npz:array`.
/// There is one, unless the variable is a whole cell array.
pub fn read(source: &Path, options: &Options) -> Result<Vec<Table>> {
    let (path, part) = split(source);
    let bytes = std::fs::read(path).map_err(|cause| Error::Read { path: path.into(), cause })?;
    tables(&path.display().to_string(), part, bytes, options)
}

/// [`read`], for a file's content. `name` stands for the file in messages.
pub fn parse(name: &str, bytes: Vec<u8>, options: &Options) -> Result<Vec<Table>> {
    tables(name, None, bytes, options)
}

/// The file that [`read`] opens for `source`.
pub fn file_of(source: &Path) -> &Path {
    split(source).0
}

pub(crate) fn split(source: &Path) -> (&Path, Option<&str>) {
    let is_container = |path: &str| {
        let ending = Path::new(path).extension().unwrap_or_default().to_ascii_lowercase();
        Path::new(path).is_file() || ending == "mat" || ending == "npz"
    };
    match source.to_str().and_then(|text| text.rsplit_once(':')) {
        Some((path, part)) if !source.exists() && is_container(path) => {
            (Path::new(path), Some(part))
        }
        _ => (source, None),
    }
}

fn tables(file: &str, part: Option<&str>, bytes: Vec<u8>, options: &Options) -> Result<Vec<Table>> {
    let found = by_format(bytes, part, options)
        .map_err(|problem| Error::Content { name: file.into(), problem })?;
    let finish = |mut raw: Raw| {
        let name = match raw.table.name.as_str() {
            "" => file.to_owned(),
            part => format!("{file}:{part}"),
        };
        raw.table.name.clone_from(&name);
        arrange(raw, options).map_err(|problem| Error::Content { name, problem })
    };
    found.into_iter().map(finish).collect()
}

fn by_format(bytes: Vec<u8>, part: Option<&str>, options: &Options) -> Parsed<Vec<Raw>> {
    let begins = |marks: &[&[u8]]| marks.iter().any(|mark| bytes.starts_with(mark));
    if begins(&[b"MATLAB 7.3", b"\x89HDF"]) {
        Err(HDF5.into())
    } else if mat::is_marked(&bytes) {
        Ok(mat::read(&bytes, part)?.into_iter().map(Raw::from).collect())
    } else if begins(&[b"PK\x03\x04", b"PK\x05\x06"]) {
        Ok(vec![npz::read(&bytes, part)?.into()])
    } else if begins(&[b"# Created by Octave", b"Octave-1-"]) || mat::is_version_4(&bytes) {
        Err(OLD_MATLAB.into())
    } else if begins(&[b"\xd0\xcf\x11\xe0", b"PAR1", b"ARROW1", b"%PDF"]) {
        Err(OTHER.into())
    } else if let Some(part) = part {
        Err(format!("only .mat and .npz files have parts; remove {}", excerpt(&format!(":{part}"))))
    } else if begins(&[npy::MAGIC]) {
        Ok(vec![Table::of_format("NumPy array", npy::Array::parse(&bytes)?.matrix()?).into()])
    } else {
        Ok(vec![from_text(bytes, options)?])
    }
}

/// Whether `bytes` are one of the formats that hold only numbers.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    let marks: [&[u8]; 4] = [b"MATLAB", b"\x89HDF", b"PK\x03\x04", npy::MAGIC];
    mat::is_marked(bytes) || marks.iter().any(|mark| bytes.starts_with(mark))
}

/// The text, and its encoding if that is unusual.
pub(crate) fn decode(bytes: Vec<u8>) -> Parsed<(String, Option<&'static str>)> {
    let mut decoded = Decoded::new(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    let text = io::read_to_string(&mut decoded).map_err(|error| error.to_string())?;
    Ok((text, decoded.unusual_encoding()))
}

fn from_text(bytes: Vec<u8>, options: &Options) -> Parsed<Raw> {
    let (text, encoding) = decode(bytes)?;
    let mut raw = if market::is_marked(&text) {
        market::read(&text)?.into()
    } else {
        delimited::read(&text, options)?
    };
    raw.table.detected.extend(encoding.map(str::to_owned));
    Ok(raw)
}
