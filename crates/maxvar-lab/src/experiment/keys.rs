//! A `[methods.NAME]` table takes every key of a method, and must name its `solver`. It runs that
//! solver alone, as in the paper, unless it has `pipeline = "fit"`, `cv`, `auto = true`,
//! `components = "auto"`, `keep`, `refit` or `outcome`.
//!
//! | | `pipeline = "solver"` | `pipeline = "fit"` |
//! | --- | --- | --- |
//! | The start | The solver's own, or `start` or `path` | A pilot fit, where that helps |
//! | A weight in % refers to | The start's `G` | The pilot's `G`, and is rounded up to three digits |
//! | Centring | As in `[data]` or `center`, and always under a kernel | Unless `center = false` |
//! | Without `reg` | `none` | `none`, but a ridge under a kernel or folds |
//! | The components | As the solver leaves them | In order, each with a fixed sign |
//!
//! - `prepare`, `center` and `scale` under `[data]` are the defaults of a method that has no such
//!   key. Folds learn them on their own fitted rows.
//! - `cv` replaces the weight in `reg`, and its folds count in the method's time. Without
//!   `pipeline` it centres only views that `[data]` centres. Under a kernel it chooses the width
//!   too.
//! - `missing`, `by_position`, `groups`, `covariates`, `categorical` and `outcome` need the source
//!   `files`. Under an outcome, the metrics see only the other views.
//! - `seed` fixes the method's start, folds and landmarks in every trial. Without it, each trial
//!   has its own.
//! - Where a solver has a key of the same name as a method's, the key is the solver's, unless the
//!   table has `pipeline`.
//! - An option that has no effect, such as `permutations` or `bootstrap` here, gets a warning in
//!   the trial's record.

use std::sync::Arc;

use maxvar::solvers;
use maxvar_model::{Method, Pipeline, Plan};
use serde_json::{Value, json};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Name;
use super::document::{Fault, Node, canonical, read, table};
use super::schema::Count;
use crate::cell::{PLACED, context_with};
use crate::script::{self, Part, Script};
use crate::sources::split::in_keys;

/// The keys of a method that are the experiment's own.
const OWN: [&str; 8] =
    ["label", "arbitrary", "start", "path", "score_against", "only", "trials", "trials_at"];

/// The keys of a method that decide which rows there are. They go to its `[data]`.
const OF_ROWS: [&str; 7] =
    ["missing", "by_position", "groups", "covariates", "categorical", "outcome", "outcome_as"];

/// A checked method.
pub(super) struct Checked {
    pub plan: Plan,
    /// Its solver's name and keys.
    pub settings: Value,
    pub script: Option<Arc<dyn script::Method>>,
}

/// The method `name` of the table `node`, with `components` unless it has its own.
pub(super) fn plan(
    name: &Name,
    node: &Node<'_>,
    components: Option<&Node<'_>>,
    script: &Script,
) -> Result<Checked, Fault> {
    let place = required(node, "solver")?;
    let spec: String = read(place, &[])?;
    let own = Name(Spanned::new(place.span(), spec.split(':').next().unwrap_or_default().into()));
    let registered = Vec::from_iter(solvers::registered().iter().map(|entry| entry.name));
    if let Some(part) = script.part(&spec).filter(|_| !registered.contains(&own.as_str())) {
        return scripted(name, node, components, script, part);
    } else if !registered.contains(&own.as_str()) && script.part(own.as_str()).is_some() {
        return Err(
            own.fault("give a Python method's keys as keys of this table, and not after a colon")
        );
    }
    own.among("solver", registered.into_iter().chain(script.names()))?;
    let (entry, _) = solvers::read(&spec).map_err(|error| Fault::at(place, error))?;
    let (known, mut method, mut of_solver) = (Method::keys(), Method::default(), DeTable::new());
    if let Some(components) = components {
        set(&mut method, "components", components)?;
    }
    let pipeline = node.get_ref().get("pipeline");
    let has_pipeline = pipeline.is_some_and(|own| read::<Pipeline>(own, &[]).is_ok());
    for (place, value) in table(node, name.as_str())? {
        let key: &str = place.get_ref();
        // A solver's own key may have the name of one that methods got later.
        let is_known =
            known.iter().any(|known| known == key) && (has_pipeline || !entry.has_key(key));
        if is_known || PLACED.contains(&key) {
            set(&mut method, key, value)?;
        } else if !OWN.contains(&key) {
            of_solver.insert(place.clone(), value.clone());
        }
    }
    require_components(&method)?;
    if method.cv.is_none() && !method.is_automatic() {
        method.pipeline.get_or_insert(Pipeline::Solver);
    }
    let of_solver_node = Spanned::new(node.span(), DeValue::Table(of_solver.clone()));
    method.add_solver_keys(read(&of_solver_node, &[])?);

    let plan = method.check(context_with(&script.regularizers)).map_err(|error| {
        // The keys that stand in the table know their lines.
        if let (Some("solver"), false, Err(error)) =
            (error.key(), spec.contains(':'), entry.make(of_solver))
        {
            let valid: Vec<&str> = known.iter().map(String::as_str).chain(OWN).collect();
            return Fault::from_serde(&error, &of_solver_node, &valid);
        }
        let own =
            error.key().filter(|&key| key != "solver").and_then(|key| node.get_ref().get(key));
        let at = own.map_or(name.0.span(), Spanned::span).start;
        Fault { at, message: format!("in the method `{}`, {}", name.as_str(), in_keys(error)) }
    })?;
    let spec = method.solver.unwrap_or_default();
    let keys = solvers::read(&spec).map(|(_, keys)| keys).unwrap_or_default();
    let settings = json!([entry.name, canonical(&Spanned::new(0..0, DeValue::Table(keys)))]);
    Ok(Checked { plan, settings, script: None })
}

