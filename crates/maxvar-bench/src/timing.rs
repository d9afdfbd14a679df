//! Medians of interleaved runs, so that a busy moment slows every contender alike.

use std::time::Instant;

use anyhow::Result;

/// Does the work once, checks its answer, and returns the seconds that the work took.
type Run<'a> = Box<dyn FnMut() -> Result<f64> + 'a>;

/// What `work` returns, and its seconds.
pub fn timed<T>(work: impl FnOnce() -> maxvar::Result<T>) -> Result<(T, f64)> {
    let clock = Instant::now();
    Ok((work()?, clock.elapsed().as_secs_f64()))
}

/// The mean of `repeats` runs on end, as one.
pub fn mean_of(
    repeats: usize,
    mut run: impl FnMut() -> Result<f64>,
) -> impl FnMut() -> Result<f64> {
    move || Ok((0..repeats).map(|_| run()).sum::<Result<f64>>()? / repeats as f64)
}

/// Contenders that take turns at the same work.
#[derive(Default)]
pub struct Race<'a>(Vec<(String, Run<'a>)>);

impl<'a> Race<'a> {
    pub fn enter(&mut self, name: impl Into<String>, run: impl FnMut() -> Result<f64> + 'a) {
        self.0.push((name.into(), Box::new(run)));
    }

    /// Prints and returns each contender's median over `rounds` turns.
    pub fn run(mut self, rounds: usize) -> Result<Vec<f64>> {
        let mut times = vec![Vec::new(); self.0.len()];
        for _ in 0..rounds {
            for ((_, run), times) in self.0.iter_mut().zip(&mut times) {
                times.push(run()?);
            }
        }
        let medians: Vec<f64> = times.into_iter().map(median).collect();
        self.0.iter().zip(&medians).for_each(|((name, _), &seconds)| show(name, seconds));
        Ok(medians)
    }
}

/// Prints one contender's time.
pub fn show(name: &str, seconds: f64) {
    let (value, unit) = if seconds < 1.0 { (1e3 * seconds, "ms") } else { (seconds, "s") };
    println!("  {name:<56}{value:9.2} {unit}");
}

/// Prints how many times faster the first of `times` is than the fastest of the others.
pub fn judge(what: &str, times: &[f64], target: f64) {
    let ratio = fastest(&times[1..]) / times[0];
    println!("  => {what}: {ratio:.1}×; the target of {target}× is {}", verdict(ratio >= target));
}

/// Prints a `value` beside the most that it should be.
pub fn at_most(what: &str, value: f64, target: f64) {
    println!("  => {what}: {value:.2}; the target of {target} is {}", verdict(value <= target));
}

pub fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "missed" }
}

pub fn fastest(times: &[f64]) -> f64 {
    times.iter().copied().fold(f64::INFINITY, f64::min)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contenders_take_turns_and_get_their_own_medians() {
        let script = std::cell::RefCell::new([9.0, 1.0, 2.0, 8.0, 4.0, 3.0, 1.0, 50.0].into_iter());
        let mut race = Race::default();
        for name in ["first", "second"] {
            race.enter(name, || Ok(script.borrow_mut().next().unwrap()));
        }
        assert_eq!(race.run(4).unwrap(), [3.0, 5.5]);
    }
}
