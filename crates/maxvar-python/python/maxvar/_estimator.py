"""The estimator."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from sklearn import get_config
from sklearn.base import BaseEstimator
from sklearn.utils.metadata_routing import UNUSED
from sklearn.utils.validation import check_is_fitted

from maxvar import _fitted, _native, _side
from maxvar._applying import Application
from maxvar._names import spell_all
from maxvar._numbers import Array
from maxvar._output import CONTAINERS
from maxvar._progress import Progress
from maxvar._regularizers import Regularizer, as_spec
from maxvar._rows import name_rows
from maxvar._sheets import about
from maxvar._views import Views, new_tables, tables_to_fit
from maxvar._warnings import warn


class MaxVar(BaseEstimator):
    """MAX-VAR generalized CCA: minimizes `sum_i |X_i Q_i - G|^2 / 2 + h_i(Q_i)` with `G'G = I`.

    The views are a list, a dict or MuData. Each is a NumPy array, a SciPy sparse matrix, a pandas
    or polars DataFrame, or AnnData, with a row per entity. Rows with names are matched by name.

    cca-zoo's `GCCA` with `shrinkage=c` on n rows is a ridge with `mu = (n - 1) c / (1 - c)`. Its
    weights and scores are ours times `sqrt(n - 1) / (1 - c)`, up to sign.

    Args:
        n_components: K. By default, as many as agree on held-out rows beyond chance.
        reg: A regularizer such as `"ridge:mu=0.1"` or `"l21:mu=30%"`, an object with `value` and
            `prox`, or a list with one per view. By default a ridge, and under `auto=False` none.
        keep: The features to keep, as in `20`, `"10%"` or `"auto"`, or a list with one per view.
        keep_by: What ranks them: a `"fit"`, or as a baseline their `"variance"` or `"random"`.
        refit: Whether to fit a ridge to the features that a regularizer such as `"l21"` keeps.
        supervised: Whether to fit to `y`, so that `predict_outcome` can give it for new rows.
        outcome_as: Whether `y` is `"classes"` or `"numbers"`. By default it is classes if it is
            text or categorical, or has at most 12 whole numbers.
        side: Side information by name, for a spec that has that name in place of a file.
        g_step: Structure on G, such as `"nonneg"` or `"graph:mu=1,edges=@nearest-10"`.
        kernel: One such as `"rbf"`, or a list with one per view, where `"none"` is linear.
        landmarks: The most rows that a kernel compares the others with.
        auto: Whether to choose, on held-out rows, the preparations and the weight that are not
            given. By default it does, unless both `n_components` and a complete `reg` are given.
        prepare: Steps such as `"log,tf-idf,unit-rows"`, or a list with one string per view.
        view_weights: How much each view counts.
        center: Whether to subtract each column's mean. A sparse view stays sparse.
        scale: Whether to divide each column by its standard deviation.
        missing: What NaN means: an `"error"`, a row to `"mask"` in its view, or the column's
            `"mean"`.
        by_position: Whether to match rows by their order, even if they have names.
        categorical: The covariates whose numbers are codes, by name or position.
        cv: Chooses the regularizer's weight by cross-validation with this many folds.
        permutations: The fits to shuffled rows from which each component gets a p-value.
        check: Whether to test a fit without folds against chance, by fitting other rows.
        bootstrap: The fits to resampled rows from which weights and loadings get intervals.
        solver: One from `maxvar list` with any of its keys, as in `"altmaxvar:steps=10"`.
        tol: In place of the solver's own tolerance.
        max_iter: In place of the solver's own limit.
        rank: The rank to which the solver `"mvlsa"` truncates each view.
        random_state: The seed of starts, folds, shuffles and resamples. None is as 0.
        threads: By default, all cores.
        memory_gb: Refuses a fit that needs more. By default 80% of what the process may use.
        verbose: Whether to show progress. By default it does in a terminal or a notebook, once a
            fit has taken a second.

    Attributes:
        shared_: G, with a row for each of `row_names_`.
        row_names_: The entities: their labels, or else their positions.
        weights_: Each view's Q, for its columns after any preparation but a last scaling.
            Under a kernel, for its similarities to the landmarks.
        means_: What is subtracted from those columns.
        loadings_: For each view, the correlation of each feature with each component.
        patterns_: For each view, the least-squares map from its scores to its features.
        bootstrap_: For each view, a dict of `selected`, `weight_low`, `weight_high`,
            `loading_low` and `loading_high`. Only under `bootstrap`.
        kept_: For each view, the positions of the kept features, from the strongest down. Only
            under `keep` or `refit`.
        classes_: Those of a supervised fit to classes.
        summary_: What `fit.json` holds: the status, the choices, the correlations and chance.
        view_names_: The keys of the views, or else `views[0]` and so on.
        feature_names_per_view_: Each view's column names, or None.
    """

    shared_: Array
    row_names_: NDArray[Any]
    weights_: list[Array]
    means_: list[Array]
    loadings_: list[Array]
    patterns_: list[Array]
    bootstrap_: list[dict[str, Array]]
    kept_: list[NDArray[np.intp]]
    classes_: NDArray[Any]
    summary_: dict[str, Any]
    view_names_: list[str]
    feature_names_per_view_: list[NDArray[np.object_] | None]
    n_components_: int
    n_features_per_view_: list[int]
    n_iter_: int
    n_samples_: int
    n_views_: int
    _model: _native.Model
    # For an estimator that was pickled before it had these arguments.
    check: bool = True
    keep: int | str | Sequence[int | str] | None = None
    keep_by: str = "fit"
    refit: bool = False
    supervised: bool = False
    outcome_as: str | None = None

    # scikit-learn takes every argument but X and y for metadata.
    __metadata_request__fit: ClassVar = {"views": UNUSED}
    __metadata_request__transform: ClassVar = {"views": UNUSED}
    __metadata_request__predict: ClassVar = {"views": UNUSED}
    __metadata_request__score: ClassVar = {"views": UNUSED}

    def __init__(
        self,
        n_components: int | None = None,
        *,
        reg: str | Regularizer | Sequence[str | Regularizer] | None = None,
        keep: int | str | Sequence[int | str] | None = None,
        keep_by: str = "fit",
        refit: bool = False,
        supervised: bool = False,
        outcome_as: str | None = None,
        side: Mapping[str, Any] | None = None,
        g_step: str | None = None,
        kernel: str | Sequence[str] | None = None,
        landmarks: int = 500,
        auto: bool | None = None,
        prepare: str | Sequence[str] | None = None,
        view_weights: Sequence[float] | None = None,
        center: bool = True,
        scale: bool = False,
        missing: str = "error",
        by_position: bool = False,
        categorical: str | Sequence[str | int] | None = None,
        cv: int | None = None,
        permutations: int = 0,
        check: bool = True,
        bootstrap: int = 0,
        solver: str = "auto",
        tol: float | None = None,
        max_iter: int | None = None,
        rank: int = 100,
        random_state: int | np.random.RandomState | None = 0,
        threads: int | None = None,
        memory_gb: float | None = None,
        verbose: bool | None = None,
    ) -> None:
        self.n_components = n_components
        self.reg = reg
        self.keep = keep
        self.keep_by = keep_by
        self.refit = refit
        self.supervised = supervised
        self.outcome_as = outcome_as
        self.side = side
        self.g_step = g_step
        self.kernel = kernel
        self.landmarks = landmarks
        self.auto = auto
        self.prepare = prepare
        self.view_weights = view_weights
        self.center = center
        self.scale = scale
        self.missing = missing
        self.by_position = by_position
        self.categorical = categorical
        self.cv = cv
        self.permutations = permutations
        self.check = check
        self.bootstrap = bootstrap
        self.solver = solver
        self.tol = tol
        self.max_iter = max_iter
        self.rank = rank
        self.random_state = random_state
        self.threads = threads
        self.memory_gb = memory_gb
        self.verbose = verbose

    def fit(
        self,
        views: Views,
        y: object = None,
        *,
        groups: Any = None,
        covariates: Any = None,
        labels: Any = None,
    ) -> Self:
        """Fits the model. Ctrl-C raises KeyboardInterrupt, and leaves the estimator as it was.

        Args:
            views: Two or more.
            y: Under `supervised`, each row's class or number. None or NaN leaves a row without
                one. It is ignored otherwise.
            groups: Rows with the same value stay together in folds, shuffles and resamples.
            covariates: Columns to take out of every view. Strings are categories.
            labels: Colour the scores in the report. The fit never sees them.
        """
        rows = name_rows(tables_to_fit(views), self.by_position)
        if not isinstance(self.supervised, bool | np.bool_):
            raise ValueError(f"supervised is {self.supervised!r}; it must be True or False")
        if self.supervised and y is None:
            raise ValueError("supervised=True requires y to be passed, but the target y is None")
        outcome = y if self.supervised else None
        sheets = about(rows, labels, groups, covariates, self.categorical, outcome)
        arguments = _asked(self.get_params(deep=False)) | {"reg": as_spec(self.reg)}
        side = _side.sheets(self.side)
        if isinstance(self.random_state, np.random.RandomState):
            arguments["random_state"] = self.random_state.randint(2**31)
        progress = Progress(self.verbose)
        try:
            model = _native.fit(rows.tables, sheets, side, arguments, progress.show)
        finally:
            progress.close()
        self._adopt(model)
        self.row_names_ = rows.labels_of(self.row_names_)
        if hasattr(self, "classes_"):
            self.classes_ = _fitted.as_given(self.classes_, y)
        warn(self.summary_["warnings"])
        return self

    def transform(self, views: Views, *, covariates: Any = None) -> list[Any]:
        """Each view's scores, in the order of its own rows. A view that is None gets None.

        Columns with names are matched by name. A row that `missing="mask"` leaves out is NaN.
        """
        return self._apply(views, covariates).transform(np.asarray(self.get_feature_names_out()[0]))

    def fit_transform(self, views: Views, y: object = None, **about_rows: Any) -> list[Any]:
        """`fit`, and then `transform` of the same views."""
        self.fit(views, y, **about_rows)
        return self.transform(views, covariates=about_rows.get("covariates"))

    def predict(self, views: Views, *, covariates: Any = None) -> list[Any]:
        """The features of each view that is None, from the others. Those others get None.

        There is a row for each entity of the given views, in order of first appearance.
        """
        return self._apply(views, covariates).predict(self.feature_names_per_view_)

    def predict_outcome(self, views: Views, *, covariates: Any = None) -> NDArray[Any]:
        """The class or number of each entity, from those of the views that are not None.

        A row that `missing="mask"` leaves out of every view gets None, or NaN for a number.
        """
        values = self._apply(views, covariates).outcome()[:, 0]
        if not hasattr(self, "classes_"):
            return values
        is_left_out = np.isnan(values)
        classes = self.classes_[np.where(is_left_out, 0, values).astype(int)]
        return np.where(is_left_out, np.array(None), classes) if is_left_out.any() else classes

    def predict_outcome_proba(self, views: Views, *, covariates: Any = None) -> Array:
        """A column for each of `classes_`: its probability, if all classes were equally common."""
        found = self._apply(views, covariates).outcome()
        if not hasattr(self, "classes_"):
            raise ValueError("the outcome is numbers, which have no classes; use predict_outcome")
        return found[:, 1:]

    def score(self, views: Views, y: object = None, *, covariates: Any = None) -> float:
        """The correlation between two views' scores, as a mean over the components and pairs.

        Given `y`, a supervised model returns its balanced accuracy or R² instead.
        """
        if self.supervised and y is not None:
            classes = spell_all(getattr(self, "classes_", []))
            return self._apply(views, covariates).score_outcome(y, classes)
        return self._apply(views, covariates).score()

    def get_feature_names_out(self, input_features: Any = None) -> list[NDArray[np.object_]]:
        """For each view, the names of its scores: `maxvar0` and so on, whatever its features."""
        check_is_fitted(self)
        names = [f"maxvar{component}" for component in range(self.n_components_)]
        return [np.array(names, dtype=object).view(_Names) for _ in range(self.n_views_)]

    def set_output(self, *, transform: str | None = None) -> Self:
        """Makes `transform` and `predict` give `"pandas"` or `"polars"` frames, or `"default"`."""
        if transform is None:
            return self
        if transform not in CONTAINERS:
            raise ValueError(f"transform is {transform!r}; it must be one of {CONTAINERS}")
        # `clone` keeps the attribute of this name.
        self._sklearn_output_config = {"transform": transform}
        return self

    def save(
        self, folder: str | PathLike[str], *, format: str = "csv", force: bool = False
    ) -> None:
        """Writes the model folder of `maxvar fit`, with matrices as `"csv"` or `"npy"`.

        An earlier model there is replaced only with `force`.
        """
        check_is_fitted(self)
        self._model.save(folder, {"format": format, "force": force})

    @classmethod
    def load(cls, folder: str | PathLike[str]) -> Self:
        """The model that `save` or `maxvar fit` wrote, with the attributes its folder holds."""
        if not Path(folder, "model.json").is_file():
            raise FileNotFoundError(
                f"{folder} has no model.json; give the folder that `save` or `maxvar fit` wrote"
            )
        model = _native.Model.load(folder)
        try:
            estimator = cls(**_fitted.parameters(model))
            estimator._adopt(model)
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(
                f"{Path(folder, 'fit.json')} is damaged ({error}); fit again, or remove that file"
            ) from error
        return estimator

    @property
    def _repr_html_(self) -> Callable[[], str]:
        # Under `set_config(display="text")`, scikit-learn's is absent, and so is this.
        diagram: Callable[[], str] = super()._repr_html_
        report = self._model.report() if hasattr(self, "_model") else None
        return diagram if report is None else partial(_fitted.framed, report)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        bundle = {"text/plain": repr(self)}
        if hasattr(self, "_repr_html_"):
            bundle["text/html"] = self._repr_html_()
        return bundle

    def _adopt(self, model: _native.Model) -> None:
        for optional in ("bootstrap_", "kept_", "classes_"):
            self.__dict__.pop(optional, None)
        self.__dict__.update(_fitted.attributes(model), _model=model)

    def _apply(self, views: Views, covariates: Any) -> Application:
        check_is_fitted(self)
        tables = new_tables(views, self.view_names_, self._model.modalities())
        warn(
            f"{table.name}: its columns have names and those of the fit had none, so they are "
            "taken in their order"
            for table, fitted in zip(tables, self.feature_names_per_view_, strict=True)
            if table is not None and table.column_names is not None and fitted is None
        )
        output = getattr(self, "_sklearn_output_config", {})
        container = output.get("transform", get_config()["transform_output"])
        return Application(self._model, tables, covariates, self.get_params(deep=False), container)


class _Names(np.ndarray[tuple[int], np.dtype[np.object_]]):
    """One view's names. scikit-learn's diagram takes each item of a list of them for a text."""

    def replace(self, old: str, new: str) -> str:
        return ", ".join(self).replace(old, new)


def _asked(arguments: dict[str, Any]) -> dict[str, Any]:
    """With None for those at their defaults, and for `categorical`, which goes with its sheet."""
    defaults = inspect.signature(MaxVar).parameters

    def is_asked(name: str, value: Any) -> bool:
        default = defaults[name].default if name in defaults else None
        return name != "categorical" and not (type(value) is type(default) and value == default)

    return {name: value if is_asked(name, value) else None for name, value in arguments.items()}
