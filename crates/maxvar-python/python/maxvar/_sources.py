"""A source of an experiment is `source(seed, **keys)`, which gets the other keys of `[data]`.

It returns a list of dense or sparse views, which are used as they are, or a dict with these
keys:

- `views` and `held_out` are the fitted rows and further rows of each view.
- `Z` is the true factors, with a row per fitted entity.
- `outlying` is the outlying columns, counted from 0: one list, or one for each view.
- `labels` and `held_out_labels` are the rows' classes, for `nmi` and `accuracy`.
- Any other key is for your own metrics.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from maxvar import _checks
from maxvar._files import Mistake
from maxvar._numbers import Numbers


@dataclass(frozen=True)
class Loaded:
    views: list[Numbers]
    held_out: list[Numbers]
    latent: Numbers | None
    outlying: list[list[int]] | None
    # Those of the fitted rows and of the held-out ones, as numbers from 0.
    classes: tuple[list[int], list[int]] | None
    # What only Python metrics see, as the source gave it.
    extra: dict[str, Any]


class Source:
    def __init__(self, name: str, own: Callable[..., Any], keys: dict[str, Any]) -> None:
        _checks.require_call(name, own, ["seed"], keys)
        self._name, self._own, self._keys = name, own, keys

    def load(self, seed: int) -> Loaded:
        given = self._own(_checks.small_seed(seed, 0), **self._keys)
        known = dict(given) if isinstance(given, Mapping) else {"views": given}
        known = {key: own for key, own in known.items() if own is not None}
        try:
            return _checked(known)
        except Mistake as mistake:
            raise Mistake(f"in what the source {self._name} returned, {mistake}") from None


def _checked(known: dict[str, Any]) -> Loaded:
    views = _checks.views("views", known.get("views"))
    shapes = [np.shape(view) for view in known.pop("views")]
    rows, widths = shapes[0][0], [columns for _, columns in shapes]
    held_out, held_out_rows = [], 0
    if "held_out" in known:
        held_out = _checks.views("held_out", known["held_out"], widths)
        held_out_rows = np.shape(known.pop("held_out")[0])[0]
    latent = _checks.view("Z", known.pop("Z"), (rows, None)) if "Z" in known else None
    outlying = _outlying(known.pop("outlying"), widths) if "outlying" in known else None
    classes = _classes(known, rows, held_out_rows) if "labels" in known else None
    return Loaded(views, held_out, latent, outlying, classes, known)


def _outlying(given: Any, widths: list[int]) -> list[list[int]]:
    """From one list of columns or mask for all views, or one for each."""
    is_each = len(given) > 0 and np.ndim(given[0]) > 0
    try:
        pairs = zip(given if is_each else [given] * len(widths), widths, strict=True)
        return [np.unique(np.arange(width)[list(own)]).tolist() for own, width in pairs]
    except (IndexError, ValueError):
        raise Mistake("outlying must be columns, counted from 0, for all views or each") from None


def _classes(known: dict[str, Any], rows: int, held_out_rows: int) -> tuple[list[int], list[int]]:
    parts = []
    for key, count in [("labels", rows), ("held_out_labels", held_out_rows)]:
        if np.shape(known.get(key, [])) != (count,):
            raise Mistake(f"{key} must have one class for each of its {count} rows")
        parts.extend(known.get(key, []))
    codes = np.unique(parts, return_inverse=True)[1].tolist()
    return codes[:rows], codes[rows:]
