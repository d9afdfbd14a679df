//! A file on its way to a format's reader: its first bytes, and the rest as the budget allows.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use crate::budget::Room;
use crate::error::Parsed;
use crate::{Decoded, Error, Reader, Result};

/// Enough to tell any format.
const HEAD: u64 = 4096;

/// The bytes that are read between two looks at the budget.
const PIECE: u64 = 1 << 22;

/// What a cell of text takes as a number, and besides while the layout is judged on its line.
const PER_CELL: u64 = 12;
const PER_SAMPLED_CELL: u64 = 80;
const SAMPLED_LINES: u64 = 200;

pub(crate) struct Input<'a> {
    pub head: Vec<u8>,
    rest: Box<dyn Read>,
    /// `None` for content that is in memory.
    pub path: Option<&'a Path>,
    pub part: Option<&'a str>,
    pub reader: &'a Reader,
    pub room: &'a Room<'a>,
}

/// A file's text, and its encoding if that is unusual.
pub(crate) struct Text {
    pub content: String,
    pub encoding: Option<&'static str>,
}

impl<'a> Input<'a> {
    pub(crate) fn open(
        path: &'a Path,
        part: Option<&'a str>,
        reader: &'a Reader,
        room: &'a Room<'a>,
    ) -> Result<Self> {
        let fail = |cause| Error::Read { path: path.into(), cause };
        let (mut file, mut head) = (File::open(path).map_err(fail)?, Vec::new());
        file.by_ref().take(HEAD).read_to_end(&mut head).map_err(fail)?;
        Ok(Self { head, rest: Box::new(file), path: Some(path), part, reader, room })
    }

    pub(crate) fn of_bytes(bytes: Vec<u8>, reader: &'a Reader, room: &'a Room<'a>) -> Self {
        let head = bytes[..bytes.len().min(HEAD as usize)].to_vec();
        let mut rest = Cursor::new(bytes);
        rest.set_position(head.len() as u64);
        Self { head, rest: Box::new(rest), path: None, part: None, reader, room }
    }

    fn whole(&mut self) -> impl Read + use<> {
        Cursor::new(self.head.clone())
            .chain(std::mem::replace(&mut self.rest, Box::new(io::empty())))
    }

    /// All its bytes. This or [`Self::text`] can be had once.
    pub(crate) fn bytes(&mut self) -> Parsed<Vec<u8>> {
        let size = self.path.and_then(|path| path.metadata().ok()).map_or(0, |known| known.len());
        self.room.take(size)?;
        let (mut whole, mut bytes) = (self.whole(), Vec::with_capacity(size as usize));
        loop {
            let count = whole
                .by_ref()
                .take(PIECE)
                .read_to_end(&mut bytes)
                .map_err(|error| error.to_string())?;
            if count == 0 {
                return Ok(bytes);
            }
            // A pipe does not know its size.
            if bytes.len() as u64 > size {
                self.room.take(count as u64)?;
            }
        }
    }

    /// Its text, unpacked and decoded. The budget is charged for the numbers that it will give too.
    pub(crate) fn text(&mut self) -> Parsed<Text> {
        let mut decoded =
            Decoded::new(BufReader::new(self.whole())).map_err(|error| error.to_string())?;
        let (mut content, mut lines) = (String::new(), 0);
        loop {
            let piece = decoded.peek().map_err(|error| error.to_string())?;
            if piece.is_empty() {
                return Ok(Text { content, encoding: decoded.unusual_encoding() });
            }
            let each = if lines < SAMPLED_LINES { PER_SAMPLED_CELL } else { PER_CELL };
            self.room.take(piece.len() as u64 + each * cells(piece.as_bytes()))?;
            if lines < SAMPLED_LINES {
                lines += piece.matches('\n').count() as u64;
            }
            content.push_str(piece);
            let length = piece.len();
            decoded.consume(length);
        }
    }
}

/// The most cells that end in `text`, whatever separates them.
fn cells(text: &[u8]) -> u64 {
    let ends = |(before, byte): (&u8, &u8)| {
        matches!(byte, b',' | b';' | b'\t' | b'|' | b'\n') | ((*byte == b' ') & (*before > b','))
    };
    text.iter().zip(&text[1..]).map(|pair| u64::from(ends(pair))).sum()
}
