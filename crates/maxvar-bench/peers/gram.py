"""The ridge optimum of tall views, from X'X and `eigh`. The answer is the weights, stacked."""

from pathlib import Path

import numpy as np
from scipy import linalg

from worker import Array, Task, read_block, serve


def prepare(
    folder: Path, views: str, ridge: str, columns: str, components: str, pairs: str
) -> Task:
    joined = np.hstack(np.split(read_block(folder / "dense"), int(views)))
    size, count = joined.shape[1], int(components)
    wanted = [size - count, size - 1] if pairs == "top" else None

    def task() -> tuple[Array, int]:
        given = joined - joined.mean(axis=0) if columns == "centred" else joined
        gram, width = given.T @ given, size // int(views)
        own = [gram[at : at + width, at : at + width] for at in range(0, size, width)]
        metric = linalg.block_diag(*own)
        metric += float(ridge) * np.eye(size)
        values, vectors = linalg.eigh(gram, metric, subset_by_index=wanted, check_finite=False)
        weights = vectors[:, -count:] * np.sqrt(values[-count:])
        # G, which ours returns too.
        if not np.isfinite(given @ weights / values[-count:]).all():
            raise FloatingPointError("G is not finite")
        return weights, 0

    return task


if __name__ == "__main__":
    serve(prepare)
