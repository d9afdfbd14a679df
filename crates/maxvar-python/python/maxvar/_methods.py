"""A method of an experiment is `method(views, K, **keys)`, or an estimator.

It gets NumPy arrays, or SciPy's compressed rows for sparse views that are not centred.
`prepare`, `center` and `scale` act before it, and the other keys of its table are passed on. It
also gets those of these arguments that it names:

- `reg` has each view's regularizer, with `value(Q)` and `prox(Q, step)`. Both include any
  ridge.
- `seed` is one for this trial, and not that of its data.
- `start` is `(G, weights)` from the key `start`, or None.
- `report(G, weights)` or `report(cost)` records an iterate for `cost_by_iteration` and
  `cost_by_time`. The clock stops meanwhile.

It returns `(G, weights)`, or a fitted estimator. A method that is not linear returns a function
in place of the weights, which takes a list of views to a list of their scores, and it then has
no metrics of features. `seconds` is the time of the call alone, and `peak_mb` is not measured.
"""

import copy
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from maxvar import _baselines, _checks
from maxvar._files import Mistake
from maxvar._numbers import Array

# The arguments that a function gets if it names them.
_OFFERED = ("reg", "seed", "start", "report")


@dataclass(frozen=True)
class Found:
    shared: Array
    # Without these, it has the scores.
    weights: list[Array] | None
    scores: list[Array]
    held_out_scores: list[Array]
    seconds: float


class Clock:
    """Runs from when it is made, except during a report."""

    def __init__(self, views: list[Any], size: int, send: Callable[[Any, float], None]) -> None:
        self._views, self._size, self._send = views, size, send
        self._began = perf_counter()

    def seconds(self) -> float:
        return perf_counter() - self._began

    def report(self, G: Any, weights: Any = None) -> None:
        """Takes an iterate as `report(G, weights)`, or its cost alone as `report(cost)`."""
        seconds = self.seconds()
        if weights is None:
            self._send(float(_checks.finite("the cost given to report", G, ())), seconds)
        else:
            self._send(iterate("what was reported", G, weights, self._views, self._size), seconds)
        self._began = perf_counter() - seconds


def iterate(
    what: str, shared: Any, weights: Any, views: list[Any], size: int
) -> tuple[Array, list[Array]]:
    """G and the weights, if they suit the views."""
    shapes = [(view.shape[1], size) for view in views]
    shared = _checks.finite(f"in {what}, G", shared, (views[0].shape[0], size))
    return shared, _checks.each_finite(f"in {what}, weights", weights, shapes)


class Method:
    def __init__(self, name: str, own: Any, keys: dict[str, Any]) -> None:
        self._name, self._own, self._keys = name, own, keys
        if not hasattr(own, "fit"):
            self._wanted = [key for key in _OFFERED if key in _checks.arguments(own)]
            _checks.require_call(name, own, ["views", "K"], [*keys, *self._wanted])
        elif not hasattr(own, "transform"):
            raise Mistake(f"{name} has `fit` and no `transform`; add that, or write a function")
        else:
            self._estimator(1, 0)

    def _estimator(self, size: int, seed: int) -> Any:
        """A fresh one, with the keys, and with K and the seed where it takes those."""
        kind = self._own if inspect.isclass(self._own) else type(self._own)
        usual = {"n_components": size, "random_state": seed}
        keys = {key: usual[key] for key in _checks.arguments(kind) if key in usual} | self._keys
        if kind is self._own:
            _checks.require_call(self._name, kind, [], keys)
            return kind(**keys)
        estimator = copy.deepcopy(self._own)
        return estimator.set_params(**keys) if keys else estimator

    def fit(self, views: list[Any], held_out: list[Any], size: int, given: dict[str, Any]) -> Found:
        seed = _checks.small_seed(given["seed"], 1)
        if hasattr(self._own, "fit"):
            result = self._estimator(size, seed)
            fit = _baselines.fitter(result, views)
            clock = Clock(views, size, given["report"])
            fit()
        else:
            # It may change its views, and they are needed for the scores.
            own_views = [view.copy() for view in views]
            clock = Clock(views, size, given["report"])
            offered = given | {"seed": seed, "report": clock.report}
            keys = {key: offered[key] for key in self._wanted} | self._keys
            result = self._own(own_views, size, **keys)
        seconds = clock.seconds()

        what = f"what {self._name} returned"
        if hasattr(result, "transform"):
            shared, maps = _baselines.adopt(self._name, result, views, size)
        elif hasattr(result, "G") and hasattr(result, "weights"):
            shared, maps = result.G, result.weights
        elif isinstance(result, tuple | list) and len(result) == 2:
            shared, maps = result
        else:
            raise Mistake(f"{what} must be the pair (G, weights), or a fitted estimator")
        if not callable(maps):
            return Found(*iterate(what, shared, maps, views, size), [], [], seconds)

        def scores(rows: list[Any]) -> list[Array]:
            shapes = [(view.shape[0], size) for view in rows]
            return _checks.each_finite(f"in {what}, the scores", maps(rows), shapes) if rows else []

        shared = _checks.finite(f"in {what}, G", shared, (views[0].shape[0], size))
        return Found(shared, None, scores(views), scores(held_out), seconds)
