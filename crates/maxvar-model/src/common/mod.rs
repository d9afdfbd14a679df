//! What every stage uses: errors and their wording, progress, and the processes of a fit.

mod error;
mod message;
pub(crate) mod progress;
pub(crate) mod share;

pub(crate) use self::error::require;
pub use self::error::{Error, Result};
pub(crate) use self::message::message;
pub use self::message::{Message, Spelling};
