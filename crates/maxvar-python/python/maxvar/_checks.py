"""What a part of an experiment takes and returns is checked, with messages that name the part."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from maxvar._files import Mistake
from maxvar._numbers import REAL_KINDS, Array, Numbers, from_dense, from_sparse

_NAMED = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


def arguments(function: Callable[..., Any]) -> dict[str, bool]:
    """Its named arguments, and whether each must be given."""
    found = inspect.signature(function).parameters.values()
    return {own.name: own.default is own.empty for own in found if own.kind in _NAMED}


def require_call(name: str, function: Any, first: Sequence[str], keys: Iterable[str]) -> None:
    """Passes if `function` takes these `first` arguments, and these `keys`."""
    try:
        inspect.signature(function).bind(*first, **dict.fromkeys(keys))
    except TypeError as error:
        call = ", ".join([*first, *(f"{key}=…" for key in keys)])
        raise Mistake(f"{name}({call}) cannot be called: {error}; correct the keys") from None


def small_seed(seed: int, stream: int) -> int:
    """One that every library takes. Data and methods have their own streams, and so own draws."""
    return int(np.random.SeedSequence([seed, stream]).generate_state(1)[0])


def finite(what: str, given: Any, shape: tuple[int | None, ...]) -> Array:
    """`given` as real numbers of this `shape`, in which `None` is any size."""
    try:
        array = np.asarray(given.toarray() if sparse.issparse(given) else given)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in REAL_KINDS:
        raise Mistake(f"{what} is a {type(given).__name__}; it must be an array of real numbers")
    _require_shape(what, array.shape, shape)
    if not np.isfinite(array).all():
        raise Mistake(f"{what} has NaN or an infinite value")
    return np.asarray(array, dtype=np.float64)


def each_finite(what: str, given: Any, shapes: Sequence[tuple[int, int]]) -> list[Array]:
    """An array for each view."""
    if not isinstance(given, list | tuple) or len(given) != len(shapes):
        raise Mistake(f"{what} must be a list of {len(shapes)} arrays, one for each view")
    return [finite(f"{what}[{at}]", given[at], shape) for at, shape in enumerate(shapes)]


def view(what: str, given: Any, shape: tuple[int | None, int | None]) -> Numbers:
    """A dense or a sparse matrix, as the Rust side copies it."""
    if not sparse.issparse(given):
        return from_dense(finite(what, given, shape))
    _require_shape(what, given.shape, shape)
    finite(what, given.tocoo().data, (None,))
    return from_sparse(given)


def views(what: str, given: Any, columns: Sequence[int] | None = None) -> list[Numbers]:
    """Two or more with the same rows, and with these `columns` if they are known."""
    count = "two or more" if columns is None else len(columns)
    is_list = isinstance(given, list | tuple) and len(given) >= 2
    if not is_list or (columns is not None and len(given) != count):
        raise Mistake(f"{what} must be a list of {count} matrices")
    view(f"{what}[0]", given[0], (None, None))
    rows = np.shape(given[0])[0]
    return [
        view(f"{what}[{at}]", own, (rows, columns[at] if columns else None))
        for at, own in enumerate(given)
    ]


def _require_shape(what: str, found: tuple[int, ...], shape: tuple[int | None, ...]) -> None:
    pairs = zip(found, shape, strict=False)
    if len(found) != len(shape) or any(wanted not in (None, size) for size, wanted in pairs):
        wanted = ", ".join("any" if size is None else str(size) for size in shape)
        raise Mistake(f"{what} has the shape {found}; it must be ({wanted})")
