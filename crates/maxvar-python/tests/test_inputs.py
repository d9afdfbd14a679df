"""Every kind of view gives the closed form's result, and is left as it was."""

import pickle

import anndata
import mudata
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from maxvar import MaxVar, MaxVarWarning
from reference import assert_same, assert_same_up_to_signs, ridge_weights

# The factors of these counts raise their totals too.
pytestmark = pytest.mark.filterwarnings("ignore:.*the rows' totals:maxvar.MaxVarWarning")


@pytest.fixture
def counts(views):
    """Whole numbers that every type holds exactly, many of them zero."""
    return [np.clip(np.round(view), 0, None) for view in views]


def unaligned(view):
    records = np.zeros(view.shape, [("flag", "u1"), ("value", "f8")])
    records["value"] = view
    return records["value"]


def read_only(view):
    view = view.copy()
    view.flags.writeable = False
    return view


def untidy(view, index=np.int32):
    """Each entry in two parts, with each row's in descending and then ascending order."""
    starts, indices, values = [0], [], []
    for row in view:
        columns = np.flatnonzero(row)
        indices += [*columns[::-1], *columns]
        values += [*(row[columns[::-1]] + 1), *-np.ones(len(columns))]
        starts.append(len(indices))
    matrix = sparse.csr_array((np.float32(values), indices, starts), shape=view.shape)
    matrix.indices, matrix.indptr = matrix.indices.astype(index), matrix.indptr.astype(index)
    return matrix


def frame(view):
    return pd.DataFrame(view).add_prefix("x")


def annotated(matrix):
    return anndata.AnnData(matrix, obs=pd.DataFrame(index=[f"cell{at}" for at in range(120)]))


