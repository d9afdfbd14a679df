//! A method with the key `kernel`: it fits the Nyström features of the trial's views. All views
//! are then centred, or a kernel's mean would be the first component.

use maxvar::Shape;
use maxvar_model::{Settings, choose_kernels};

use crate::Failure;
use crate::sources::Dataset;
use crate::tuning::as_tables;

/// A cell's kernels.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct Kernels {
    /// One for all views, or one for each.
    pub specs: Vec<String>,
    pub landmarks: usize,
}

impl Kernels {
    pub(crate) fn settings(&self, components: usize) -> Settings {
        let mut settings = Settings::new(components);
        settings.kernels.clone_from(&self.specs);
        settings.landmarks = self.landmarks;
        settings
    }

    pub(crate) fn is_linear(&self, view: usize) -> bool {
        self.specs[view % self.specs.len()].trim() == "none"
    }

    /// The sizes of the features of views of these `shapes`.
    pub(crate) fn shapes(&self, shapes: &[Shape]) -> Vec<Shape> {
        let mapped = |shape: Shape| Shape {
            columns: self.landmarks.min(shape.rows),
            nonzeros: None,
            ..shape
        };
        let each = shapes.iter().enumerate();
        each.map(|(view, &shape)| if self.is_linear(view) { shape } else { mapped(shape) })
            .collect()
    }

    /// `data` with the features in place of its columns. Any `folds` choose open widths.
    pub(crate) fn features(
        &self,
        components: usize,
        folds: Option<usize>,
        data: &Dataset,
        seed: u64,
    ) -> Result<Dataset, Failure> {
        let (fitted, mut settings) = (as_tables(&data.views, 1.0)?, self.settings(components));
        let held_out =
            (!data.held_out.is_empty()).then(|| as_tables(&data.held_out, 1.0)).transpose()?;
        settings.seed = seed;
        if folds.is_some() {
            settings.folds = folds;
            settings.kernels = choose_kernels(&fitted, &settings)?;
        }
        let [views, held_out] = fitted.prepared_with(held_out.as_ref(), &settings)?;
        let mut mapped = data.mapped(views, held_out);
        let names = |(view, names): (usize, &Vec<String>)| {
            if self.is_linear(view) { names.clone() } else { Vec::new() }
        };
        mapped.features = data.features.iter().enumerate().map(names).collect();
        Ok(mapped)
    }
}
