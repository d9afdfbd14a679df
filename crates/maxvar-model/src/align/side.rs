//! A sheet of side information, matched to features or entities by name or by position.

use std::collections::{BTreeMap, HashMap};

use maxvar::side::{Edge, Graph, Groups, Kind, Side, Values};
use maxvar_io::{Sheet, excerpt, some_of};

type Found<T> = std::result::Result<T, String>;

/// What a sheet is about.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    /// `feature` or `row`.
    pub noun: &'static str,
    /// The names, or else the positions from 1.
    pub labels: &'a [String],
    /// The labels of every view that uses the sheet. One sheet may describe several.
    pub all: &'a [&'a [String]],
}

/// What `sheet` says of its `subject`. The error has the cause and the fix.
pub(crate) fn read(sheet: &Sheet, kind: Kind, subject: Subject<'_>) -> Found<Side> {
    let lines = Lines::new(sheet, kind, subject)?;
    let side = match kind {
        Kind::Graph => Graph::new(subject.labels.len(), lines.edges()?).map(Side::Graph),
        Kind::Values => {
            let values = lines.each("value")?.into_iter().map(|cells| lines.value(cells));
            Values::new(values.collect::<Found<_>>()?).map(Side::Values)
        }
        _ => Ok(Side::Groups(Groups::new(lines.each("group")?))),
    };
    side.map_err(|error| error.to_string())
}

/// A sheet's lines, without its header and the columns that are not wanted.
struct Lines<'a> {
    sheet: &'a Sheet,
    subject: Subject<'a>,
    rows: Vec<Vec<&'a str>>,
    /// Those of each view that uses the sheet, and last those of the subject.
    places: Vec<Places<'a>>,
}

/// Where each of some labels is.
struct Places<'a> {
    by_name: HashMap<&'a str, usize>,
    count: usize,
    /// Whether any label is a number.
    has_numbers: bool,
}

impl<'a> Places<'a> {
    fn new(labels: &'a [String]) -> Self {
        let has_numbers = labels.iter().any(|name| name.parse::<u64>().is_ok());
        let by_name = labels.iter().map(String::as_str).zip(0..).collect();
        Self { by_name, count: labels.len(), has_numbers }
    }
}

impl<'a> Lines<'a> {
    fn new(sheet: &'a Sheet, kind: Kind, subject: Subject<'a>) -> Found<Self> {
        let places = subject.all.iter().copied().chain([subject.labels]).map(Places::new).collect();
        let mut lines = Self { sheet, subject, rows: wanted_columns(sheet, kind)?, places };
        let first = lines.rows.first().ok_or("it is empty")?;
        let is_fit = first.get(1) == Some(&"component_1");
        let (widths, layout) = match kind {
            Kind::Graph => (2..=3, "each line is an edge: its two ends, and any weight"),
            Kind::Values if is_fit => (2..=usize::MAX, ""),
            Kind::Values => (1..=2, "each line has a name and a number"),
            _ => (1..=2, "each line has a name and its group"),
        };
        if !widths.contains(&first.len()) {
            return Err(format!(
                "it has {} columns, but {layout}; name the columns to use, as in \"FILE:one,other\"",
                first.len()
            ));
        }
        let is_word = |cell: &&str| sheet.number(cell).is_none() && !lines.is_known(cell);
        let has_header = match kind {
            _ if first.len() == 1 => lines.rows.len() == subject.labels.len() + 1,
            Kind::Graph => first.iter().all(is_word),
            Kind::Values => first[0].is_empty() || first.iter().all(is_word),
            _ => is_word(&first[0]),
        };
        lines.rows.drain(..usize::from(has_header));
        if lines.rows.is_empty() {
            return Err("it has only a header".into());
        }
        Ok(lines)
    }

    fn is_known(&self, cell: &str) -> bool {
        self.places.iter().any(|places| self.place(places, cell).is_some())
    }

    /// A whole number is a name in any spelling, or a position where no name is a number.
    /// `#7` is a position in any case, which serves the Python package.
    fn place(&self, places: &Places<'_>, cell: &str) -> Option<usize> {
        if let Some(&place) = places.by_name.get(cell) {
            return Some(place);
        }
        if let Some(position) = cell.strip_prefix('#').and_then(|rest| rest.parse::<usize>().ok()) {
            return position.checked_sub(1).filter(|&at| at < places.count);
        }
        let number = self.sheet.number(cell).filter(|number| number.fract() == 0.0)?;
        let by_position =
            (number as usize).checked_sub(1).filter(|&at| at < places.count && !places.has_numbers);
        places.by_name.get(number.to_string().as_str()).copied().or(by_position)
    }

    /// The place of `cell` in the subject; `None` if it is another view's.
    fn own_place(&self, cell: &str) -> Option<usize> {
        self.place(&self.places[self.places.len() - 1], cell)
    }

