"""The views of one call are a list, a dict or MuData. They are copied once, and never changed.

| A view may be | Its row names | Notes |
| --- | --- | --- |
| A NumPy array | None | Any layout, and any real or boolean type. A masked cell is missing. |
| A SciPy sparse matrix | None | Any format. It stays sparse, and repeated entries are summed. |
| A pandas DataFrame | Its index | `NA` is missing. It is sparse if all its columns are. |
| A polars DataFrame | A first column of distinct strings | A null is missing. |
| AnnData | `obs_names` | Its `X` is read. For a layer, set `X` to it. |

If all views have row names, rows are matched by them, and an entity that a view lacks is masked
there. Otherwise they are matched in order, with a warning if only some have names, or if a
column such as `id` would pair them differently. An index that counts from 0 is taken as names
only beside rows that were picked from it. Names may repeat only if all views have them in the
same order.

New rows' columns are matched by name where both sides have names. A second column named `a`
becomes `a.1`. Groups, covariates and labels in a pandas Series or DataFrame are matched to
named rows by their index, and anything else by order. In a saved folder and its report, views
and columns without names count from 1, and rows without names from 0.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from maxvar._names import is_a, some_of
from maxvar._sheets import Sheet
from maxvar._tables import Table, as_table, of_modality

# MuData too, which has no type that could be named without importing it.
Views: TypeAlias = Sequence[Any] | Mapping[str, Any]


@dataclass(frozen=True)
class NewRows:
    """What a fitted model is applied to."""

    # One for each of its views, or `None`.
    tables: list[Table | None]
    covariates: Sheet | None
    # The estimator's.
    arguments: dict[str, Any]


def tables_to_fit(views: Views) -> list[Table]:
    named = _by_name(views)
    if len(named) < 2:
        raise ValueError(f"give at least two views, and not {len(named)}")
    return [as_table(view, name) for name, view in named.items()]


def new_tables(
    views: Views, fitted: list[str], modalities: list[tuple[str, str]]
) -> list[Table | None]:
    """In the order of the `fitted` views, with `None` for those that are not given.

    `modalities` are their places in a MuData, which the command's names of views do not show alone.
    """
    named = _by_name(views)
    if isinstance(views, Sequence):
        if len(named) != len(fitted):
            raise ValueError(
                f"the model has {len(fitted)} views, and the list {len(named)}; give them in the "
                "order of the fit, with None for any that you lack"
            )
    elif named.keys() <= set(fitted):
        named = {name: named.get(name) for name in fitted}
    elif is_a(views, "mudata", "MuData") and any(name in named for name, _ in modalities):
        return [
            of_modality(named[name], path, name) if name in named else None
            for name, path in modalities
        ]
    else:
        raise ValueError(
            f"the model's views are {some_of(fitted)}, and these are {some_of(named)}; use its "
            "names, or give a list in its order"
        )
    if all(view is None for view in named.values()):
        raise ValueError("every view is None; give at least one")
    return [None if view is None else as_table(view, name) for name, view in named.items()]


def _by_name(views: Any) -> dict[str, Any]:
    if is_a(views, "mudata", "MuData"):
        views = views.mod
    if isinstance(views, Mapping):
        named = {str(name): view for name, view in views.items()}
        if len(named) < len(views):
            raise ValueError(f"some of the keys {some_of(views)} read alike; use distinct strings")
        return named
    if isinstance(views, list | tuple):
        return {f"views[{at}]": view for at, view in enumerate(views)}
    raise TypeError(
        f"the views are one {type(views).__name__}; give a list such as [X1, X2], a dict or "
        "MuData. For views side by side in one matrix, use JoinedViews"
    )
