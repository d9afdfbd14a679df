"""Results with a row for each row that was given, in the container that was asked for."""

from typing import Any

import numpy as np

from maxvar._native import line_up
from maxvar._numbers import Array

CONTAINERS = ("default", "pandas", "polars")


def with_all_rows(values: Array, names: list[str], wanted: list[str]) -> Array:
    """The `wanted` rows. One that `missing="mask"` left out is NaN, so that no other moves."""
    if names == wanted:
        return values
    _, (_, places) = line_up([names, wanted])
    result = np.full((len(wanted), values.shape[1]), np.nan)
    result[np.array(places[: len(names)], dtype=int)] = values
    return result


def contained(values: Array, container: str, index: Any, columns: Any) -> Any:
    if container == "pandas":
        import pandas

        return pandas.DataFrame(values, index=index, columns=columns, copy=False)
    if container == "polars":
        import polars

        return polars.DataFrame(values, None if columns is None else list(columns), orient="row")
    return values
