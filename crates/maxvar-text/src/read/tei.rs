//! The running text of TEI XML.

use std::path::Path;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::{Decoded, Sink};
use crate::Error;

/// Elements that may mark part of a word. Any other separates words.
const INLINE: [&str; 12] =
    ["hi", "emph", "c", "g", "seg", "choice", "corr", "reg", "expan", "ex", "supplied", "unclear"];
/// In a `choice`, the readings that its other child replaces.
const REPLACED: [&str; 3] = ["sic", "orig", "abbr"];

struct Element {
    skipped: bool,
    inline: bool,
    choice: bool,
}

impl Element {
    fn new(tag: &BytesStart<'_>, parent: Option<&Self>) -> Self {
        let name = tag.local_name();
        let is = |other: &&str| name.as_ref() == other.as_bytes();
        let left_out = |parent: &Self| parent.skipped || (parent.choice && REPLACED.iter().any(is));
        let joins =
            matches!(tag.try_get_attribute("break"), Ok(Some(found)) if *found.value == *b"no");
        Self {
            skipped: is(&"teiHeader") || parent.is_some_and(left_out),
            inline: joins || INLINE.iter().any(is),
            choice: is(&"choice"),
        }
    }

    fn mark_edge(&self, sink: &mut impl Sink) {
        if !self.inline && !self.skipped {
            sink.text(" ");
        }
    }
}

pub(super) fn stream(path: &Path, file: Decoded, sink: &mut impl Sink) -> Result<(), Error> {
    let mut reader = Reader::from_reader(file);
    let (mut buffer, mut open) = (Vec::new(), Vec::<Element>::new());
    let problem = loop {
        buffer.clear();
        let wanted = open.last().is_some_and(|element| !element.skipped);
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) => {
                let element = Element::new(&tag, open.last());
                element.mark_edge(sink);
                open.push(element);
            }
            Ok(Event::Empty(tag)) => Element::new(&tag, open.last()).mark_edge(sink),
            Ok(Event::End(_)) => open.pop().iter().for_each(|element| element.mark_edge(sink)),
            Ok(Event::Text(text)) if wanted => sink.text(&String::from_utf8_lossy(&text)),
            Ok(Event::CData(text)) if wanted => sink.text(&String::from_utf8_lossy(&text)),
            Ok(Event::GeneralRef(name)) if wanted => {
                let entity = format!("&{};", String::from_utf8_lossy(&name));
                match unescape(&entity) {
                    Ok(text) => sink.text(&text),
                    Err(_) => break format!("unknown entity {entity}; write the character itself"),
                }
            }
            Ok(Event::Eof) if open.is_empty() => return Ok(()),
            Ok(Event::Eof) => {
                break "the XML ends inside an element; is the file cut short?".into();
            }
            Ok(_) => {}
            Err(quick_xml::Error::Io(cause)) => {
                return Err(Error::content(path, cause.to_string()));
            }
            Err(error) => break format!("{error}; repair the XML or save it as plain text"),
        }
    };
    Err(Error::line(path, reader.get_ref().line(), problem))
}
