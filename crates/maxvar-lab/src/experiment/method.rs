//! The methods of an experiment file, crossed with its grid into cells.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use maxvar_model::Plan;
use serde_json::{Value, json};
use toml::Spanned;
use toml::de::{DeTable, ValueDeserializer};

use super::document::{Fault, Node, canonical, read, table, take};
use super::grid::{Grid, Position};
use super::keys::Checked;
use super::schema::{Count, Parts};
use super::{Axis, Method, Name, Selection, Slot, keys};
use crate::cell::{Cell, Data, Start};
use crate::common::registry::{all, find};
use crate::script::Script;
use crate::sources::MakeSource;
use crate::sources::split::in_keys;

/// These keys of a method are the experiment's own.
#[derive(serde::Deserialize)]
struct Common {
    /// Its name in tables and figures.
    label: Option<String>,
    /// `random`, `zero` for a random `G` with `Q = 0`, or another method. That one is computed
    /// once, and its time is charged to each user.
    start: Option<Name>,
    /// An axis. Each point starts from the one before and is charged its time, and the first starts
    /// from `start`.
    path: Option<Name>,
    /// Another method, whose `G` replaces this one's before the metrics are taken.
    score_against: Option<Name>,
    /// Metrics whose values round-off decides, as among tied eigenvalues. `verify` does not compare
    /// them.
    #[serde(default)]
    arbitrary: Vec<String>,
    /// Confines the method to some axis values, as in `only = { noise = [0.1, 1] }`.
    #[serde(default)]
    only: Selection,
    /// A cap on a slow method's trials. Tables show the count.
    trials: Option<Count>,
    /// The axis values at which that cap applies; all by default.
    #[serde(default)]
    trials_at: Selection,
}

/// Over all methods and grid points.
const MAX_TRIALS: usize = 1_000_000;

pub(super) struct Methods<'p, 'a> {
    parts: &'p Parts<'a>,
    table: &'p DeTable<'a>,
    grid: &'p Grid<'a>,
    seed: u32,
    script: &'p Script,
    used_axes: BTreeSet<String>,
    /// `None` while a cell is being built, so that a circle of starts shows.
    cells: HashMap<(String, Position), Option<Arc<Cell>>>,
}

impl<'p, 'a> Methods<'p, 'a> {
    pub(super) fn new(
        parts: &'p Parts<'a>,
        grid: &'p Grid<'a>,
        seed: u32,
        script: &'p Script,
    ) -> Result<Self, Fault> {
        let table = table(&parts.methods, "methods")?;
        Ok(Self {
            parts,
            table,
            grid,
            seed,
            script,
            used_axes: BTreeSet::new(),
            cells: HashMap::new(),
        })
    }

    /// The methods and their slots, each with at most `trials`.
    pub(super) fn expand(mut self, trials: usize) -> Result<(Vec<Method>, Vec<Slot>), Fault> {
        let (mut methods, mut slots) = (Vec::new(), Vec::new());
        for (key, node) in self.table {
            let name = Name(Spanned::new(key.span(), key.get_ref().to_string()));
            name.require_plain()?;
            if matches!(name.as_str(), "random" | "zero") {
                return Err(
                    name.fault(format!("`{key}` is the name of a start; rename this method"))
                );
            }
            table(node, name.as_str())?;
            let Common { label, only, trials: fewer, trials_at, arbitrary, .. } = read(node, &[])?;
            if let (Some(axis), None) = (trials_at.0.keys().next(), fewer) {
                return Err(axis.fault("`trials_at` says where `trials` applies; add that key"));
            }
            only.0.keys().chain(trials_at.0.keys()).try_for_each(|axis| {
                axis.among("axis", self.grid.axes().iter().map(|axis| axis.name.as_str()))
            })?;
            let first = slots.len();
            for position in self.grid.positions() {
                let mut point = self.grid.point(&position);
                if only.allows(&point) {
                    point.insert("method".into(), name.as_str().into());
                    let fewer = fewer.filter(|_| trials_at.allows(&point));
                    slots.push(Slot {
                        point,
                        trials: fewer.map_or(trials, |fewer| fewer.0.min(trials)),
                        cell: self.cell(&name, &position)?,
                        as_published: false,
                    });
                }
            }
            methods.push(Method {
                name: name.as_str().into(),
                label: label.unwrap_or_else(|| name.as_str().into()),
                unused: unused(&self.grid.axes(), &slots[first..]),
                arbitrary,
                only,
                trials_at,
            });
        }
        if slots.is_empty() {
            return Err(Fault::at(
                &self.parts.methods,
                "there is nothing to run; add a method, such as [methods.exact]",
            ));
        }
        let all: usize = slots.iter().map(|slot| slot.trials).sum();
        if all > MAX_TRIALS {
            let message = format!(
                "its cells have {all} trials in all, and the limit is 1,000,000; lower `trials`, or split the experiment"
            );
            return Err(Fault::at(&self.parts.methods, message));
        }
        self.grid.require_used(&self.used_axes)?;
        Ok((methods, slots))
    }

    fn cell(&mut self, name: &Name, position: &Position) -> Result<Arc<Cell>, Fault> {
        let key = (name.as_str().to_owned(), position.clone());
        match self.cells.get(&key) {
            Some(Some(cell)) => return Ok(cell.clone()),
            Some(None) => {
                return Err(name.fault(format!(
                    "`{}` depends on itself; break the circle of starts",
                    name.as_str()
                )));
            }
            None => self.cells.insert(key.clone(), None),
        };
        let cell = Arc::new(self.build(name, position)?);
        self.cells.insert(key, Some(cell.clone()));
        Ok(cell)
    }

