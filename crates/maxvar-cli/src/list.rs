//! `list`.

use maxvar::{g_steps, regularizers};

use crate::library::Shelf;
use crate::stop::{Stop, columns, print};

pub(crate) fn run() -> Result<(), Stop> {
    let section = |heading: &str, entries: Vec<(&str, &str)>| {
        let lines: Vec<_> =
            entries.into_iter().map(|(name, about)| [format!("  {name}"), about.into()]).collect();
        print(&format!("{heading}\n{}\n", columns(&lines)))
    };
    let regularizers =
        regularizers::registered().iter().map(|entry| (entry.example(), entry.formula())).collect();
    section(
        "Regularizers, each with an example of its parameters; give a file for @example",
        regularizers,
    )?;
    section(
        "Steps on G",
        g_steps::registered().iter().map(|entry| (entry.example, entry.formula)).collect(),
    )?;
    section("Kernels", maxvar_model::kernels())?;
    maxvar_lab::internal::catalogue()
        .into_iter()
        .try_for_each(|(heading, entries)| section(heading, entries))?;
    section("Preparations", maxvar_model::preparations())?;
    let names = |shelf: Shelf| shelf.files().into_keys().collect::<Vec<_>>().join(" ");
    print(&format!(
        "Experiments\n  {}\n\nAblations\n  {}",
        names(Shelf::Paper),
        names(Shelf::Ablations)
    ))
}
