//! A fitted model applies to new rows of any one of its views, whose columns it matches by name. It
//! ignores extra columns, and prepares the others with what it learnt in the fit.
//!
//! `transform` reads each file with the options of the fit, unless you give others. What the fit's
//! file showed settles what a few new rows leave open: their names, a header of numbers, the
//! decimal mark, AnnData's layer, and what a list counts from. It warns if a file has another
//! view's name, or if columns without names have another view's means. A step on `G` neither
//! smooths nor constrains new rows' scores.

use maxvar::Block;
use maxvar_io::{Conventions, Matrix, Options, Reader, Sheet, Table, some_of};
use serde::{Deserialize, Serialize};

use super::outcome::OutcomeModel;
use super::predict::Predictor;
use super::swaps::swapped;
use crate::align::Source;
use crate::align::annotations::{Entities, Matched};
use crate::align::covariates::{Covariate, encode};
use crate::align::gaps::Missing;
use crate::align::matching::check_names;
use crate::align::names::Names;
use crate::align::sample::{require_usable, to_matrix};
use crate::common::{Error, Result, Spelling, message};
use crate::prepare::preparer::Preparer;

/// Each view's features, preparation and weights. Views count from 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    /// What an empty or NA cell of a new table means. At first, what it meant in the fit.
    pub missing: Missing,
    /// The covariates of new rows. A model that was fitted with covariates needs them.
    pub covariates: Option<Sheet>,
    /// How its errors and warnings name options. At first, as the fit did, or else as flags.
    pub spelling: Spelling,
    /// Whether its fit ran to the end.
    pub(crate) is_finished: bool,
    pub(crate) coding: Vec<Covariate>,
    pub(crate) views: Vec<ViewModel>,
    pub(crate) weights: Vec<Matrix>,
    /// `None` in a folder without patterns.
    pub(crate) predictor: Option<Predictor>,
    pub(crate) outcome: Option<OutcomeModel>,
}

/// What `model.json` keeps of a view.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ViewModel {
    pub name: String,
    pub reading: Options,
    #[serde(default)]
    pub conventions: Conventions,
    /// Whether `features` are names, and not positions.
    pub has_names: bool,
    pub features: Vec<String>,
    #[serde(flatten)]
    pub preparer: Preparer,
}

impl ViewModel {
    pub(crate) fn new(source: &Source, preparer: Preparer) -> Self {
        Self {
            name: source.name.clone(),
            reading: Options { allow_missing: false, ..source.options.clone() },
            conventions: source.conventions.clone(),
            has_names: source.has_names,
            features: source.features.clone(),
            preparer,
        }
    }

    /// The names of its weights' rows: its features, or its kernel's landmarks.
    pub(crate) fn weighted(&self) -> &[String] {
        self.preparer.kernel.as_ref().map_or(&self.features, |kernel| &kernel.landmarks)
    }

    /// For each feature, its column in `table`. Triplets leave out those that are all zero.
    fn locate(&self, table: &mut Table) -> std::result::Result<Vec<Option<usize>>, String> {
        let (expected, found) = (self.features.len(), table.matrix.columns());
        if let Some(names) = table.column_names.as_ref().filter(|_| self.has_names) {
            let places = Names::new(names);
            let absent: Vec<_> =
                self.features.iter().filter(|name| places.find(name).is_none()).collect();
            if absent.len() == expected || !(absent.is_empty() || table.omits_zeros) {
                return Err(format!(
                    "it lacks columns that {} had in the fit: {}; add them, or give the views in \
                     the order of the fit",
                    self.name,
                    some_of(&absent)
                ));
            }
            return Ok(self.features.iter().map(|name| places.find(name)).collect());
        }
        if found != expected && !table.omits_zeros {
            return Err(format!(
                "it has {found} columns, and {} had {expected} in the fit; give the same columns, \
                 and the views in the order of the fit",
                self.name
            ));
        } else if found > expected {
            table
                .doubts
                .push(format!("the fit saw no column past {expected}, so those are ignored"));
        }
        if self.has_names {
            table.doubts.push(
                "its columns have no names, so they are taken in the order of the fit".into(),
            );
        }
        Ok((0..expected).map(|column| (column < found).then_some(column)).collect())
    }
}

impl Model {
    /// The `Q_i`, for columns in their own units, after any preparation but a last `unit-columns`: a row per feature and a column per component.
    /// A view with a kernel has a row per landmark instead.
    pub fn weights(&self) -> &[Matrix] {
        &self.weights
    }

    /// How to read new rows of `view`: as in the fit, and ignoring other columns.
    pub fn reading(&self, view: usize) -> Result<Options> {
        let part = self.view(view)?;
        Ok(Options {
            allow_missing: self.missing != Missing::Error,
            wanted_columns: if part.has_names { part.features.clone() } else { Vec::new() },
            ..part.reading.clone()
        })
    }

    /// The same, with all that was detected in the fit's file.
    pub fn reader(&self, view: usize) -> Result<Reader> {
        let mut reader = Reader::new(self.reading(view)?);
        reader.conventions = self.view(view)?.conventions.clone();
        // A model that kept no conventions took what a list lacks as zero. The width says that is known.
        if reader.options.triplets {
            reader.conventions.width = 3;
            reader.conventions.row_names.get_or_insert(false);
        }
        Ok(reader)
    }