    fn names(&self) -> impl Iterator<Item = &'p str> + use<'p, 'a> {
        self.table.keys().map(|key| key.get_ref().as_ref())
    }

    fn build(&mut self, name: &Name, position: &Position) -> Result<Cell, Fault> {
        name.among("method", self.names())?;
        // The braces in a label belong to its maths.
        let mut unlabelled = self.table[name.as_str()].clone();
        take(&mut unlabelled, "label");
        let mut fill = |node: &Node<'a>| self.grid.fill(node, position, &mut self.used_axes);
        let (method, mut data) = (fill(&unlabelled)?, fill(&self.parts.data)?);
        let components = self.parts.components.as_ref().map(fill).transpose()?;
        let common: Common = read(&method, &[])?;
        let Checked { plan, settings, script } =
            keys::plan(name, &method, components.as_ref(), self.script)?;
        keys::move_row_keys(plan.method(), &method, &mut data);
        if let Some(start) = common.start.as_ref().or(common.path.as_ref()) {
            plan.require_start().map_err(|error| start.fault(in_keys(error)))?;
        }
        let cell = Cell {
            data: Arc::new(self.data(&data)?),
            plan,
            settings,
            foreign: self.script.regularizers.clone(),
            script,
            start: self.start(name, &common, position)?,
            scored_against: common
                .score_against
                .map(|other| self.cell(&other, position))
                .transpose()?,
            identity: String::new(),
        };
        for other in cell.needs() {
            if other.data.settings != cell.data.settings
                || other.plan.method().components != cell.plan.method().components
            {
                return Err(match &common.path {
                    Some(axis) => axis.fault("a path keeps its data and K; choose an axis that changes only the method"),
                    None => name.fault("a method has the data and K of those that it needs; give them the same keys"),
                });
            }
        }
        if let Start::Warm(earlier) | Start::Path(earlier) = &cell.start
            && features(&earlier.plan).is_none_or(|theirs| Some(theirs) != features(&cell.plan))
        {
            return Err(name.fault(format!(
                "the method `{}` starts from weights for other features; give both the same `kernel`, `landmarks` and `prepare`, and no `cv`",
                name.as_str()
            )));
        }
        if let Some(shapes) = cell.data.source.shapes() {
            cell.check(&shapes).map_err(|message| {
                name.fault(format!("in the method `{}`, {message}", name.as_str()))
            })?;
        }
        Ok(cell.identified())
    }

    fn start(&mut self, name: &Name, common: &Common, position: &Position) -> Result<Start, Fault> {
        if let Some(axis) = &common.path
            && let Some(earlier) = self.grid.before(position, axis)?
        {
            return Ok(Start::Path(self.cell(name, &earlier)?));
        }
        let Some(start) = &common.start else { return Ok(Start::Own) };
        start.among("start", ["random", "zero"].into_iter().chain(self.names()))?;
        Ok(match start.as_str() {
            "random" => Start::Random,
            "zero" => Start::Zero,
            _ => Start::Warm(self.cell(start, position)?),
        })
    }

    fn data(&self, node: &Node<'a>) -> Result<Data, Fault> {
        table(node, "data")?;
        let name = keys::required(node, "source")?;
        let (name, mut keys) = (read::<Name>(name, &[])?, node.clone());
        take(&mut keys, "source");
        let registered = Vec::from_iter(all::<MakeSource>().into_iter().map(|entry| entry.name));
        let source = match self
            .script
            .part(name.as_str())
            .filter(|_| !registered.contains(&name.as_str()))
        {
            Some(part) => part.source(read(&keys, &[])?).map_err(|problem| name.fault(problem))?,
            None => {
                name.among("source", registered.into_iter().chain(self.script.names()))?;
                let entry = find::<MakeSource>("source", name.as_str())
                    .map_err(|problem| name.fault(problem))?;
                (entry.make.0)(ValueDeserializer::from(keys.clone()))
                    .map_err(|error| Fault::from_serde(&error, &keys, &["source"]))?
            }
        };
        source.check().map_err(|failure| {
            // A message that begins with a key is about that key's line.
            let message = failure.to_string();
            let place =
                message.split('`').nth(1).and_then(|key| node.get_ref().get(key)).unwrap_or(node);
            Fault::at(place, message)
        })?;
        Ok(Data { source, settings: json!([canonical(node), self.seed]) })
    }
}

/// The `axes` along which one method's `slots` only repeat.
fn unused(axes: &[Axis], slots: &[Slot]) -> Vec<String> {
    let repeats = |axis: &&Axis| {
        let mut found = HashMap::new();
        let is_alike = slots.iter().all(|slot| {
            let others = axes.iter().filter(|other| other.group != axis.group);
            let (rest, own) = (
                Vec::from_iter(others.map(|other| &slot.point[&other.name])),
                (&slot.cell.identity, slot.trials),
            );
            *found.entry(rest).or_insert(own) == own
        });
        is_alike && found.len() < slots.len()
    };
    axes.iter().filter(repeats).map(|axis| axis.name.clone()).collect()
}

/// What decides the columns that the solver of `plan` sees. `None` if folds have a say in that.
fn features(plan: &Plan) -> Option<Value> {
    let method = plan.method();
    let kernels = plan.landmarks().map(|most| json!([method.kernel, most, method.seed]));
    let is_chosen = method.is_automatic() || (kernels.is_some() && method.cv.is_some());
    (!is_chosen).then(|| json!([method.prepare, method.scale, kernels]))
}
