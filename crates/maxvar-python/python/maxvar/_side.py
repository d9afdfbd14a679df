"""Side information can be in memory. A spec then names a key of `side` in place of a file.

Groups, weights and positions are a sequence in the order of the features, or a dict or Series
by their names, which are strings. A graph is a symmetric SciPy sparse matrix of weights, or a
list or frame of `(name, name)` or `(name, name, weight)`.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from maxvar._names import are_positions, is_a, spell, spell_all
from maxvar._numbers import is_array_like
from maxvar._sheets import Sheet

_FORMS = (
    "give a value for each feature in order, a dict or Series by name, a list of edges by name, "
    "or a sparse matrix of edge weights"
)


def sheets(side: Mapping[str, Any] | None) -> list[Sheet]:
    if side is not None and not isinstance(side, Mapping):
        raise TypeError("side is a dict from the name of a source in a spec to its content")
    found = []
    for name, given in (side or {}).items():
        rows = _rows(given, f"side[{name!r}]")
        header = [f"(column {at})" for at in range(len(rows[0]) if rows else 0)]
        found.append(Sheet(str(name), [header, *rows], []))
    return found


def _place(position: int) -> str:
    """Rust takes this for a position, whatever the names are."""
    return f"#{position + 1}"


def _rows(given: Any, name: str) -> list[list[str]]:
    if sparse.issparse(given):
        if given.ndim != 2 or given.shape[0] != given.shape[1]:
            raise ValueError(f"{name}: a matrix of edge weights must be square")
        entries = sparse.coo_array(sparse.csr_array(given, dtype=float, copy=True))
        entries.sum_duplicates()
        edges = zip(entries.row, entries.col, entries.data, strict=True)
        return [[_place(one), _place(other), spell(own)] for one, other, own in edges if own != 0]
    if is_a(given, "pandas", "DataFrame") and given.shape[1] == 1:
        given = given.iloc[:, 0]
    if is_a(given, "pandas", "Series") and not are_positions(spell_all(given.index)):
        return [[spell(key), spell(value)] for key, value in given.items()]
    if isinstance(given, Mapping):
        return [[_name(key, name), spell(value)] for key, value in given.items()]
    if is_a(given, "polars", "DataFrame"):
        given = given.rows()
    array = np.asarray(given, dtype=object) if is_array_like(given) else None
    if array is not None and array.ndim == 1 and all(np.ndim(value) == 0 for value in array):
        return [[_place(at), spell(value)] for at, value in enumerate(array)]
    if array is not None and array.ndim == 2 and array.shape[1] in (2, 3):
        return [[_name(row[0], name), *spell_all(row[1:])] for row in array.tolist()]
    raise TypeError(f"{name}: {_FORMS}")


def _name(cell: Any, where: str) -> str:
    """A number could be a name, or a position from 0 or from 1."""
    if not isinstance(cell, str):
        raise TypeError(f"{where}: {cell!r} is not a name, which is a string; {_FORMS}")
    return spell(cell)