TYPES = ["f2", "f4", "g", ">f8", "i1", "u1", "i2", "i4", "i8", "u8"]
FORMATS = ["bsr", "coo", "csc", "csr", "dok", "lil"]
KINDS = {
    **{dtype: lambda view, dtype=dtype: view.astype(dtype) for dtype in TYPES},
    **{f"{name}_array": getattr(sparse, f"{name}_array") for name in FORMATS},
    **{f"{name}_matrix": getattr(sparse, f"{name}_matrix") for name in FORMATS},
    "fortran": np.asfortranarray,
    "strided": lambda view: np.repeat(view, 2, axis=1)[:, ::2],
    "backwards": lambda view: view[::-1, ::-1].copy()[::-1, ::-1],
    "unaligned": unaligned,
    "read-only": read_only,
    "lists": np.ndarray.tolist,
    "numpy.matrix": lambda view: sparse.csr_matrix(view).todense(),
    "masked array": np.ma.masked_invalid,
    "sparse integers": lambda view: sparse.csr_array(view.astype("u1")),
    "untidy rows": untidy,
    "untidy columns": lambda view: untidy(view.T).T,
    "untidy triplets": lambda view: untidy(view).tocoo(),
    "int64 indices": lambda view: untidy(view, np.int64),
    "pandas": frame,
    "pandas without names": pd.DataFrame,
    "pandas mixed": lambda view: frame(view).astype({"x0": "i1", "x1": "Int64", "x2": "Float32"}),
    "pandas arrow": lambda view: frame(view).astype("double[pyarrow]"),
    "pandas sparse": lambda view: frame(view).astype(pd.SparseDtype(float, 0)),
    "pandas filled with 1": lambda view: frame(view).astype(pd.SparseDtype(float, 1)),
    "polars": lambda view: pl.DataFrame(view).cast({"column_0": pl.UInt8}),
    "anndata": annotated,
    "anndata sparse": lambda view: annotated(sparse.csc_matrix(view)),
    "anndata slice": lambda view: annotated(sparse.csr_matrix(np.c_[view, view]))[
        :, : view.shape[1]
    ],
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_the_closed_form(counts, ridge, kind):
    given = [KINDS[kind](view) for view in counts]
    scores = ridge.fit_transform(given)
    assert_same_up_to_signs(ridge.weights_, ridge_weights(counts))
    assert_allclose(scores[0], (counts[0] - counts[0].mean(axis=0)) @ ridge.weights_[0], atol=1e-12)


@pytest.mark.parametrize("kind", ["fortran", "f4", "untidy rows", "untidy triplets", "pandas"])
def test_the_callers_data_is_unchanged(counts, kind):
    def state(view):
        arrays = [view.data, *getattr(view, "coords", ())] if sparse.issparse(view) else [view]
        return pickle.dumps([*arrays, getattr(view, "indices", None)])

    given = [KINDS[kind](view) for view in counts]
    before = [state(view) for view in given]
    model = MaxVar(2, reg="ridge:mu=1", prepare="log,tf-idf", scale=True).fit(given)
    model.score(given)
    model.predict([given[0], None, None])
    assert [state(view) for view in given] == before


@pytest.mark.filterwarnings("ignore:.*are repeats of others:maxvar.MaxVarWarning")
def test_booleans_are_zero_and_one(views, ridge):
    flags = [view > 2 for view in views]
    ridge.fit([flags[0], sparse.csr_array(flags[1]), pd.DataFrame(flags[2], dtype="boolean")])
    assert_same_up_to_signs(ridge.weights_, ridge_weights([1.0 * view for view in flags]))


def test_repeated_small_integers_do_not_overflow(counts, ridge):
    entries = sparse.coo_array(counts[0].astype("u1") * 10)
    twice = sparse.coo_array((np.tile(entries.data, 3), np.tile(entries.coords, 3)), entries.shape)
    assert_allclose(ridge.fit([twice, counts[1]]).means_[0], 30 * counts[0].mean(axis=0))


def test_a_column_of_distinct_whole_numbers_stays_a_feature(views, ridge):
    ranks = [np.c_[view[:, 0].argsort().argsort(), view[:, 1:]] for view in views]
    assert_same_up_to_signs(ridge.fit(ranks).weights_, ridge_weights(ranks))


@pytest.mark.filterwarnings("ignore::maxvar.MaxVarWarning")
def test_sparse_views_stay_sparse():
    """Dense, these would take 320 GB each."""
    size, rng = 200_000, np.random.default_rng(0)
    view = sparse.coo_array((rng.normal(size=size), (np.arange(size), rng.permutation(size))))
    model = MaxVar(1, reg="ridge:mu=1", max_iter=2, memory_gb=2).fit([view, view])
    expected = view @ model.weights_[0] - model.means_[0] @ model.weights_[0]
    assert_allclose(model.transform([view, None])[0], expected, atol=1e-12)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_mudata_names_its_views_and_aligns_them(frames, ridge):
    modalities = {"rna": frames[0], "atac": frames[1].iloc[::-1]}
    data = mudata.MuData({name: anndata.AnnData(own) for name, own in modalities.items()})
    scores = ridge.fit_transform(data)
    assert ridge.view_names_ == ["rna", "atac"]
    assert_same_up_to_signs(ridge.weights_, ridge_weights([own.to_numpy() for own in frames[:2]]))
    assert_same(ridge.transform({"atac": frames[1]})[1:], [scores[1][::-1]])


@pytest.mark.parametrize("convert", [np.asarray, sparse.csr_matrix])
def test_anndata_may_stay_in_its_file(counts, ridge, tmp_path, convert):
    annotated(convert(counts[0])).write_h5ad(tmp_path / "cells.h5ad")
    ridge.fit([anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r"), annotated(counts[1])])
    assert_same_up_to_signs(ridge.weights_, ridge_weights(counts[:2]))


GAPS = {
    "nan": lambda view: view,
    "mask": lambda view: np.ma.array(np.nan_to_num(view, nan=99), mask=np.isnan(view)),
    "pandas.NA": lambda view: pd.DataFrame(view).astype("Int64"),
    "null": lambda view: pl.DataFrame(view, nan_to_null=True),
    "sparse": sparse.csr_array,
}


@pytest.mark.parametrize("kind", GAPS)
def test_each_kind_of_gap_is_a_missing_cell(counts, ridge, kind):
    counts[0][7, 2] = np.nan
    given = [GAPS[kind](counts[0]), counts[1]]
    with pytest.raises(ValueError, match=r"views\[0\]: row 8, feature 3 .*missing='mask'"):
        ridge.fit(given)
    with pytest.warns(MaxVarWarning, match="filled with their column's mean: 1"):
        ridge.set_params(missing="mean").fit(given)
    counts[0][7, 2] = np.nanmean(counts[0][:, 2])
    assert_same_up_to_signs(ridge.weights_, ridge_weights(counts[:2]))
