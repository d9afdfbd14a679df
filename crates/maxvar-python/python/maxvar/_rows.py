"""Gives every row of every view a name. Rust then matches the rows by those names."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxvar._names import are_distinct, are_positions, heading_of, positions
from maxvar._native import line_up, pairing
from maxvar._tables import Table
from maxvar._warnings import warn


@dataclass(frozen=True)
class Rows:
    """Some views, and their entities in order of first appearance."""

    tables: list[Table]
    names: list[str]
    # The user's own labels of the entities, if there are any.
    index: Any
    # Whether every view has every entity, in that order.
    are_in_order: bool
    # Whether something else that has an index may be matched to them by it.
    are_labelled: bool
    # The name of the index that their names come from.
    heading: str

    def labels_of(self, names: Iterable[str]) -> NDArray[Any]:
        """The user's labels of these entities, or else their positions."""
        if self.index is None:
            return np.array([int(name) for name in names])
        labels = dict(zip(self.names, self.index, strict=True))
        return np.fromiter((labels[name] for name in names), dtype=object)


def name_rows(tables: list[Table], by_position: bool) -> Rows:
    """By their own names if all views have some, and they differ. Otherwise by their order."""
    if not isinstance(by_position, bool | np.bool_):
        raise ValueError(f"by_position is {by_position!r}; it must be True or False")
    named = _named(tables)
    if not by_position and any(table.row_names != named[0].row_names for table in named):
        if len(named) == len(tables):
            return _by_name(tables)
        raise ValueError(
            f"{_others(tables, named)[0].name} has no row names, and those of the other views "
            "differ; give all views row names, or pass by_position=True"
        )
    leader = (named or tables)[0]
    for table in tables:
        if table.shape[0] != leader.shape[0]:
            raise ValueError(
                f"{table.name} has {table.shape[0]} rows and {leader.name} has {leader.shape[0]}; "
                "give each view a row per entity, or give all of them row names"
            )
    if named and not by_position:
        warn(
            f"{table.name}: it has no row names and another view has, so rows are matched by their "
            "order; confirm that with by_position=True"
            for table in _others(tables, named)
        )
    if not named and not by_position:
        _check_identifiers(tables)
    leader = leader if named else next((own for own in tables if own.index is not None), leader)
    names, are_labelled = leader.row_names, not by_position
    if names is None or not are_distinct(names):
        names, are_labelled = positions(leader.shape[0]), False
    tables = [replace(table, row_names=names) for table in tables]
    heading = heading_of(leader.index)
    return Rows(
        tables, names, leader.index, are_in_order=True, are_labelled=are_labelled, heading=heading
    )


def _check_identifiers(tables: list[Table]) -> None:
    """Warns of a column that would pair the rows in another way than their order does."""
    keyed = [table for table in tables if table.identifiers is not None]
    for table in keyed[1:]:
        first, own = list(keyed[0].identifiers), list(table.identifiers)
        if first != own and 2 * len(set(first) & set(own)) > len(own):
            name = table.identifiers.name
            doubt = f"rows are matched by their order, and its column {name!r} would pair others"
            warn([f"{table.name}: {doubt}; use set_index on each view, or pass by_position=True"])


def _named(tables: list[Table]) -> list[Table]:
    """A default index names rows only beside other numbers, as when one frame was shuffled."""
    chosen = [own for own in tables if own.row_names and not are_positions(own.row_names)]
    if any(all(name.isdecimal() for name in own.row_names or ()) for own in chosen):
        return [table for table in tables if table.row_names]
    return chosen


def _others(tables: list[Table], named: list[Table]) -> list[Table]:
    return [table for table in tables if not any(table is other for other in named)]


def _by_name(tables: list[Table]) -> Rows:
    for table in tables:
        if not are_distinct(table.row_names or []):
            raise ValueError(
                f"{table.name}: its row names repeat or are missing, so they cannot be matched to "
                "the other views'; give each row a name of its own, or pass by_position=True"
            )
    _check_defaults(tables)
    names, places = line_up([table.row_names or [] for table in tables])
    labels: list[Any] = [None] * len(names)
    for table, own in zip(tables, places, strict=True):
        index = list(table.index)
        labels = [old if at is None else index[at] for old, at in zip(labels, own, strict=True)]
    heading = max(heading_of(table.index) for table in tables)
    return Rows(tables, names, labels, are_in_order=False, are_labelled=True, heading=heading)


def _check_defaults(tables: list[Table]) -> None:
    """A default index names rows only beside rows that were picked from those that it counts."""
    keys = [(table.row_names or [], heading_of(table.index)) for table in tables]
    for table, key in zip(tables, keys, strict=True):
        if not are_positions(table.row_names or []):
            continue
        verdicts = {pairing(key, other, is_sheet=False) for other in keys}
        cause = f"{table.name}: its index is pandas' default, and another view has other numbers"
        if "unsound" in verdicts:
            raise ValueError(
                f"{cause}; name the rows with set_index, or pass by_position=True if they are in "
                "the same order"
            )
        if "doubtful" in verdicts:
            fix = "pass by_position=True if they are in the same order"
            warn([f"{cause}; rows are matched by those, so {fix}"])
