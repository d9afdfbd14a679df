"""The ridge optimum of two tall views, from X'X and `eigh`. The answer is the weights, stacked."""

from pathlib import Path

import numpy as np
from scipy import linalg

from worker import Array, Task, read_block, serve


def prepare(folder: Path, ridge: str, components: str, pairs: str) -> Task:
    joined = np.hstack(np.split(read_block(folder / "dense"), 2))
    size, count = joined.shape[1], int(components)
    wanted = [size - count, size - 1] if pairs == "top" else None

    def task() -> tuple[Array, int]:
        gram, half = joined.T @ joined, size // 2
        metric = linalg.block_diag(gram[:half, :half], gram[half:, half:])
        metric += float(ridge) * np.eye(size)
        values, vectors = linalg.eigh(gram, metric, subset_by_index=wanted, check_finite=False)
        weights = vectors[:, -count:] * np.sqrt(values[-count:])
        # G, which ours returns too.
        if not np.isfinite(joined @ weights / values[-count:]).all():
            raise FloatingPointError("G is not finite")
        return weights, 0

    return task


if __name__ == "__main__":
    serve(prepare)
