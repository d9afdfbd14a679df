"""Views side by side in one matrix, which is what scikit-learn can split into folds."""

import inspect
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin, clone
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted, validate_data

from maxvar._estimator import MaxVar
from maxvar._names import is_a
from maxvar._numbers import Array
from maxvar._tables import Table, as_table
from maxvar._warnings import warn

_LOST_GROUPS = (
    "scikit-learn gave `groups` to its splitter alone, so the fit's own folds and shuffles part "
    "the rows of a group, and can find components in unrelated views; call "
    "sklearn.set_config(enable_metadata_routing=True)"
)


class JoinedViews(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """`MaxVar` as an ordinary transformer, for `Pipeline`, `GridSearchCV` and `cross_val_score`.

    X is the views side by side, as from `numpy.hstack`, `scipy.sparse.hstack` or `pandas.concat`.
    It passes scikit-learn's estimator checks. It takes `groups`, but no covariates and no graph of
    your own on the entities, since those would not follow the rows into a fold. A search gives
    `groups` to its splitter alone, unless metadata routing is on, and that gets a warning.

    Args:
        estimator: What to fit. A search reaches its arguments as in `estimator__reg`.
        widths: Each view's number of columns. One may be -1, for those that the others leave.

    Attributes:
        estimator_: The fitted copy of `estimator`.
    """

    # Under metadata routing, a search's `groups` reach the fit without being asked for.
    __metadata_request__fit: ClassVar = {"groups": True}

    def __init__(self, estimator: MaxVar, widths: Sequence[int]) -> None:
        self.estimator = estimator
        self.widths = widths

    def fit(self, X: Any, y: object = None, *, groups: Any = None) -> Self:
        """Fits a copy of the estimator to the views in X. Only a supervised one sees `y`.

        If X and `groups` both have an index, they are matched by it.
        """
        views = self._split(X, is_fit=True)
        if is_a(X, "pandas", "DataFrame") and is_a(groups, "pandas", "Series", "DataFrame"):
            views = [view.with_names(X.index, view.column_names) for view in views]
        if groups is None and _is_in_a_search_with_groups():
            warn([_LOST_GROUPS])
        estimator: MaxVar = clone(self.estimator).set_output(transform="default")
        self.estimator_ = estimator.fit(views, _in_order(y), groups=groups)
        self.__dict__.pop("classes_", None)
        if hasattr(estimator, "classes_"):
            self.classes_ = estimator.classes_
        self._n_features_out = estimator.n_views_ * estimator.n_components_
        return self

    def transform(self, X: Any) -> Array:
        """The views' scores side by side: K columns for each."""
        check_is_fitted(self, "estimator_")
        return np.hstack(self.estimator_.transform(self._split(X, is_fit=False)))

    @available_if(lambda self: self.estimator.supervised)  # type: ignore[untyped-decorator]
    def predict(self, X: Any) -> Any:
        """The outcome of each row, under a supervised estimator."""
        check_is_fitted(self, "estimator_")
        return self.estimator_.predict_outcome(self._split(X, is_fit=False))

    def score(self, X: Any, y: object = None) -> float:
        """As `MaxVar.score`."""
        check_is_fitted(self, "estimator_")
        return self.estimator_.score(self._split(X, is_fit=False), _in_order(y))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.estimator.missing != "error"
        return tags

    def _split(self, X: Any, is_fit: bool) -> list[Table]:
        if isinstance(X, np.ma.MaskedArray) and X.dtype.kind != "c":
            # scikit-learn would drop the mask.
            X = np.ma.filled(X.astype(np.float64), np.nan)
        X = validate_data(
            self,
            X,
            reset=is_fit,
            accept_sparse=["csr", "csc"],
            ensure_all_finite=self.estimator.missing == "error" or "allow-nan",
            ensure_min_samples=2 if is_fit else 1,
            ensure_min_features=2 if is_fit else 1,
        )
        names = getattr(self, "feature_names_in_", None)
        views = []
        for at, (start, end) in enumerate(pairwise(self._edges(X.shape[1]))):
            view = as_table(X[:, start:end], f"views[{at}]")
            views.append(view.with_names(None, None if names is None else names[start:end]))
        return views

    def _edges(self, columns: int) -> list[int]:
        widths = np.array(self.widths)
        if widths.ndim == 1 and widths.dtype.kind in "iu":
            if np.count_nonzero(widths == -1) == 1:
                widths[widths == -1] = columns - widths[widths != -1].sum()
            if widths.sum() == columns and np.all(widths > 0):
                return [0, *np.cumsum(widths).tolist()]
        raise ValueError(
            f"widths is {self.widths!r}, and X has {columns} columns; give each view's number of "
            "columns, so that they add up to that"
        )


def _in_order(y: Any) -> Any:
    """scikit-learn pairs `y` with X by position, whatever their indexes."""
    return y.array if is_a(y, "pandas", "Series") else y


def _is_in_a_search_with_groups() -> bool:
    """Without metadata routing, only the callers' own arguments show that there are any."""
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_globals.get("__name__", "").startswith("sklearn.model_selection."):
            given = {**(frame.f_locals.get("params") or {}), **frame.f_locals}
            if given.get("groups") is not None:
                return True
        frame = frame.f_back
    return False
