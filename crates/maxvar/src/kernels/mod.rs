//! The hot loops. They write into outputs that the caller owns.

mod csr;
mod dense;
mod gather;
mod narrow;
mod operand;
mod pages;
mod products;
mod rounded;
mod simd;
mod single;
mod sparse_rows;
mod tiles;
mod transpose;

pub(crate) use csr::Csr;
pub(crate) use dense::{
    dot, gram, is_zero, multiply, multiply_serial, subtract, sum_into, tall_cross,
};
pub(crate) use operand::Operand;
pub(crate) use pages::{HUGE_PAGE, prefer_huge_pages, return_free_pages};
pub(crate) use products::{Fill, dense_product, mirror, sparse_product};
pub(crate) use simd::vectorized;
use simd::widest_within;
pub(crate) use single::{LANES, Line, Single, Strip};
pub(crate) use sparse_rows::SparseRows;
pub(crate) use tiles::{for_tiles, for_uneven_tiles, in_pool};
