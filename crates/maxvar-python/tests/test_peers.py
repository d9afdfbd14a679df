"""The estimator beside cca-zoo and closed forms."""

import numpy as np
import pytest
from cca_zoo.linear import GCCA
from numpy.testing import assert_allclose
from scipy import sparse

from maxvar import MaxVar
from reference import assert_same, assert_same_up_to_signs, ridge_weights


@pytest.mark.parametrize("convert", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("view_weights", [None, [3, 1, 2]])
@pytest.mark.parametrize("shrinkage", [0.0, 0.1, 0.9])
def test_gcca_of_cca_zoo_is_our_ridge(views, shrinkage, view_weights, convert):
    train, new = [view[:100] for view in views], [view[100:] for view in views]
    theirs = GCCA(3, shrinkage=shrinkage, view_weights=view_weights).fit(train)
    mu, gain = 99 * shrinkage / (1 - shrinkage), np.sqrt(99) / (1 - shrinkage)
    ours = MaxVar(3, reg=f"ridge:mu={mu}", view_weights=view_weights)
    ours.fit([convert(view) for view in train])

    assert_same_up_to_signs([gain * own for own in ours.weights_], theirs.weights_)
    scores = ours.transform([convert(view) for view in new])
    assert_same_up_to_signs([gain * own for own in scores], theirs.transform(new))
    assert_same(ours.means_, theirs.means_)
    assert ours.score(new) == pytest.approx(theirs.score(new), abs=1e-8)
    for name in ("n_components_", "n_features_per_view_", "n_samples_", "n_views_"):
        assert getattr(ours, name) == getattr(theirs, name)


def test_the_attributes_are_what_they_are_called(views, ridge):
    scores = ridge.fit_transform(views)
    assert_same_up_to_signs(ridge.weights_, ridge_weights(views))
    assert_allclose(ridge.shared_.T @ ridge.shared_, np.eye(2), atol=1e-12)
    assert ridge.row_names_.tolist() == list(range(120))
    for at, view in enumerate(views):
        centred = view - ridge.means_[at]
        assert_allclose(scores[at], centred @ ridge.weights_[at], atol=1e-12)
        assert_allclose(ridge.loadings_[at], np.corrcoef(view.T, ridge.shared_.T)[:-2, -2:])
        assert_allclose(ridge.patterns_[at].T, np.linalg.lstsq(scores[at], centred)[0])


def test_without_centring_nothing_is_subtracted(views, ridge):
    scores = ridge.set_params(center=False).fit_transform(views)
    assert not ridge.means_[0].any()
    assert_allclose(scores[0], views[0] @ ridge.weights_[0], atol=1e-12)


def test_a_view_is_predicted_by_two_regressions(views, ridge):
    scores = ridge.fit_transform(views)
    known, means = scores[0] + scores[2], views[1].mean(axis=0)
    own = known @ np.linalg.lstsq(known, scores[1])[0]
    expected = own @ np.linalg.lstsq(scores[1], views[1] - means)[0] + means

    first, predicted, last = ridge.predict([views[0], None, views[2]])
    assert first is None and last is None
    assert_allclose(predicted, expected, atol=1e-9)


def test_by_default_it_finds_the_two_factors_on_held_out_rows(views):
    model = MaxVar().fit(views)
    assert model.n_components_ == 2
    assert model.summary_["agreement"]["chance_from"] == "folds"


@pytest.mark.parametrize(
    ("arguments", "chooses"),
    [
        ({}, True),
        ({"reg": "l21"}, True),
        ({"reg": "ridge:mu=1"}, False),
        ({"reg": "ridge:mu=1", "auto": True}, True),
        ({"auto": False}, False),
    ],
)
def test_it_chooses_unless_the_problem_is_complete(views, arguments, chooses):
    assert (MaxVar(2, **arguments).fit(views).summary_["choices"] is not None) == chooses
