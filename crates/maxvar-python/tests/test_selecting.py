"""`keep`, and fits to an outcome, beside scikit-learn."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegressionCV, RidgeCV
from sklearn.metrics import balanced_accuracy_score, r2_score
from sklearn.model_selection import cross_val_score

from maxvar import JoinedViews, MaxVar


def planted(rows, seed=0):
    """Two views of 40 features. The first four of each carry a factor, which is returned too."""
    rng = np.random.default_rng(seed)
    factor = rng.normal(size=rows)
    views = [rng.normal(size=(rows, 40)) for _ in range(2)]
    for view in views:
        view[:, :4] += factor[:, None]
    return views, factor


def test_kept_features_are_the_planted_ones_and_survive_a_pickle():
    views, _ = planted(300)
    model = pickle.loads(pickle.dumps(MaxVar(1, keep=[4, "10%"]).fit(views)))
    for kept, weights in zip(model.kept_, model.weights_, strict=True):
        assert sorted(kept) == np.flatnonzero(weights).tolist() == [0, 1, 2, 3]


def test_classes_keep_their_type_and_are_predicted_as_well_as_by_a_logistic_regression(tmp_path):
    (views, factor), (new, truth) = planted(200), planted(2000, seed=1)
    y, truth = np.where(factor > 0.5, 7, 3), np.where(truth > 0.5, 7, 3)
    model = MaxVar(supervised=True).fit(views, y)
    predicted = model.predict_outcome(new)
    assert model.classes_.tolist() == [3, 7]
    assert model.score(new, truth) == pytest.approx(balanced_accuracy_score(truth, predicted))
    peer = LogisticRegressionCV(
        class_weight="balanced", l1_ratios=[0], scoring="neg_log_loss", use_legacy_attributes=False
    ).fit(np.hstack(views), y)
    peers = balanced_accuracy_score(truth, peer.predict(np.hstack(new)))
    assert model.score(new, truth) > peers - 0.02
    assert np.array_equal(model.predict_outcome_proba(new)[:, 1] > 0.5, predicted == 7)

    model.save(tmp_path)
    assert np.array_equal(MaxVar.load(tmp_path).predict_outcome(new), predicted.astype(str))


def test_numbers_are_predicted_as_well_as_by_a_ridge_from_any_of_the_views():
    (views, y), (new, truth) = planted(200), planted(2000, seed=1)
    model = MaxVar(supervised=True).fit(views, pd.Series(y))
    alphas = np.logspace(0, 4, 9)
    both = RidgeCV(alphas).fit(np.hstack(views), y).score(np.hstack(new), truth)
    one = RidgeCV(alphas).fit(views[1], y).score(new[1], truth)
    assert model.score(new, truth) > both - 0.02
    assert r2_score(truth, model.predict_outcome([None, new[1]])) > one - 0.02


def test_y_is_still_ignored_unless_the_estimator_is_supervised():
    views, factor = planted(100)
    assert np.array_equal(MaxVar(1).fit(views, factor).shared_, MaxVar(1).fit(views).shared_)
    with pytest.raises(ValueError, match="supervised=True and y"):
        MaxVar(1).fit(views).predict_outcome(views)
    with pytest.raises(ValueError, match="requires y"):
        MaxVar(supervised=True).fit(views)


def test_joined_views_predict_inside_a_search():
    views, factor = planted(240)
    y = pd.Series(np.where(factor > 0, "up", "down"), index=np.arange(240)[::-1])
    joined = JoinedViews(MaxVar(supervised=True, keep=4, check=False), widths=[40, 40])
    assert cross_val_score(joined, np.hstack(views), y, cv=3, scoring="accuracy").mean() > 0.8
