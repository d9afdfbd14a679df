//! The number types of binary files.

use half::f16;

use crate::error::{Parsed, damaged};
use crate::triplets::index;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Float,
    Signed,
    Unsigned,
}

/// How numbers are laid out in bytes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scalar {
    kind: Kind,
    size: usize,
    big_endian: bool,
}

impl Scalar {
    /// `None` if there is no such type.
    pub(crate) fn new(kind: Kind, size: usize, big_endian: bool) -> Option<Self> {
        let exists = matches!(size, 2 | 4 | 8) || (size == 1 && kind != Kind::Float);
        exists.then_some(Self { kind, size, big_endian })
    }

    pub(crate) fn size(self) -> usize {
        self.size
    }

    pub(crate) fn decode(self, bytes: &[u8]) -> Vec<f64> {
        let mut values = Vec::new();
        self.decode_into(bytes, &mut values);
        values
    }

    /// Appends the numbers in `bytes`. The usual types each have a loop that vectorizes.
    pub(crate) fn decode_into(self, bytes: &[u8], out: &mut Vec<f64>) {
        let (fours, eights) = (bytes.as_chunks().0.iter(), bytes.as_chunks().0.iter());
        match (self.kind, self.size, self.big_endian) {
            (Kind::Float, 8, false) => out.extend(eights.map(|x| f64::from_le_bytes(*x))),
            (Kind::Signed, 8, false) => out.extend(eights.map(|x| i64::from_le_bytes(*x) as f64)),
            (Kind::Float, 4, false) => out.extend(fours.map(|x| f64::from(f32::from_le_bytes(*x)))),
            (Kind::Signed, 4, false) => {
                out.extend(fours.map(|x| f64::from(i32::from_le_bytes(*x))))
            }
            _ => out.extend(bytes.chunks_exact(self.size).map(|bytes| self.value(bytes))),
        }
    }

    fn value(self, bytes: &[u8]) -> f64 {
        let mut word = [0; 8];
        word[..self.size].copy_from_slice(bytes);
        if self.big_endian {
            word[..self.size].reverse();
        }
        let (bits, unused) = (u64::from_le_bytes(word), 64 - 8 * self.size);
        match (self.kind, self.size) {
            (Kind::Unsigned, _) => bits as f64,
            (Kind::Signed, _) => ((bits << unused).cast_signed() >> unused) as f64,
            (Kind::Float, 2) => f16::from_bits(bits as u16).into(),
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits),
        }
    }
}

/// `values` as sizes or positions.
pub(crate) fn indices(values: Vec<f64>) -> Parsed<Vec<u64>> {
    let each = |value| index(value).ok_or_else(|| damaged(format!("a size or index is {value}")));
    values.into_iter().map(each).collect()
}

/// Appends `values` as rows or columns of a sparse matrix.
pub(crate) fn extend_places(places: &mut Vec<u32>, values: &[f64]) -> Parsed<()> {
    let first = places.len();
    places.extend(values.iter().map(|&value| value as u32));
    // A cast keeps just the whole numbers that fit, so the others are told by casting back.
    if !places[first..].iter().zip(values).all(|(&place, &value)| f64::from(place) == value) {
        indices(values.into())?;
    }
    Ok(())
}
