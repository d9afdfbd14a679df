//! Streams the running text of a file, without its markup.

use std::io::{self, BufRead};
use std::path::Path;

use super::{Decoded, Sink, tei};
use crate::Error;

/// Detects the format of `path`, and sends its documents to `sink`.
pub(crate) fn stream(path: &Path, sink: &mut impl Sink) -> Result<(), Error> {
    let mut file = super::open(path)?;
    let start = file.peek().map_err(Error::read(path))?.trim_start();
    if opens_document(start) {
        wikipedia(file, sink).map_err(Error::read(path))?;
    } else if ["<?xml", "<!DOCTYPE TEI", "<TEI", "<teiCorpus", "<!--"]
        .iter()
        .any(|mark| start.starts_with(mark))
    {
        tei::stream(path, file, sink)?;
    } else {
        plain(file, sink).map_err(Error::read(path))?;
    }
    sink.end_document();
    Ok(())
}

fn plain(mut file: Decoded, sink: &mut impl Sink) -> io::Result<()> {
    loop {
        let piece = file.peek()?;
        if piece.is_empty() {
            return Ok(());
        }
        sink.text(piece);
        let length = piece.len();
        file.consume(length);
    }
}

fn opens_document(line: &str) -> bool {
    line.starts_with("<doc ") || line.starts_with("<doc>")
}

/// WikiExtractor's output, which is not XML: its text may hold bare `<` and `&`, and stray tags.
fn wikipedia(file: Decoded, sink: &mut impl Sink) -> io::Result<()> {
    for line in file.lines() {
        let line = line?;
        let mut rest = line.trim_start();
        if opens_document(rest) {
            sink.end_document();
            // A title may hold a `>` of its own.
            rest = rest.split_once("\">").or(rest.split_once('>')).map_or("", |(_, after)| after);
        }
        let unescaped = quick_xml::escape::unescape(rest).unwrap_or(rest.into());
        let mut pieces = unescaped.split('<');
        sink.text(pieces.next().unwrap_or_default());
        for piece in pieces {
            sink.text(" ");
            sink.text(after_bare_tag(piece).unwrap_or(piece));
        }
        sink.text("\n");
    }
    Ok(())
}

/// What follows `br>`, `br />` or `/doc>`.
fn after_bare_tag(piece: &str) -> Option<&str> {
    let (tag, after) = piece.split_once('>')?;
    tag.trim_matches(['/', ' ']).bytes().all(|byte| byte.is_ascii_alphabetic()).then_some(after)
}
