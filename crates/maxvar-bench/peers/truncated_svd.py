"""SciPy's `svds` of the views side by side. The answer is the right vectors, largest first."""

from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import svds

from worker import Array, Task, read_views, serve


def prepare(folder: Path, rank: str, solver: str, tolerance: str, layout: str) -> Task:
    view = sparse.hstack(read_views(folder), layout)
    # PROPACK does not restart, and fails if its basis may not grow this far.
    limit = 20 * int(rank) if solver == "propack" else None

    def task() -> tuple[Array, int]:
        # `svds` squares its tolerance before it passes it on.
        root = float(tolerance) ** 0.5
        _, values, right = svds(view, int(rank), tol=root, maxiter=limit, solver=solver, rng=0)
        return right[np.argsort(-values)].T, 0

    return task


if __name__ == "__main__":
    serve(prepare)