    /// The scores `(X - means) Q` of new rows of `view`, prepared as in the fit. Columns are matched by name where both
    /// sides have names. Masked rows are left out, and the result's doubts name them.
    pub fn transform(&self, view: usize, mut table: Table) -> Result<Table> {
        let (part, weights) = (self.view(view)?, &self.weights[view]);
        let columns =
            part.locate(&mut table).map_err(|problem| Error::view(&table.name, problem))?;
        let mut names = table.row_labels();
        let (naming, given) = (table.naming(), names.len());
        if let Some((own, fitted)) = table
            .conventions
            .layer
            .as_ref()
            .zip(part.conventions.layer.as_ref())
            .filter(|(own, fitted)| own != fitted)
        {
            table.doubts.push(format!(
                "it is read from {own}, and the fit was from {fitted}; name that, as in FILE:NAME"
            ));
        }
        let is_named = part.has_names && table.column_names.is_some();
        let Table { name, mut matrix, mut doubts, .. } = table;
        if !columns.iter().copied().eq((0..matrix.columns()).map(Some)) {
            matrix = matrix.pick_columns(&columns);
        }
        if part.conventions.absent_is_missing {
            matrix.update(|column, value| columns[column].map_or(f64::NAN, |_| value));
        }
        if !self.is_finished {
            doubts.push(
                "the model's fit was interrupted, so it may be far from a solution; fit it again"
                    .into(),
            );
        }
        let swap = swapped(&self.views, view, &name, (!is_named).then_some(&matrix));
        doubts.extend(swap.map(|doubt| doubt.words(self.spelling)));
        let fail = |error: Error| error.of(&name).worded(self.spelling);
        require_usable(&matrix, self.missing != Missing::Error).map_err(fail)?;
        let matters = |(feature, value): (usize, f64)| {
            value.is_nan()
                && self.missing == Missing::Mask
                && (!part.preparer.steps.is_empty()
                    || part.preparer.kernel.is_some()
                    || weights.row(feature).any(|(_, weight)| weight != 0.0))
        };
        let (masked, kept): (Vec<usize>, Vec<usize>) =
            (0..names.len()).partition(|&row| matrix.row(row).any(matters));
        if !masked.is_empty() {
            let pick =
                |rows: &[usize]| rows.iter().map(|&row| names[row].clone()).collect::<Vec<_>>();
            doubts.push(format!(
                "rows with missing cells get no scores: {}",
                some_of(&pick(&masked))
            ));
            names = pick(&kept);
            matrix = matrix.pick_rows(&kept.into_iter().map(Some).collect::<Vec<_>>());
        }
        let covariates =
            self.encoded(Entities { labels: &names, naming: naming.as_ref(), given }, &mut doubts)?;
        let matrix = part.preparer.stepped(matrix).map_err(fail)?;
        let scores = part.preparer.scores(&matrix, covariates.as_ref(), weights);
        let scores = to_matrix(&scores.map_err(fail)?);
        if !scores.values().iter().all(|score| score.is_finite()) {
            return Err(Error::view(&name, "its scores overflow; give it in the units of the fit"));
        }
        let mut scores = Table::new(name, scores);
        scores.row_names = Some(names);
        scores.doubts = doubts;
        Ok(scores)
    }

    /// What is doubtful about matching the rows of `tables` by their names.
    pub(super) fn naming_doubts(&self, tables: &[(usize, Table)]) -> Result<Vec<String>> {
        let doubts = check_names(&Vec::from_iter(tables.iter().map(|(_, table)| table)));
        let doubts = doubts.map_err(|error| error.worded(self.spelling))?;
        Ok(doubts.iter().map(|doubt| doubt.words(self.spelling)).collect())
    }

    /// The covariates of `entities` as numbers, if the model has any.
    pub(super) fn encoded(
        &self,
        entities: Entities<'_>,
        doubts: &mut Vec<String>,
    ) -> Result<Option<Block>> {
        let names: Vec<_> = self.coding.iter().map(|covariate| &covariate.name).collect();
        let refuse = |problem| Error::from(problem).worded(self.spelling);
        match (&self.covariates, names.is_empty()) {
            (None, true) => Ok(None),
            (Some(_), true) => {
                Err(refuse(message!("the model has no covariates; leave out <covariates>")))
            }
            (None, false) => Err(refuse(message!(
                "the fit took {} out of every view; give those of the new rows with <covariates>",
                some_of(&names)
            ))),
            (Some(sheet), false) => {
                let matched = Matched::new(sheet, entities)?;
                doubts.extend(matched.doubt());
                encode(&self.coding, &matched).map(Some)
            }
        }
    }

    /// The oldest version of the folder that a program can know, and still apply this model rightly.
    pub(crate) fn format_version(&self) -> u32 {
        let is_plain = |view: &ViewModel| {
            let Conventions { id_column, first_index, absent_is_missing, .. } = &view.conventions;
            view.preparer.steps.is_empty()
                && id_column.is_none()
                && *first_index != Some(0)
                && !absent_is_missing
        };
        let is_plain = self.coding.is_empty() && self.views.iter().all(is_plain);
        let is_read_anew = |view: &ViewModel| {
            view.conventions.feature_column.is_some() || view.conventions.has_text_commas
        };
        if self.views.iter().any(is_read_anew) {
            4
        } else if self.views.iter().any(|view| view.preparer.kernel.is_some()) {
            3
        } else if is_plain {
            1
        } else {
            2
        }
    }

    pub(crate) fn view(&self, view: usize) -> Result<&ViewModel> {
        self.views.get(view).ok_or_else(|| {
            let (count, number) = (self.views.len(), view.saturating_add(1));
            Error::Invalid(format!("the model has {count} views, so there is no view {number}"))
        })
    }
}
