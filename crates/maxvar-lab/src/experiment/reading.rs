//! From texts to an experiment.

use std::path::Path;

use super::document::{self, Document, Fault, Node};
use super::grid::{self, Grid};
use super::layers::{Change, Layers};
use super::method::Methods;
use super::schema::Schema;
use super::{Experiment, Name, Profile, Slot, check, rename};
use crate::common::environment::Environment;
use crate::common::error::{Error, Result};
use crate::script::Script;
use crate::sources::Context;

impl Experiment {
    /// Reads the file at `path`.
    pub fn read(path: &Path, profile: Profile) -> Result<Self> {
        Self::parse(path, &std::fs::read(path).map_err(Error::io("read", path))?, profile)
    }

    /// Reads `bytes` as the content of `path`. A mistake under any profile is an error.
    pub fn parse(path: &Path, bytes: &[u8], profile: Profile) -> Result<Self> {
        Self::of_layers(Layers::new(path, bytes)?, profile)
    }

    /// The same with these `changes`, under a name of its own, and with nothing to say of the paper.
    pub fn with(self, changes: &[Change]) -> Result<Self> {
        if changes.is_empty() {
            Ok(self)
        } else {
            Self::of_layers(self.layers.changed(changes), self.profile)
        }
    }

    /// The same under the `paper` profile, if it asks for that by default and those files are at hand.
    pub fn by_default(self, environment: &Environment) -> Result<Self> {
        if !self.paper_by_default {
            return Ok(self);
        }
        let paper = Self::of_layers(self.layers.clone(), Profile::Paper)?;
        let context = Context { environment, folder: &paper.folder, results: Path::new("") };
        let has_files = |slot: &Slot| slot.cell.data.source.fingerprint(context).is_ok();
        Ok(if paper.slots.first().is_some_and(has_files) { paper } else { self })
    }

    pub(crate) fn of_layers(layers: Layers, profile: Profile) -> Result<Self> {
        match Self::checked(&layers, profile) {
            Ok(experiment) => Ok(Self { layers, ..experiment }),
            Err(fault) => Err(layers.error(fault)),
        }
    }

    fn checked(layers: &Layers, profile: Profile) -> std::result::Result<Self, Fault> {
        let texts = layers.texts();
        let documents = texts
            .iter()
            .map(|text| Document::parse(text))
            .collect::<std::result::Result<Vec<_>, _>>()?;
        let expand = |count: usize, profile| {
            Self::expand(layers, document::stack(&documents[..count], profile)?, profile)
        };
        // A change is made under one profile, and need not suit the others.
        let files = documents.len() - layers.changes.len();
        let mut all = Vec::new();
        for &profile in Profile::ALL.iter().rev() {
            all.push(expand(files, profile)?);
        }
        let mut experiment = expand(documents.len(), profile)?;
        if documents.len() > 1 {
            // What is inherited may name axis values that are now left out.
            let first = expand(1, profile)?;
            experiment.depart_from(&first, layers);
            all.extend([expand(documents.len(), profile)?, first]);
        }
        all.iter().take(Profile::ALL.len() + 1).try_for_each(|own| check::references(own, &all))?;
        if experiment.changed.is_none() || experiment.published.is_some() {
            experiment.compare_with(&all[0]);
        }
        Ok(experiment)
    }

    /// Notes which of its cells are those of the `paper` profile.
    fn compare_with(&mut self, paper: &Self) {
        let has = |of: &Self, slot: &Slot| {
            let same =
                |own: &Slot| own.point == slot.point && own.cell.identity == slot.cell.identity;
            of.slots.iter().any(same)
        };
        let left_out = paper.slots.iter().filter(|slot| !has(self, slot));
        self.left_out = left_out.map(|slot| slot.point.clone()).collect();
        for slot in &mut self.slots {
            slot.as_published = has(paper, slot);
        }
        let source =
            |of: &Self| of.slots.first().map(|slot| slot.cell.data.settings[0]["source"].clone());
        if source(self) != source(paper) {
            self.published = None;
        }
    }

