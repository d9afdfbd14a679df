//! The regularizers that a spec can name, from this crate and from any other in the program.

use std::sync::Arc;

use serde::de::DeserializeOwned;

use super::Regularizer;
use crate::parameters::Fields;
use crate::side::EXAMPLE;

type Built = Result<Arc<dyn Regularizer>, String>;

/// A registered regularizer. [`crate::register_regularizer!`] makes one.
#[derive(Debug)]
pub struct Entry {
    example: &'static str,
    formula: &'static str,
    pub(super) build: fn(Fields<'_>) -> Built,
}

inventory::collect!(Entry);

impl Entry {
    /// The entry of `R`, whose fields are the parameters.
    pub const fn of<R>(example: &'static str, formula: &'static str) -> Self
    where
        R: Regularizer + DeserializeOwned + 'static,
    {
        Self { example, formula, build: |fields| Ok(Arc::new(fields.read::<R>()?)) }
    }

    /// The name that specs use.
    pub fn name(&self) -> &'static str {
        self.example.split(':').next().unwrap_or_default()
    }

    /// A spec with every parameter, at typical values.
    pub fn example(&self) -> &'static str {
        self.example
    }

    /// [`Self::example`], with `FILE` for each source of side information.
    pub fn usage(&self) -> String {
        self.example.replace(EXAMPLE, "FILE")
    }

    /// `h(Q)`, in plain text.
    pub fn formula(&self) -> &'static str {
        self.formula
    }
}

/// Every regularizer in this program, by name.
pub fn registered() -> Vec<&'static Entry> {
    let mut entries: Vec<_> = inventory::iter::<Entry>().collect();
    entries.sort_by_key(|entry| entry.name());
    entries
}

/// Makes a regularizer available to specs: its type, an example spec that begins with its name,
/// and its formula. The type derives `Deserialize`, and its fields are the parameters. In the example,
/// a field of [side information](crate::side) has the value `@example`.
#[macro_export]
macro_rules! register_regularizer {
    ($type:ty, $example:expr, $formula:expr $(,)?) => {
        $crate::inventory::submit! {
            $crate::regularizers::Entry::of::<$type>($example, $formula)
        }
    };
}
