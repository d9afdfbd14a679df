//! One drawing as SVG, PNG and PDF, none of which needs a font on the reader's machine.

use maxvar_lab::Failure;
use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{Options, Tree, WriteOptions};

/// Canvas units in a pixel of the SVG or a point of the PDF.
const UNITS: i32 = 4;

/// Pixels of the PNG in one of the SVG.
const ZOOM: u32 = 2;

pub(crate) struct Files {
    /// With its text as outlines.
    pub svg: String,
    pub png: Vec<u8>,
    /// With its font embedded.
    pub pdf: Vec<u8>,
}

pub(super) fn convert(drawing: &str, size: (i32, i32)) -> Result<Files, Failure> {
    let (width, height) = (size.0 / UNITS, size.1 / UNITS);
    let scaled = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {} {}">{drawing}</svg>"#,
        width * UNITS,
        height * UNITS
    );
    let mut options = Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    let tree = Tree::from_str(&scaled, &options)?;

    let mut pixels = Pixmap::new(ZOOM * width as u32, ZOOM * height as u32)
        .ok_or("it is too large; give it fewer panels")?;
    pixels.fill(Color::WHITE);
    resvg::render(&tree, Transform::from_scale(ZOOM as f32, ZOOM as f32), &mut pixels.as_mut());
    // Figures share the page's ids, and one would clip another that had the same.
    let id_prefix = Some(format!("f{width}x{height}-{}-", drawing.len()));
    let outlines = tree.to_string(&WriteOptions {
        id_prefix,
        coordinates_precision: 1,
        ..WriteOptions::default()
    });
    Ok(Files {
        svg: outlines.replacen("<svg ", &format!(r#"<svg viewBox="0 0 {width} {height}" "#), 1),
        png: encode(&pixels)?,
        pdf: svg2pdf::to_pdf(&tree, Default::default(), Default::default())
            .map_err(|error| error.to_string())?,
    })
}

/// A third of the size that `Pixmap::encode_png` gives: flat colours deflate best unfiltered.
fn encode(opaque: &Pixmap) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, opaque.width(), opaque.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Default);
    encoder.set_filter(png::FilterType::NoFilter);
    encoder.write_header()?.write_image_data(opaque.data())?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_png_holds_the_drawing_on_white() {
        let files = convert(r#"<rect width="4" height="4" fill="red"/>"#, (8, 4)).unwrap();
        let image = Pixmap::decode_png(&files.png).unwrap();
        let row = [[255, 0, 0, 255], [255, 0, 0, 255], [255; 4], [255; 4]];
        assert_eq!(image.data(), [row, row].as_flattened().as_flattened());
    }
}
