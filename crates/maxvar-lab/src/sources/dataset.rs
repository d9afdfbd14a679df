//! A trial's views, with what is known about them.

use std::any::Any;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use maxvar::{Block, View};
use maxvar_io::Sheet;
use maxvar_text::{Embeddings, Task, Views};
use serde::Deserialize;

use super::Truth;
use crate::common::error::Failure;
use crate::common::files::write_atomically;

/// What a [`super::Source`] loads.
#[derive(Debug)]
#[non_exhaustive]
pub struct Dataset {
    /// The views to fit.
    pub views: Vec<View>,
    /// Further rows of the same views, or nothing.
    pub held_out: Vec<View>,
    /// The columns of every view that are known to be outlying. Empty if none is, or none is known.
    /// Where they differ between the views, only [`Self::is_outlying`] tells.
    pub outlying: Range<usize>,
    /// For each view, further outlying columns in ascending order.
    pub(crate) also_outlying: Vec<Vec<usize>>,
    /// `Z`: the factors that the views are known to share, with a row per fitted entity.
    pub latent: Option<View>,
    /// What else a Python source knows, for Python metrics.
    pub extra: Option<Extra>,
    /// Side information that specs can name as a source. Each name begins with `@`.
    pub sheets: Vec<Sheet>,
    /// Whether an empty `outlying` means that none is.
    pub(crate) knows_outlying: bool,
    /// Each view's features, if they are called otherwise than by their positions.
    pub(crate) features: Vec<Vec<String>>,
    /// The rows of the data's files, if it has any.
    pub(crate) entities: Option<Entities>,
    /// The tables that the views were prepared from, if there are any.
    pub(crate) origin: Option<Arc<Origin>>,
    /// Whether a kernel has replaced the columns of any view, so that none of those is a feature.
    pub(crate) has_kernels: bool,
    /// The rows' classes, if they are known. Only metrics see them.
    pub(crate) labels: Option<Labels>,
    /// The word of each row, if the entities are words.
    pub(crate) words: Vec<String>,
    pub(crate) tasks: Vec<Task>,
    /// The folder that keeps these views' truncated SVDs from one experiment to the next.
    pub(crate) factor_cache: Option<PathBuf>,
    /// What is doubtful about the data. Every trial on it says so.
    pub(crate) warning: Option<String>,
}

/// Anything, for code that knows its type.
#[derive(Debug, Clone)]
pub struct Extra(pub Arc<dyn Any + Send + Sync>);

// It is only read once it is shared.
impl RefUnwindSafe for Extra {}
impl std::panic::UnwindSafe for Extra {}

/// A trial's rows before any preparation.
#[derive(Debug)]
pub(crate) struct Origin {
    pub fitted: maxvar_model::Views,
    pub held_out: Option<maxvar_model::Views>,
    /// Further data sets like `fitted`, for the metrics that are shares of many fits.
    pub replicates: Vec<maxvar_model::Views>,
    /// What `[data]` does to them. A method that prepares them itself has these as its defaults.
    pub preparation: maxvar_model::Method,
}

// It is only read once it is shared, so a panic cannot leave it half changed.
impl RefUnwindSafe for Origin {}

/// All the rows that a trial drew from.
#[derive(Debug, Clone)]
pub(crate) struct Entities {
    pub labels: Vec<String>,
    /// The places among those of the rows to fit.
    pub fitted: Vec<usize>,
}

/// Each row's class, as a number from 0.
#[derive(Debug, Clone)]
pub(crate) struct Labels {
    pub fitted: Vec<usize>,
    pub held_out: Vec<usize>,
}

/// What a language's view has for a word without a translation.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Untranslated {
    /// A row of zeros, which the fit tries to match like any other.
    #[default]
    Zero,
    /// No row: it is no part of that view's misfit.
    Masked,
}

