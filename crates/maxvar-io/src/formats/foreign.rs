//! Formats that are not read: each with its name, and the way out.

use std::io::Read;

use flate2::read::MultiGzDecoder;

use crate::error::Parsed;

const R: &str = "R's own format, or else compressed by bzip2 or xz; in R, load it and run \
    write.csv(x, 'x.csv'), or Matrix::writeMM for a sparse matrix; unpack any other file";
const OLD_MATLAB: &str =
    "MATLAB v4 or one of Octave's own formats; load it and run save('-v7', 'new.mat')";
const PICKLE: &str =
    "a Python pickle; load it, and use numpy.save, scipy.sparse.save_npz or DataFrame.to_parquet";

/// First bytes, and words that follow "this is".
const KNOWN: [(&[&[u8]], &str); 13] = [
    (&[b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\0\0", b"BZh91AY", b"\xfd7zXZ\0"], R),
    (&[b"# Created by Octave", b"Octave-1-"], OLD_MATLAB),
    (&[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"], PICKLE),
    (
        &[b"\xd0\xcf\x11\xe0"],
        "an old or a password-protected Excel file; save it as .xlsx without a password, or as CSV",
    ),
    (&[b"$FL2@", b"$FL3@"], "an SPSS file; export it as CSV or .xlsx"),
    (&[b"<stata_dta>"], "a Stata file; run `export delimited`"),
    (
        &[b"HEADER RECORD*******", b"\0\0\0\0\0\0\0\0\0\0\0\0\xc2\xea"],
        "a SAS file; export it as CSV",
    ),
    (&[b"SQLite format 3\0"], "an SQLite database; export the table as CSV"),
    (
        &[b"CDF\x01", b"CDF\x02", b"CDF\x05"],
        "classic NetCDF; save it as NetCDF-4, or save the array with numpy.save",
    ),
    (&[b"FEA1"], "Feather version 1; save it again with a current pandas or arrow"),
    (
        &[b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a"],
        "compressed by zstd, 7-Zip or RAR; unpack it",
    ),
    (&[b"%PDF"], "a PDF, whose tables cannot be read; find the table as CSV or .xlsx"),
    (&[b"MATLAB 7.3"], "a MATLAB v7.3 file that is cut short; copy it again"),
];

/// Passes unless `head` begins such a file, gzipped or not, or a gzipped file that `is_binary`.
pub(super) fn refuse(head: &[u8], is_binary: fn(&[u8]) -> bool) -> Parsed<()> {
    let mut inner = Vec::new();
    // The head ends inside the stream, so an error is expected.
    let _ = MultiGzDecoder::new(head).take(1024).read_to_end(&mut inner);
    let start = if inner.is_empty() { head } else { &inner };
    let known = KNOWN.iter().find(|(marks, _)| marks.iter().any(|mark| start.starts_with(mark)));
    let what = match known {
        Some((_, what)) => what,
        None if is_matlab_4(start) => OLD_MATLAB,
        None if start.get(257..262) == Some(b"ustar") => "a tar archive; unpack it",
        None if is_binary(start) => "a gzipped binary file; unpack it with gunzip",
        None => return Ok(()),
    };
    Err(format!("this is {what}"))
}

/// It has no mark. It begins with a type code, two sizes, a flag for complex and a name's length,
/// in either byte order.
fn is_matlab_4(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0..=52, 0, 0, 0, _, _, _, _, _, _, _, _, 0 | 1, 0, 0, 0, 2..=64, 0, 0, 0, ..]
            | [0, 0, 3 | 4, _, _, _, _, _, _, _, _, _, 0, 0, 0, 0 | 1, 0, 0, 0, 2..=64, ..]
    )
}
