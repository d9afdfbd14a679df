"""Rows and columns that have names."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
from numpy.testing import assert_allclose

from maxvar import MaxVarWarning
from reference import assert_same, assert_same_up_to_signs, ridge_weights


def shuffled(frame):
    return frame.sample(frac=1, random_state=0)


def test_rows_are_matched_by_name(views, frames, ridge):
    given = [frames[0], shuffled(frames[1]), frames[2].iloc[::-1]]
    ridge.fit(given)
    assert_same_up_to_signs(ridge.weights_, ridge_weights(views))
    assert ridge.row_names_.tolist() == frames[0].index.tolist()
    assert ridge.score(given) == pytest.approx(ridge.score(frames))
    assert_same(ridge.predict([*given[:2], None])[2:], ridge.predict([*frames[:2], None])[2:])


def test_a_default_index_is_matched_to_a_shuffled_one(views, ridge):
    given = [shuffled(pd.DataFrame(views[0])), pd.DataFrame(views[1])]
    assert_same_up_to_signs(ridge.fit(given).weights_, ridge_weights(views[:2]))
    assert ridge.row_names_.tolist() == given[0].index.tolist()


def test_polars_rows_are_named_by_a_first_column_of_strings(views, frames, ridge):
    ridge.fit([frames[0], pl.from_pandas(shuffled(frames[1]).reset_index())])
    assert_same_up_to_signs(ridge.weights_, ridge_weights(views[:2]))


def test_by_position_ignores_the_names(views, frames, ridge):
    renamed = frames[1].set_axis(frames[1].index[::-1])
    ridge.set_params(by_position=True).fit([frames[0], renamed, views[2]])
    assert_same_up_to_signs(ridge.weights_, ridge_weights(views))


def test_a_view_without_names_among_others_warns_at_the_callers_line(views, frames, ridge):
    with pytest.warns(MaxVarWarning, match=r"views\[1\]: it has no row names") as caught:
        ridge.fit([frames[0], views[1]])
    assert caught[0].filename == __file__


def test_names_may_repeat_only_in_the_same_order(views, frames, ridge):
    repeated = [frame.set_axis(np.arange(120) // 2) for frame in frames]
    assert_same_up_to_signs(ridge.fit(repeated).weights_, ridge_weights(views))
    assert ridge.row_names_.tolist() == repeated[0].index.tolist()
    with pytest.raises(ValueError, match=r"names repeat.*by_position=True"):
        ridge.fit([repeated[0], repeated[1].iloc[::-1]])


def test_rows_that_a_view_lacks_are_masked(frames, ridge):
    with pytest.warns(MaxVarWarning, match="it lacks 20 of the 120 rows"):
        ridge.fit([frames[0].iloc[20:], frames[1]])
    assert ridge.row_names_.tolist() == [*frames[0].index[20:], *frames[0].index[:20]]
    assert_allclose(ridge.means_[0], frames[0].iloc[20:].mean())


@pytest.mark.filterwarnings("ignore:.*it lacks 1 of the 120 rows")
def test_a_masked_row_keeps_its_place(views, ridge):
    views[0][3, 1] = np.nan
    ridge.set_params(missing="mask").fit(views)
    with pytest.warns(MaxVarWarning, match='get no scores: "3"'):
        scores = ridge.transform(views)[0]
        predicted = ridge.predict([views[0], None, None])[1]
    assert_allclose(scores, (views[0] - ridge.means_[0]) @ ridge.weights_[0], atol=1e-12)
    assert np.isnan(predicted).any(axis=1).nonzero()[0].tolist() == [3]


def test_columns_are_matched_by_name(frames, ridge):
    expected = ridge.fit_transform(frames)
    assert ridge.feature_names_per_view_[2].tolist() == ["c0", "c1", "c2", "c3"]
    assert_same(ridge.transform([own.iloc[:, ::-1].assign(extra=1) for own in frames]), expected)
    with pytest.raises(ValueError, match=r'lacks columns .*"a1"'):
        ridge.transform([frames[0].drop(columns="a1"), None, None])
    with pytest.warns(MaxVarWarning, match="columns have no names"):
        ridge.transform([frames[0].to_numpy(), None, None])


def test_reordered_columns_warn_if_the_fit_had_no_names(views, ridge):
    with pytest.warns(MaxVarWarning, match="those of the fit had none"):
        ridge.fit(views).transform([pd.DataFrame(views[0]).iloc[:, ::-1], None, None])


def test_the_output_may_be_frames(frames, ridge):
    arrays = ridge.fit_transform(frames)
    given = [frames[0], shuffled(frames[1]), None]
    scores = sklearn.clone(ridge.set_output(transform="pandas")).fit(frames).transform(given)
    assert scores[1].columns.tolist() == ridge.get_feature_names_out()[1].tolist()
    assert_allclose(scores[1].loc[frames[1].index], arrays[1])
    predicted = ridge.predict(given)[2]
    assert predicted.index.equals(frames[2].index) and predicted.columns.equals(frames[2].columns)
    scores = ridge.set_output(transform="polars").transform(frames)
    assert_allclose(scores[0]["maxvar1"], arrays[0][:, 1])


def test_the_output_follows_scikit_learns_setting(frames, ridge):
    with sklearn.config_context(transform_output="pandas"):
        assert ridge.fit_transform(frames)[0].index.equals(frames[0].index)
