//! The file format of cached views.
//!
//! Numbers are little-endian, and an array is its length as a `u64`, then its items. A file holds
//! [`MAGIC`], the fingerprint, the words, the views, and last a CRC-32 of all that.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Take, Write};

use flate2::CrcWriter;

use crate::{Matrix, View, Views};

/// Ends with the version of the format.
const MAGIC: &str = "maxvar views 1";
const ITEMS_AT_A_TIME: usize = 1 << 14;

pub(super) fn write(file: &mut dyn Write, fingerprint: &str, views: &Views) -> io::Result<()> {
    let mut out = Writer(CrcWriter::new(file));
    out.text(MAGIC)?;
    out.text(fingerprint)?;
    out.number(views.words.len())?;
    views.words.iter().try_for_each(|word| out.text(word))?;
    out.number(views.views.len())?;
    for View { name, matrix, tokens, translated } in &views.views {
        out.text(name)?;
        [*tokens, *translated, matrix.cols()]
            .into_iter()
            .try_for_each(|number| out.number(number))?;
        out.array(&matrix.proper_indptr(), |start| (start as u64).to_le_bytes())?;
        out.array(matrix.indices(), u32::to_le_bytes)?;
        out.array(matrix.data(), f64::to_le_bytes)?;
    }
    let checksum = out.0.crc().sum();
    out.0.write_all(&checksum.to_le_bytes())
}

/// The views, unless anything at all is wrong with the file.
pub(super) fn read(file: File, fingerprint: &str) -> Option<Views> {
    let length = file.metadata().ok()?.len().checked_sub(4)?;
    let mut file = BufReader::with_capacity(1 << 16, file);
    // No length in the file is believed until the checksum holds.
    is_intact(&mut file, length).ok()?.then_some(())?;
    file.rewind().ok()?;
    let mut input = Reader(file.take(length));
    (input.text()? == MAGIC && input.text()? == fingerprint).then_some(())?;
    let words: Vec<String> = (0..input.number()?).map(|_| input.text()).collect::<Option<_>>()?;
    let views = (0..input.number()?).map(|_| input.view(words.len())).collect::<Option<_>>()?;
    (input.0.limit() == 0).then_some(Views { words, views })
}

fn is_intact(file: &mut BufReader<File>, length: u64) -> io::Result<bool> {
    let mut body = CrcWriter::new(io::sink());
    io::copy(&mut file.take(length), &mut body)?;
    let mut stored = [0; 4];
    file.read_exact(&mut stored)?;
    Ok(stored == body.crc().sum().to_le_bytes())
}

struct Writer<'a>(CrcWriter<&'a mut dyn Write>);

impl Writer<'_> {
    fn number(&mut self, number: usize) -> io::Result<()> {
        self.0.write_all(&(number as u64).to_le_bytes())
    }

    fn text(&mut self, text: &str) -> io::Result<()> {
        self.array(text.as_bytes(), u8::to_le_bytes)
    }

    fn array<T: Copy, const N: usize>(
        &mut self,
        items: &[T],
        encode: impl Fn(T) -> [u8; N],
    ) -> io::Result<()> {
        self.number(items.len())?;
        items.chunks(ITEMS_AT_A_TIME).try_for_each(|chunk| {
            let encoded: Vec<[u8; N]> = chunk.iter().map(|&item| encode(item)).collect();
            self.0.write_all(encoded.as_flattened())
        })
    }
}

struct Reader(Take<BufReader<File>>);

impl Reader {
    fn number(&mut self) -> Option<usize> {
        let mut bytes = [0; 8];
        self.0.read_exact(&mut bytes).ok()?;
        u64::from_le_bytes(bytes).try_into().ok()
    }

    fn text(&mut self) -> Option<String> {
        String::from_utf8(self.array(u8::from_le_bytes)?).ok()
    }

    fn array<T, const N: usize>(&mut self, decode: impl Fn([u8; N]) -> T) -> Option<Vec<T>> {
        let length = self.number().filter(|&length| length as u64 <= self.0.limit() / N as u64)?;
        let mut items = Vec::with_capacity(length);
        let mut buffer = vec![[0; N]; length.min(ITEMS_AT_A_TIME)];
        while items.len() < length {
            let chunk = &mut buffer[..ITEMS_AT_A_TIME.min(length - items.len())];
            self.0.read_exact(chunk.as_flattened_mut()).ok()?;
            items.extend(chunk.iter().map(|&bytes| decode(bytes)));
        }
        Some(items)
    }

    fn view(&mut self, rows: usize) -> Option<View> {
        let (name, tokens, translated) = (self.text()?, self.number()?, self.number()?);
        let shape = (rows, self.number()?);
        let starts = self.array(|bytes| u64::from_le_bytes(bytes) as usize)?;
        let (columns, values) = (self.array(u32::from_le_bytes)?, self.array(f64::from_le_bytes)?);
        let matrix = Matrix::try_new(shape, starts, columns, values).ok()?;
        Some(View { name, matrix, tokens, translated })
    }
}
