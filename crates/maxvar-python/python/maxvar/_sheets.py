"""Labels, groups, covariates and outcomes, as cells of text with a row for each entity."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from maxvar._names import are_distinct, are_positions, heading_of, is_a, some_of, spell_all
from maxvar._native import line_up, pairing
from maxvar._numbers import is_array_like
from maxvar._rows import Rows
from maxvar._warnings import warn


@dataclass(frozen=True)
class Sheet:
    """A header, then each entity's name and cells."""

    name: str
    rows: list[list[str]]
    wanted: list[str]


@dataclass(frozen=True)
class About:
    """What a fit is told of the rows besides the views."""

    labels: Sheet | None
    groups: Sheet | None
    covariates: Sheet | None
    categorical: list[str]
    outcome: Sheet | None
    has_classes: bool


@dataclass(frozen=True)
class Column:
    # `None` in an array.
    heading: str | None
    cells: list[str]
    is_category: bool


def about(
    rows: Rows, labels: Any, groups: Any, covariates: Any, categorical: Any, outcome: Any
) -> About:
    """`categorical` names covariates, or gives their positions from 0."""
    chosen = [] if categorical is None else np.atleast_1d(np.asarray(categorical, object)).tolist()
    sheet, categories = None, []
    if covariates is not None:
        columns = _columns(covariates, "covariates")
        sheet = _sheet("covariates", columns, _index(covariates), rows)
        categories = [_heading(choice, sheet.wanted) for choice in chosen]
        pairs = zip(sheet.wanted, columns, strict=True)
        categories += [heading for heading, column in pairs if column.is_category]
    elif chosen:
        raise ValueError("categorical names covariates, and there are none; pass covariates to fit")
    return About(
        _single(labels, "labels", rows),
        _single(groups, "groups", rows),
        sheet,
        categories,
        _single(outcome, "y", rows),
        outcome is not None and _columns(outcome, "y")[0].is_category,
    )


def outcome_cells(given: Any, rows: Rows) -> list[str]:
    """Each entity's outcome as text, which is empty where it has none."""
    sheet = _single(given, "y", rows)
    return [] if sheet is None else [cell for _, cell in sheet.rows[1:]]


def new_covariates(given: Any, expected: list[str], rows: Rows) -> Sheet:
    """Those of new rows. The columns of an array are taken in the order of the fit."""
    columns = _columns(given, "covariates")
    headings = [column.heading for column in columns]
    if not expected:
        raise ValueError("the model has no covariates; leave them out")
    if len(columns) == len(expected) and not any(headings):
        return _sheet("covariates", columns, _index(given), rows, expected)
    if not set(expected) <= set(headings):
        raise ValueError(f"covariates: give the columns that the fit had: {some_of(expected)}")
    return _sheet("covariates", columns, _index(given), rows)


def _single(given: Any, name: str, rows: Rows) -> Sheet | None:
    if given is None:
        return None
    columns = _columns(given, name)
    if len(columns) != 1:
        raise ValueError(f"{name}: it has {len(columns)} columns; give one")
    return _sheet(name, columns, _index(given), rows, [columns[0].heading or name])


def _heading(choice: Any, headings: list[str]) -> str:
    if str(choice) in headings:
        return str(choice)
    if isinstance(choice, int) and 0 <= choice < len(headings):
        return headings[choice]
    raise ValueError(f"categorical has {choice!r}; the covariates are {some_of(headings)}")


def _index(given: Any) -> Any:
    return given.index if is_a(given, "pandas", "Series", "DataFrame") else None


def _columns(given: Any, name: str) -> list[Column]:
    if is_a(given, "pandas", "DataFrame"):
        return [_column(series, str(heading)) for heading, series in given.items()]
    if is_a(given, "polars", "DataFrame"):
        return [_column(series, series.name) for series in given.iter_columns()]
    if is_a(given, "pandas", "Series") or is_a(given, "polars", "Series"):
        return [_column(given, None if given.name in (None, "") else str(given.name))]
    if is_a(given, "pandas", "Categorical"):
        return [_column(given, None)]
    array = np.asanyarray(given, dtype=object) if is_array_like(given) else None
    if array is None or array.ndim not in (1, 2):
        raise TypeError(f"{name}: give an array, a Series or a DataFrame with a row per entity")
    columns = [array.tolist()] if array.ndim == 1 else array.T.tolist()
    return [_column(values, None) for values in columns]


def _column(values: Any, heading: str | None) -> Column:
    """Strings and the categorical types are categories, even if they read as numbers."""
    dtype = str(getattr(values, "dtype", "")).lower()
    is_category = dtype.startswith(("categor", "enum", "dictionary"))
    is_text = all(isinstance(value, str) for value in values)
    return Column(heading, spell_all(values), is_category or is_text)


def _sheet(
    name: str,
    columns: list[Column],
    index: Any,
    rows: Rows,
    headings: list[str] | None = None,
) -> Sheet:
    headings = headings or [own.heading or f"x{at}" for at, own in enumerate(columns)]
    if not columns or max(Counter(headings).values()) > 1:
        raise ValueError(f"{name}: give it one or more columns, each with a name of its own")
    key = "row"
    while key in headings or key in rows.names:
        key += "_"
    places = _places(name, index, len(columns[0].cells), rows)
    body = [
        [entity, *("" if place is None else column.cells[place] for column in columns)]
        for entity, place in zip(rows.names, places, strict=True)
    ]
    return Sheet(name, [[key, *headings], *body], headings)


def _places(name: str, labels: Any, count: int, rows: Rows) -> Sequence[int | None]:
    """Each entity's row: by its label, unless one side's labels are only a default."""
    if labels is not None and rows.are_labelled:
        index = spell_all(labels)
        _, (_, places) = line_up([rows.names, index])
        found = places[: len(rows.names)]
        are_real = not are_positions(index) and not are_positions(rows.names)
        verdict = pairing((rows.names, rows.heading), (index, heading_of(labels)), is_sheet=True)
        if are_real or (None not in found and verdict != "unsound"):
            if not are_real and verdict == "doubtful":
                doubt = "it is matched to the views by an index that is pandas' default"
                warn([f"{name}: {doubt}; name the rows of both with set_index to be sure"])
            if not are_distinct(index):
                raise ValueError(f"{name}: its index repeats; give each row a name of its own")
            if all(place is None for place in found):
                raise ValueError(
                    f"{name}: it names rows such as {index[0]!r}, and the views {rows.names[0]!r}; "
                    "spell them alike, or give an array in the order of the views"
                )
            return found
    if not rows.are_in_order:
        raise ValueError(
            f"{name}: the views differ in their rows, so its order says nothing; give a pandas "
            "Series or DataFrame with their names as its index"
        )
    if count != len(rows.names):
        raise ValueError(
            f"{name}: it has {count} rows, and the views have {len(rows.names)}; give it a row for "
            "each, in their order"
        )
    return range(count)
