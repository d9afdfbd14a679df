"""A view's numbers in the forms that the Rust side copies from. Nothing here changes its input."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from maxvar._names import is_a

Array: TypeAlias = NDArray[np.float64]

# NumPy's letters for booleans, integers and floats.
REAL_KINDS = ("b", "i", "u", "f")


@dataclass(frozen=True)
class Compressed:
    """Compressed rows or columns. Their indices may be unsorted, and may repeat."""

    starts: NDArray[Any]
    indices: NDArray[Any]
    values: Array
    # The length of one of those rows or columns.
    length: int
    by_columns: bool


Numbers: TypeAlias = NDArray[Any] | Compressed


def is_array_like(value: Any) -> bool:
    """NumPy would take anything with items, and MuData's items are MuData again, without end."""
    if isinstance(value, list | tuple | range):
        has_items = (own for own in value[:1] if hasattr(own, "__getitem__"))
        return all(isinstance(own, str) or is_array_like(own) for own in has_items)
    return hasattr(value, "__array__") and not is_a(value, "anndata", "AnnData")


def from_dense(array: NDArray[Any]) -> Numbers:
    """The array itself if it has single or double precision. A masked cell is NaN."""
    if isinstance(array, np.ma.MaskedArray):
        array = np.ma.filled(array.astype(np.float64), np.nan)
    dtype = np.float32 if array.dtype == np.float32 else np.float64
    return np.require(array, dtype, ["ALIGNED", "ENSUREARRAY"])


def from_sparse(matrix: Any) -> Numbers:
    """SciPy's own `astype` is avoided, since it sums repeated entries in the caller's matrix."""
    if matrix.format not in ("csr", "csc"):
        entries = matrix.tocoo()
        # As doubles, small integers do not overflow when repeats are summed.
        triplets = (entries.data.astype(np.float64), (entries.row, entries.col))
        matrix = sparse.csr_array(triplets, shape=matrix.shape)
    by_columns = matrix.format == "csc"
    is_narrow = matrix.indptr.dtype == matrix.indices.dtype == np.int32
    index = np.int32 if is_narrow else np.int64
    return Compressed(
        starts=np.require(matrix.indptr, index, ["ALIGNED", "C"]),
        indices=np.require(matrix.indices, index, ["ALIGNED", "C"]),
        values=np.require(matrix.data, np.float64, ["ALIGNED", "C"]),
        length=matrix.shape[0 if by_columns else 1],
        by_columns=by_columns,
    )


def from_pandas(frame: Any) -> Numbers:
    """A dense frame's numbers. `pandas.NA` is NaN."""
    dtypes = set(frame.dtypes)
    if len(dtypes) == 1 and isinstance(dtypes.pop(), np.dtype):
        return from_dense(frame.to_numpy())
    return from_dense(frame.to_numpy(dtype=np.float64, na_value=np.nan))


def from_polars(frame: Any) -> Numbers:
    """A null is NaN."""
    import polars

    return from_dense(frame.cast(polars.Float64).to_numpy())