    /// Says how it differs from the `first` of its layers, and keeps it from passing for that.
    fn depart_from(&mut self, first: &Self, layers: &Layers) {
        let mut changes = Vec::new();
        for (key, value) in self.settings.iter().filter(|own| !first.settings.contains(own)) {
            let method = key.strip_prefix("methods.").and_then(|rest| rest.rsplit_once('.'));
            let is_new =
                |(name, _): &(&str, &str)| first.methods.iter().all(|own| own.name != *name);
            changes.push(method.filter(is_new).map_or(format!("{key} = {value}"), |(name, _)| {
                format!("the method {name} is added")
            }));
        }
        changes.dedup();
        let (from, what) = (&layers.stems()[0], changes.join("; "));
        self.changed = Some(format!(
            "Changed from {from}: {}.",
            if what.is_empty() { "no setting differs" } else { &what }
        ));
        if self.title == first.title {
            self.title = format!("Changed from {}", first.title);
        }
        let is_inherited =
            |name: &&mut Name| first.figures.iter().any(|own| own.name.as_ref() == Some(name));
        for name in self.figures.iter_mut().filter_map(|figure| figure.name.as_mut()) {
            if !layers.changes.is_empty() || is_inherited(&name) {
                *name = name.beside(&format!("{}-{}", self.name, name.as_str()));
            }
        }
        // Its own claims are about its own cells.
        self.slots.iter_mut().for_each(|slot| slot.as_published = true);
    }

    fn expand(
        layers: &Layers,
        mut root: Node<'_>,
        profile: Profile,
    ) -> std::result::Result<Self, Fault> {
        rename::apply(&mut root)?;
        let settings = document::settings(&root);
        let (schema, parts) = Schema::read(root)?;
        let grid = Grid::read(parts.axes.as_ref())?;
        let load = |file: &Name| {
            let path = layers.folder(Some(file.0.span().start)).join(file.as_str());
            Script::load(&path).map_err(|reason| file.fault(reason))
        };
        let script = schema.python.as_ref().map(load).transpose()?.unwrap_or_default();
        let (methods, slots) =
            Methods::new(&parts, &grid, schema.seed, &script)?.expand(schema.trials.0)?;
        let (name, mut axes) = (layers.name(), grid.axes());
        let mean_over =
            schema.mean_over.as_ref().map(|axis| grid::add_mean(&mut axes, axis)).transpose()?;
        let metrics = check::metrics(&schema.metrics, &slots, &script)?;

        let mut notes = schema.notes;
        let solvers = slots
            .iter()
            .filter(|slot| slot.cell.script.is_none())
            .filter_map(|slot| slot.cell.settings[0].as_str());
        let built_in = Vec::from_iter(
            metrics
                .iter()
                .filter(|own| own.fingerprint().is_none())
                .map(|own| own.name)
                .chain(solvers),
        );
        for name in script.names().filter(|name| built_in.contains(name)) {
            notes.push(format!(
                "Here {name} is the built-in one. To use that of the Python file, rename it."
            ));
        }
        Ok(Self {
            title: schema.title.unwrap_or_else(|| layers.stems().swap_remove(0)),
            name,
            profile,
            caption: schema.caption,
            label: schema.label,
            changed: None,
            settings,
            notes,
            trials: schema.trials.0,
            axes,
            mean_over,
            methods,
            metrics,
            tables: schema.tables,
            figures: schema.figures,
            claims: schema.claims,
            published: schema.published,
            left_out: Vec::new(),
            labels: schema.labels,
            layers: Layers::default(),
            folder: layers
                .folder(parts.data.get_ref().get("paths").map(|paths| paths.span().start)),
            seed: schema.seed,
            side_by_side: schema.side_by_side,
            paper_by_default: schema.paper_by_default,
            slots,
        })
    }
}
