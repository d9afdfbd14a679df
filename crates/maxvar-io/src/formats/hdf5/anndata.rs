//! AnnData's `.h5ad`, and MuData's `.h5mu`, which holds one of those for each modality.

use super::frame::Frame;
use super::node::Node;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::error::{Parsed, damaged, excerpt, some_of};
use crate::input::Input;
use crate::{Matrix, Table};

/// The `part` that names a layer, `raw`, or an entry of `obsm`; or else the earlier file's, or `X`.
pub(super) fn read(root: &Node, part: Option<&str>, input: &Input<'_>) -> Parsed<Raw> {
    let earlier = input.reader.conventions.layer.as_deref();
    let (wanted, room) = (part.or(earlier).unwrap_or("X"), input.room);
    let paths = [
        wanted.into(),
        format!("{wanted}/X"),
        format!("layers/{wanted}"),
        format!("obsm/{wanted}"),
    ];
    let is_matrix = |path: &&String| {
        ["X", "raw/X"].contains(&path.as_str())
            || path.starts_with("layers/")
            || path.starts_with("obsm/")
    };
    // Several may have the name. The earlier file's goes first, and then they go in this order.
    let found: Vec<&String> =
        paths.iter().filter(is_matrix).filter(|path| root.has(path)).collect();
    let as_earlier = found.iter().find(|path| Some(path.as_str()) == earlier);
    let Some(&path) = as_earlier.or(found.first()) else {
        return Err(format!(
            "it has no matrix {}; name one, as in FILE:NAME: {}",
            excerpt(wanted),
            some_of(&matrices(root)?)
        ));
    };
    let (node, cells) = (root.get(path)?, Frame(root.get("obs")?).index(room)?);
    let mut raw = match Frame::is_one(&node) {
        true => Frame(node).table(cells.cells.len(), room)?,
        false => Table::of_format("AnnData", matrix(&node, room)?).into(),
    };
    raw.corner = Some(cells.heading);
    let table = &mut raw.table;
    table.name = if wanted == "X" { String::new() } else { wanted.into() };
    table.conventions.layer = Some(path.clone());
    table.row_names = Some(cells.cells);
    if !path.starts_with("obsm/") {
        let features = Frame(root.get(if path == "raw/X" { "raw/var" } else { "var" })?);
        table.column_names = Some(features.index(room)?.cells);
    }
    if let Some(other) = found.get(1).filter(|_| wanted != "X" && as_earlier.is_none()) {
        table.doubts.push(format!(
            "it is read from {path}, and {other} has the same name; naming one in full settles it"
        ));
    }
    let is_named = |names: &Option<Vec<String>>, count| {
        names.as_ref().is_none_or(|names| names.len() == count)
    };
    if !is_named(&table.row_names, table.matrix.rows())
        || !is_named(&table.column_names, table.matrix.columns())
    {
        return Err(damaged("its names do not match its matrix"));
    }
    Ok(raw)
}

fn matrices(root: &Node) -> Parsed<Vec<String>> {
    let mut names: Vec<String> =
        ["X", "raw"].into_iter().filter(|name| root.has(name)).map(String::from).collect();
    for group in ["layers", "obsm"].into_iter().filter_map(|name| root.find(name)) {
        names.extend(group.children()?);
    }
    Ok(names)
}

/// The names of a MuData's modalities, in its order.
pub(crate) fn modalities(root: &Node) -> Parsed<Vec<String>> {
    let all = root.get("mod")?;
    let (mut names, order) = (all.children()?, all.texts("mod-order"));
    names.sort_by_key(|name| order.iter().position(|known| known == name));
    Ok(names)
}

/// Each modality's `X`, or what `part` names, as in `rna` or `rna/counts`.
pub(super) fn read_modalities(
    root: &Node,
    part: Option<&str>,
    input: &Input<'_>,
) -> Parsed<Vec<Raw>> {
    let (all, names) = (root.get("mod")?, modalities(root)?);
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
