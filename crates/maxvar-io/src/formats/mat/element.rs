//! The tagged pieces that a `.mat` file is made of.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::ZlibDecoder;

use crate::error::{Parsed, damaged};
use crate::scalar::{Kind, Scalar};

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const TAG: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    code: u32,
    pub data: &'a [u8],
    big_endian: bool,
}

impl<'a> Element<'a> {
    pub(super) fn numbers(self) -> Parsed<Vec<f64>> {
        let (kind, size) = match self.code {
            1 => (Kind::Signed, 1),
            2 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => (Kind::Float, 0),
        };
        let scalar = Scalar::new(kind, size, self.big_endian);
        Ok(scalar.ok_or_else(|| damaged("numbers are of an unknown type"))?.decode(self.data))
    }

    /// A variable's bytes: of a compressed one, at most `limit`.
    pub(super) fn inflate(self, limit: u64) -> Parsed<Cow<'a, [u8]>> {
        if self.code != COMPRESSED {
            return Ok(self.data.into());
        }
        let mut bytes = Vec::new();
        ZlibDecoder::new(self.data).take(limit).read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes.into())
    }

    /// The bytes that it claims to have once inflated, from the `head` of those.
    pub(super) fn inflated_size(self, head: &[u8]) -> u64 {
        let count = head
            .get(4..TAG)
            .and_then(|word| word.try_into().ok())
            .filter(|_| self.code == COMPRESSED);
        let count =
            count.map(if self.big_endian { u32::from_be_bytes } else { u32::from_le_bytes });
        count.map_or(0, |count| u64::from(count) + TAG as u64)
    }

    /// The parts of the array in `content`, which [`Self::inflate`] gave.
    pub(super) fn array_in(self, content: &[u8]) -> Parsed<Elements<'_>> {
        let parts = match self.code {
            MATRIX => Some(content),
            COMPRESSED => content.get(TAG..),
            _ => None,
        };
        Ok(Elements::new(parts.ok_or_else(|| damaged("a variable is no array"))?, self.big_endian))
    }
}

/// A run of elements.
pub(super) struct Elements<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Elements<'a> {
    pub(super) fn new(bytes: &'a [u8], big_endian: bool) -> Self {
        Self { rest: bytes, big_endian }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// The next element, which must be there.
    pub(super) fn part(&mut self) -> Parsed<Element<'a>> {
        let (element, length) = self.peek().ok_or_else(|| {
            self.rest = &[];
            damaged("a part claims more bytes than there are")
        })?;
        self.rest = self.rest.get(length..).unwrap_or_default();
        Ok(element)
    }

    /// The next element, and the bytes that it takes with its tag and padding.
    fn peek(&self) -> Option<(Element<'a>, usize)> {
        let word = |at: usize| {
            let bytes = *self.rest.get(at..)?.first_chunk()?;
            Some(if self.big_endian {
                u32::from_be_bytes(bytes)
            } else {
                u32::from_le_bytes(bytes)
            })
        };
        let element = |code, data| Element { code, data, big_endian: self.big_endian };
        let code = word(0)?;
        // Up to four bytes fit in the tag itself, with their count in the upper half of the code.
        if let count @ 1.. = (code >> 16) as usize {
            return Some((element(code & 0xffff, self.rest.get(4..TAG)?.get(..count)?), TAG));
        }
        let count = word(4)? as usize;
        let data = self.rest.get(TAG..)?.get(..count)?;
        let padded = if code == COMPRESSED { count } else { count.next_multiple_of(8) };
        Some((element(code, data), TAG + padded))
    }
}

impl<'a> Iterator for Elements<'a> {
    type Item = Parsed<Element<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.is_empty()).then(|| self.part())
    }
}
