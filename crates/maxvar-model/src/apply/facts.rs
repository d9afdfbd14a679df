//! What a model tells of itself.

use maxvar_io::Matrix;

use crate::apply::model::Model;

impl Model {
    /// `K`.
    pub fn components(&self) -> usize {
        self.weights.first().map_or(0, Matrix::columns)
    }

    /// Whether its fit ran to the end.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Where each view came from.
    pub fn view_names(&self) -> Vec<&str> {
        self.views.iter().map(|view| view.name.as_str()).collect()
    }

    /// The number of each view's features.
    pub fn widths(&self) -> Vec<usize> {
        self.views.iter().map(|view| view.features.len()).collect()
    }

    /// Each view's features, if they have names.
    pub fn feature_names(&self) -> Vec<Option<&[String]>> {
        self.views.iter().map(|view| view.has_names.then_some(&view.features[..])).collect()
    }

    /// What is taken off each view's prepared columns, or its similarities to a kernel's landmarks:
    /// their means, or zeros without centring.
    pub fn centres(&self) -> Vec<Vec<f64>> {
        let scalings = self.views.iter().map(|view| view.preparer.input_scaling());
        scalings
            .map(|own| if own.centered { own.means.clone() } else { vec![0.0; own.means.len()] })
            .collect()
    }

    /// Each view's map from its scores to its features. None, if the folder had none.
    pub fn patterns(&self) -> &[Matrix] {
        self.predictor.as_ref().map_or(&[], |predictor| &predictor.patterns)
    }

    /// The columns that [`Self::covariates`] must have.
    pub fn covariate_names(&self) -> Vec<&str> {
        self.coding.iter().map(|covariate| covariate.name.as_str()).collect()
    }
}
