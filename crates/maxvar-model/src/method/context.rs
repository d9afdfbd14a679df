//! What a method is checked and run in. It is no part of the method.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use maxvar::Team;
use maxvar::regularizers::Foreign;
use maxvar_io::{Budget, Sheet, file_of, some_of};

use crate::common::{Error, Result, Spelling};

/// What the front end provides.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Context {
    /// The processes of the fit.
    pub team: Team,
    /// What a relative path in the method starts from.
    pub folder: PathBuf,
    /// Side information in memory. A spec's source is the sheet of that name, or else a file.
    pub sheets: Vec<Sheet>,
    /// The same for the groups, the covariates and the outcome.
    pub annotations: Vec<Sheet>,
    /// The regularizers that `reg` may name besides the registered ones: for all its items, or for each.
    pub foreign: Vec<Vec<Arc<dyn Foreign>>>,
    /// A fit estimated to need more bytes than this is refused.
    pub memory_budget: f64,
    /// How warnings name options.
    pub spelling: Spelling,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            team: Team::default(),
            folder: PathBuf::new(),
            sheets: Vec::new(),
            annotations: Vec::new(),
            foreign: Vec::new(),
            memory_budget: f64::INFINITY,
            spelling: Spelling::FLAGS,
        }
    }
}

impl Context {
    /// The side information of a spec's `source`.
    pub fn open(&self, source: &str) -> Result<Sheet> {
        self.open_among(&self.sheets, source)
    }

    pub(super) fn open_among(&self, sheets: &[Sheet], source: &str) -> Result<Sheet> {
        if let Some(sheet) = sheets.iter().find(|sheet| sheet.name == source) {
            return Ok(sheet.clone());
        }
        let path = self.folder.join(Path::new(source));
        if !sheets.is_empty() && !file_of(&path).exists() {
            let names = some_of(&Vec::from_iter(sheets.iter().map(|sheet| &sheet.name)));
            return Err(Error::view(
                source,
                format!("it is no file, and not among {names}; correct it"),
            ));
        }
        Ok(Sheet::read_within(&path, &Budget::new(self.memory_budget))?)
    }
}
