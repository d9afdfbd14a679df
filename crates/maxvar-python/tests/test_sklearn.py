"""scikit-learn's conventions, its checks, and its tools on joined views."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn import clone, config_context
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks, estimator_html_repr

from maxvar import JoinedViews, MaxVar, MaxVarWarning

WIDTHS = [6, 5, 4]


# None is excepted. They fit noise, and the estimator says so.
@pytest.mark.filterwarnings("ignore::maxvar.MaxVarWarning")
@estimator_checks.parametrize_with_checks(
    [JoinedViews(MaxVar(1, reg="ridge:mu=0.1"), [1, -1]), JoinedViews(MaxVar(), [1, -1])],
)
def test_the_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
        estimator_checks.check_set_output_transform_pandas,
        estimator_checks.check_global_output_transform_pandas,
        estimator_checks.check_set_output_transform_polars,
    ],
)
def test_the_checks_of_names_and_frames(check):
    check("JoinedViews", JoinedViews(MaxVar(1, reg="ridge:mu=0.1"), [1, -1]))


def test_a_clone_has_the_arguments_and_not_the_fit(views):
    model = MaxVar(2, reg=["ridge:mu=1", "l1:mu=1", "none"], view_weights=[1, 2, 3]).fit(views)
    assert clone(model).get_params() == model.get_params()
    assert not hasattr(clone(model), "weights_")


@pytest.mark.parametrize("convert", [np.asarray, sparse.coo_matrix, pd.DataFrame])
def test_cross_validation_is_a_loop_over_the_folds(views, ridge, convert):
    expected = [
        ridge.fit([view[train] for view in views]).score([view[test] for view in views])
        for train, test in KFold(3).split(views[0])
    ]
    found = cross_val_score(JoinedViews(ridge, WIDTHS), convert(np.hstack(views)), cv=3)
    assert_allclose(found, expected)


def test_a_search_in_other_processes_tunes_a_pipeline_on_sparse_views(views, ridge):
    joined, classes = sparse.csr_array(np.hstack(views)), views[0][:, 0] > 2
    pipeline = make_pipeline(JoinedViews(ridge, WIDTHS), LogisticRegression(C=1e4))
    grid = {"joinedviews__estimator__reg": ["ridge:mu=1e12", "ridge:mu=1"]}
    search = GridSearchCV(pipeline, grid, n_jobs=2, error_score="raise").fit(joined, classes)
    assert search.best_params_ == {"joinedviews__estimator__reg": "ridge:mu=1"}


def test_the_views_keep_their_column_names(frames, ridge):
    model = JoinedViews(ridge, [6, -1, 4]).fit(pd.concat(frames, axis=1))
    assert model.estimator_.feature_names_per_view_[1].tolist() == frames[1].columns.tolist()


@pytest.mark.parametrize("widths", [[6, 5], [-1, -1], [15, -1], [7.5, 7.5], 3, None])
def test_widths_must_add_up(views, ridge, widths):
    with pytest.raises(ValueError, match="X has 15 columns"):
        JoinedViews(ridge, widths).fit(np.hstack(views))


def test_a_mask_is_not_dropped(views, ridge):
    with pytest.raises(ValueError, match="NaN"):
        JoinedViews(ridge, WIDTHS).fit(np.ma.masked_greater(np.hstack(views), 5))


def visits():
    """Two unrelated views of 40 subjects, each seen four times."""
    rng, subjects = np.random.default_rng(0), np.repeat(np.arange(40), 4)
    return rng.normal(size=(40, 40))[subjects] + 0.1 * rng.normal(size=(160, 40)), subjects


def search_of_visits():
    joined, subjects = visits()
    search = GridSearchCV(JoinedViews(MaxVar(), [20, 20]), {}, cv=GroupKFold(2))
    return search.fit(joined, groups=subjects).best_estimator_.estimator_.summary_


@pytest.mark.filterwarnings("ignore::maxvar.MaxVarWarning")
def test_groups_reach_the_fit_in_a_search_or_their_loss_is_told():
    with config_context(enable_metadata_routing=True):
        summary = search_of_visits()
    assert (summary["groups"], summary["choices"]["shared_components"]) == (40, 0)
    with pytest.warns(MaxVarWarning, match="gave `groups` to its splitter alone"):
        search_of_visits()


@pytest.mark.filterwarnings("ignore::maxvar.MaxVarWarning")
def test_groups_meet_their_rows_by_the_index():
    joined, subjects = visits()
    shuffled = pd.Series(subjects).sample(frac=1, random_state=0)
    model = JoinedViews(MaxVar(), [20, 20]).fit(pd.DataFrame(joined), groups=shuffled)
    assert model.estimator_.summary_["choices"]["shared_components"] == 0


def test_a_fitted_pipeline_can_be_displayed(views, ridge):
    assert "maxvar0" in estimator_html_repr(make_pipeline(ridge).fit(views))
    joined = make_pipeline(JoinedViews(ridge, WIDTHS)).fit(np.hstack(views))
    assert "JoinedViews" in estimator_html_repr(joined)
