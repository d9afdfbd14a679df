//! `outcome.csv`: each row's name, its predicted class or number, and then each class's probability.

use std::path::Path;

use maxvar_io::{Folder, guarded};

use crate::apply::outcome::Outcomes;
use crate::common::Result;

const FILE: &str = "outcome.csv";

/// The place for [`Outcomes::save`].
pub fn outcome_folder(path: &Path, force: bool) -> Result<Folder> {
    Ok(Folder::create(path, |name| name == FILE, force)?)
}

impl Outcomes {
    /// Writes `outcome.csv`.
    pub fn save(&self, mut folder: Folder) -> Result<()> {
        folder.write(FILE, |out| {
            let mut writer = csv::Writer::from_writer(out);
            let mut header = vec!["name".to_owned(), guarded(&self.name).into()];
            header.extend(self.classes.iter().map(|class| format!("probability_{class}")));
            writer.write_record(header)?;
            for (row, (name, &value)) in self.row_names.iter().zip(&self.values).enumerate() {
                let predicted = match &self.classes[..] {
                    [] => value.to_string(),
                    classes => guarded(&classes[value as usize]).into(),
                };
                let mut cells = vec![guarded(name).into_owned(), predicted];
                cells.extend(self.probabilities.row(row).map(|(_, share)| format!("{share:.4}")));
                writer.write_record(cells)?;
            }
            writer.flush()
        })?;
        Ok(folder.commit()?)
    }
}
