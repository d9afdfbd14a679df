"""SciPy's `lobpcg` or PRIMME on X'X q = lambda D q. The answer is the weights, stacked.

The features are scaled so that D has a unit diagonal. That is the diagonal preconditioner, and
makes the residual the one that maxvar stops on. A solver out of time reports no iterations.
"""

import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, lobpcg
from threadpoolctl import ThreadpoolController

from worker import THREADS, Array, Sparse, Task, read_views, serve


class Pencil:
    """The products with X'X and D, in a band of rows for each thread."""

    def __init__(self, views: list[Sparse], ridge: float, centres: bool) -> None:
        self.pool, self.centres, self.rows = ThreadPoolExecutor(THREADS), centres, views[0].shape[0]
        shifts = [centres * view.sum(axis=0) ** 2 / self.rows for view in views]
        energies = [x.power(2).sum(axis=0) - shift for x, shift in zip(views, shifts, strict=True)]
        lengths = [np.sqrt(energy + ridge) for energy in energies]
        self.scales: Array = 1 / np.concatenate(lengths)[:, None]
        self.ridges = ridge * self.scales**2
        views = [x @ sparse.diags_array(1 / d) for x, d in zip(views, lengths, strict=True)]
        joined, apart = sparse.hstack(views, "csr"), sparse.block_diag(views, "csr")
        self.joined, self.joined_adjoint = self.cut(joined), self.cut(joined.T.tocsr())
        self.apart, self.apart_adjoint = self.cut(apart), self.cut(apart.T.tocsr())
        self.deadline = np.inf

    @staticmethod
    def cut(matrix: Sparse) -> list[Sparse]:
        """SciPy's products are serial, but can run side by side."""
        rows = matrix.shape[0]
        return [matrix[rows * at // THREADS : rows * (at + 1) // THREADS] for at in range(THREADS)]

    def times(self, bands: list[Sparse], block: Array) -> Array:
        block = np.ascontiguousarray(block).reshape(len(block), -1)
        return np.vstack(list(self.pool.map(lambda band: band @ block, bands)))

    def scores(self, bands: list[Sparse], block: Array) -> Array:
        """Centring each view's scores comes to the same as centring the view."""
        scores = self.times(bands, block)
        if self.centres:
            each = scores.reshape(-1, self.rows, scores.shape[1])
            each -= each.mean(axis=1, keepdims=True)
        return scores

    def coupling(self, block: Array) -> Array:
        if time.perf_counter() > self.deadline:
            raise TimeoutError
        return self.times(self.joined_adjoint, self.scores(self.joined, block))

    def metric(self, block: Array) -> Array:
        product = self.times(self.apart_adjoint, self.scores(self.apart, block))
        product += self.ridges * block.reshape(len(block), -1)
        return product


def by_scipy(pencil: Pencil, start: Array, count: int, tolerance: float) -> tuple[Any, Any, int]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that the spare pairs did not converge
        values, vectors, residuals = lobpcg(
            pencil.coupling,
            start,
            B=pencil.metric,
            tol=tolerance,
            maxiter=10**5,
            retResidualNormsHistory=True,
        )
    top = np.argsort(-values)[:count]
    return values[top], vectors[:, top], len(residuals)


def by_primme(
    pencil: Pencil, start: Array, count: int, tolerance: float, method: str
) -> tuple[Any, Any, int]:
    shape, width = (len(start), len(start)), start.shape[1]
    coupling, metric = (
        LinearOperator(shape, product, matmat=product, dtype=float)
        for product in (pencil.coupling, pencil.metric)
    )
    values, vectors, stats = import_module("primme").eigsh(
        coupling,
        count,
        M=metric,
        which="LA",
        v0=start,
        method=f"PRIMME_{method}",
        maxBlockSize=width,
        convtest=lambda _value, _vector, residual: residual <= tolerance,
        return_stats=True,
    )
    return values, vectors, int(stats["numOuterIterations"])


def prepare(
    folder: Path,
    ridge: str,
    columns: str,
    components: str,
    tolerance: str,
    limit: str,
    method: str,
    width: str,
) -> Task:
    views, count = read_views(folder), int(components)
    pencil = Pencil(views, float(ridge), columns == "centred")
    # The same kind of start as ours.
    random = np.random.default_rng(0).standard_normal((views[0].shape[0], int(width)))
    start = pencil.times(pencil.joined_adjoint, random)
    # Ours is relative to the largest eigenvalue, which is nearly the number of views.
    absolute = float(tolerance) * len(views)

    def task() -> tuple[Array, int]:
        pencil.deadline = time.perf_counter() + float(limit)
        try:
            # The products need the cores on which idle BLAS threads would spin.
            with ThreadpoolController().limit(limits=1):
                if method == "scipy":
                    values, vectors, iterations = by_scipy(pencil, start, count, absolute)
                else:
                    values, vectors, iterations = by_primme(pencil, start, count, absolute, method)
        except Exception:
            # PRIMME wraps the exception in one of its own.
            if time.perf_counter() < pencil.deadline:
                raise
            return np.zeros((0, count)), 0
        return pencil.scales * vectors * np.sqrt(values), iterations

    return task


if __name__ == "__main__":
    serve(prepare)
