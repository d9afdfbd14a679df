//! Which style each line of a figure gets.

use indexmap::IndexMap;
use maxvar_lab::internal::{Figure, Name};
use maxvar_plot::{Palette, Style};

pub(super) struct Looks<'a> {
    layout: &'a Figure,
    pub palette: Palette,
}

impl<'a> Looks<'a> {
    pub(super) fn new(layout: &'a Figure) -> Self {
        // Groups come first in the legend, and in the file's order.
        let mut palette = Palette::default();
        for name in layout.colours.keys() {
            palette.colour(name);
        }
        for (at, name) in layout.dashes.keys().enumerate() {
            if at == 0 {
                palette.named(name, Style::GREY);
            } else {
                palette.dashed(name);
            }
        }
        Self { layout, palette }
    }

    /// The style of the line called `name`, which shows `method`.
    pub(super) fn line(&mut self, name: &str, method: &str, has_markers: bool) -> Style {
        let coloured = match group_of(&self.layout.colours, method) {
            Some(group) => self.palette.colour(group),
            None if has_markers => self.palette.solid(name),
            None => self.palette.colour(name),
        };
        match group_of(&self.layout.dashes, method) {
            Some(group) => self.palette.dashed(group).coloured_as(coloured),
            None => coloured,
        }
    }

    /// Lists the published values under their source in the legend, in this grey `style`.
    pub(super) fn credit(&mut self, source: Option<&str>, style: Style) {
        self.palette.named(&format!("From {}", source.unwrap_or("the paper")), style);
    }
}

fn group_of<'g>(groups: &'g IndexMap<String, Vec<Name>>, method: &str) -> Option<&'g str> {
    let has_it = |methods: &Vec<Name>| methods.iter().any(|name| name.as_str() == method);
    groups.iter().find(|(_, methods)| has_it(methods)).map(|(name, _)| name.as_str())
}
