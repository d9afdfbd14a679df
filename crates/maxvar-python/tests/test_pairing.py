"""Default indexes, repeated names, and the command's models beside MuData."""

import subprocess
import sys

import anndata
import mudata
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from maxvar import MaxVar, MaxVarWarning
from reference import assert_same_up_to_signs, ridge_weights


def numbered(view):
    return pd.DataFrame(view, pd.RangeIndex(1, len(view) + 1, name="id"))


def test_a_default_index_is_not_matched_to_other_numbers(views, ridge):
    with pytest.raises(ValueError, match=r"views\[0\]: its index is pandas' default"):
        ridge.fit([pd.DataFrame(views[0]), numbered(views[1])])


def test_covariates_with_a_default_index_are_not_shifted(views, ridge):
    given, age = [numbered(view) for view in views], np.random.default_rng(0).normal(size=121)
    with pytest.raises(ValueError, match="it has 121 rows"):
        ridge.fit(given, covariates=pd.Series(age))
    with pytest.warns(MaxVarWarning, match="an index that is pandas' default"):
        ridge.fit([view.iloc[::-1] for view in given], covariates=pd.Series(age))


def test_repeated_columns_are_renamed_as_in_a_file(views, ridge):
    repeated = pd.DataFrame(views[2], columns=["a", "b", "a", "a"])
    ridge.fit([views[0], repeated])
    assert ridge.feature_names_per_view_[1].tolist() == ["a", "b", "a.1", "a.2"]
    assert_same_up_to_signs(ridge.weights_, ridge_weights([views[0], views[2]]))


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_commands_model_finds_its_modalities_and_layers(frames, tmp_path):
    rna = anndata.AnnData(frames[0] ** 2, layers={"counts": frames[0].to_numpy()})
    cells = mudata.MuData({"rna": rna, "prot": anndata.AnnData(frames[1])})
    cells.write(tmp_path / "cells.h5mu")
    arguments = ["fit", "cells.h5mu:prot", "cells.h5mu:rna/counts", "-k", "1", "--out", "model"]
    subprocess.run([sys.executable, "-m", "maxvar", *arguments], cwd=tmp_path, check=True)

    model = MaxVar.load(tmp_path / "model")
    each = zip(model.transform(cells), [frames[1], frames[0]], model.weights_, strict=True)
    for scores, frame, weights in each:
        assert_allclose(scores, (frame - frame.mean()) @ weights, atol=1e-10)


def test_a_column_of_identifiers_in_another_order_is_pointed_out(views):
    first, second = (pd.DataFrame(view).add_prefix("x") for view in views[:2])
    for frame in (first, second):
        frame["subject_id"] = np.arange(100, 100 + len(frame))
    second = second.sample(frac=1, random_state=0).reset_index(drop=True)
    with pytest.warns(MaxVarWarning, match="'subject_id' would pair others"):
        MaxVar(1, reg="ridge:mu=1", check=False).fit([first, second])
