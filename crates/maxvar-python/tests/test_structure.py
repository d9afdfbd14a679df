"""Kernels, steps on G and side information, from Python."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.csgraph import laplacian
from sklearn.metrics.pairwise import rbf_kernel

from maxvar import MaxVar


def assert_spans_top(shared, matrix):
    top = np.linalg.eigh(matrix)[1][:, -shared.shape[1] :]
    assert_allclose(np.linalg.svd(top.T @ shared)[1], 1, atol=1e-9)


def test_a_kernel_is_that_of_scikit_learn_and_survives_a_folder(views, tmp_path):
    model = MaxVar(2, reg="ridge:mu=1", kernel="rbf:width=8", landmarks=120).fit(views)
    centring = np.eye(120) - 1 / 120
    grams = [centring @ rbf_kernel(view, gamma=1 / 128) @ centring for view in views]
    assert_spans_top(model.shared_, sum(np.linalg.solve(own + np.eye(120), own) for own in grams))
    scores = (rbf_kernel(views[0], gamma=1 / 128) - model.means_[0]) @ model.weights_[0]
    assert model.n_features_per_view_ == [6, 5, 4]
    model.save(tmp_path / "model")
    loaded = MaxVar.load(tmp_path / "model")
    for copy in (model, loaded, pickle.loads(pickle.dumps(model)), loaded.fit(views)):
        assert_allclose(copy.transform(views)[0], scores, atol=1e-8)


def test_a_sparse_matrix_is_the_graph_on_the_entities(views):
    links = sparse.diags_array([np.arange(1.0, 120)] * 2, offsets=[1, -1]) / 100
    step = "graph:mu=0.3,edges=links"
    model = MaxVar(2, reg="ridge:mu=1", g_step=step, side={"links": links}).fit(views)
    centred = [view - view.mean(axis=0) for view in views]
    fits = sum(own @ np.linalg.solve(own.T @ own + np.eye(own.shape[1]), own.T) for own in centred)
    assert_spans_top(model.shared_, fits - 0.3 * laplacian(links.toarray()))


def test_groups_by_order_by_name_and_from_a_file_are_the_same(frames, tmp_path):
    labels = list("xyxyzz")
    by_name = dict(zip(frames[0].columns, labels, strict=True))
    pd.Series(by_name).to_csv(tmp_path / "groups.csv")

    def weights(source, content=None):
        reg = [f"group:mu=50%,groups={source}", "ridge:mu=1", "ridge:mu=1"]
        side = None if content is None else {source: content}
        return MaxVar(2, reg=reg, side=side).fit(frames).weights_[0]

    expected = weights(tmp_path / "groups.csv")
    for content in (labels, by_name, pd.Series(by_name)[::-1].to_frame(), list(by_name.items())):
        assert_allclose(weights("pathways", content), expected)
    with pytest.raises(ValueError, match="a5"):
        weights("pathways", labels[:5])
    with pytest.raises(ValueError, match="not among"):
        MaxVar(2, reg="group:mu=1,groups=typo", side={"pathways": labels}).fit(frames)
    with pytest.raises(TypeError, match="is not a name"):
        weights("pathways", dict(enumerate(labels)))
