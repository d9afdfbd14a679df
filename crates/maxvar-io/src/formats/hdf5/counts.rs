//! Cell Ranger's `.h5`: from version 3 in a group `matrix`, and before in one named for the genome.

use super::node::Node;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::error::{Parsed, damaged, some_of};
use crate::formats::tenx::{Names, by_type};
use crate::scalar::indices;

/// The group with the counts, if it is such a file.
pub(super) fn find(root: &Node) -> Parsed<Option<Node>> {
    let mut groups = root.children()?;
    groups.retain(|name| {
        root.has(&format!("{name}/barcodes")) && root.has(&format!("{name}/indptr"))
    });
    match &groups[..] {
        [] => Ok(None),
        [only] => root.get(only).map(Some),
        _ => Err(format!(
            "it has counts for the genomes {}; give one genome's folder of matrix.mtx",
            some_of(&groups)
        )),
    }
}

pub(super) fn read(group: &Node, part: Option<&str>, room: &Room<'_>) -> Parsed<Vec<Raw>> {
    let [features, cells] = indices(group.get("shape")?.numbers(room)?)?[..] else {
        return Err(damaged("its shape is not two numbers"));
    };
    let names = Names {
        barcodes: group.get("barcodes")?.names(room)?,
        features: group.get("features/name").or_else(|_| group.get("gene_names"))?.names(room)?,
        types: group
            .find("features/feature_type")
            .map_or(Ok(Vec::new()), |types| types.names(room))?,
    };
    by_type(
        group.sparse((cells, features), ["data", "indices", "indptr"], room)?,
        names,
        part,
        room,
    )
}
