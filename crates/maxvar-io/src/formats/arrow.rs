//! Arrow's IPC format, as a file (which is Feather version 2) or as a stream.

use std::io::Cursor;

use arrow_ipc::reader::{FileReader, StreamReader};

use super::frame::{explain, table};
use super::{guarded, require_no_part};
use crate::arrange::Raw;
use crate::error::Parsed;
use crate::input::Input;

const FILE: &[u8] = b"ARROW1\0\0";

pub(super) fn is_marked(head: &[u8]) -> bool {
    head.starts_with(FILE) || head.starts_with(b"\xff\xff\xff\xff")
}

pub(super) fn read(mut input: Input<'_>) -> Parsed<Vec<Raw>> {
    require_no_part(&input)?;
    let bytes = input.bytes()?;
    // A batch is copied out of the file, and may be all of it.
    input.room.take(bytes.len() as u64)?;
    let raw = guarded(|| {
        if bytes.starts_with(FILE) {
            let batches = FileReader::try_new(Cursor::new(&bytes), None).map_err(explain)?;
            return table("Arrow table", &batches.schema(), batches, input.room);
        }
        let batches = StreamReader::try_new(&bytes[..], None).map_err(explain)?;
        table("Arrow table", &batches.schema(), batches, input.room)
    });
    Ok(vec![raw?])
}
