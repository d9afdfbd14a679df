"""Each mistake gets an exception that names its cause and its fix, in Python's words."""

import anndata
import mudata
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from sklearn.exceptions import NotFittedError

from maxvar import MaxVar, MaxVarWarning


def with_index(view, index):
    matrix = sparse.csr_array(view)
    matrix.indices[3] = index
    return matrix


def with_cell(view, value):
    view = view.copy()
    view[1, 1] = value
    return view


VIEWS = [
    (lambda view: view * 1j, TypeError, "complex128.*imaginary parts"),
    (lambda view: sparse.csr_array(view * 1j), TypeError, "complex128"),
    (lambda view: pd.DataFrame(view * 1j), TypeError, "do not hold real numbers: 0, 1"),
    (lambda view: view.astype(object), TypeError, r"astype\(float\)"),
    (lambda view: view.astype(str), TypeError, "not real numbers"),
    (lambda view: view.astype("i8").astype("M8[s]"), TypeError, "datetime64"),
    (lambda view: pd.DataFrame(view).assign(diet="oil"), TypeError, "'diet'; convert"),
    (lambda view: pd.DataFrame({"a": pd.Categorical(view[:, 0])}), TypeError, "'a'; convert"),
    (lambda view: pl.DataFrame({"diet": ["oil"] * 120, "a": view[:, 0]}), TypeError, "'diet'"),
    (lambda view: pl.DataFrame(view).lazy(), TypeError, "LazyFrame is no view"),
    (lambda view: anndata.AnnData(shape=view.shape), ValueError, "X is None"),
    (lambda view: view[:, 0], ValueError, r"reshape\(-1, 1\)"),
    (lambda view: pd.Series(view[:, 0]), ValueError, r"shape is \(120,\)"),
    (lambda view: sparse.coo_array(view[:, 0]), ValueError, r"shape is \(120,\)"),
    (lambda view: view[:, :, None], ValueError, "a row per entity"),
    (lambda view: [[1, 2], [3]], ValueError, "rows differ in length"),
    (lambda view: view[:, :0], ValueError, "empty"),
    (lambda view: pd.DataFrame(view[:, :0]), ValueError, "empty"),
    (lambda view: view[:100], ValueError, "has 100 rows and .* has 120"),
    (lambda view: view * 0, ValueError, "every column is constant"),
    (lambda view: sparse.csr_array(view.shape), ValueError, "every column is constant"),
    (lambda view: with_cell(view, np.inf), ValueError, "row 2, feature 2 .*from 1.* inf"),
    (lambda view: with_index(view, 5), ValueError, "indices do not fit"),
    (lambda view: with_index(view, -1), ValueError, "indices do not fit"),
    (lambda view: sparse.csr_array((120, 2**40)), ValueError, "the limits are"),
    (lambda view: None, TypeError, "NoneType is no view"),
    (lambda view: "view.csv", TypeError, "str is no view"),
]


@pytest.mark.parametrize(("spoil", "error", "message"), VIEWS)
def test_a_bad_view_is_named(views, ridge, spoil, error, message):
    with pytest.raises(error, match=rf"views\[1\].*{message}"):
        ridge.fit([views[0], spoil(views[1])])


ARGUMENTS = [
    ({"n_components": 0}, "choose 1 to 15"),
    ({"n_components": -1}, "n_components is -1; it must be a whole number"),
    ({"n_components": 2.5}, "n_components is 2.5"),
    ({"n_components": True}, "n_components is True"),
    ({"n_components": None, "auto": False}, "a number under auto=False"),
    ({"reg": 0.1}, "reg is 0.1; it must be a string"),
    ({"reg": "rigde:mu=1"}, "ridge"),
    ({"reg": ["ridge:mu=1"] * 2}, "give one reg, or a list with one for each"),
    ({"reg": "none", "cv": 3}, "cv chooses .* such as `reg='ridge'`"),
    ({"prepare": "logg"}, "there is no preparation"),
    ({"prepare": "log"}, "fit with another prepare"),
    ({"view_weights": [1, 2]}, "3 views and 2 view weights"),
    ({"view_weights": [1, np.nan, 1]}, "weight"),
    ({"center": "no"}, "center is 'no'; it must be True or False"),
    ({"by_position": "no"}, "by_position is 'no'; it must be True or False"),
    ({"missing": "drop"}, "one of 'error', 'mask', 'mean'"),
    ({"cv": 1}, "^cv needs 2 or more folds"),
    ({"bootstrap": 1}, "^bootstrap needs 2 or more"),
    ({"solver": "newton"}, "newton"),
    ({"tol": np.nan}, "^tol must be 0 or more"),
    ({"threads": 0}, "1 to 1024"),
    ({"memory_gb": -1}, "above 0"),
    ({"categorical": "batch"}, "pass covariates to fit"),
]


