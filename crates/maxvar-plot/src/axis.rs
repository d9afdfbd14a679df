//! An axis: its range and its ticks. plotters' own log axes misplace ticks within one decade.

use crate::readable;

/// What an axis is to be like, before its values are known.
#[derive(Debug, Clone)]
pub struct Scale {
    /// The axis's title.
    pub label: String,
    /// A log scale leaves out the values that are not above 0.
    pub is_log: bool,
    /// The lowest value to show.
    pub min: Option<f64>,
    /// The highest value to show.
    pub max: Option<f64>,
}

/// An axis with its range and ticks.
#[derive(Debug, Clone)]
pub struct Axis {
    pub(crate) label: String,
    is_log: bool,
    /// Whether its ticks are names, of which none may be left out.
    pub(crate) has_names: bool,
    /// The ends, as logarithms on a log scale.
    low: f64,
    high: f64,
    pub(crate) ticks: Vec<Tick>,
}

#[derive(Debug, Clone)]
pub(crate) struct Tick {
    pub value: f64,
    pub label: String,
}

impl Scale {
    /// A linear scale without limits.
    pub fn linear(label: &str) -> Self {
        Self { label: label.into(), is_log: false, min: None, max: None }
    }

    /// A log scale without limits.
    pub fn log(label: &str) -> Self {
        Self { is_log: true, ..Self::linear(label) }
    }

    /// An axis that shows `values`, within the limits.
    pub fn fit(self, values: &[f64]) -> Axis {
        let transform = |value: f64| {
            Some(if self.is_log { value.log10() } else { value }).filter(|value| value.is_finite())
        };
        let shown = || values.iter().copied().filter_map(transform);
        let mut low = shown().reduce(f64::min).unwrap_or(0.0);
        let mut high = shown().reduce(f64::max).unwrap_or(1.0);
        if let Some(floor) = self.min.and_then(transform).filter(|&floor| floor < high) {
            low = low.max(floor);
        }
        if let Some(ceiling) = self.max.and_then(transform).filter(|&ceiling| ceiling > low) {
            high = high.min(ceiling);
        }
        let size = low.abs().max(high.abs());
        let margin =
            if high - low > 1e-9 * size { 0.04 * (high - low) } else { (0.1 * size).max(0.1) };
        let (low, high) = (low - margin, high + margin);
        let ticks = if self.is_log { log_ticks(low, high) } else { linear_ticks(low, high) };
        Axis { label: self.label, is_log: self.is_log, has_names: false, low, high, ticks }
    }
}

impl Axis {
    /// `names` at 0, 1, 2, …
    pub fn categories(label: &str, names: impl Iterator<Item = String>) -> Self {
        let tick = |(at, label): (usize, String)| Tick { value: at as f64, label };
        let ticks: Vec<Tick> = names.enumerate().map(tick).collect();
        Self {
            label: label.into(),
            is_log: false,
            has_names: true,
            low: -0.5,
            high: ticks.len() as f64 - 0.5,
            ticks,
        }
    }

    /// As many of its ticks as fit along this `length`, if each takes this much `room`.
    pub(crate) fn ticks_within(&self, length: f64, room: f64) -> Vec<&Tick> {
        let apart =
            |[one, next]: &[Tick; 2]| length * (self.place(next.value) - self.place(one.value));
        let least = self.ticks.array_windows().map(apart).fold(f64::INFINITY, f64::min);
        let stride = if self.has_names { 1 } else { ((room / least).ceil() as usize).max(1) };
        self.ticks.iter().step_by(stride).collect()
    }

    /// Where `value` lies, from 0 at one end to 1 at the other. What a log scale cannot show lies
    /// far below 0.
    pub(crate) fn place(&self, value: f64) -> f64 {
        let value = if self.is_log { value.max(1e-300).log10() } else { value };
        (value - self.low) / (self.high - self.low)
    }
}

/// The multiples of 1, 2 or 5 times a power of ten that cut the range into at most 7 parts.
fn linear_ticks(low: f64, high: f64) -> Vec<Tick> {
    let exponent = ((high - low) / 7.0).log10().floor() as i32;
    let unit = 10_f64.powi(exponent);
    let step = [1, 2, 5]
        .into_iter()
        .find(|&step| (high - low) / (step as f64 * unit) <= 7.0)
        .unwrap_or(10);
    let multiples =
        (low / (step as f64 * unit)).ceil() as i64..=(high / (step as f64 * unit)).floor() as i64;
    multiples.take(10).map(|multiple| decimal(multiple * step, exponent)).collect()
}

fn log_ticks(low: f64, high: f64) -> Vec<Tick> {
    if high - low < 1.0 {
        return linear_ticks(10_f64.powf(low), 10_f64.powf(high));
    }
    let decades = low.floor() as i32..=high.ceil() as i32;
    let ticks: Vec<_> = if high - low < 2.3 {
        decades.flat_map(|exponent| [1, 2, 5].map(|digit| decimal(digit, exponent))).collect()
    } else {
        let stride = ((high - low) / 7.0).ceil() as i32;
        decades
            .filter(|exponent| exponent % stride == 0)
            .map(|exponent| Tick { value: 10_f64.powi(exponent), label: power_of_ten(exponent) })
            .collect()
    };
    ticks.into_iter().filter(|tick| (low..=high).contains(&tick.value.log10())).collect()
}

/// `digits * 10^exponent`, parsed so that it prints without round-off.
fn decimal(digits: i64, exponent: i32) -> Tick {
    let value: f64 = format!("{digits}e{exponent}").parse().unwrap_or_default();
    let plain = value == 0.0 || (1e-3..1e7).contains(&value.abs());
    let label = if !plain {
        format!("{value:e}")
    } else if value < 1.0 {
        value.to_string()
    } else {
        readable(&value.to_string())
    };
    Tick { value, label }
}

fn power_of_ten(exponent: i32) -> String {
    let raise = |character: char| {
        character
            .to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    format!("10{}", exponent.to_string().chars().map(raise).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64], is_log: bool) -> Vec<String> {
        let axis = Scale { is_log, ..Scale::linear("") }.fit(values);
        axis.ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn ticks_suit_any_range() {
        assert_eq!(labels(&[0.0, 0.3], false), ["0", "0.05", "0.1", "0.15", "0.2", "0.25", "0.3"]);
        assert_eq!(labels(&[0.0, 0.01, 10.0], true), ["10⁻²", "10⁻¹", "10⁰", "10¹"]);
        assert_eq!(labels(&[5000.0, 50_000.0], true), ["5,000", "10,000", "20,000", "50,000"]);
        assert_eq!(labels(&[2.0, 3.0], true), ["2", "2.2", "2.4", "2.6", "2.8", "3"]);
        assert!(
            [&[][..], &[0.0], &[7.0]]
                .iter()
                .all(|values| labels(values, true).len() > 1 && labels(values, false).len() > 1)
        );
    }
}
