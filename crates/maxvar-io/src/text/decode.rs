//! The one place where bytes become text: gzip, encodings and line endings.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};
use flate2::bufread::MultiGzDecoder;

use super::encoding;

const BLOCK: usize = 1 << 16;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A file streamed as UTF-8, with `\n` line endings and no byte-order mark.
///
/// It may be gzipped, and in UTF-8, UTF-16 or a code page that the web knows. A code page is told
/// from the first 64 kB that are not all ASCII.
pub struct Decoded {
    source: Box<dyn BufRead>,
    /// `None` while nothing but ASCII has been seen.
    decoder: Option<Decoder>,
    block: String,
    consumed: usize,
    lines_before: usize,
    after_return: bool,
    started: bool,
    ended: bool,
}

impl Decoded {
    /// The text of the file at `path`.
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::new(BufReader::new(File::open(path)?))
    }

    pub(crate) fn new(mut file: impl BufRead + 'static) -> io::Result<Self> {
        let zipped = file.fill_buf()?.starts_with(&GZIP_MAGIC);
        Ok(Self {
            source: if zipped {
                Box::new(BufReader::new(MultiGzDecoder::new(file)))
            } else {
                Box::new(file)
            },
            decoder: None,
            block: String::new(),
            consumed: 0,
            lines_before: 0,
            after_return: false,
            started: false,
            ended: false,
        })
    }

    /// The encoding of the text read so far, unless that is UTF-8.
    pub(crate) fn unusual_encoding(&self) -> Option<&'static str> {
        self.decoder
            .as_ref()
            .map(Decoder::encoding)
            .filter(|&found| found != UTF_8)
            .map(Encoding::name)
    }

    /// The next stretch of text, without consuming it. Empty at the end.
    pub fn peek(&mut self) -> io::Result<&str> {
        self.fill_buf()?;
        self.block
            .get(self.consumed..)
            .ok_or_else(|| io::Error::other("stopped inside a character"))
    }

    /// The line that reading has reached, counted from 1.
    pub fn line(&self) -> usize {
        self.line_at(self.consumed)
    }

    fn line_at(&self, offset: usize) -> usize {
        let read = &self.block.as_bytes()[..offset];
        self.lines_before + read.iter().filter(|&&byte| byte == b'\n').count() + 1
    }

    fn refill(&mut self) -> io::Result<()> {
        self.lines_before = self.line_at(self.block.len()) - 1;
        self.block.clear();
        self.consumed = 0;
        let bytes = self.next_bytes()?;
        self.ended = bytes.is_empty();
        self.choose_decoder(&bytes)?;
        let well_formed = self.decode(&bytes);
        self.unify_line_endings();
        if self.block.contains('\0') {
            return Err(invalid(
                "this is binary data, not text; unpack it or save it as UTF-8 text".into(),
            ));
        }
        if let (false, Some(decoder)) = (well_formed, &self.decoder) {
            let (line, name) = (self.line_at(self.block.len()), decoder.encoding().name());
            return Err(invalid(format!(
                "line {line} is not valid {name}, unlike the rest; save the whole file as UTF-8"
            )));
        }
        Ok(())
    }

    /// A block, extended by a few bytes so that it does not end inside a UTF-8 character.
    fn next_bytes(&mut self) -> io::Result<Vec<u8>> {
        let explain = |error: io::Error| match error.raw_os_error() {
            Some(_) => error,
            None => {
                invalid(format!("the gzip data is damaged or cut short ({error}); copy it again"))
            }
        };
        let mut bytes = Vec::with_capacity(BLOCK + 3);
        self.source.by_ref().take(BLOCK as u64).read_to_end(&mut bytes).map_err(explain)?;
        for _ in 0..3 {
            let Some(&next @ 0x80..0xc0) = self.source.fill_buf().map_err(explain)?.first() else {
                break;
            };
            bytes.push(next);
            self.source.consume(1);
        }
        Ok(bytes)
    }

    fn choose_decoder(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !std::mem::replace(&mut self.started, true) {
            self.decoder =
                encoding::marked(bytes).map(|found| found.new_decoder_with_bom_removal());
        }
        if self.decoder.is_none() && !bytes.is_ascii() && !bytes.contains(&0) {
            let found = encoding::detected(bytes).ok_or_else(|| {
                invalid("it seems to be in a DOS or Mac code page; save it as UTF-8".into())
            })?;
            self.decoder = Some(found.new_decoder_without_bom_handling());
        }
        Ok(())
    }

    /// Decodes as far as the bytes are well formed, and tells whether all were.
    fn decode(&mut self, bytes: &[u8]) -> bool {
        let Some(decoder) = &mut self.decoder else {
            self.block.push_str(&String::from_utf8_lossy(bytes));
            return true;
        };
        let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        self.block.reserve(room.unwrap_or_default());
        let (result, _) =
            decoder.decode_to_string_without_replacement(bytes, &mut self.block, self.ended);
        result == DecoderResult::InputEmpty
    }

    fn unify_line_endings(&mut self) {
        let split_pair = self.after_return && self.block.starts_with('\n');
        self.after_return = self.block.ends_with('\r');
        if split_pair {
            self.block.remove(0);
        }
        tidy(&mut self.block);
    }
}