impl Dataset {
    /// Views of which nothing more is known.
    pub fn new(views: Vec<View>) -> Self {
        Self {
            views,
            held_out: Vec::new(),
            outlying: 0..0,
            also_outlying: Vec::new(),
            knows_outlying: false,
            latent: None,
            extra: None,
            sheets: Vec::new(),
            features: Vec::new(),
            entities: None,
            origin: None,
            has_kernels: false,
            labels: None,
            words: Vec::new(),
            tasks: Vec::new(),
            factor_cache: None,
            warning: None,
        }
    }

    pub(super) fn of_words(
        built: Views,
        untranslated: Untranslated,
        tasks: Vec<Task>,
        factor_cache: PathBuf,
    ) -> Result<Self, Failure> {
        let warning = few_translations(&built);
        let mut views = Vec::new();
        for (at, language) in built.views.into_iter().enumerate() {
            let has_row: Vec<bool> =
                language.matrix.outer_iterator().map(|row| row.nnz() > 0).collect();
            let view = View::sparse(language.matrix)?;
            // The first view is the pivot's, which has every word.
            views.push(match untranslated {
                Untranslated::Masked if at > 0 => view.masked(&has_row)?,
                Untranslated::Masked | Untranslated::Zero => view,
            });
        }
        let entities =
            Entities { labels: built.words.clone(), fitted: (0..built.words.len()).collect() };
        Ok(Self {
            entities: Some(entities),
            words: built.words,
            tasks,
            factor_cache: Some(factor_cache),
            warning,
            ..Self::new(views)
        })
    }

    /// The same rows, as a method has prepared them.
    pub(crate) fn mapped(&self, views: Vec<View>, held_out: Vec<View>, has_kernels: bool) -> Self {
        Self {
            held_out,
            has_kernels,
            outlying: if has_kernels { 0..0 } else { self.outlying.clone() },
            also_outlying: if has_kernels { Vec::new() } else { self.also_outlying.clone() },
            knows_outlying: self.has(Truth::Outlying),
            latent: self.latent.clone(),
            extra: self.extra.clone(),
            origin: self.origin.clone(),
            entities: self.entities.clone(),
            labels: self.labels.clone(),
            words: self.words.clone(),
            tasks: self.tasks.clone(),
            sheets: self.sheets.clone(),
            warning: self.warning.clone(),
            ..Self::new(views)
        }
    }

    /// The labels, for a metric that needs them.
    pub(crate) fn labels(&self) -> Result<&Labels, Failure> {
        Ok(self.labels.as_ref().ok_or(Truth::Labels.absence())?)
    }

    /// Each view's scores on the held-out rows, for a metric that needs them.
    pub(crate) fn held_out_scores(&self, weights: &[Block]) -> Result<Vec<Block>, Failure> {
        let each = self.held_out.iter().zip(weights).map(|(view, weights)| view.project(weights));
        Ok(each.collect::<Result<_, _>>()?)
    }

    /// The held-out rows that each view has.
    pub(crate) fn held_out_presence(&self) -> Vec<Vec<bool>> {
        match self.origin.as_ref().and_then(|origin| origin.held_out.as_ref()) {
            Some(tables) => tables.presence().into(),
            None => self.held_out.iter().map(|view| vec![true; view.rows()]).collect(),
        }
    }

    /// The rows of `shared` as word vectors, if the entities are words.
    pub(crate) fn embeddings(&self, shared: &Block) -> Result<Option<Embeddings>, Failure> {
        let make =
            || Embeddings::new(self.words.clone(), shared.as_slice().to_vec(), shared.columns());
        Ok((!self.words.is_empty()).then(make).transpose()?)
    }

    /// Writes [`Self::embeddings`], if there are any, in word2vec's text format.
    pub(crate) fn save_embeddings(&self, shared: &Block, path: &Path) -> Result<(), Failure> {
        if let Some(embeddings) = self.embeddings(shared)? {
            write_atomically(path, |out| embeddings.write_word2vec(out))?;
        }
        Ok(())
    }
}

/// A warning if a language translates under 2% of the words.
fn few_translations(built: &Views) -> Option<String> {
    let words = built.words.len();
    let view = built.views.iter().find(|view| 50 * view.translated < words)?;
    Some(format!(
        "warning: only {} of the {words} words have a translation in the {} text",
        view.translated, view.name
    ))
}
