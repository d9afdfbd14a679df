//! MATLAB's `.mat`, versions 5 to 7: dense, sparse and cell arrays, compressed or not.
//!
//! The matfile crate is not used, since it reads neither sparse nor cell arrays.

mod array;
mod element;

use self::array::Array;
use self::element::{Element, Elements};
use crate::arrange::Raw;
use crate::error::{Parsed, excerpt, some_of};
use crate::input::Input;
use crate::{Matrix, Table};

const HEADER: usize = 128;

/// Enough of a compressed variable to hold its name and its shape.
const HEAD: u64 = 4096;

/// What a source names: a variable, or one cell of it as in `data{2}`.
pub(super) struct Part<'a> {
    pub variable: Option<&'a str>,
    pub cell: Option<&'a str>,
}

impl<'a> Part<'a> {
    pub(super) fn new(part: Option<&'a str>) -> Self {
        match part.and_then(|part| part.strip_suffix('}')?.split_once('{')) {
            Some((name, cell)) => Self { variable: Some(name), cell: Some(cell) },
            None => Self { variable: part, cell: None },
        }
    }
}

pub(super) fn is_marked(bytes: &[u8]) -> bool {
    matches!(bytes.get(HEADER - 4..HEADER), Some(b"\0\x01IM" | b"\x01\0MI"))
}

pub(super) fn read(mut input: Input<'_>) -> Parsed<Vec<Raw>> {
    let (bytes, part, room) = (input.bytes()?, Part::new(input.part), input.room);
    let (name, element) = find(&bytes, part.variable)?;
    let named = |problem| format!("{}: {problem}", excerpt(&name));
    // Its size is in its first bytes, so one that is too large is not unpacked.
    let head = element.inflate(HEAD)?;
    Array::parse(element.array_in(&head)?)?.require_room(&input.reader.budget).map_err(named)?;
    let size = element.inflated_size(&head);
    room.take(size)?;
    let content = element.inflate(size)?;

    let array = Array::parse(element.array_in(&content)?)?;
    let table = |name, array: Array<'_>| variable(name, array.matrix(room));
    if !array.is_cell() && part.cell.is_none() {
        return Ok(vec![table(name, array)?]);
    }
    let cells = if array.is_cell() { array.cells()? } else { Vec::new() };
    let chosen = choose_cells(&name, cells, part.cell)?;
    chosen.into_iter().map(|(name, cell)| table(name, Array::parse(cell)?)).collect()
}

/// The table of a variable or a cell, or the problem with it, under its `name`.
pub(super) fn variable(name: String, matrix: Parsed<Matrix>) -> Parsed<Raw> {
    let matrix = matrix.map_err(|problem| format!("{}: {problem}", excerpt(&name)))?;
    Ok(Table { name, ..Table::of_format("MATLAB array", matrix) }.into())
}

/// The `wanted` one of the `cells` of variable `name`, or all, each under its own name.
pub(super) fn choose_cells<T>(
    name: &str,
    cells: Vec<T>,
    wanted: Option<&str>,
) -> Parsed<Vec<(String, T)>> {
    let count = cells.len();
    let chosen = (1_usize..)
        .zip(cells)
        .filter(|(at, _)| wanted.is_none_or(|cell| cell.trim().parse() == Ok(*at)));
    let chosen: Vec<_> = chosen.map(|(at, cell)| (format!("{name}{{{at}}}"), cell)).collect();
    if chosen.is_empty() {
        return Err(format!(
            "{} has {count} cells, counted from 1; name one that exists",
            excerpt(name)
        ));
    }
    Ok(chosen)
}

/// The place of the `wanted` variable. A file of one variable needs no name.
pub(super) fn choose(names: &[String], wanted: Option<&str>) -> Parsed<usize> {
    let all = some_of(names);
    match (wanted, names.len()) {
        (_, 0) => Err("it holds no variables; save it again".into()),
        (None, 1) => Ok(0),
        (None, _) => Err(format!("name one of its variables, as in FILE:NAME: {all}")),
        (Some(wanted), _) => {
            let unknown = || format!("it has no variable {}; it has {all}", excerpt(wanted));
            names.iter().position(|name| name == wanted).ok_or_else(unknown)
        }
    }
}

fn find<'a>(bytes: &'a [u8], wanted: Option<&str>) -> Parsed<(String, Element<'a>)> {
    let (mut names, mut elements) = (Vec::new(), Vec::new());
    for element in Elements::new(&bytes[HEADER..], bytes[HEADER - 2] == b'M') {
        let element = element?;
        let name = Array::parse(element.array_in(&element.inflate(HEAD)?)?)?.name;
        if wanted == Some(&name) {
            return Ok((name, element));
        }
        // The data behind MATLAB's objects is a variable without a name.
        if !name.is_empty() {
            names.push(name);
            elements.push(element);
        }
    }
    let at = choose(&names, wanted)?;
    Ok((names.swap_remove(at), elements[at]))
}
