//! The steps on `G` that a spec can name, from this crate and from any other in the program.

use std::sync::Arc;

use serde::de::DeserializeOwned;

use super::GStep;
use crate::parameters::Fields;

type Built = Result<Arc<dyn GStep>, String>;

/// A registered step. [`crate::register_g_step!`] makes one.
#[derive(Debug)]
pub struct Entry {
    /// A spec with every parameter, at typical values.
    pub example: &'static str,
    /// `r(G)`, in plain text.
    pub formula: &'static str,
    pub(super) build: fn(Fields<'_>) -> Built,
}

inventory::collect!(Entry);

impl Entry {
    /// The entry of `S`, whose fields are the parameters.
    pub const fn of<S>(example: &'static str, formula: &'static str) -> Self
    where
        S: GStep + DeserializeOwned + 'static,
    {
        Self { example, formula, build: |fields| Ok(Arc::new(fields.read::<S>()?)) }
    }

    /// The name that specs use.
    pub fn name(&self) -> &'static str {
        self.example.split(':').next().unwrap_or_default()
    }
}

/// Every step in this program, by name.
pub fn registered() -> Vec<&'static Entry> {
    let mut entries: Vec<_> = inventory::iter::<Entry>().collect();
    entries.sort_by_key(|entry| entry.name());
    entries
}

/// Makes a step on `G` available to specs: its type, an example spec that begins with its name, and
/// its formula. The type derives `Deserialize`, and its fields are the parameters.
#[macro_export]
macro_rules! register_g_step {
    ($type:ty, $example:expr, $formula:expr $(,)?) => {
        $crate::inventory::submit! {
            $crate::g_steps::Entry::of::<$type>($example, $formula)
        }
    };
}
