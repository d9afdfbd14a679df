//! Registering metrics and looking them up.

use super::{Metric, Outcome, Reading, Setup};
use crate::common::error::Failure;
use crate::common::registry::{Entry, find};
use crate::sources::Truth;

/// What kind of readings a metric gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// One number.
    Number,
    /// One number that depends on the machine, and so gets no verdict.
    Resource,
    /// One number for each task.
    ByTask,
    /// A curve.
    Series {
        /// What it runs along.
        x: &'static str,
    },
}

impl Form {
    /// What a curve runs along; `None` for the other forms.
    pub fn series_axis(self) -> Option<&'static str> {
        match self {
            Self::Series { x } => Some(x),
            Self::Number | Self::Resource | Self::ByTask => None,
        }
    }
}

type Prepare = fn(&Setup<'_>) -> Result<Box<dyn Metric>, Failure>;

#[doc(hidden)]
pub struct Kind(pub Form, pub Prepare);

inventory::collect!(Entry<Kind>);

/// A metric's name, and what tables and figures call it.
#[doc(hidden)]
pub struct Label(pub &'static str, pub &'static str);

inventory::collect!(Label);

/// Something that the data must have for these metrics.
pub(super) struct Need(pub Truth, pub &'static [&'static str]);

inventory::collect!(Need);

/// A registered metric.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Info {
    /// Its name in files and results.
    pub name: &'static str,
    /// What it measures.
    pub about: &'static str,
    /// What kind of readings it gives.
    pub form: Form,
    prepare: Maker,
}

#[derive(Debug, Clone, Copy)]
enum Maker {
    Registered(Prepare),
    Foreign(&'static dyn Foreign),
}

/// A metric that is not compiled in, such as one in Python.
pub trait Foreign: std::fmt::Debug + Sync + std::panic::RefUnwindSafe {
    /// Stands for its code.
    fn fingerprint(&self) -> &str;

    /// As [`Metric::measure`].
    fn measure(&self, outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure>;
}

impl Metric for &'static dyn Foreign {
    fn watches(&self) -> bool {
        false
    }

    fn measure(&mut self, outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        Foreign::measure(*self, outcome)
    }
}

impl Info {
    /// That of a `metric` that is not registered.
    pub fn foreign(name: &'static str, form: Form, metric: &'static dyn Foreign) -> Self {
        Self { name, about: "", form, prepare: Maker::Foreign(metric) }
    }

    /// What stands for its code, if it is [foreign](Self::foreign).
    pub(crate) fn fingerprint(&self) -> Option<&str> {
        match self.prepare {
            Maker::Registered(_) => None,
            Maker::Foreign(metric) => Some(metric.fingerprint()),
        }
    }

    /// Whether its readings depend on the machine.
    pub fn is_timed(&self) -> bool {
        self.form == Form::Resource || self.form.series_axis() == Some("seconds")
    }

    /// The metric called `name`, or a message with the nearest name.
    pub fn find(name: &str) -> Result<Self, String> {
        let Entry { name, about, make: Kind(form, prepare) } = *find::<Kind>("metric", name)?;
        Ok(Self { name, about, form, prepare: Maker::Registered(prepare) })
    }

    /// What tables and figures call it: its label, or else its name with spaces for underscores.
    pub fn label(&self) -> String {
        let label = inventory::iter::<Label>().find(|label| label.0 == self.name);
        label.map_or_else(|| self.name.replace('_', " "), |label| label.1.into())
    }

    /// Passes unless it needs something that the data `lacks`.
    pub(crate) fn require(&self, lacks: impl Fn(Truth) -> bool) -> Result<(), String> {
        let mut needs =
            inventory::iter::<Need>().filter(|Need(_, names)| names.contains(&self.name));
        match needs.find(|Need(truth, _)| lacks(*truth)) {
            Some(Need(truth, _)) => Err(format!("the metric `{}`: {}", self.name, truth.absence())),
            None => Ok(()),
        }
    }

    pub(crate) fn prepare(&self, setup: &Setup<'_>) -> Result<Box<dyn Metric>, Failure> {
        self.require(|truth| !setup.data.has(truth))?;
        match self.prepare {
            Maker::Registered(prepare) => prepare(setup)
                .map_err(|failure| format!("the metric `{}`: {failure}", self.name).into()),
            Maker::Foreign(metric) => Ok(Box::new(metric)),
        }
    }

    /// The readings of `probe`, which are all finite. Curves keep 8 digits, to stay small.
    pub(crate) fn measure(
        &self,
        mut probe: Box<dyn Metric>,
        outcome: &Outcome<'_>,
    ) -> Result<Vec<Reading>, Failure> {
        let mut readings = probe
            .measure(outcome)
            .map_err(|failure| format!("the metric `{}`: {failure}", self.name))?;
        let is_finite = |reading: &Reading| {
            reading.value.is_none_or(f64::is_finite)
                && reading.series.iter().all(|(x, y)| x.is_finite() && y.is_finite())
        };
        if !readings.iter().all(is_finite) {
            return Err(format!(
                "the metric `{}` is not finite; have it return nothing where it is undefined",
                self.name
            )
            .into());
        }
        let round = |number: f64| format!("{number:.7e}").parse().unwrap_or(number);
        for point in readings.iter_mut().flat_map(|reading| &mut reading.series) {
            *point = (round(point.0), round(point.1));
        }
        Ok(readings)
    }
}

/// Makes a metric available to experiment files.
///
/// The short form takes a name, a description and a `fn(&Outcome) -> Result<Option<f64>, Failure>`.
/// The long form takes a name, a description, a [`Form`] and a function from a [`Setup`] to a
/// `Result` of any [`Metric`]. In either, `"name" => "label"` gives it a label for tables and figures.
#[macro_export]
macro_rules! register_metric {
    ($name:literal => $label:literal, $($rest:tt)+) => {
        $crate::maxvar::inventory::submit! { $crate::metrics::Label($name, $label) }
        $crate::register_metric!($name, $($rest)+);
    };
    ($name:expr, $about:expr, $measure:expr $(,)?) => {
        $crate::register_metric!($name, $about, $crate::metrics::Form::Number, |_| {
            let measure: fn(&$crate::metrics::Outcome<'_>) -> Result<Option<f64>, $crate::Failure> = $measure;
            Ok(measure)
        });
    };
    ($name:expr, $about:expr, $form:expr, $prepare:expr $(,)?) => {
        $crate::maxvar::inventory::submit! {
            $crate::internal::Entry {
                name: $name,
                about: $about,
                make: $crate::metrics::Kind($form, |setup| {
                    let prepare: fn(&$crate::metrics::Setup<'_>) -> Result<_, $crate::Failure> = $prepare;
                    Ok(Box::new(prepare(setup)?))
                }),
            }
        }
    };
}
