//! One drawing as SVG, PNG and PDF.

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use crate::{Error, Figure, Size};

/// A figure in each format. The same figure always gives the same bytes.
pub struct Files {
    /// With its text as text.
    pub svg: String,
    /// On white.
    pub png: Vec<u8>,
    /// With its font embedded.
    pub pdf: Vec<u8>,
}

impl Figure {
    /// Draws it in each format.
    pub fn files(&self) -> Result<Files, Error> {
        // A figure for paper gets 288 pixels to the inch.
        convert(self.svg()?, if matches!(self.size, Size::Print(_)) { 4.0 } else { 2.0 })
    }
}

/// The PNG has `zoom` pixels for each point of the PDF.
fn convert(svg: String, zoom: f32) -> Result<Files, Error> {
    let mut options = Options { dpi: 72.0, ..Options::default() };
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    let tree = Tree::from_str(&svg, &options)?;

    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|points| (zoom * points).round() as u32);
    let mut pixels = Pixmap::new(width, height).ok_or("it is too large; give it fewer panels")?;
    pixels.fill(Color::WHITE);
    resvg::render(&tree, Transform::from_scale(zoom, zoom), &mut pixels.as_mut());
    let pdf = svg2pdf::to_pdf(&tree, Default::default(), Default::default());
    Ok(Files {
        svg,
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
    use crate::{LEVEL, LOWERED, Line, Mark, Panel, Print, Scale, Spot, Style};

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

    #[test]
    fn a_figure_for_paper_has_its_width_and_font_size() {
        let panel = Panel::fitted(
            Scale::linear(&format!("a<b{LOWERED}2,1{LEVEL}")),
            Scale::log("y"),
            Vec::new(),
        );
        let size = Size::Print(Print { width: 3.5, height: Some(2.0), font_size: 9.0 });
        let Files { svg, pdf, .. } = Figure { size, ..Figure::of(vec![panel]) }.files().unwrap();
        assert!(String::from_utf8_lossy(&pdf).contains("/MediaBox [0 0 252 144]"));
        // 50 of 1,400 units are 9 of 252 points.
        assert!(svg.contains(r#"viewBox="0 0 1400 800""#) && svg.contains(r#"font-size="50""#));
        assert!(svg.contains("a&lt;b</tspan>") && svg.contains(">2,1</tspan>"));
    }

    #[test]
    fn the_png_holds_the_drawing_on_white() {
        let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="2" height="1"><rect width="1" height="1" fill="red"/></svg>"#;
        let files = convert(svg.into(), 2.0).unwrap();
        let image = Pixmap::decode_png(&files.png).unwrap();
        let row = [[255, 0, 0, 255], [255, 0, 0, 255], [255; 4], [255; 4]];
        assert_eq!(image.data(), [row, row].as_flattened().as_flattened());
    }
}
