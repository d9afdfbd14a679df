//! MATLAB v7.3: a variable at the root for each, with its dimensions in reverse.

use super::node::Node;
use crate::Matrix;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::error::{Parsed, excerpt};
use crate::formats::mat::{Part, choose, choose_cells, variable};

const NUMERIC: [&str; 11] = [
    "double", "single", "logical", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32",
    "uint64",
];

pub(super) fn read(root: &Node, part: Option<&str>, room: &Room<'_>) -> Parsed<Vec<Raw>> {
    let (part, mut names) = (Part::new(part), root.children()?);
    names.retain(|name| !name.starts_with('#'));
    let name = &names[choose(&names, part.variable)?];
    let table = |name, node: &Node| variable(name, matrix(node, room));
    let node = root.get(name)?;
    let is_cell = node.text("MATLAB_class").is_some_and(|class| class == "cell");
    if !is_cell && part.cell.is_none() {
        return Ok(vec![table(name.clone(), &node)?]);
    }
    let cells = if is_cell { node.targets(room)? } else { Vec::new() };
    choose_cells(name, cells, part.cell)?
        .into_iter()
        .map(|(name, cell)| table(name, &cell))
        .collect()
}

fn matrix(node: &Node, room: &Room<'_>) -> Parsed<Matrix> {
    let class = node.text("MATLAB_class").unwrap_or_default();
    if !NUMERIC.contains(&class.as_str()) {
        return Err(format!(
            "its class is {}; save a real matrix as a variable of its own, and name that",
            excerpt(&class)
        ));
    }
    if node.sizes("MATLAB_empty") == [1] || (node.has("jc") && !node.has("data")) {
        return Err("the matrix is empty; give one with a row per entity".into());
    }
    let by_columns = match node.sizes("MATLAB_sparse")[..] {
        [rows] => {
            let columns =
                node.get("jc")?.shape()?.first().map_or(0, |starts| starts.saturating_sub(1));
            node.sparse((columns, rows), ["data", "ir", "jc"], room)?
        }
        _ => node.dense(2, room)?,
    };
    Ok(by_columns.transposed())
}
