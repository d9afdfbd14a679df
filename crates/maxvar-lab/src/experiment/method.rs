//! The methods of an experiment file, crossed with its grid into cells.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use maxvar::regularizers::Foreign;
use serde_json::json;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::document::{Fault, Node, canonical, read, table, take};
use super::grid::{Grid, Position};
use super::schema::{Count, Parts};
use super::{Method, Name, Selection, Slot, structure};
use crate::cell::{Cell, Data, Start};
use crate::registry::{Entry, Listed, find};
use crate::sources::MakeSource;

/// The keys of a method that are not its solver's.
#[derive(serde::Deserialize)]
struct Common {
    label: Option<String>,
    #[serde(default, deserialize_with = "super::name::names")]
    reg: Vec<Name>,
    g_step: Option<Name>,
    #[serde(default, deserialize_with = "super::name::names")]
    kernel: Vec<Name>,
    landmarks: Option<Count>,
    start: Option<Name>,
    path: Option<Name>,
    score_against: Option<Name>,
    cv: Option<Count>,
    #[serde(default)]
    only: Selection,
    trials: Option<Count>,
    #[serde(default)]
    trials_at: Selection,
}

const COMMON: [&str; 13] = [
    "label",
    "reg",
    "g_step",
    "kernel",
    "landmarks",
    "cv",
    "start",
    "path",
    "score_against",
    "only",
    "trials",
    "trials_at",
    "solver",
];

/// Over all methods and grid points.
const MAX_TRIALS: usize = 1_000_000;

pub(super) struct Methods<'p, 'a> {
    parts: &'p Parts<'a>,
    table: &'p DeTable<'a>,
    grid: &'p Grid<'a>,
    seed: u32,
    /// The regularizers of the experiment's Python file.
    foreign: &'p [Arc<dyn Foreign>],
    used_axes: BTreeSet<String>,
    /// `None` while a cell is being built, so that a circle of starts shows.
    cells: HashMap<(String, Position), Option<Arc<Cell>>>,
}

