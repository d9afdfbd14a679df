//! Keeps built views in a folder.

mod fingerprint;
mod format;

use std::fs::{self, File};
use std::path::Path;

use maxvar_io::write_atomically;

use crate::{Corpus, Error, Views};

/// Where [`Views::cached`] got its views.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CacheUse {
    /// They were read from the cache.
    Loaded,
    /// The cache did not have them, and now does.
    Built,
    /// The cached file was damaged or of another version, and has been replaced.
    Rebuilt,
}

impl Views {
    /// Loads the corpus's views from `folder`, or builds them and stores them there.
    ///
    /// The file is `FINGERPRINT.views`, named by [`Corpus::fingerprint`], and takes 12 bytes for
    /// each non-zero. It is safe to delete, and for several processes to share the folder.
    pub fn cached(corpus: &Corpus, folder: &Path) -> Result<(Self, CacheUse), Error> {
        let fingerprint = corpus.fingerprint()?;
        let path = folder.join(format!("{fingerprint}.views"));
        let outcome = match File::open(&path).map(|file| format::read(file, &fingerprint)) {
            Ok(Some(views)) => return Ok((views, CacheUse::Loaded)),
            Ok(None) => CacheUse::Rebuilt,
            Err(_) => CacheUse::Built,
        };
        // An unusable folder should fail before the long part.
        fs::create_dir_all(folder).map_err(Error::write(folder))?;
        tempfile::tempfile_in(folder).map_err(Error::write(folder))?;
        let views = Self::build(corpus)?;
        write_atomically(&path, |file| format::write(file, &fingerprint, &views))
            .map_err(Error::write(&path))?;
        Ok((views, outcome))
    }
}
