//! Text as it is shown.

/// In a figure's text, begins a subscript. Unicode keeps these three for a program's own use.
pub const LOWERED: char = '\u{fdd0}';
/// Begins a superscript.
pub const RAISED: char = '\u{fdd1}';
/// Ends either.
pub const LEVEL: char = '\u{fdd2}';

/// `svg` with the marks for subscripts and superscripts turned into spans.
pub(crate) fn with_scripts(svg: &str) -> String {
    let element = |part: &str| match part
        .rsplit_once('>')
        .filter(|(_, text)| text.contains([LOWERED, RAISED, LEVEL]))
    {
        None => part.to_owned(),
        Some((before, text)) => {
            let span =
                |shift| format!(r#"</tspan><tspan baseline-shift="{shift}" font-size="72%">"#);
            let text = text.trim().replace(LOWERED, &span("-22%")).replace(RAISED, &span("45%"));
            format!("{before}><tspan>{}</tspan>", text.replace(LEVEL, "</tspan><tspan>"))
        }
    };
    Vec::from_iter(svg.split("</text>").map(element)).join("</text>")
}

/// `text` on one line, without control characters.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `5,000` and `5e-5` for `5000` and `0.00005`. Any other text stays as it is.
pub fn readable(text: &str) -> String {
    match text.parse::<f64>() {
        Ok(value) if value.to_string() != text => text.into(),
        Ok(value) if value != 0.0 && value.abs() < 0.01 => format!("{value:e}"),
        Ok(_) if text.bytes().all(|byte| byte.is_ascii_digit()) => {
            let groups: Vec<_> =
                text.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
            groups.join(",")
        }
        _ => text.into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_numbers_change() {
        assert_eq!(
            ["50000", "0.00005", "0.5", "007", "solved"].map(super::readable),
            ["50,000", "5e-5", "0.5", "007", "solved"]
        );
    }
}
