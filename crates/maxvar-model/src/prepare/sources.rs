//! Specs with their side information read.

use std::collections::HashMap;
use std::path::Path;

use maxvar::g_steps;
use maxvar::regularizers::Spec;
use maxvar::side::EXAMPLE;
use maxvar_io::{Budget, Sheet, some_of};

use crate::align::side::{Subject, read};
use crate::{Error, Result, Settings};

/// Specs that text cannot give: those with bound side information, or with foreign code. They take the place of the settings' own.
#[derive(Debug, Clone, Default)]
pub struct Known {
    /// Each stands for the text at its place in [`Settings::regularizers`].
    pub regularizers: Vec<Option<Spec>>,
    /// For all entities.
    pub g_step: Option<g_steps::Spec>,
}

impl PartialEq for Known {
    fn eq(&self, other: &Self) -> bool {
        format!("{self:?}") == format!("{other:?}")
    }
}

/// Gives the sheet of a source.
pub type Open<'a> = dyn Fn(&str) -> Result<Sheet> + 'a;

/// The `specs` of some views, bound to the views' `features`.
pub fn bind_regularizers(
    specs: &[Spec],
    features: &[&[String]],
    open: &Open<'_>,
) -> Result<Vec<Spec>> {
    let mut sheets = HashMap::new();
    for source in specs.iter().flat_map(Spec::sources).filter(|source| *source != EXAMPLE) {
        if !sheets.contains_key(source) {
            sheets.insert(source, open(source)?);
        }
    }
    let bind = |(number, (spec, &labels)): (usize, (&Spec, &&[String]))| {
        spec.bind(|source, kind| {
            let users =
                specs.iter().zip(features).filter(|(spec, _)| spec.sources().contains(&source));
            let all: Vec<&[String]> = users.map(|(_, &labels)| labels).collect();
            read(&sheets[source], kind, Subject { noun: "feature", labels, all: &all })
                .map_err(|problem| Error::view(&format!("{source}, for view {number}"), problem))
        })
    };
    (1..).zip(specs.iter().zip(features)).map(bind).collect()
}

/// `spec`, bound to the entities with these `labels`.
pub fn bind_g_step(
    spec: &g_steps::Spec,
    labels: &[String],
    open: &Open<'_>,
) -> Result<g_steps::Spec> {
    spec.bind(|source, kind| {
        read(&open(source)?, kind, Subject { noun: "row", labels, all: &[] })
            .map_err(|problem| Error::view(source, problem))
    })
}

impl Settings {
    /// The spec at this place of its regularizers.
    pub(crate) fn regularizer(&self, place: usize) -> maxvar::Result<Spec> {
        match self.known.regularizers.get(place) {
            Some(Some(spec)) => Ok(spec.clone()),
            _ => self.regularizers[place].parse(),
        }
    }

    /// Whether there are regularizers, and none leaves its weight open.
    #[doc(hidden)]
    pub fn has_weights(&self) -> bool {
        !self.regularizers.is_empty()
            && (0..self.regularizers.len()).all(|place| self.regularizer(place).is_ok())
    }

    /// The one of its sheets that is called `source`, or else that file.
    pub(crate) fn open(&self, source: &str) -> Result<Sheet> {
        match self.sheets.iter().find(|sheet| sheet.name == source) {
            Some(sheet) => Ok(sheet.clone()),
            None if !self.sheets.is_empty() && !maxvar_io::file_of(Path::new(source)).exists() => {
                let names: Vec<&String> = self.sheets.iter().map(|sheet| &sheet.name).collect();
                Err(Error::view(
                    source,
                    format!("it is no file, and not among {}; correct it", some_of(&names)),
                ))
            }
            None => Ok(Sheet::read_within(Path::new(source), &Budget::new(self.memory_budget))?),
        }
    }
}
