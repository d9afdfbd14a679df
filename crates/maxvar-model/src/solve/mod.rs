//! A plan on its views: prepared for any rows, posed as a problem, and solved.

mod job;
mod posed;
mod prepared;
mod selection;

pub(crate) use self::job::Job;
pub(crate) use self::posed::Posed;
pub use self::posed::Solution;
pub(crate) use self::prepared::{Prepared, Rows};
