"""One solver on the views as they are, for those who study the algorithms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from maxvar import _checks, _native
from maxvar._methods import iterate
from maxvar._numbers import Array
from maxvar._regularizers import Regularizer, as_spec


@dataclass(frozen=True)
class Solution:
    """Where a solver ended, and how it came there.

    Attributes:
        G: The shared matrix, with orthonormal columns.
        weights: Each view's Q.
        cost: The objective there.
        costs: The objective at the start and after each iteration. A direct solver has none.
        seconds: The time up to each of those.
        converged: Whether the solver's own stopping rule ended it, and not its limit.
    """

    G: Array
    weights: list[Array]
    cost: float
    costs: list[float]
    seconds: list[float]
    converged: bool


def solve(
    views: Sequence[Any],
    n_components: int,
    *,
    reg: str | Regularizer | Sequence[str | Regularizer] = "none",
    solver: str = "auto",
    start: Any = None,
    random_state: int = 0,
) -> Solution:
    """Minimizes the paper's objective. Unlike `MaxVar`, it centres, chooses and checks nothing.

    Args:
        views: NumPy arrays or SciPy's sparse matrices, with the same rows.
        n_components: K.
        reg: A spec or a regularizer object, or a list with one for each view.
        solver: A solver with any keys, such as `"altmaxvar:gamma=0.99,max_iterations=50"`.
        start: A `Solution`, a pair `(G, weights)`, or G alone, with weights of zero.
        random_state: The seed of a random start.
    """
    if not isinstance(solver, str):
        raise TypeError(
            "solver must name a built-in one; call your own, or name it in an experiment"
        )
    numbers = _checks.views("views", views)
    arrays = [view if hasattr(view, "shape") else np.asarray(view) for view in views]
    if isinstance(start, Solution):
        start = (start.G, start.weights)
    elif start is not None and not isinstance(start, tuple):
        start = (start, [np.zeros((view.shape[1], n_components)) for view in arrays])
    if start is not None:
        start = iterate("start", start[0], start[1], arrays, n_components)
    regs = as_spec(reg if isinstance(reg, list | tuple) else [reg] * len(views))
    return Solution(**_native.solve(numbers, n_components, regs, solver, start, random_state))
