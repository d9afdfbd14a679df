//! Parquet.
//!
//! The parquet crate unpacks zstd, which polars writes by default, with a C library. So it is told
//! that those pages are not compressed, and they are unpacked here on their way to it.

use std::io::Read;
use std::sync::Arc;

use bytes::Bytes;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReader, RowGroups};
use parquet::arrow::{ProjectionMask, parquet_to_arrow_field_levels};
use parquet::basic::Compression;
use parquet::column::page::{Page, PageIterator, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;
use ruzstd::decoding::StreamingDecoder;

use super::frame::{explain, table};
use super::{guarded, require_no_part};
use crate::arrange::Raw;
use crate::budget::Room;
use crate::error::Parsed;
use crate::input::Input;

/// The cells that are decoded at once.
const BATCH: usize = 1 << 22;

pub(super) fn is_marked(head: &[u8]) -> bool {
    head.starts_with(b"PAR1")
        && head.get(4).is_some_and(|&byte| byte < b' ' && !b"\t\r\n".contains(&byte))
}

pub(super) fn read(mut input: Input<'_>) -> Parsed<Vec<Raw>> {
    require_no_part(&input)?;
    let bytes = Arc::new(Bytes::from(input.bytes()?));
    let raw = guarded(|| {
        let about = ArrowReaderMetadata::load(&*bytes, Default::default()).map_err(explain)?;
        let (schema, file) =
            (about.schema(), File { bytes: bytes.clone(), metadata: about.metadata() });
        // Its size is known, so one that is too large is refused before any of it is unpacked.
        let (rows, columns) = (file.num_rows() as u64, schema.fields().len());
        Room::new(&input.reader.budget).matrix(rows, columns as u64, None, 1)?;
        let groups = file.row_groups().map(|group| group.total_byte_size().max(0).cast_unsigned());
        input.room.take(groups.max().unwrap_or(0))?;

        let levels = parquet_to_arrow_field_levels(
            about.parquet_schema(),
            ProjectionMask::all(),
            Some(schema.fields()),
        );
        let size = (BATCH / columns).clamp(1, rows as usize);
        let batches = ParquetRecordBatchReader::try_new_with_row_groups(
            &levels.map_err(explain)?,
            &file,
            size,
            None,
        );
        let batches = batches.map_err(explain)?.map(|batch| batch.map_err(explain));
        table("Parquet table", schema, batches, input.room)
    });
    Ok(vec![raw?])
}

struct File<'a> {
    bytes: Arc<Bytes>,
    metadata: &'a ParquetMetaData,
}

impl RowGroups for File<'_> {
    fn num_rows(&self) -> usize {
        self.row_groups()
            .fold(0, |rows, group| rows.saturating_add(group.num_rows().max(0) as usize))
    }

    fn column_chunks(&self, column: usize) -> Result<Box<dyn PageIterator>> {
        let pages = |group: &RowGroupMetaData| -> Result<Box<dyn PageReader>> {
            let (chunk, rows) = (group.column(column), group.num_rows() as usize);
            if !matches!(chunk.compression(), Compression::ZSTD(_)) {
                return Ok(Box::new(SerializedPageReader::new(
                    self.bytes.clone(),
                    chunk,
                    rows,
                    None,
                )?));
            }
            let plain =
                chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
            let packed = SerializedPageReader::new(self.bytes.clone(), &plain, rows, None)?;
            Ok(Box::new(Zstd { packed, limit: chunk.uncompressed_size().max(0).cast_unsigned() }))
        };
        Ok(Box::new(Chunks(self.row_groups().map(pages).collect::<Vec<_>>().into_iter())))
    }

    fn row_groups(&self) -> Box<dyn Iterator<Item = &RowGroupMetaData> + '_> {
        Box::new(self.metadata.row_groups().iter())
    }

    fn metadata(&self) -> &ParquetMetaData {
        self.metadata
    }
}

/// One column's pages in each row group.
struct Chunks(std::vec::IntoIter<Result<Box<dyn PageReader>>>);

impl Iterator for Chunks {
    type Item = Result<Box<dyn PageReader>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl PageIterator for Chunks {}

struct Zstd {
    packed: SerializedPageReader<Bytes>,
    /// The size that all its pages claim to have.
    limit: u64,
}

impl Zstd {
    /// The first `plain` bytes are not compressed.
    fn unpack(&self, page: &mut Bytes, plain: usize) -> Result<()> {
        let fail = |error: &dyn std::error::Error| {
            ParquetError::General(format!("a page cannot be unpacked: {error}"))
        };
        let (levels, values) = page.split_at(plain.min(page.len()));
        let mut unpacked = levels.to_vec();
        if !values.is_empty() {
            let decoder = StreamingDecoder::new(values).map_err(|error| fail(&error))?;
            decoder.take(self.limit).read_to_end(&mut unpacked).map_err(|error| fail(&error))?;
        }
        *page = unpacked.into();
        Ok(())
    }
}

impl PageReader for Zstd {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let mut page = self.packed.get_next_page()?;
        match &mut page {
            Some(Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. }) => {
                self.unpack(buf, 0)?
            }
            Some(Page::DataPageV2 {
                buf,
                def_levels_byte_len,
                rep_levels_byte_len,
                is_compressed: true,
                ..
            }) => {
                self.unpack(buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)?;
            }
            Some(Page::DataPageV2 { .. }) | None => {}
        }
        Ok(page)
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Zstd {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
