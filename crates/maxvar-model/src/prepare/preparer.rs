//! All that is done to a view before it is solved for: its steps, its centring and scaling, and
//! a kernel or the removal of covariates. It is learnt from some rows, and applied to any.

use std::borrow::Cow;

use maxvar::{Block, View};
use maxvar_io::Matrix;
use serde::{Deserialize, Serialize};

use super::adjustment::Adjustment;
use super::kernels::Nystroem;
use super::recipe::Recipe;
use super::scaling::Scaling;
use super::steps::{Step, find};
use crate::align::sample::{Sample, find_cell, to_block};
use crate::common::{Error, Result, message};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Preparer {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Learnt>,
    #[serde(flatten)]
    pub scaling: Scaling,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adjustment: Option<Adjustment>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kernel: Option<Nystroem>,
}

/// A step, with what it learnt.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Learnt {
    pub name: String,
    pub values: Vec<f64>,
}

impl Learnt {
    fn step(&self) -> Result<&'static Step> {
        let unknown = || {
            format!("this maxvar has no preparation `{}`; use the one that fitted it", self.name)
        };
        find(&self.name).ok_or_else(|| Error::Invalid(unknown()))
    }
}

impl Preparer {
    /// Also returns `sample` as the solvers take it.
    pub(crate) fn learn(
        mut sample: Cow<'_, Sample>,
        recipe: &Recipe,
        center: bool,
        covariates: Option<&Block>,
    ) -> Result<(Self, View)> {
        let mut steps = Vec::new();
        for step in &recipe.steps {
            let values = (step.learn)(&sample);
            apply(step, &values, &mut sample.to_mut().matrix)?;
            steps.push(Learnt { name: step.name.into(), values });
        }
        let scaling = Scaling::new(&sample, center, recipe.scales);
        if let Some(spec) = &recipe.kernel {
            let (kernel, view) = Nystroem::learn(spec, &sample, &scaling)?;
            return Ok((Self { steps, scaling, adjustment: None, kernel: Some(kernel) }, view));
        }
        let rows = sample.rows();
        let (mut view, mut adjustment) = (scaling.view(sample)?, None);
        if let Some(covariates) = covariates {
            let learnt;
            (learnt, view) = Adjustment::learn(view, &rows, covariates, &scaling.scales)?;
            adjustment = Some(learnt);
        }
        Ok((Self { steps, scaling, adjustment, kernel: None }, view))
    }

    /// Other rows of the view, after its steps.
    pub(crate) fn stepped(&self, mut matrix: Matrix) -> Result<Matrix> {
        for learnt in &self.steps {
            apply(learnt.step()?, &learnt.values, &mut matrix)?;
        }
        Ok(matrix)
    }

    /// Other rows as the solvers take them. Their own mean comes off, and so do the effects of
    /// their own `covariates`.
    pub(crate) fn view(&self, sample: Sample, covariates: Option<&Block>) -> Result<View> {
        let sample = Sample { matrix: self.stepped(sample.matrix)?, ..sample };
        if let Some(kernel) = &self.kernel {
            return Ok(kernel.features(&sample, &self.scaling)?.0);
        }
        let (rows, view) = (sample.rows(), self.scaling.view(Cow::Owned(sample))?);
        let Some(covariates) = covariates else { return Ok(view) };
        Ok(Adjustment::learn(view, &rows, covariates, &self.scaling.scales)?.1)
    }

    /// `sample` after its steps, filled and scaled, but neither centred nor adjusted.
    pub(crate) fn table(&self, sample: &Sample) -> Result<Sample> {
        let mut matrix = self.stepped(sample.matrix.clone())?;
        matrix.update(|column, value| self.scaling.scaled(column, value));
        Ok(Sample { matrix, present: sample.present.clone() })
    }

    /// Rows as the solvers would take them without any kernel or covariates.
    pub(crate) fn linear_view(&self, sample: &Sample) -> Result<View> {
        if self.steps.is_empty() {
            return Ok(self.scaling.view(Cow::Borrowed(sample))?);
        }
        let matrix = self.stepped(sample.matrix.clone())?;
        Ok(self.scaling.view(Cow::Owned(Sample { matrix, present: sample.present.clone() }))?)
    }

