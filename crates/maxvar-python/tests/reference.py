"""MAX-VAR in plain NumPy, to compare with."""

import numpy as np
from numpy.testing import assert_allclose


def ridge_weights(views, components=2, mu=0.5):
    """Each view's Q, from the eigenvectors of the sum of the views' smoothers."""
    centred = [view - view.mean(axis=0) for view in views]
    maps = [np.linalg.solve(x.T @ x + mu * np.eye(x.shape[1]), x.T) for x in centred]
    _, vectors = np.linalg.eigh(sum(x @ own for x, own in zip(centred, maps, strict=True)))
    return [own @ vectors[:, ::-1][:, :components] for own in maps]


def assert_same_up_to_signs(found, expected, tolerance=1e-8):
    """A component's sign may differ, if it does so in all the matrices."""
    found, expected = np.vstack(found), np.vstack(expected)
    signs = np.sign(np.sum(found * expected, axis=0))
    assert_allclose(found * signs, expected, rtol=0, atol=tolerance * np.abs(expected).max())


def assert_same(found, expected, tolerance=1e-10):
    for one, other in zip(found, expected, strict=True):
        assert_allclose(one, other, rtol=tolerance, atol=tolerance)
