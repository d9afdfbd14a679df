"""Deep MAX-VAR: a small network for each view in place of X_i Q_i, and the same step on G."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import polar
from sklearn.neural_network import MLPRegressor

Arrays = list[np.ndarray]


def rings(seed: int, rows: int, noise: float) -> dict[str, Any]:
    """Each view is a ring at an angle of its own. They share only the radius."""
    rng = np.random.default_rng(seed)
    radius = rng.uniform(0.3, 2, size=(2 * rows, 1))
    angles = rng.uniform(0, 2 * np.pi, size=(3, 2 * rows))
    views = [
        radius * np.c_[np.cos(own), np.sin(own)] + noise * rng.normal(size=(2 * rows, 2))
        for own in angles
    ]
    return {
        "views": [view[:rows] for view in views],
        "held_out": [view[rows:] for view in views],
        "radius": radius[rows:, 0],
    }


def deep(
    views: Arrays, K: int, seed: int, width: int = 32, rounds: int = 60
) -> tuple[np.ndarray, Callable[[Arrays], Arrays]]:
    rows = len(views[0])
    networks = [
        MLPRegressor(hidden_layer_sizes=width, learning_rate_init=0.01, random_state=seed + at)
        for at in range(len(views))
    ]

    def scores(new: Arrays) -> Arrays:
        each = zip(networks, new, strict=True)
        return [network.predict(X).reshape(-1, K) / np.sqrt(rows) for network, X in each]

    total = np.random.default_rng(seed).normal(size=(rows, K))
    for _ in range(rounds):
        # Centred, or every network would agree on a constant.
        G = polar(total - total.mean(0))[0]
        for network, X in zip(networks, views, strict=True):
            for _ in range(3):
                network.partial_fit(X, np.sqrt(rows) * G.squeeze())
        total = sum(scores(views))
    return polar(total - total.mean(0))[0], scores


def recovery(held_out_scores: Arrays, radius: np.ndarray) -> float:
    """How well a view's first score of new rows follows their radius."""
    return float(np.mean([abs(np.corrcoef(own[:, 0], radius)[0, 1]) for own in held_out_scores]))
