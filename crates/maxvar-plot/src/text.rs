//! Text as it is shown.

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
