//! A number for each item.

use crate::Result;
use crate::error::require;

/// A finite number for each feature or entity.
#[derive(Debug, Clone, PartialEq)]
pub struct Values(pub(super) Vec<f64>);

impl Values {
    /// One for each item, in order.
    pub fn new(values: Vec<f64>) -> Result<Self> {
        for &value in &values {
            require(value.is_finite(), "a value", value, "finite")?;
        }
        Ok(Self(values))
    }

    /// The numbers.
    pub fn get(&self) -> &[f64] {
        &self.0
    }
}
