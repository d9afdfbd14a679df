"""A program against release bb36538. Do not change it to follow the code.

Run as a script with that release installed, it wrote the pickles and the numbers in `fixtures/`.
"""

import json
import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

import maxvar

FIXTURES = Path(__file__).parent / "fixtures" / "bb36538"
FITTED_ROWS = 36


@dataclass
class RowLengths:
    mu: float = 0.5

    def value(self, Q):
        return self.mu * np.linalg.norm(Q, axis=1).sum()

    def prox(self, Q, step):
        lengths = np.maximum(np.linalg.norm(Q, axis=1, keepdims=True), 1e-300)
        return Q * np.maximum(1 - step * self.mu / lengths, 0)


def arrays():
    """The rows to fit, and then four new ones."""
    return maxvar.generate(
        40, 4, views=3, latent=2, outlying=1, noise=0.5, plant="groups", run=2, random_state=1
    )


def frames():
    index = [f"mouse {row}" for row in range(40)]
    return {
        name: pd.DataFrame(view, index, [f"{name}{at}" for at in range(5)])
        for name, view in zip("abc", arrays(), strict=True)
    }


def split(views):
    if isinstance(views, dict):
        fitted, new = split(views.values())
        return dict(zip(views, fitted, strict=True)), new
    return [view[:FITTED_ROWS] for view in views], [view[FITTED_ROWS:] for view in views]


@dataclass
class Case:
    estimator: maxvar.MaxVar
    views: list | dict
    groups: np.ndarray | None = None
    labels: np.ndarray | None = None
    covariates: pd.DataFrame | None = None

    def fit(self):
        covariates = None if self.covariates is None else self.covariates[:FITTED_ROWS]
        fitted, _ = split(self.views)
        return self.estimator.fit(
            fitted, None, groups=self.groups, labels=self.labels, covariates=covariates
        )

    def results(self, model):
        """All that the fitted `model` tells, and what it makes of the new rows."""
        covariates = None if self.covariates is None else self.covariates[FITTED_ROWS:]
        _, new = split(self.views)
        names = "shared_ row_names_ weights_ means_ loadings_ patterns_ bootstrap_ view_names_"
        names += " feature_names_per_view_ n_components_ n_views_ n_samples_ n_features_per_view_"
        found = {name: getattr(model, name, None) for name in names.split()}
        for key in ("status", "cost", "shared_variance", "p_values", "agreement"):
            found[key] = model.summary_[key]
        found["transform"] = model.transform(new, covariates=covariates)
        found["predict"] = model.predict([None, *new[1:]], covariates=covariates)
        found["score"] = model.score(new, covariates=covariates)
        found["names_out"] = model.get_feature_names_out()
        return plain(found)


def plain(value):
    return json.loads(json.dumps(value, default=lambda array: np.asarray(array).tolist()))


def cases():
    MaxVar, rows, named = maxvar.MaxVar, np.arange(40), frames()
    counts = [sparse.csr_array(np.floor(np.exp(view / 2))) for view in arrays()[:2]]
    gaps = arrays()[:2]
    gaps[0][[3, 38], 1] = np.nan
    about = pd.DataFrame({"batch": rows % 3, "age": 20 + rows * 7 % 31}, named["a"].index)
    return {
        "automatic": Case(MaxVar(), arrays()),
        "adjusted": Case(
            MaxVar(2, reg="ridge", cv=3, permutations=9, bootstrap=5, categorical=["batch"]),
            named,
            groups=rows[:FITTED_ROWS] // 2,
            labels=rows[:FITTED_ROWS] % 2,
            covariates=about,
        ),
        "kernel": Case(
            MaxVar(2, kernel=["rbf", "none"], landmarks=10, auto=False, scale=True, random_state=2),
            arrays()[:2],
        ),
        "counts": Case(
            MaxVar(2, reg="ridge:mu=2", prepare="log,tf-idf", view_weights=[2, 1]), counts
        ),
        "side": Case(
            MaxVar(
                2,
                reg=["group:mu=30%,groups=blocks", RowLengths(mu="10%")],
                side={"blocks": [0, 0, 1, 1, 2]},
                tol=1e-9,
                max_iter=50_000,
            ),
            arrays()[:2],
        ),
        "smooth": Case(
            MaxVar(2, reg="ridge:mu=1", g_step="graph:mu=0.1,edges=@nearest-4", by_position=True),
            named,
        ),
        "imputed": Case(
            MaxVar(2, reg="ridge:mu=1", missing="mean", center=False, solver="mvlsa", rank=3), gaps
        ),
    }


def joined():
    """A fitted transformer, and new rows for it."""
    X = np.hstack(arrays())
    estimator = maxvar.MaxVar(2, reg="ridge:mu=1", threads=1, memory_gb=1, verbose=False)
    return maxvar.JoinedViews(estimator, widths=[5, -1]).fit(X[:FITTED_ROWS]), X[FITTED_ROWS:]


def write():
    for name, case in cases().items():
        model = case.fit()
        (FIXTURES / f"{name}.json").write_text(json.dumps(case.results(model)) + "\n")
        if name in ("adjusted", "kernel"):
            (FIXTURES / f"{name}.pickle").write_bytes(pickle.dumps(model))
    model, new = joined()
    (FIXTURES / "joined.json").write_text(json.dumps(plain(model.transform(new))) + "\n")
    (FIXTURES / "joined.pickle").write_bytes(pickle.dumps(model))


if __name__ == "__main__":
    write()
