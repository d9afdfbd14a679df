"""A metric of an experiment is a function whose arguments name what it wants to see.

Those are `G`, `weights`, `scores`, `held_out_scores`, `reg`, and any key of the source. The
source `synthetic` has `Z` and `outlying` too. An argument with a default may be missing. The
function returns a number, or None where it does not apply.
"""

from collections.abc import Callable
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from maxvar import _checks
from maxvar._files import Mistake

F = TypeVar("F", bound=Callable[..., Any])

# What a fit lacks if it has a kernel, or only gives scores.
_OF_FEATURES = {"weights", "views", "held_out", "reg"}


def curve(along: str) -> Callable[[F], F]:
    """Marks a metric that returns a curve: its values at 1, 2, …, or a pair of arrays `(x, y)`.

    Args:
        along: What x is, such as `"component"`.
    """
    if not isinstance(along, str):
        raise TypeError('say what the curve runs along, as in @maxvar.curve("component")')

    def mark(function: F) -> F:
        vars(function)["maxvar_along"] = along
        return function

    return mark


class Metric:
    def __init__(self, name: str, own: Callable[..., Any]) -> None:
        self._name, self._own = name, own
        self.wanted = _checks.arguments(own)
        self.along: str | None = getattr(own, "maxvar_along", None)

    def measure(
        self, known: dict[str, Any], has_weights: bool
    ) -> float | list[tuple[float, float]] | None:
        needed = {name for name, is_needed in self.wanted.items() if is_needed}
        if not has_weights:
            if needed & (_OF_FEATURES | {"outlying"}):
                return None
            known = {name: own for name, own in known.items() if name not in _OF_FEATURES}
        if lacking := sorted(needed - set(known)):
            raise Mistake(
                f"the metric {self._name} asks for `{lacking[0]}`, which this trial lacks. There "
                "are G, weights, scores, views, reg, and what the source knows: "
                f"{', '.join(sorted(set(known) - {'G', 'scores'} - _OF_FEATURES)) or 'nothing'}"
            )
        result = self._own(**{name: known[name] for name in self.wanted if name in known})
        if result is None:
            return None
        what = f"what the metric {self._name} returned"
        if self.along is None:
            if not isinstance(result, Real) and getattr(result, "ndim", None) != 0:
                raise Mistake(f'{what} is not one number; for a curve, add @maxvar.curve("x")')
            return float(_checks.finite(what, result, ()))
        is_pair = isinstance(result, tuple) and len(result) == 2 and np.ndim(result[0]) > 0
        y = _checks.finite(what, result[1] if is_pair else result, (None,))
        x = _checks.finite(f"x in {what}", result[0] if is_pair else range(1, len(y) + 1), y.shape)
        return sorted(zip(x.tolist(), y.tolist(), strict=True)) or None
