"""Writes two views of counts, of a single-cell experiment's size, as SciPy saves them.

Each row mixes 20 topics, and a feature's rate varies between topics around a base rate.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import sparse

ROWS, TOPICS = 20_000, 20
# The features of each view, and the counts of a typical row.
VIEWS = [(15_000, 1_220), (40_000, 810)]


def write(folder: Path) -> None:
    rng = np.random.default_rng(0)
    shares = rng.dirichlet(np.full(TOPICS, 0.2), ROWS) * rng.lognormal(0, 0.4, (ROWS, 1))
    for number, (features, depth) in enumerate(VIEWS, 1):
        rates = rng.lognormal(0, 1.2, features) * rng.lognormal(0, 0.7, (TOPICS, features))
        rows, columns = [], []
        for counts, rate in zip(rng.poisson(depth * shares.T), rates, strict=True):
            totals = rng.multinomial(counts.sum(), rate / rate.sum())
            columns.append(rng.permutation(np.arange(features, dtype=np.int32).repeat(totals)))
            rows.append(np.arange(ROWS, dtype=np.int32).repeat(counts))
        places = (np.concatenate(rows), np.concatenate(columns))
        view = sparse.csr_array((np.ones(len(places[0]), np.float32), places), (ROWS, features))
        sparse.save_npz(folder / f"counts{number}.npz", view, compressed=False)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
