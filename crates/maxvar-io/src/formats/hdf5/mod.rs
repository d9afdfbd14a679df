//! HDF5, and what is laid out in it: AnnData, MuData, 10x's counts, BIOM 2 and MATLAB v7.3.

pub(crate) mod anndata;
mod counts;
pub(crate) mod frame;
mod matlab;
mod node;

use hdf5_pure::File;

use self::node::{Node, unreadable};
use super::{biom, guarded};
use crate::Table;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::error::{Parsed, some_of};
use crate::input::Input;

const LOOM: &str =
    "this is a loom file; in Python, run anndata.io.read_loom(FILE).write('new.h5ad')";

/// A block of the writer's own may come first, as in MATLAB and MuData.
pub(crate) fn is_marked(head: &[u8]) -> bool {
    let has_mark =
        |at: usize| head.get(at..).is_some_and(|rest| rest.starts_with(b"\x89HDF\r\n\x1a\n"));
    [0, 512, 1024, 2048].into_iter().any(has_mark)
}

/// Runs `work` on the file's root. Only what it asks for is read from the disk.
pub(crate) fn with_root<T>(
    input: &mut Input<'_>,
    work: impl FnOnce(&Node, &Input<'_>) -> Parsed<T>,
) -> Parsed<T> {
    guarded(|| {
        let file = match input.path.filter(|path| path.is_file()) {
            Some(path) => File::open_streaming(path),
            None => File::from_bytes(input.bytes()?),
        };
        work(&Node::Group(file.map_err(unreadable)?.root()), input)
    })
}

pub(super) fn read(mut input: Input<'_>) -> Parsed<Vec<Raw>> {
    with_root(&mut input, |root, input| {
        let (part, room) = (input.part, input.room);
        if input.head.starts_with(b"MATLAB") {
            matlab::read(root, part, room)
        } else if root.has("mod") && root.has("obs") {
            anndata::read_modalities(root, part, input)
        } else if root.has("obs") && root.has("var") {
            Ok(vec![anndata::read(root, part, input)?])
        } else if root.has("row_attrs") && root.has("col_attrs") {
            Err(LOOM.into())
        } else if part.is_none() && root.has("sample/matrix") && root.has("observation/ids") {
            Ok(vec![read_biom(root, room)?])
        } else if let Some(group) = counts::find(root)? {
            counts::read(&group, part, room)
        } else {
            Ok(vec![plain(root, input)?.into()])
        }
    })
}

fn read_biom(root: &Node, room: &Room<'_>) -> Parsed<Raw> {
    let samples = root.get("sample/ids")?.names(room)?;
    let observations = root.get("observation/ids")?.names(room)?;
    let shape = (samples.len() as u64, observations.len() as u64);
    let counts = root.get("sample/matrix")?.sparse(shape, ["data", "indices", "indptr"], room)?;
    biom::table(counts, samples, observations)
}

/// One array of a file in no known layout.
fn plain(root: &Node, input: &Input<'_>) -> Parsed<Table> {
    let names = root.arrays()?;
    let name = match (input.part.map(|part| part.trim_start_matches('/')), &names[..]) {
        (None, [only]) => only,
        (Some(part), _) if root.has(part) => part,
        _ => return Err(format!("name one of its arrays, as in FILE:NAME: {}", some_of(&names))),
    };
    let matrix = anndata::matrix(&root.get(name)?, input.room)?;
    Ok(Table { name: name.into(), ..Table::of_format("HDF5 array", matrix) })
}
