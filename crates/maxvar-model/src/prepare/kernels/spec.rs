//! A view's kernel is a spec: `rbf`, `rbf:width=2.5`, `rbf:scale=0.5` for a multiple of the default
//! width, or `none` for a linear view.
//!
//! The distance is the Euclidean one between two prepared rows, so scale columns that differ in
//! units. The default width is the median distance between landmarks, and the default regularizer
//! is `ridge:mu=0.1`. A view may be sparse.

use maxvar_io::excerpt;

use super::{Kernel, find, kernels};
use crate::common::{Result, message, require};

/// In place of a kernel: the view is linear.
const NONE: &str = "none";

/// The most landmarks, unless another number is given.
pub(crate) const LANDMARKS: usize = 500;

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
    /// `None` for a linear view.
    pub(crate) fn parse(text: &str, landmarks: Option<usize>, seed: u64) -> Result<Option<Self>> {
        if text.trim() == NONE {
            return Ok(None);
        }
        let (name, pair) = text.split_once(':').unwrap_or((text, ""));
        let kernel = find(name.trim()).ok_or_else(|| {
            let known: Vec<_> = kernels().into_iter().map(|(name, _)| name).collect();
            message!(
                "there is no kernel {}; give <kernel={}>, or one of {}",
                excerpt(name),
                NONE,
                known.join(", ")
            )
        })?;
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        let number = value.trim().parse().ok().filter(|number| (1e-60..=1e60).contains(number));
        let width = match (key.trim(), number) {
            _ if pair.trim().is_empty() => Width::Open,
            ("scale", Some(scale)) => Width::Scaled(scale),
            ("width", Some(width)) => Width::Exactly(width),
            _ => {
                let problem = message!(
                    "kernel {}: give one number above 0, as in <kernel={}:width=2.5>, or as a multiple of \
                     the median distance between rows, as in `{}:scale=0.5`",
                    excerpt(text),
                    kernel.name,
                    kernel.name
                );
                return Err(problem.into());
            }
        };
        let landmarks = landmarks.unwrap_or(LANDMARKS);
        require!(landmarks >= 2, "<landmarks> must be 2 or more; {} is usual", LANDMARKS)?;
        Ok(Some(Self { kernel, width, landmarks, seed }))
    }

    pub(crate) fn is_open(&self) -> bool {
        self.width == Width::Open
    }
}
