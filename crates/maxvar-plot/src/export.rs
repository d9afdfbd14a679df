//! One drawing as SVG, PNG and PDF, none of which needs a font on the reader's machine.

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use crate::outlines::{numbered, outlined};
use crate::{Error, Figure};

/// Pixels of the PNG in one of the SVG.
const ZOOM: u32 = 2;

/// A figure in each format. The same figure always gives the same bytes.
pub struct Files {
    /// With its text as outlines.
    pub svg: String,
    /// On white.
    pub png: Vec<u8>,
    /// With its font embedded.
    pub pdf: Vec<u8>,
}

impl Figure {
    /// Draws it in each format.
    pub fn files(&self) -> Result<Files, Error> {
        let drawing = self.draw()?;
        convert(&drawing.svg(), drawing.width as u32, drawing.height as u32)
    }
}

fn convert(svg: &str, width: u32, height: u32) -> Result<Files, Error> {
    let mut options = Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    let tree = Tree::from_str(&numbered(svg), &options)?;

    let mut pixels =
        Pixmap::new(ZOOM * width, ZOOM * height).ok_or("it is too large; give it fewer panels")?;
    pixels.fill(Color::WHITE);
    resvg::render(&tree, Transform::from_scale(ZOOM as f32, ZOOM as f32), &mut pixels.as_mut());
    let pdf = svg2pdf::to_pdf(&tree, Default::default(), Default::default());
    Ok(Files {
        svg: outlined(svg, &tree)?,
        png: encode(&pixels)?,
        pdf: sort_references(&pdf.map_err(|error| error.to_string())?),
    })
}

/// svg2pdf lists a page's resources in a hash map's order, which changes from run to run. This
/// sorts each run of lines such as `/gs3 12 0 R`. Nothing else moves, so the offsets stay right.
fn sort_references(pdf: &[u8]) -> Vec<u8> {
    let is_reference = |line: &[u8]| {
        line.is_ascii() && line.trim_ascii_start().starts_with(b"/") && line.ends_with(b" 0 R\n")
    };
    let mut lines: Vec<&[u8]> = pdf.split_inclusive(|&byte| byte == b'\n').collect();
    for run in lines.chunk_by_mut(|line, next| is_reference(line) && is_reference(next)) {
        run.sort_unstable();
    }
    lines.concat()
}

/// A third of the size that `Pixmap::encode_png` gives: flat colours deflate best unfiltered.
fn encode(opaque: &Pixmap) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, opaque.width(), opaque.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Best);
    encoder.set_filter(png::FilterType::NoFilter);
    let colours: Vec<u8> = opaque.data().chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect();
    encoder.write_header()?.write_image_data(&colours)?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Line, Mark, Panel, Scale, Spot, Style};

    #[test]
    fn a_figure_gives_the_same_pdf_each_time() {
        let band = |at: usize| {
            let spot = |x| Spot { x, y: at as f64, low: 0.0, high: 9.0 };
            Line { style: Style::nth(at), mark: Mark::Curve, spots: vec![spot(0.0), spot(1.0)] }
        };
        let lines = (0..8).map(band).collect();
        let figure = Figure::of(vec![Panel::fitted(Scale::linear("x"), Scale::linear("y"), lines)]);
        assert!(figure.files().unwrap().pdf == figure.files().unwrap().pdf);
    }

    /// The PNG's text is drawn by resvg from the font, and the SVG is drawn here without one.
    #[test]
    fn the_svg_shows_the_text_without_a_font() {
        let spots = vec![Spot::at(1.0, 10.0), Spot::at(2.0, 0.1)];
        let lines = vec![Line { style: Style::nth(0), mark: Mark::Points, spots }];
        let (x, y) = (Scale::linear("<text ℓ2,1 & μ>"), Scale::log("upright q\u{303}"));
        let files = Figure::of(vec![Panel::fitted(x, y, lines)]).files().unwrap();
        assert!(!files.svg.contains("<text"));

        let expected = Pixmap::decode_png(&files.png).unwrap();
        let mut found = Pixmap::new(expected.width(), expected.height()).unwrap();
        found.fill(Color::WHITE);
        let tree = Tree::from_str(&files.svg, &Options::default()).unwrap();
        resvg::render(&tree, Transform::from_scale(ZOOM as f32, ZOOM as f32), &mut found.as_mut());
        let differences = found.data().iter().zip(expected.data()).map(|(a, b)| a.abs_diff(*b));
        assert!(differences.max() < Some(128));
    }

    #[test]
    fn the_png_holds_the_drawing_on_white() {
        let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="2" height="1"><rect width="1" height="1" fill="red"/></svg>"#;
        let files = convert(svg, 2, 1).unwrap();
        let image = Pixmap::decode_png(&files.png).unwrap();
        let row = [[255, 0, 0, 255], [255, 0, 0, 255], [255; 4], [255; 4]];
        assert_eq!(image.data(), [row, row].as_flattened().as_flattened());
    }
}