/// The text of a file whose format allows no code page, as TOML does not. It is tidied as by
/// [`Decoded`]. Stray bytes become U+FFFD, so that one in a comment spoils nothing else.
pub fn unicode_text(bytes: &[u8]) -> String {
    let mut text = encoding::marked(bytes).unwrap_or(UTF_8).decode(bytes).0.into_owned();
    tidy(&mut text);
    text
}

fn tidy(text: &mut String) {
    if text.contains('\r') {
        *text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Joined files have byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
    for mark in ['\u{feff}', '\u{1a}'] {
        if text.contains(mark) {
            *text = text.replace(mark, "");
        }
    }
}

fn invalid(problem: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, problem)
}

impl BufRead for Decoded {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.block.len() && !self.ended {
            self.refill()?;
        }
        Ok(&self.block.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count;
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn decode(bytes: &[u8]) -> Result<String, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        Decoded::open(file.path()).and_then(io::read_to_string).map_err(|error| error.to_string())
    }

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let mut files = vec![b"c\x9cur\r\n\xe9t\xe9\r".to_vec()];
        for text in ["cœur\nété\n", "\u{feff}cœur\r\nété\r\n"] {
            files.push(text.into());
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for file in files {
            assert_eq!(decode(&file).unwrap(), "cœur\nété\n", "{file:?}");
            assert_eq!(decode(&gzip(&file)).unwrap(), "cœur\nété\n");
        }
    }

    #[test]
    fn characters_and_line_endings_may_straddle_blocks() {
        for length in BLOCK - 5..BLOCK + 2 {
            let start = "a".repeat(length);
            assert!(decode(format!("{start}€\r\nb").as_bytes()).unwrap() == format!("{start}€\nb"));
            assert!(
                decode(&[start.as_bytes(), b"\xe9\r\nb"].concat()).unwrap()
                    == format!("{start}é\nb")
            );
        }
    }

    #[test]
    fn an_xml_declaration_is_believed() {
        let text = decode(b"<?xml version='1.0' encoding='ISO-8859-2'?>\xb3").unwrap();
        assert!(text.ends_with('ł'));
    }

    #[test]
    fn undecodable_files_name_the_cause() {
        let zipped = gzip(b"some text to cut short");
        for (bytes, cause) in [
            (&b"\xc3\xa9t\xc3\xa9\nna\xefve"[..], "line 2 is not valid UTF-8"),
            (b"M\x81ller", "DOS or Mac"),
            (b"caf\x8e", "DOS or Mac"),
            (b"PK\x03\x04\x14\0\0\0\xff", "binary"),
            (&zipped[..zipped.len() - 9], "gzip"),
        ] {
            let message = decode(bytes).unwrap_err();
            assert!(message.contains(cause), "{message}");
        }
    }
}
