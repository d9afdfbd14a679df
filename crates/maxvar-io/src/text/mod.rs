//! Bytes to text.

mod decode;
mod encoding;

pub use decode::{Decoded, unicode_text};
