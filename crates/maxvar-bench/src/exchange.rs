//! The files that carry data to a worker and its answers back: little-endian arrays after their
//! sizes.

use std::fs::{self, File};
use std::io::{BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use maxvar::sprs::CsMatI;
use maxvar::{Block, View};
use maxvar_io::Sparse;

/// A folder that holds some views, and is removed when dropped.
pub struct Exchange(PathBuf);

impl Exchange {
    pub fn new(views: &[View]) -> Result<Self> {
        let folder = Self(home()?.join(format!("data-{}", std::process::id())));
        fs::create_dir_all(folder.path())?;
        folder.put_views(views)?;
        Ok(folder)
    }

    /// Writes the stored entries of sparse `views`, in place of those before.
    pub fn put_views(&self, views: &[View]) -> Result<()> {
        let mut file = BufWriter::new(File::create(self.path().join("views"))?);
        write_sizes(&mut file, &[views.len()])?;
        for view in views {
            let matrix = view.stored().context("a view is dense")?;
            write_sizes(&mut file, &[matrix.rows(), matrix.cols(), matrix.nnz()])?;
            write_sizes(&mut file, &matrix.proper_indptr())?;
            write(&mut file, matrix.indices(), u32::to_le_bytes)?;
            write(&mut file, matrix.data(), f64::to_le_bytes)?;
        }
        Ok(file.flush()?)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Writes `blocks`, one below the other.
    pub fn put(&self, name: &str, blocks: &[Block]) -> Result<()> {
        write_blocks(&self.0.join(name), blocks)
    }
}

impl Drop for Exchange {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// Where the benchmarks keep their files: `bench` in Cargo's target folder.
pub fn home() -> Result<PathBuf> {
    let program = std::env::current_exe()?;
    Ok(program.ancestors().nth(2).context("this program is not in a target folder")?.join("bench"))
}

pub fn read_views(folder: &Path) -> Result<Vec<View>> {
    read_matrices(folder)?.into_iter().map(|matrix| Ok(View::sparse(matrix)?)).collect()
}

pub fn read_matrices(folder: &Path) -> Result<Vec<Sparse>> {
    let file = &mut BufReader::new(File::open(folder.join("views"))?);
    let count = read_sizes(file, 1)?[0];
    let matrix = |_| {
        let sizes = read_sizes(file, 3)?;
        let starts = read_sizes(file, sizes[0] + 1)?;
        let indices = read(file, sizes[2], u32::from_le_bytes)?;
        let values = read(file, sizes[2], f64::from_le_bytes)?;
        let matrix = CsMatI::try_new((sizes[0], sizes[1]), starts, indices, values);
        Ok(matrix.map_err(|(.., error)| error)?)
    };
    (0..count).map(matrix).collect()
}

pub fn write_blocks(path: &Path, blocks: &[Block]) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    write_sizes(
        &mut file,
        &[blocks.iter().map(Block::rows).sum(), blocks.first().map_or(0, Block::columns)],
    )?;
    blocks.iter().try_for_each(|block| write(&mut file, block.as_slice(), f64::to_le_bytes))?;
    Ok(file.flush()?)
}

pub fn read_block(path: &Path) -> Result<Block> {
    let file = &mut BufReader::new(File::open(path)?);
    let sizes = read_sizes(file, 2)?;
    let entries = read(file, sizes[0] * sizes[1], f64::from_le_bytes)?;
    Ok(Block::from_slice(sizes[0], sizes[1], &entries)?)
}

fn write_sizes(file: &mut impl Write, sizes: &[usize]) -> Result<()> {
    write(file, sizes, |size| (size as u64).to_le_bytes())
}

fn read_sizes(file: &mut impl Read, count: usize) -> Result<Vec<usize>> {
    read(file, count, |bytes| u64::from_le_bytes(bytes) as usize)
}

fn write<T: Copy, const N: usize>(
    file: &mut impl Write,
    items: &[T],
    encode: impl Fn(T) -> [u8; N],
) -> Result<()> {
    Ok(items.iter().try_for_each(|&item| file.write_all(&encode(item)))?)
}

fn read<T, const N: usize>(
    file: &mut impl Read,
    count: usize,
    decode: impl Fn([u8; N]) -> T,
) -> Result<Vec<T>> {
    let (mut items, mut bytes) = (Vec::with_capacity(count), [0; N]);
    for _ in 0..count {
        file.read_exact(&mut bytes)?;
        items.push(decode(bytes));
    }
    Ok(items)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::{filler, table2};

    #[test]
    fn what_is_written_is_read_back_and_then_removed() {
        let views = table2(40).density(0.1).generate(0).unwrap().views;
        let exchange = Exchange::new(&views).unwrap();
        let copies = read_views(exchange.path()).unwrap();
        assert!(copies.iter().map(View::to_sparse).eq(views.iter().map(View::to_sparse)));

        let (whole, folder) = (filler(5, 3), exchange.path().to_owned());
        let (top, bottom) = whole.as_faer().split_at_row(2);
        exchange.put("weights", &[top, bottom].map(Block::from_faer)).unwrap();
        assert_eq!(read_block(&folder.join("weights")).unwrap(), whole);
        drop(exchange);
        assert!(!folder.exists());
    }
}
