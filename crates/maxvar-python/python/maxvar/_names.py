"""Labels of any type as the text that Rust matches."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np


def is_a(value: object, module: str, *classes: str) -> bool:
    """Whether `value` is of one of the module's classes. That never imports the module."""
    found = (getattr(sys.modules.get(module), name, ()) for name in classes)
    return isinstance(value, tuple(found))


def spell(value: Any) -> str:
    """Empty for a missing value. A whole number is the same in every type."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else repr(float(value)).removesuffix(".0")
    if value is None or is_a(value, "pandas.api.typing", "NAType", "NaTType"):
        return ""
    return str(value)


def spell_all(values: Iterable[Any]) -> list[str]:
    return [spell(value) for value in values]


def positions(count: int) -> list[str]:
    """The names of rows that have none."""
    return [str(row) for row in range(count)]


def are_positions(names: Sequence[str]) -> bool:
    """Whether they only count from 0, as the index that pandas gives by default."""
    return all(name == str(row) for row, name in enumerate(names))


def heading_of(index: Any) -> str:
    """The name of a pandas index. Empty if it has none."""
    return spell(getattr(index, "name", None))


def are_distinct(names: Sequence[str]) -> bool:
    distinct = set(names)
    return len(distinct) == len(names) and "" not in distinct


def some_of(values: Iterable[Any]) -> str:
    """The first few, for a message."""
    shown = [repr(value) for value in values]
    more = f" and {len(shown) - 8} more" if len(shown) > 8 else ""
    return ", ".join(shown[:8]) + more
