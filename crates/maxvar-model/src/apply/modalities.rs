//! Which part of a MuData each view of a model is.

use crate::apply::model::Model;

/// Where a view was, if it was in a MuData.
#[derive(Debug, Clone, Copy)]
pub struct Modality<'a> {
    /// Empty for a fit in Python.
    pub file: &'a str,
    /// As in `rna` or `rna/counts`.
    pub part: &'a str,
    /// As in `rna`.
    pub name: &'a str,
    /// The path of its matrix, as in `X` or `layers/counts`.
    pub matrix: &'a str,
}

impl Model {
    /// For each view, what its name says. That means something only beside a MuData with the modality.
    #[doc(hidden)]
    pub fn modalities(&self) -> Vec<Modality<'_>> {
        let each = self.views.iter().map(|view| {
            let (file, part) = view.name.rsplit_once(':').unwrap_or(("", &view.name));
            let name = match part.split_once('/') {
                Some((name, _)) if !file.is_empty() => name,
                _ => part,
            };
            Modality { file, part, name, matrix: view.conventions.layer.as_deref().unwrap_or("X") }
        });
        each.collect()
    }
}
