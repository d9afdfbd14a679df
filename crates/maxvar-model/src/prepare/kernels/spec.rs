//! A view's kernel as it is asked for: `rbf`, `rbf:scale=0.5` or `rbf:width=2`.

use maxvar_io::excerpt;

use super::{Kernel, find, kernels};
use crate::error::require;
use crate::{Error, Result, Settings};

/// In place of a kernel: the view is linear.
pub(crate) const NONE: &str = "none";

#[derive(Debug, Clone, Copy)]
pub(crate) struct KernelSpec {
    pub kernel: &'static Kernel,
    pub width: Width,
    /// The most landmarks, and the seed that draws them.
    pub landmarks: usize,
    pub seed: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Width {
    /// The median distance between landmarks, unless a multiple of it is chosen.
    Open,
    /// That multiple.
    Scaled(f64),
    Exactly(f64),
}

impl KernelSpec {
    /// That of each of this many `views`; `None` for a linear one.
    pub(crate) fn each(settings: &Settings, views: usize) -> Result<Vec<Option<Self>>> {
        let given = &settings.kernels;
        require(given.len() <= 1 || given.len() == views, || {
            format!(
                "there are {views} views and {} kernels; give --kernel once, or once for each",
                given.len()
            )
        })?;
        let text = |view: usize| given.get(view).or(given.first()).map_or(NONE, String::as_str);
        (0..views).map(|view| Self::parse(text(view), settings)).collect()
    }

    pub(crate) fn parse(text: &str, settings: &Settings) -> Result<Option<Self>> {
        if text.trim() == NONE {
            return Ok(None);
        }
        let (name, pair) = text.split_once(':').unwrap_or((text, ""));
        let kernel = find(name.trim()).ok_or_else(|| {
            let known: Vec<_> = kernels().into_iter().map(|(name, _)| name).collect();
            let (name, known) = (excerpt(name), known.join(", "));
            Error::Invalid(format!("there is no kernel {name}; give {NONE}, or one of {known}"))
        })?;
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        let number = value.trim().parse().ok().filter(|number| (1e-60..=1e60).contains(number));
        let width = match (key.trim(), number) {
            _ if pair.trim().is_empty() => Width::Open,
            ("scale", Some(scale)) => Width::Scaled(scale),
            ("width", Some(width)) => Width::Exactly(width),
            _ => {
                return Err(Error::Invalid(format!(
                    "kernel {}: give one number above 0, as in `{1}:width=2.5`, or as a multiple of \
                     the median distance between rows, as in `{1}:scale=0.5`",
                    excerpt(text),
                    kernel.name
                )));
            }
        };
        require(settings.landmarks >= 2, || "--landmarks must be 2 or more; 500 is usual".into())?;
        Ok(Some(Self { kernel, width, landmarks: settings.landmarks, seed: settings.seed }))
    }

    pub(crate) fn is_open(&self) -> bool {
        self.width == Width::Open
    }
}
