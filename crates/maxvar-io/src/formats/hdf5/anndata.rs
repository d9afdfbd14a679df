//! AnnData's `.h5ad`, and MuData's `.h5mu`, which holds one of those for each modality.

use super::node::Node;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::error::{Parsed, damaged, excerpt, some_of};
use crate::input::Input;
use crate::{Matrix, Table};

const OLD: &str =
    "it is from before anndata 0.7; in Python, run anndata.read_h5ad(FILE).write('new.h5ad')";

/// The `part` that names a layer, `raw`, or an entry of `obsm`; or else the earlier file's, or `X`.
pub(super) fn read(root: &Node, part: Option<&str>, input: &Input<'_>) -> Parsed<Raw> {
    let earlier = input.reader.conventions.layer.as_deref();
    let (wanted, room) = (part.or(earlier).unwrap_or("X"), input.room);
    let paths = [
        format!("layers/{wanted}"),
        format!("obsm/{wanted}"),
        format!("{wanted}/X"),
        wanted.into(),
    ];
    let is_matrix = |path: &&String| {
        ["X", "raw/X"].contains(&path.as_str())
            || path.starts_with("layers/")
            || path.starts_with("obsm/")
    };
    // A layer may be called X too, and the main matrix goes first.
    let Some(path) = paths.iter().rev().filter(is_matrix).find(|path| root.has(path)) else {
        return Err(format!(
            "it has no matrix {}; name one, as in FILE:NAME: {}",
            excerpt(wanted),
            some_of(&matrices(root)?)
        ));
    };
    let mut table = Table::of_format("AnnData", matrix(&root.get(path)?, room)?);
    table.name = if wanted == "X" { String::new() } else { wanted.into() };
    table.conventions.layer = Some(path.clone());
    table.row_names = Some(index(&root.get("obs")?, room)?);
    if !path.starts_with("obsm/") {
        table.column_names =
            Some(index(&root.get(if path == "raw/X" { "raw/var" } else { "var" })?, room)?);
    }
    let is_named = |names: &Option<Vec<String>>, count| {
        names.as_ref().is_none_or(|names| names.len() == count)
    };
    if !is_named(&table.row_names, table.matrix.rows())
        || !is_named(&table.column_names, table.matrix.columns())
    {
        return Err(damaged("its names do not match its matrix"));
    }
    Ok(table.into())
}

fn matrices(root: &Node) -> Parsed<Vec<String>> {
    let mut names: Vec<String> =
        ["X", "raw"].into_iter().filter(|name| root.has(name)).map(String::from).collect();
    for group in ["layers", "obsm"].into_iter().filter_map(|name| root.find(name)) {
        names.extend(group.children()?);
    }
    Ok(names)
}

/// Each modality's `X`, or what `part` names, as in `rna` or `rna/counts`.
pub(super) fn read_modalities(
    root: &Node,
    part: Option<&str>,
    input: &Input<'_>,
) -> Parsed<Vec<Raw>> {
    let all = root.get("mod")?;
    let (mut names, order) = (all.children()?, all.texts("mod-order"));
    names.sort_by_key(|name| order.iter().position(|known| known == name));
    let one = |source: &str| {
        let (name, inner) =
            source.split_once('/').map_or((source, None), |(name, inner)| (name, Some(inner)));
        let unknown =
            || format!("it has no modality {}; it has {}", excerpt(name), some_of(&names));
        let modality = all.find(name).filter(|_| !name.is_empty()).ok_or_else(unknown)?;
        let mut raw = read(&modality, inner, input)
            .map_err(|problem| format!("{}: {problem}", excerpt(name)))?;
        raw.table.name = source.into();
        Ok(raw)
    };
    match part {
        Some(part) => Ok(vec![one(part)?]),
        None if names.is_empty() => Err("it has no modalities; save it again".into()),
        None => names.iter().map(|name| one(name)).collect(),
    }
}

/// A dense array, or a group with SciPy's compressed rows or columns.
pub(super) fn matrix(node: &Node, room: &Room<'_>) -> Parsed<Matrix> {
    const PARTS: [&str; 3] = ["data", "indices", "indptr"];
    let kind =
        node.text("encoding-type").or_else(|| node.text("h5sparse_format")).unwrap_or_default();
    match (kind.get(..3), &[node.sizes("shape"), node.sizes("h5sparse_shape")].concat()[..]) {
        (Some("csr"), &[rows, columns]) => node.sparse((rows, columns), PARTS, room),
        (Some("csc"), &[rows, columns]) => {
            Ok(node.sparse((columns, rows), PARTS, room)?.transposed())
        }
        _ => node.dense(1, room),
    }
}

fn index(frame: &Node, room: &Room<'_>) -> Parsed<Vec<String>> {
    column(frame, &frame.text("_index").ok_or(OLD)?, room)
}

/// A data frame's column as text: plain, categorical in the new or the old way, or with a mask.
fn column(frame: &Node, name: &str, room: &Room<'_>) -> Parsed<Vec<String>> {
    let node = frame.get(name)?;
    if let Some(levels) =
        node.find("categories").or_else(|| frame.find(&format!("__categories/{name}")))
    {
        let levels = levels.find("values").unwrap_or(levels).names(room)?;
        let level = |code: f64| {
            levels.get(code as usize).filter(|_| code >= 0.0).cloned().unwrap_or_default()
        };
        return Ok(node
            .find("codes")
            .unwrap_or(node)
            .numbers(room)?
            .into_iter()
            .map(level)
            .collect());
    }
    let Some((values, mask)) = node.find("values").zip(node.find("mask")) else {
        return node.names(room);
    };
    let cells = values.names(room)?.into_iter().zip(mask.numbers(room)?);
    Ok(cells.map(|(cell, is_absent)| if is_absent == 0.0 { cell } else { String::new() }).collect())
}

/// The cells' names and the `wanted` columns of `obs`, each under its heading. `None` without an `obs`.
pub(crate) fn annotations(
    root: &Node,
    wanted: &[String],
    room: &Room<'_>,
) -> Parsed<Option<Vec<Vec<String>>>> {
    let Some(frame) = root.find("obs") else { return Ok(None) };
    let known = frame.texts("column-order");
    if wanted.is_empty() || !wanted.iter().all(|name| known.contains(name)) {
        return Err(format!("name a column of its obs, as in FILE:COLUMN: {}", some_of(&known)));
    }
    let mut columns = vec![[vec![String::new()], index(&frame, room)?].concat()];
    for name in wanted {
        columns.push([vec![name.clone()], column(&frame, name, room)?].concat());
    }
    Ok(Some(columns))
}
