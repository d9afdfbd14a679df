//! What a fetch tells of its progress.

/// Progress of [`crate::Fetcher::fetch`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// More bytes are in place. `done` falls back if a file has to start again.
    Progress {
        /// The current file, as `OWNER/REPO/PATH`.
        file: &'a str,
        /// Bytes in place over all files, counting those that were there already.
        done: u64,
        /// [`crate::Manifest::size`].
        total: u64,
    },
    /// A request failed and will be repeated.
    Retry {
        /// The current file, as `OWNER/REPO/PATH`.
        file: &'a str,
        /// Why it failed.
        cause: &'a str,
    },
    /// Another process is fetching into the same folder, and this one waits for it.
    Waiting,
}

/// Turns one file's progress into [`Event`]s.
pub(crate) struct Reporter<'a> {
    pub file: &'a str,
    pub before: u64,
    pub total: u64,
    pub sink: &'a mut dyn FnMut(Event<'_>),
}

impl Reporter<'_> {
    pub(crate) fn holds(&mut self, bytes: u64) {
        let done = self.before + bytes;
        (self.sink)(Event::Progress { file: self.file, done, total: self.total });
    }

    pub(crate) fn retry(&mut self, cause: &str) {
        (self.sink)(Event::Retry { file: self.file, cause });
    }
}
