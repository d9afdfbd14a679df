//! The hot loops. They write into outputs that the caller owns.

mod csr;
mod dense;
mod gather;
mod narrow;
mod operand;
mod pages;
mod simd;
mod sparse_rows;
mod tiles;

pub(crate) use csr::Csr;
pub(crate) use dense::{dot, gram, is_zero, multiply, multiply_serial, subtract, sum_into};
pub(crate) use operand::Operand;
pub(crate) use pages::{HUGE_PAGE, prefer_huge_pages};
pub(crate) use simd::vectorized;
use simd::widest_within;
pub(crate) use sparse_rows::SparseRows;
pub(crate) use tiles::{for_tiles, for_uneven_tiles, in_pool};
