"""One view, from whichever library, as numbers with the names of their rows and columns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from maxvar import _numbers
from maxvar._names import are_distinct, are_positions, is_a, some_of, spell_all
from maxvar._native import rename_repeats
from maxvar._numbers import REAL_KINDS, Numbers


@dataclass(frozen=True)
class Table:
    """A view that has been checked, and not yet copied."""

    name: str
    shape: tuple[int, int]
    # Any conversion waits for this call, so that only one view is converted at a time.
    numbers: Callable[[], Numbers]
    # The stored entries, if it is sparse.
    entries: int | None = None
    # The user's own labels of the rows, and their text.
    index: Any = None
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    # A column of a pandas frame that looks like the rows' identifiers, as a Series.
    identifiers: Any = None

    def with_names(self, index: Any, columns: Iterable[Any] | None) -> "Table":
        """With these labels. Columns that count from 0 have no names. A second `a` is `a.1`."""
        names = None if columns is None else spell_all(columns)
        if names is not None and len(set(names)) < len(names):
            names = rename_repeats(names)
        return replace(
            self,
            index=index,
            row_names=None if index is None else spell_all(index),
            column_names=None if names is None or are_positions(names) else names,
        )


def as_table(view: Any, name: str) -> Table:
    if isinstance(view, Table):
        return view
    if is_a(view, "anndata", "AnnData", "Raw"):
        return _of_anndata(view, name)
    if is_a(view, "pandas", "DataFrame"):
        return _of_pandas(view, name)
    if is_a(view, "polars", "DataFrame"):
        return _of_polars(view, name)
    return _of_matrix(view, name)


def _of_matrix(given: Any, name: str) -> Table:
    is_sparse = sparse.issparse(given)
    if not is_sparse and not _numbers.is_array_like(given):
        raise TypeError(
            f"{name}: a {type(given).__name__} is no view; give a NumPy array, a SciPy sparse "
            "matrix, a pandas or polars DataFrame, or AnnData"
        )
    try:
        matrix: Any = given if is_sparse else np.asanyarray(given)
    except ValueError as error:
        raise ValueError(f"{name}: its rows differ in length; give a matrix") from error
    if matrix.ndim != 2:
        fix = "reshape(-1, 1) makes one column" if matrix.ndim == 1 else "reshape it"
        raise ValueError(
            f"{name}: its shape is {matrix.shape}, and a view has a row per entity and a column "
            f"per feature; {fix}"
        )
    if matrix.dtype.kind not in REAL_KINDS:
        fix = "convert them with astype(float)"
        if matrix.dtype.kind == "c":
            fix = "give their real and imaginary parts as columns of their own"
        raise TypeError(f"{name}: its values are {matrix.dtype}, and not real numbers; {fix}")
    if is_sparse:
        return Table(name, matrix.shape, partial(_numbers.from_sparse, matrix), int(matrix.nnz))
    return Table(name, matrix.shape, partial(_numbers.from_dense, matrix))


def _of_pandas(frame: Any, name: str) -> Table:
    others = [column for column, dtype in frame.dtypes.items() if dtype.kind not in REAL_KINDS]
    _refuse_columns(others, name, "name the rows with set_index")
    is_sparse = [is_a(own, "pandas", "SparseDtype") and own.fill_value == 0 for own in frame.dtypes]
    if is_sparse and all(is_sparse):
        table = _of_matrix(frame.sparse.to_coo(), name)
    else:
        table = Table(name, frame.shape, partial(_numbers.from_pandas, frame))
    return replace(table, identifiers=_identifiers(frame)).with_names(frame.index, frame.columns)


def _identifiers(frame: Any) -> Any:
    """The first column of distinct whole numbers that comes first or has a name such as `id`."""
    for at, (name, dtype) in enumerate(frame.dtypes.items()):
        is_likely = dtype.kind in "iu" and (at == 0 or str(name).lower().endswith("id"))
        if is_likely and frame.iloc[:, at].is_unique:
            return frame.iloc[:, at]
    return None


def _of_polars(frame: Any, name: str) -> Table:
    """polars has no index, so a first column of distinct strings names the rows."""
    import polars

    index = None
    begins_with_text = frame.width > 1 and frame.dtypes[0] == polars.String
    if begins_with_text and are_distinct(spell_all(frame.to_series(0))):
        index = frame.to_series(0).to_list()
        frame = frame[:, 1:]
    columns = frame.schema.items()
    others = [column for column, own in columns if not own.is_numeric() and own != polars.Boolean]
    _refuse_columns(others, name, "put one of distinct strings first to name the rows")
    table = Table(name, frame.shape, partial(_numbers.from_polars, frame))
    return table.with_names(index, frame.columns)


def of_modality(data: Any, path: str, name: str) -> Table:
    """The matrix of an AnnData that has this `path` in its file, as `layers/counts` has."""
    group, _, key = path.partition("/")
    if group == "X":
        return as_table(data, name)
    if group == "raw" and data.raw is not None:
        return as_table(data.raw, name)
    if group == "raw" or key not in getattr(data, group):
        raise ValueError(f"{name}: the fit was from its {path}, which it lacks; add that")
    table = as_table(getattr(data, group)[key], name)
    columns = data.var_names if group == "layers" else table.column_names
    return table.with_names(data.obs_names, columns)


def _of_anndata(data: Any, name: str) -> Table:
    matrix = data.X
    if matrix is None:
        raise ValueError(f"{name}: its X is None; set X to the layer that you mean")
    if hasattr(matrix, "to_memory"):
        matrix = matrix.to_memory()
    return _of_matrix(matrix, name).with_names(data.obs_names, data.var_names)


def _refuse_columns(columns: list[Any], name: str, for_names: str) -> None:
    if columns:
        raise TypeError(
            f"{name}: these columns do not hold real numbers: {some_of(columns)}; convert them to "
            f"floats, drop them, or {for_names}"
        )
