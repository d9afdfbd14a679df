"""SUMCOR by penalty-dual decomposition (Kanatsoulis, Fu, Sidiropoulos and Hong, 2019).

Each view has its own orthonormal G_i. A multiplier Y_i and a penalty rho tie it to X_i Q_i.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy.linalg import polar

import maxvar

Arrays = list[np.ndarray]


def sumcor(
    views: Arrays,
    K: int,
    reg: list[maxvar.Regularizer],
    seed: int,
    report: Callable[[np.ndarray, Arrays], None],
    rounds: int = 300,
) -> tuple[np.ndarray, Arrays]:
    rng = np.random.default_rng(seed)
    G = [polar(rng.normal(size=(len(views[0]), K)))[0]] * len(views)
    Q = [np.zeros((X.shape[1], K)) for X in views]
    Y = [np.zeros_like(own) for own in G]
    curvatures = [np.linalg.norm(X, 2) ** 2 for X in views]
    rho, allowed, others = 2.0, np.inf, len(views) - 1
    for count in range(1, rounds + 1):
        for i, X in enumerate(views):
            target = sum(G) - G[i] + rho * G[i] - Y[i]
            step = 1 / ((others + rho) * curvatures[i])
            for _ in range(10):
                gradient = X.T @ ((others + rho) * (X @ Q[i]) - target)
                Q[i] = reg[i].prox(Q[i] - step * gradient, step)
        S = [X @ own for X, own in zip(views, Q, strict=True)]
        G = [polar(sum(S) - S[i] + rho * S[i] + Y[i])[0] for i in range(len(views))]
        if count % 5 == 0:
            gaps = [scores - own for scores, own in zip(S, G, strict=True)]
            size = np.linalg.norm(gaps)
            if size <= allowed:
                Y = [own + rho * gap for own, gap in zip(Y, gaps, strict=True)]
                allowed = min(allowed, 10 / count)
            else:
                rho *= 1.1
        report(polar(sum(G))[0], Q)
    return polar(sum(G))[0], Q


def correlations(scores: Arrays) -> float:
    """SUMCOR's own aim: the mean canonical correlation between the scores of two views."""
    bases = [np.linalg.qr(own)[0] for own in scores]
    pairs = combinations(bases, 2)
    return float(np.mean([np.linalg.svd(a.T @ b, compute_uv=False) for a, b in pairs]))