/// The same where the solver is a `part` of the Python file. That gets every key but those of the
/// stages before a solver, so that it may have its own `rank`, `tol` or `kernel`.
fn scripted(
    name: &Name,
    node: &Node<'_>,
    components: Option<&Node<'_>>,
    script: &Script,
    part: &dyn Part,
) -> Result<Checked, Fault> {
    const STAGES: [&str; 6] = ["components", "reg", "prepare", "center", "scale", "seed"];
    let (mut method, mut keys) = (Method::default(), DeTable::new());
    components.map_or(Ok(()), |components| set(&mut method, "components", components))?;
    for (place, value) in table(node, name.as_str())? {
        let key: &str = place.get_ref();
        if STAGES.contains(&key) || OF_ROWS[..5].contains(&key) {
            set(&mut method, key, value)?;
        } else if key != "solver" && !OWN.contains(&key) {
            keys.insert(place.clone(), value.clone());
        }
    }
    require_components(&method)?;
    method.pipeline = Some(Pipeline::Solver);
    let fault =
        |problem: String| name.fault(format!("in the method `{}`, {problem}", name.as_str()));
    let plan =
        method.check(context_with(&script.regularizers)).map_err(|error| fault(in_keys(error)))?;
    let keys = Spanned::new(node.span(), DeValue::Table(keys));
    let script = Some(part.method(read(&keys, &[])?).map_err(fault)?);
    Ok(Checked { plan, settings: json!([part.name(), canonical(&keys)]), script })
}

fn require_components(method: &Method) -> Result<(), Fault> {
    if method.components.is_none() {
        return Err(Fault { at: 0, message: "the key `components` is missing; add it".into() });
    }
    Ok(())
}

fn set(method: &mut Method, key: &str, value: &Node<'_>) -> Result<(), Fault> {
    let given: toml::Value = read(value, &[])?;
    if key == "components" && given.is_integer() {
        read::<Count>(value, &[])?;
    }
    let advice = if given.is_array() { "; to sweep a list, move it to [[axes]]" } else { "" };
    let fault =
        |expected| Fault::at(value, format!("`{key}` is {given}; it must be {expected}{advice}"));
    method.set(key, given.clone()).map_err(fault)
}

/// Gives `data` those keys of the table `node` that `method` has about the rows.
pub(super) fn move_row_keys<'a>(method: &Method, node: &Node<'a>, data: &mut Node<'a>) {
    let asked = method.table();
    let (DeValue::Table(keys), DeValue::Table(data)) = (node.get_ref(), data.get_mut()) else {
        return;
    };
    for (place, value) in keys {
        let key: &str = place.get_ref();
        if OF_ROWS.contains(&key) && asked.contains_key(key) {
            data.insert(place.clone(), value.clone());
        }
    }
}

/// The value of `key`, which says what kind of thing the table `node` is.
pub(super) fn required<'n, 'a>(node: &'n Node<'a>, key: &str) -> Result<&'n Node<'a>, Fault> {
    if let Some(value) = node.get_ref().get(key) {
        return Ok(value);
    }
    let pairs = || node.get_ref().as_table().into_iter().flatten();
    if pairs().any(|(_, inner)| inner.get_ref().get(key).is_some()) {
        return Err(Fault::at(node, "a name with a dot needs quotes, as in [methods.\"mu0.5\"]"));
    }
    let is_near = |other: &str| strsim::damerau_levenshtein(&other.to_lowercase(), key) <= 2;
    Err(match pairs().find(|(other, _)| is_near(other.get_ref())) {
        Some((other, _)) => {
            Fault::at(other, format!("unknown key `{other}`; did you mean `{key}`?"))
        }
        None => {
            Fault::at(node, format!("the key `{key}` is missing; `maxvar list` shows the choices"))
        }
    })
}
