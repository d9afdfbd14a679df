//! Arrow's IPC format, as a file (which is Feather version 2) or as a stream.
//!
//! The arrow-ipc crate unpacks zstd with a C library. The format lets any buffer of a compressed
//! batch be stored plain, so a file's batches are rewritten in that form on their way to the crate.

use std::io::Read;
use std::sync::Arc;

use arrow_buffer::Buffer;
use arrow_ipc::convert::try_fb_to_schema;
use arrow_ipc::reader::{FileDecoder, StreamReader, read_footer_length};
use arrow_ipc::{Block, CompressionType, root_as_footer, root_as_message};
use ruzstd::decoding::StreamingDecoder;

use super::frame::{explain, table};
use super::{guarded, require_no_part};
use crate::arrange::Raw;
use crate::budget::Room;
use crate::error::{Parsed, damaged};
use crate::input::Input;

const FILE: &[u8] = b"ARROW1\0\0";

/// What begins a message, before its length.
const MESSAGE: &[u8] = b"\xff\xff\xff\xff";

/// What a buffer gives as its unpacked length if it is not compressed.
const PLAIN: i64 = -1;

pub(super) fn is_marked(head: &[u8]) -> bool {
    head.starts_with(FILE) || head.starts_with(MESSAGE)
}

pub(super) fn read(mut input: Input<'_>) -> Parsed<Vec<Raw>> {
    require_no_part(&input)?;
    let bytes = Buffer::from_vec(input.bytes()?);
    // A batch is copied out of the file, and may be all of it.
    input.room.take(bytes.len() as u64)?;
    let raw = guarded(|| {
        if bytes.starts_with(FILE) {
            return read_file(&bytes, &input);
        }
        let batches = StreamReader::try_new(&bytes[..], None).map_err(explain)?;
        table("Arrow table", &batches.schema(), batches.map(|one| one.map_err(explain)), input.room)
    });
    Ok(vec![raw?])
}

fn read_file(bytes: &Buffer, input: &Input<'_>) -> Parsed<Raw> {
    let (body, tail) = bytes.split_last_chunk().ok_or_else(|| damaged("it has no footer"))?;
    let length = read_footer_length(*tail).map_err(damaged)?;
    let footer = root_as_footer(&body[body.len().saturating_sub(length)..]).map_err(damaged)?;
    let schema = footer.schema().filter(|own| own.endianness().equals_to_target_endianness());
    let schema = schema.ok_or_else(|| damaged("it has no schema in this machine's byte order"))?;
    let schema = Arc::new(try_fb_to_schema(schema).map_err(damaged)?);

    let mut decoder = FileDecoder::new(schema.clone(), footer.version());
    for block in footer.dictionaries().into_iter().flatten() {
        decoder.read_dictionary(block, &message(bytes, block, input.room)?).map_err(explain)?;
    }
    let batch = |block: &Block| {
        let message = message(bytes, block, &Room::new(&input.reader.budget))?;
        decoder.read_record_batch(block, &message).map_err(explain)
    };
    let batches = footer.recordBatches().into_iter().flatten().map(batch);
    table("Arrow table", &schema, batches.filter_map(Result::transpose), input.room)
}

/// The message at `block`: its description and its body, without zstd.
fn message(file: &Buffer, block: &Block, room: &Room<'_>) -> Parsed<Buffer> {
    let described = block.metaDataLength() as usize;
    let whole =
        file.slice_with_length(block.offset() as usize, described + block.bodyLength() as usize);
    let (description, body) = whole.split_at(described);
    let prefix = if description.starts_with(MESSAGE) { 8 } else { 4 };
    let about = root_as_message(&description[prefix..]).map_err(damaged)?;
    let batch =
        about.header_as_record_batch().or_else(|| about.header_as_dictionary_batch()?.data());
    let packed = batch.filter(|batch| {
        batch.compression().is_some_and(|own| own.codec() == CompressionType::ZSTD)
    });
    let Some(buffers) = packed.and_then(|batch| batch.buffers()) else { return Ok(whole) };

    // The description lists each buffer's offset and length, and those change.
    let list = buffers.bytes().as_ptr().addr() - description.as_ptr().addr();
    let mut rewritten = description.to_vec();
    for (at, buffer) in buffers.iter().enumerate() {
        let start = rewritten.len();
        let packed = &body[buffer.offset() as usize..][..buffer.length() as usize];
        unpack(packed, &mut rewritten, room)?;
        let place =
            arrow_ipc::Buffer::new((start - described) as i64, (rewritten.len() - start) as i64);
        rewritten[list + at * place.0.len()..][..place.0.len()].copy_from_slice(&place.0);
        rewritten.resize(rewritten.len().next_multiple_of(8), 0);
    }
    Ok(Buffer::from_vec(rewritten))
}

/// Adds the plain form of a `packed` buffer to `out`.
fn unpack(packed: &[u8], out: &mut Vec<u8>, room: &Room<'_>) -> Parsed<()> {
    let length = packed.first_chunk().map_or(0, |length| i64::from_le_bytes(*length));
    if length <= 0 {
        out.extend(packed);
        return Ok(());
    }
    room.take(length.cast_unsigned())?;
    out.extend(PLAIN.to_le_bytes());
    let decoder = StreamingDecoder::new(&packed[8..]).map_err(damaged)?;
    decoder.take(length.cast_unsigned()).read_to_end(out).map_err(damaged)?;
    Ok(())
}
