//! Where the readers of running text send it.

/// Takes a file's text piece by piece. A word may span two pieces.
pub(crate) trait Sink {
    fn text(&mut self, piece: &str);
    fn end_document(&mut self);
}
