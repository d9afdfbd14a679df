"""A baseline from another library, on data and by a metric of our own."""

from typing import Any

import numpy as np
from cca_zoo.linear import GCCA  # noqa: F401 (heavy_tails.toml names it)
from scipy import linalg


def student(seed: int, rows: int, features: int, freedom: float) -> dict[str, Any]:
    """Three views of three factors, with noise from Student's t."""
    rng = np.random.default_rng(seed)
    Z = rng.normal(size=(rows, 3))
    views = [
        Z @ rng.normal(size=(3, features)) + 2 * rng.standard_t(freedom, size=(rows, features))
        for _ in range(3)
    ]
    return {"views": [view - view.mean(0) for view in views], "Z": Z - Z.mean(0)}


def angle(G: np.ndarray, Z: np.ndarray) -> float:
    """The largest angle between G and the true factors, in degrees."""
    return float(np.degrees(linalg.subspace_angles(G, Z).max()))