impl<'p, 'a> Methods<'p, 'a> {
    pub(super) fn new(
        parts: &'p Parts<'a>,
        grid: &'p Grid<'a>,
        seed: u32,
        foreign: &'p [Arc<dyn Foreign>],
    ) -> Result<Self, Fault> {
        let table = table(&parts.methods, "methods")?;
        Ok(Self {
            parts,
            table,
            grid,
            seed,
            foreign,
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
            let Common { label, only, trials: fewer, trials_at, .. } = read(node, &[])?;
            if let (Some(axis), None) = (trials_at.0.keys().next(), fewer) {
                return Err(axis.fault("`trials_at` says where `trials` applies; add that key"));
            }
            only.0.keys().chain(trials_at.0.keys()).try_for_each(|axis| {
                axis.among("axis", self.grid.axes().iter().map(|axis| axis.name.as_str()))
            })?;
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
        let mut fill = |node| self.grid.fill(node, position, &mut self.used_axes);
        let (method, data, components) = (
            fill(&self.table[name.as_str()])?,
            fill(&self.parts.data)?,
            fill(&self.parts.components)?,
        );
        let common: Common = read(&method, &[])?;

        let (entry, keys) = plugin::<maxvar::solvers::Entry>(&method, "solver", &COMMON)?;
        let solver = (entry.make)(ValueDeserializer::from(keys.clone()))
            .map_err(|error| Fault::from_serde(&error, &keys, &COMMON))?;
        solver.check().map_err(|failure| {
            name.fault(format!("in the method `{}`, {failure}", name.as_str()))
        })?;
        if let (Some(start), false) =
            (common.start.as_ref().or(common.path.as_ref()), solver.takes_start())
        {
            return Err(
                start.fault(format!("the solver `{}` takes no start; remove this key", entry.name))
            );
        }
        if let Some(Count(folds)) = common.cv {
            let has_start = common.start.is_some() || common.path.is_some();
            if folds < 2 || has_start || common.reg.is_empty() {
                return Err(name.fault(format!(
                    "in the method `{}`, `cv` needs 2 or more folds and a `reg`, and takes no `start` or `path`",
                    name.as_str()
                )));
            }
        }
        let none = [name.beside("none")];
        let specs = if common.reg.is_empty() { &none[..] } else { &common.reg };
        let regularizer =
            |spec| structure::regularizer(spec, self.foreign, entry.name, solver.as_ref());
        let regularizers: Vec<_> = specs.iter().map(regularizer).collect::<Result<_, _>>()?;
        let g_step =
            common.g_step.as_ref().map(|spec| structure::g_step(spec, entry.name, solver.as_ref()));
        if common.landmarks.is_some() && common.kernel.is_empty() {
            return Err(name.fault(format!(
                "in the method `{}`, `landmarks` needs a `kernel`",
                name.as_str()
            )));
        }
        let cell = Cell {
            data: Arc::new(self.data(&data)?),
            components: read::<Count>(&components, &[])?.0,
            g_step: g_step.transpose()?.flatten(),
            kernels: structure::kernels(&common.kernel, common.landmarks, &regularizers)?,
            regularizers,
            solver,
            settings: json!([entry.name, canonical(&keys)]),
            start: self.start(name, &common, position)?,
            folds: common.cv.map(|folds| folds.0),
            scored_against: common
                .score_against
                .map(|other| self.cell(&other, position))
                .transpose()?,
            identity: String::new(),
        };
        if let Start::Warm(earlier) | Start::Path(earlier) = &cell.start
            && (earlier.kernels != cell.kernels
                || (cell.kernels.is_some() && earlier.folds.is_some()))
        {
            return Err(name.fault(format!(
                "the method `{}` starts from weights for other features; give both the same `kernel` and `landmarks`, and no `cv`",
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
            let cell = self.cell(name, &earlier)?;
            let mut fill = |node, at| {
                self.grid.fill(node, at, &mut self.used_axes).map(|node| canonical(&node))
            };
            for node in [&self.parts.data, &self.parts.components] {
                if fill(node, position)? != fill(node, &earlier)? {
                    return Err(axis.fault(
                        "a path keeps its data and K; choose an axis that changes only the method",
                    ));
                }
            }
            return Ok(Start::Path(cell));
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
        let (entry, keys) = plugin::<Entry<MakeSource>>(node, "source", &["source"])?;
        let source = (entry.make.0)(ValueDeserializer::from(keys.clone()))
            .map_err(|error| Fault::from_serde(&error, &keys, &["source"]))?;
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

/// The entry that `node` names under `key`, and the keys of `node` other than the `common` ones.
fn plugin<'a, E: Listed>(
    node: &Node<'a>,
    key: &str,
    common: &[&str],
) -> Result<(&'static E, Node<'a>), Fault> {
    let Some(name) = node.get_ref().get(key) else {
        let keys = node.get_ref().as_table().into_iter().flat_map(DeTable::keys);
        let misspelt = keys
            .into_iter()
            .find(|other| strsim::damerau_levenshtein(&other.get_ref().to_lowercase(), key) <= 2);
        let mut inner = node.get_ref().as_table().into_iter().flat_map(DeTable::values);
        if inner.any(|table| table.get_ref().get(key).is_some()) {
            return Err(Fault::at(
                node,
                "a name with a dot needs quotes, as in [methods.\"mu0.5\"]",
            ));
        }
        return Err(match misspelt {
            Some(other) => {
                Fault::at(other, format!("unknown key `{other}`; did you mean `{key}`?"))
            }
            None => Fault::at(
                node,
                format!("the key `{key}` is missing; `maxvar list` shows the choices"),
            ),
        });
    };
    let entry =
        find::<E>(key, &read::<String>(name, &[])?).map_err(|message| Fault::at(name, message))?;
    let mut rest: Spanned<DeValue<'a>> = node.clone();
    for key in common {
        take(&mut rest, key);
    }
    Ok((entry, rest))
}
