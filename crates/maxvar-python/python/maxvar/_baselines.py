"""A class or an object with `fit` and `transform` is a method too, and only `fit` is timed.

It is made with its keys, and with `n_components` and `random_state` if it takes those. It gets
a list of views, as cca-zoo's do; or two views, as scikit-learn's `CCA` does; or the joined
views, if `transform` takes one `X`. Its G is the orthonormal matrix nearest to the summed
scores, and each column of scores is scaled to fit G, so that `cost` is comparable with ours.
"""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg, sparse

from maxvar import _checks
from maxvar._files import Mistake
from maxvar._numbers import Array

Transform = Callable[[list[Any]], Any]


def _takes(estimator: Any) -> str:
    """scikit-learn calls its one matrix X, and its CCA and PLS transform a y too."""
    names = list(inspect.signature(estimator.transform).parameters)
    if names[:1] != ["X"] or type(estimator).__module__.startswith("maxvar."):
        return "list"
    return "pair" if names[1:2] in (["y"], ["Y"]) else "matrix"


def _joined(views: list[Any]) -> Any:
    if any(map(sparse.issparse, views)):
        return sparse.hstack([sparse.csr_array(view) for view in views], format="csr")
    return np.hstack(views)


def fitter(estimator: Any, views: list[Any]) -> Callable[[], Any]:
    """The call that fits it, with its arguments made."""
    takes, views = _takes(estimator), [view.copy() for view in views]
    if takes == "pair" and len(views) != 2:
        raise Mistake(f"{type(estimator).__name__} takes two views, and there are {len(views)}")
    arguments = views if takes == "pair" else [views if takes == "list" else _joined(views)]
    return lambda: estimator.fit(*arguments)


def _scores(estimator: Any, views: list[Any]) -> Any:
    """Under one matrix, a view's scores are those with zeros in the other views."""
    takes = _takes(estimator)
    if takes != "matrix":
        return estimator.transform(*views) if takes == "pair" else estimator.transform(views)
    zeros = [0 * view for view in views]
    offset = (1 - 1 / len(views)) * estimator.transform(_joined(zeros))
    alone = ([*zeros[:at], view, *zeros[at + 1 :]] for at, view in enumerate(views))
    return [estimator.transform(_joined(own)) - offset for own in alone]


def adopt(
    name: str, estimator: Any, views: list[Any], size: int
) -> tuple[Array, list[Array] | Transform]:
    """A fitted estimator's G, and its weights or else its map from views to scores.

    G is the orthonormal matrix nearest to the summed scores, and each column of scores is scaled to
    fit it. So the cost means what it does for our solvers.
    """
    shapes = [(view.shape[0], size) for view in views]
    scores = _checks.each_finite(f"the scores of {name}", _scores(estimator, views), shapes)
    weights: Any = getattr(estimator, "weights_", None)
    if _reproduces(weights, views, scores):
        scores = [view @ own for view, own in zip(views, weights, strict=True)]
    else:
        weights = None
    shared = linalg.polar(sum(scores))[0]
    scales = [(own * shared).sum(0) / np.maximum((own**2).sum(0), 1e-300) for own in scores]

    def scaled(each: Any) -> list[Array]:
        return [np.asarray(own) * scale for own, scale in zip(each, scales, strict=True)]

    return shared, scaled(weights) if weights else lambda rows: scaled(_scores(estimator, rows))


def _reproduces(weights: Any, views: list[Any], scores: list[Array]) -> bool:
    """Whether these are weights that give the scores, but for their means."""
    shapes = [(view.shape[1], own.shape[1]) for view, own in zip(views, scores, strict=True)]
    if not isinstance(weights, list) or list(map(np.shape, weights)) != shapes:
        return False
    each = zip(views, weights, scores, strict=True)
    return all((view @ own - found).std(0).max() <= 1e-8 * found.std() for view, own, found in each)
