//! Numbers as people read them.

/// `value` to about `digits` significant digits, with an exponent where it is very small or large.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if !(1e-3..1e6).contains(&size) => format!("{value:.*e}", digits.min(3) - 1),
        _ if value.fract() == 0.0 => format!("{value}"),
        size => {
            format!("{value:.*}", (digits as f64 - 1.0 - size.log10().floor()).max(0.0) as usize)
        }
    }
}

/// A difference, to three digits and with its sign.
pub(crate) fn signed(value: f64) -> String {
    format!("{}{}", if value > 0.0 { "+" } else { "" }, rounded(value, 3))
}

/// `None` if there are no values.
pub(crate) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The mean, and with two or more values their sample standard deviation.
pub(crate) fn mean_and_sd(values: &[f64]) -> (Option<f64>, Option<f64>) {
    let Some(mean) = mean(values) else { return (None, None) };
    let count = values.len() as f64;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    (Some(mean), (count > 1.0).then(|| variance.sqrt()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        let shown =
            [0.48812, -0.0114, 0.00083951, 1234.56, 12.0, 0.0, 3e9].map(|value| rounded(value, 3));
        assert_eq!(shown, ["0.488", "-0.0114", "8.40e-4", "1235", "12", "0", "3.00e9"]);
    }

    #[test]
    fn the_deviation_is_the_sample_one() {
        assert_eq!(mean_and_sd(&[1.0, 3.0, 5.0]), (Some(3.0), Some(2.0)));
        assert_eq!((mean_and_sd(&[4.0]), mean_and_sd(&[])), ((Some(4.0), None), (None, None)));
    }
}