    /// What the model's weights multiply: [stepped](Self::stepped) rows, or under a kernel their
    /// similarities to the landmarks.
    pub(crate) fn inputs(&self, stepped: Matrix) -> Result<Matrix> {
        match &self.kernel {
            Some(kernel) => kernel.similarities(&stepped, &self.scaling),
            None => Ok(stepped),
        }
    }

    /// That of the [inputs](Self::inputs).
    pub(crate) fn input_scaling(&self) -> &Scaling {
        self.kernel.as_ref().map_or(&self.scaling, |kernel| &kernel.columns)
    }

    /// A solver's weights, as weights for the [inputs](Self::inputs).
    pub(crate) fn unscaled(&self, weights: &Block) -> Matrix {
        match &self.kernel {
            Some(kernel) => kernel.unwhitened(weights),
            None => self.scaling.unscaled(weights),
        }
    }

    /// The scores of [stepped](Self::stepped) rows. A kernel takes a few of them at a time.
    pub(crate) fn scores(
        &self,
        stepped: &Matrix,
        covariates: Option<&Block>,
        weights: &Matrix,
    ) -> Result<Block> {
        const BATCH: usize = 8192;
        if self.kernel.is_none() {
            return Ok(self.project(stepped, covariates, weights));
        }
        let (all, mut scores) = (Vec::from_iter((0..stepped.rows()).map(Some)), Vec::new());
        for rows in all.chunks(BATCH) {
            let inputs = self.inputs(stepped.pick_rows(rows))?;
            scores.extend_from_slice(self.project(&inputs, None, weights).as_slice());
        }
        Ok(Block::from_slice(stepped.rows(), weights.columns(), &scores)?)
    }

    /// The scores of [inputs](Self::inputs), for [unscaled](Self::unscaled) weights.
    pub(crate) fn project(
        &self,
        matrix: &Matrix,
        covariates: Option<&Block>,
        weights: &Matrix,
    ) -> Block {
        let mut scores = self.input_scaling().project(matrix, weights);
        if let Some((adjustment, covariates)) = self.adjustment.as_ref().zip(covariates) {
            scores.add_scaled(-1.0, &adjustment.explained_scores(covariates, &to_block(weights)));
        }
        scores
    }

    /// Undoes the last steps, as far back as they have inverses. Returns the names of the others.
    pub(crate) fn undo(&self, matrix: &mut Matrix) -> Result<Vec<&str>> {
        let mut left = &self.steps[..];
        while let Some((last, before)) = left.split_last() {
            let Some(undo) = last.step()?.undo else { break };
            undo(matrix, &last.values);
            left = before;
        }
        Ok(left.iter().map(|learnt| learnt.name.as_str()).collect())
    }

    /// Whether its lists suit this many features and covariates.
    pub(crate) fn has_size(&self, features: usize, covariates: usize) -> Result<bool> {
        let blank =
            Sample { matrix: Matrix::from_fn(1, features, |_, _| 0.0), present: vec![true] };
        for learnt in &self.steps {
            if (learnt.step()?.learn)(&blank).len() != learnt.values.len() {
                return Ok(false);
            }
        }
        if !self.kernel.as_ref().map_or(Ok(true), Nystroem::is_sound)? {
            return Ok(false);
        }
        let adjusted = self.adjustment.as_ref().map(|own| (own.means.len(), own.effects.len()));
        Ok([self.scaling.means.len(), self.scaling.scales.len()] == [features; 2]
            && adjusted == (covariates > 0).then_some((covariates, features * covariates)))
    }
}

fn apply(step: &Step, learnt: &[f64], matrix: &mut Matrix) -> Result<()> {
    if step.needs_non_negative
        && let Some((row, column, value)) = find_cell(matrix, |value| value < 0.0)
    {
        let problem = message!(
            "row {}, feature {}<#>: the value is {}, and `{}` takes none below 0; correct it, or \
             fit with another <prepare>",
            row + 1,
            column + 1,
            value,
            step.name
        );
        return Err(problem.into());
    }
    (step.apply)(matrix, learnt);
    Ok(())
}
