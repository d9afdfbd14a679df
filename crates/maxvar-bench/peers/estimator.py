"""Our own estimator, as src/rows/estimator.rs fits from Rust. The answer is G."""

import warnings
from pathlib import Path

import numpy as np
from maxvar import MaxVar, MaxVarWarning

from worker import THREADS, Array, Task, read_views, serve


def prepare(folder: Path, _row: str, regularizer: str, components: str | None = None) -> Task:
    if components is None:
        return lambda: (np.zeros((0, 0)), 0)
    views = read_views(folder)

    def task() -> tuple[Array, int]:
        model = MaxVar(int(components), reg=regularizer, threads=THREADS, verbose=False).fit(views)
        return model.shared_, model.n_iter_

    return task


if __name__ == "__main__":
    warnings.simplefilter("ignore", MaxVarWarning)
    serve(prepare)
