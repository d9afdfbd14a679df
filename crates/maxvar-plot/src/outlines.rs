//! An SVG's text as the outlines of its glyphs, each of which is stored once.

use std::collections::BTreeSet;

use resvg::usvg::{Node, Paint, Text, Transform, Tree};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use crate::Error;
use crate::canvas::UNITS;

/// `svg` with an id on each text, by which [`outlined`] finds its layout.
pub(crate) fn numbered(svg: &str) -> String {
    let mut pieces = svg.split("<text ");
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for (number, piece) in pieces.enumerate() {
        out += &format!(r#"<text id="text{number}" {piece}"#);
    }
    out
}

/// `svg` without a need for a font. `tree` is parsed from its [`numbered`] form.
pub(crate) fn outlined(svg: &str, tree: &Tree) -> Result<String, Error> {
    // Figures share the ids of the page that they stand on.
    let mut glyphs = Glyphs { prefix: format!("g{:x}-", svg.len()), used: BTreeSet::new() };
    let mut pieces = svg.split("<text ");
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for (number, piece) in pieces.enumerate() {
        // An empty text has no node.
        if let Some(Node::Text(text)) = tree.node_by_id(&format!("text{number}")) {
            out += &glyphs.place(text);
        }
        out += piece.split_once("</text>").ok_or("a text does not end")?.1;
    }
    let (opening, body) = out.split_once('>').ok_or("the drawing is empty")?;
    let definitions = glyphs.definitions()?;
    Ok(format!(r#"{opening} xmlns:xlink="http://www.w3.org/1999/xlink">{definitions}{body}"#))
}

struct Glyphs {
    prefix: String,
    used: BTreeSet<GlyphId>,
}

impl Glyphs {
    /// References to the glyphs of `text`, in the font's units from the first.
    fn place(&mut self, text: &Text) -> String {
        let to_canvas = text.abs_transform().post_scale(UNITS as f32, UNITS as f32);
        let mut out = String::new();
        for span in text.layouted() {
            let (Some(first), Some(fill)) = (span.positioned_glyphs.first(), &span.fill) else {
                continue;
            };
            let Paint::Color(colour) = fill.paint() else { continue };
            let origin = first.outline_transform();
            let Transform { sx, ky, kx, sy, tx, ty } = to_canvas.pre_concat(origin);
            out += &format!(
                r##"<g fill="#{:02x}{:02x}{:02x}" transform="matrix({sx:.5} {ky:.5} {kx:.5} {sy:.5} {tx:.1} {ty:.1})">"##,
                colour.red, colour.green, colour.blue
            );
            for glyph in span.positioned_glyphs.iter().filter(|glyph| glyph.text != " ") {
                let own = glyph.outline_transform();
                let x = ((own.tx - origin.tx) / origin.sx).round() as i32;
                let y = ((own.ty - origin.ty) / origin.sy).round() as i32;
                let lift = if y == 0 { String::new() } else { format!(r#" y="{y}""#) };
                let (prefix, id) = (&self.prefix, glyph.id.0);
                out += &format!(r##"<use xlink:href="#{prefix}{id}" x="{x}"{lift}/>"##);
                self.used.insert(glyph.id);
            }
            out += "</g>";
        }
        out
    }

    fn definitions(&self) -> Result<String, Error> {
        let face = Face::parse(dejavu::sans::regular(), 0)?;
        let mut out = String::from("<defs>");
        for &glyph in &self.used {
            let mut path = PathData::default();
            face.outline_glyph(glyph, &mut path);
            out += &format!(r#"<path id="{}{}" d="{}"/>"#, self.prefix, glyph.0, path.0);
        }
        Ok(out + "</defs>")
    }
}

/// The `d` of an SVG path.
#[derive(Default)]
struct PathData(String);

impl OutlineBuilder for PathData {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("M{x} {y}");
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("L{x} {y}");
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0 += &format!("Q{x1} {y1} {x} {y}");
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0 += &format!("C{x1} {y1} {x2} {y2} {x} {y}");
    }

    fn close(&mut self) {
        self.0.push('Z');
    }
}
