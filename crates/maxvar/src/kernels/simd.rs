//! Choosing an instruction set at run time.

use pulp::Arch;

/// The best instruction set of this processor whose vectors are no wider than `width`.
pub(super) fn widest_within(width: usize) -> Arch {
    #[cfg(target_arch = "x86_64")]
    if width < 8 {
        return pulp::x86::V3::try_new().filter(|_| width >= 4).map_or(Arch::Scalar, Arch::V3);
    }
    if width < 2 { Arch::Scalar } else { Arch::new() }
}

/// The instruction set that holds a row of this `width` in the fewest vectors, of which at least
/// half the lanes are used.
pub(super) fn fewest_vectors(width: usize) -> Arch {
    widest_within(if width >= 4 { width.max(8) } else { width })
}

/// Runs `job`, which should be `#[inline(always)]`, compiled for vectors of up to four entries:
/// wider ones would not fit the short rows that such jobs loop over.
#[inline]
pub(crate) fn vectorized<T>(job: impl FnOnce() -> T) -> T {
    widest_within(4).dispatch(job)
}