    /// Passes when the first `columns` of each line name something.
    fn require_known(&self, columns: usize) -> Found<()> {
        let cells = self.rows.iter().flat_map(|row| &row[..columns]);
        let unknown: Vec<&str> = cells.copied().filter(|cell| !self.is_known(cell)).collect();
        let Subject { noun, labels, .. } = self.subject;
        if unknown.is_empty() {
            return Ok(());
        }
        Err(format!(
            "no {noun} is called {}; use names such as {}, or positions from 1, and remove the \
             lines about other {noun}s",
            some_of(&unknown),
            some_of(&labels[..labels.len().min(3)])
        ))
    }

    /// The cells that follow each label's name. They are its `what`.
    fn each(&self, what: &str) -> Found<Vec<&[&'a str]>> {
        let Subject { noun, labels, .. } = self.subject;
        let mut found: Vec<Option<&[&str]>> = vec![None; labels.len()];
        if self.rows[0].len() == 1 {
            if self.rows.len() != labels.len() {
                return Err(format!(
                    "it has {} lines, and there are {} {noun}s; give each its {what} in order, or \
                     add a first column with their names",
                    self.rows.len(),
                    labels.len()
                ));
            }
            found = self.rows.iter().map(|row| Some(&row[..])).collect();
        } else {
            self.require_known(1)?;
            for row in &self.rows {
                let Some(place) = self.own_place(row[0]) else { continue };
                if found[place].replace(&row[1..]).is_some_and(|earlier| earlier != &row[1..]) {
                    return Err(format!("{} has more than one {what}; keep one", excerpt(row[0])));
                }
            }
        }
        let lacks =
            |cells: &Option<&[&str]>| cells.is_none_or(|cells| Sheet::lacks_value(cells[0]));
        let lacking: Vec<&String> = labels
            .iter()
            .zip(&found)
            .filter(|(_, cells)| lacks(cells))
            .map(|(name, _)| name)
            .collect();
        if !lacking.is_empty() {
            return Err(format!(
                "it gives no {what} for {}; give every {noun} one",
                some_of(&lacking)
            ));
        }
        Ok(found.into_iter().flatten().collect())
    }

    /// The one number in `cells`, or the length of a fit's row of weights.
    fn value(&self, cells: &[&str]) -> Found<f64> {
        let numbers: Vec<f64> = cells.iter().map(|cell| self.number(cell)).collect::<Found<_>>()?;
        let is_fit = self.sheet.rows[0].iter().any(|heading| heading == "component_1");
        Ok(if is_fit { maxvar::regularizers::norm(&numbers) } else { numbers[0] })
    }

    fn number(&self, cell: &str) -> Found<f64> {
        self.sheet
            .number(cell)
            .ok_or_else(|| format!("{} is not a number; correct it", excerpt(cell)))
    }

    /// An edge that is listed again, in either direction, counts once.
    fn edges(&self) -> Found<Vec<Edge>> {
        self.require_known(2)?;
        let mut weights = BTreeMap::new();
        for row in &self.rows {
            let ends = || format!("{} and {}", excerpt(row[0]), excerpt(row[1]));
            let weight = row.get(2).map_or(Ok(1.0), |cell| self.number(cell))?;
            let joins =
                |places| self.place(places, row[0]).and(self.place(places, row[1])).is_some();
            if !self.places.iter().any(joins) {
                return Err(format!(
                    "{} are in different views; link features of one view only",
                    ends()
                ));
            } else if weight < 0.0 {
                return Err(format!(
                    "the edge of {} has the weight {weight}; give 0 or more",
                    ends()
                ));
            }
            if let Some((one, other)) = self.own_place(row[0]).zip(self.own_place(row[1])) {
                let earlier = weights.insert((one.min(other), one.max(other)), weight);
                if earlier.is_some_and(|earlier| earlier != weight) {
                    return Err(format!("the edge of {} has two weights; keep one", ends()));
                }
            }
        }
        Ok(weights.into_iter().map(|((from, to), weight)| Edge { from, to, weight }).collect())
    }
}

/// The columns that the sheet's source names, or else all but an index that pandas or R wrote.
fn wanted_columns(sheet: &Sheet, kind: Kind) -> Found<Vec<Vec<&str>>> {
    let Some(header) = sheet.rows.first() else { return Ok(Vec::new()) };
    let find = |name: &String| {
        let position = if name == "last" { Some(header.len()) } else { name.parse().ok() };
        let by_position = position.filter(|at| (1..=header.len()).contains(at)).map(|at| at - 1);
        let at = header.iter().position(|heading| heading == name).or(by_position);
        at.ok_or_else(|| format!("it has no column {}; it has {}", excerpt(name), some_of(header)))
    };
    let mut columns: Vec<usize> = sheet.wanted.iter().map(find).collect::<Found<_>>()?;
    if columns.is_empty() {
        let has_index = header.len() > 2 && header[0].is_empty();
        let is_fit =
            kind == Kind::Values && header.get(1).is_some_and(|name| name == "component_1");
        columns.extend(usize::from(has_index && !is_fit)..header.len());
    }
    let rows = sheet.rows.iter();
    Ok(rows
        .map(|row| columns.iter().map(|&at| row.get(at).map_or("", String::as_str)).collect())
        .collect())
}