@pytest.mark.parametrize(("arguments", "message"), ARGUMENTS)
def test_a_bad_argument_is_named(views, ridge, arguments, message):
    with pytest.raises(ValueError, match=message) as caught:
        ridge.set_params(**arguments).fit(views)
    assert "--" not in str(caught.value)


def test_the_views_are_a_list_of_two_or_more(views, ridge):
    for single in (views[0], sparse.csr_array(views[0]), pd.DataFrame(views[0])):
        with pytest.raises(TypeError, match=r"give a list such as \[X1, X2\]"):
            ridge.fit(single)
    with pytest.raises(ValueError, match="at least two views"):
        ridge.fit(views[:1])
    with pytest.raises(ValueError, match="read alike"):
        ridge.fit(dict(zip([1, "1", 2], views, strict=True)))
    with pytest.raises(ValueError, match="empty"):
        ridge.fit([view[:0] for view in views])
    with pytest.raises(ValueError, match="give n_components, and auto=False"):
        MaxVar().fit([view[:4] for view in views])


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_collection_of_views_is_neither_a_view_nor_covariates(views, frames, ridge):
    rna, atac = (anndata.AnnData(frame) for frame in frames[:2])
    for collection in (mudata.MuData({"rna": rna, "atac": atac}), [rna, atac], {"rna": rna}):
        with pytest.raises(TypeError, match="is no view"):
            ridge.fit([collection, views[2]])
        with pytest.raises(TypeError, match="give an array, a Series or a DataFrame"):
            ridge.fit(views, covariates=collection)


def test_what_does_not_fit_in_memory_is_refused(views, ridge):
    with pytest.raises(MemoryError, match="a copy of it needs"):
        ridge.set_params(memory_gb=1).fit([np.broadcast_to(1.0, (1000, 10**6))] * 2)
    with pytest.raises(MemoryError, match=r"this fit needs .* raise memory_gb"):
        ridge.set_params(memory_gb=2e-5).fit(views)


def test_new_rows_must_suit_the_model(views, ridge):
    with pytest.raises(NotFittedError):
        ridge.transform(views)
    ridge.fit(views)
    mistakes = [
        (ridge.transform, views[:2], "the model has 3 views, and the list 2"),
        (ridge.transform, views[::-1], r"it has 4 columns, and views\[0\] had 6"),
        (ridge.transform, [None] * 3, "every view is None"),
        (ridge.transform, {"rna": views[0]}, "use its names"),
        (ridge.predict, views, "put None in place"),
        (ridge.predict, [views[0], views[1][:5], None], "has 5 rows"),
        (ridge.score, [views[0], None, None], "at least two views"),
        (ridge.score, [view[:2] for view in views], "needs 3 or more rows"),
    ]
    for method, given, message in mistakes:
        with pytest.raises(ValueError, match=message):
            method(given)


def test_warnings_name_arguments_and_keep_the_users_words(frames, ridge):
    frames[0]['a" --cv 5 -k'] = 1.0
    with pytest.warns(MaxVarWarning) as caught:
        ridge.set_params(reg="l1:mu=0.1", max_iter=1).fit(frames)
    constant, limit = (str(warning.message) for warning in caught)
    assert constant.endswith(r'get no weight: "a\" --cv 5 -k"')
    assert "raise max_iter, or pass scale=True" in limit


def test_a_position_says_what_it_counts_from(views, ridge):
    views[1][:, 0] = 1
    with pytest.warns(MaxVarWarning, match=r'columns \(counted from 1\) get no weight: "1"'):
        ridge.fit(views)
    views[1][:, 0] = views[0][:, 2]
    with pytest.warns(MaxVarWarning, match=r"\(counted from 1\).* 3 in views.0. = 1 in views.1."):
        ridge.fit(views)


def test_advice_with_several_flags_reads_as_arguments():
    noise = list(np.random.default_rng(0).normal(size=(2, 200, 5)))
    with pytest.warns(MaxVarWarning, match="`reg='l21', n_components=1, auto=True`"):
        MaxVar().fit(noise)
