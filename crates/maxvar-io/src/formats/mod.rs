//! A file's content tells its format, and its ending does not. Sparse files stay sparse, and any
//! text format may be gzipped. Each command prints what it detected.
//!
//! | Format | Give it as | Notes |
//! | --- | --- | --- |
//! | Delimited text | `view.csv`, `view.tsv.gz` | |
//! | Excel | `book.xlsx`, `book.xlsx:sheet` | It is read as a text table is, so an error's line is the sheet's row. A formula gives its stored value, and a date is text. A hidden sheet is read only if you name it. |
//! | Parquet | `view.parquet` | It may use Snappy, zstd, gzip, Brotli or LZ4. pandas' index names the rows, with its levels joined by `_`. A stored range that does not fit the rows is ignored. A null is a missing cell. |
//! | Arrow, Feather 2 | `view.arrow`, `view.feather` | A file or a stream may use LZ4, and a file may use zstd. Otherwise it is as Parquet. |
//! | Matrix Market | `view.mtx` | Coordinate or array; real, integer or pattern; general, symmetric or skew. |
//! | NumPy | `view.npy`, `arrays.npz:name` | Floats, integers or booleans. A vector is one column. |
//! | SciPy sparse | `view.npz` | CSR, CSC or COO. |
//! | MATLAB v5 to v7.3 | `data.mat:X`, `'data.mat:cells{2}'` | Dense or sparse. A cell array gives a view per cell. |
//! | 10x | `folder`, `counts.h5`, `'folder:Gene Expression'` | It gives a view per type of feature, with barcodes and gene symbols. A bare `matrix.mtx` has no names, and gets a warning. |
//! | AnnData 0.7 and later | `cells.h5ad`, `cells.h5ad:counts`, `cells.h5ad:raw` | A name is `X`, a layer, `raw`, or an array or data frame in `obsm`. Of equal names the first in that order is read, and `cells.h5ad:obsm/counts` names another. |
//! | MuData | `cells.h5mu`, `cells.h5mu:rna/counts` | It gives a view per modality. Given the whole file, `transform` and `predict` find the modalities and layers of the fit. |
//! | Other HDF5 | `data.h5:path/to/array` | Any HDF5 file may use gzip or LZF. Files from before HDF5 1.8 may be refused. So are compressed arrays that HDF5 2.0 wrote with `libver="latest"`. |
//! | GCT 1.2 and 1.3, BIOM 1 and 2 | `genes.gct`, `table.biom` | They give a row per sample, without the annotations. As with 10x, `--transpose` changes nothing. |
//! | svmlight, LIBSVM | `view.svm` | It gives a row per line, without its labels, which `--labels view.svm` reads. |
//! | (row, column, value) | Any table of three columns, with `--triplets` | |
//!
//! A format that is not read, such as R's, SPSS, Stata, SAS, loom, pickle or `.xls`, is named in
//! the error, with the way out.

mod arrow;
mod biom;
mod cells;
mod excel;
mod foreign;
mod frame;
mod gct;
pub(crate) mod hdf5;
mod market;
mod mat;
pub(crate) mod npy;
mod npz;
mod parquet;
mod svmlight;
pub(crate) mod tenx;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

pub(crate) use self::tenx::read_folder;
use crate::arrange::Raw;
use crate::delimited;
use crate::error::{Parsed, damaged, excerpt};
use crate::input::{Input, Text};

/// Whether some bytes are of a format, and its reader.
type Format<Mark, Read> = (fn(&Mark) -> bool, Read);
type ReadBinary = fn(Input<'_>) -> Parsed<Vec<Raw>>;
type ReadText = fn(&str, &Input<'_>) -> Parsed<Raw>;

/// One line registers a format. The first that knows a file reads it.
const BINARY: [Format<[u8], ReadBinary>; 6] = [
    (hdf5::is_marked, hdf5::read),
    (mat::is_marked, mat::read),
    (is_zip, read_zip),
    (npy::is_marked, npy::read),
    (parquet::is_marked, parquet::read),
    (arrow::is_marked, arrow::read),
];

/// Any other text is a delimited table.
const TEXT: [Format<str, ReadText>; 4] = [
    (biom::is_marked, biom::read),
    (market::is_marked, market::read),
    (gct::is_marked, gct::read),
    (svmlight::is_marked, svmlight::read),
];

pub(crate) fn read(mut input: Input<'_>) -> Parsed<Vec<Raw>> {
    if let Some((_, read)) = BINARY.iter().find(|(is_marked, _)| is_marked(&input.head)) {
        return read(input);
    }
    foreign::refuse(&input.head, is_binary)?;
    require_no_part(&input)?;
    let Text { content, encoding } = input.text()?;
    let mut raw = match TEXT.iter().find(|(is_marked, _)| is_marked(&content)) {
        Some((_, read)) => read(&content, &input)?,
        None => delimited::read(&content, input.reader, input.room)?,
    };
    raw.table.detected.extend(encoding.map(str::to_owned));
    Ok(vec![raw])
}

/// The text of a table of cells: that of the file, or of a worksheet. `None` for another format.
pub(crate) fn cells_as_text(
    input: &mut Input<'_>,
    worksheet: Option<&str>,
) -> Parsed<Option<String>> {
    if is_zip(&input.head) {
        let bytes = input.bytes()?;
        let sheet = excel::is_workbook(&bytes)
            .then(|| excel::worksheet(&bytes, worksheet, '.', input.room));
        return Ok(sheet.transpose()?.map(|sheet| format!("sep=\t\n{}", sheet.text)));
    }
    if is_binary(&input.head) {
        return Ok(None);
    }
    foreign::refuse(&input.head, is_binary)?;
    let text = input.text()?.content;
    Ok(Some(if svmlight::is_marked(&text) { svmlight::labels(&text) } else { text }))
}

/// Whether the format's columns have names, and it has no parts.
pub(crate) fn is_frame(head: &[u8]) -> bool {
    parquet::is_marked(head) || arrow::is_marked(head)
}

fn is_binary(head: &[u8]) -> bool {
    BINARY.iter().any(|(is_marked, _)| is_marked(head))
}

fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

fn read_zip(mut input: Input<'_>) -> Parsed<Vec<Raw>> {
    let bytes = input.bytes()?;
    let read = if excel::is_workbook(&bytes) { excel::read } else { npz::read };
    Ok(vec![read(&bytes, &input)?])
}

fn require_no_part(input: &Input<'_>) -> Parsed<()> {
    match input.part {
        Some(part) => {
            Err(format!("this format has no parts; remove {}", excerpt(&format!(":{part}"))))
        }
        None => Ok(()),
    }
}

/// Runs another crate's parser, which may panic on a damaged file. That becomes an error, and
/// prints nothing. Other panics in the program print as before.
pub(crate) fn guarded<T>(parse: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
    thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                earlier(panic);
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let result = catch_unwind(AssertUnwindSafe(parse));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(damaged("its parts do not fit together")))
}
