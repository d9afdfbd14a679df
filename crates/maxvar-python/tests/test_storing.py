"""Model folders in both directions, and pickles."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_equal
from sklearn import clone

from maxvar import MaxVar
from reference import assert_same

FILES = ["a.csv", "b.csv", "c.csv"]
FIXTURES = Path(__file__).parents[2] / "maxvar-model/tests/fixtures"


@pytest.fixture(autouse=True)
def files(frames, tmp_path):
    for name, frame in zip(FILES, frames, strict=True):
        frame.to_csv(tmp_path / name)


def read(path):
    return pd.read_csv(path, index_col=0, float_precision="round_trip")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fitted(model):
    return {name: value for name, value in vars(model).items() if name.endswith("_")}


SAME_FITS = {
    "": {},
    "-k 2 --auto --seed 3": {"n_components": 2, "random_state": 3},
    "-k 2 --reg l21:mu=5% --scale --view-weights 2,1,1 --permutations 19": {
        "n_components": 2,
        "reg": "l21:mu=5%",
        "scale": True,
        "view_weights": np.array([2, 1, 1]),
        "permutations": 19,
    },
    "-k 1 --cv 4 --prepare unit-rows --no-center --solver mvlsa --rank 3 --threads 1": {
        "n_components": 1,
        "auto": False,
        "cv": 4,
        "prepare": "unit-rows",
        "center": False,
        "solver": "mvlsa",
        "rank": 3,
        "threads": 1,
    },
    "-k 2 --reg l1:mu=1 --solver altmaxvar --tol 0.001": {
        "n_components": 2,
        "reg": "l1:mu=1",
        "solver": "altmaxvar",
        "tol": 0.001,
    },
}


@pytest.mark.filterwarnings("ignore:altmaxvar stopped short:maxvar.MaxVarWarning")
@pytest.mark.parametrize("options", SAME_FITS)
def test_an_argument_means_what_its_flag_does(frames, command, tmp_path, options):
    command("fit", *FILES, *options.split(), "--out", "model")
    model = MaxVar(**SAME_FITS[options]).fit(frames)
    assert_same(model.weights_, [read(tmp_path / f"model/q{at}.csv") for at in (1, 2, 3)])
    assert_allclose(model.shared_, read(tmp_path / "model/g.csv"), atol=1e-10)
    summary = json.loads((tmp_path / "model/fit.json").read_text(encoding="utf-8"))
    for key in ("solver", "iterations", "p_values", "seed"):
        assert model.summary_[key] == summary[key]


@pytest.mark.parametrize("format", ["csv", "npy"])
def test_the_command_applies_a_saved_model(frames, command, tmp_path, format):
    about = pd.DataFrame({"batch": ["x", "y", "z"] * 40}, frames[0].index)
    about.to_csv(tmp_path / "about.csv")
    model = MaxVar().fit(frames, covariates=about)
    model.save(tmp_path / "model", format=format)
    command("transform", "model", *FILES, "--covariates", "about.csv", "--out", "z")
    command("predict", "model", *FILES, "--covariates", "about.csv", "--view", 2, "--out", "x")
    scores = [read(tmp_path / f"z/z{at}.csv") for at in (1, 2, 3)]
    assert_same(model.transform(frames, covariates=about), scores)
    predicted = model.predict([frames[0], None, frames[2]], covariates=about)[1]
    assert_allclose(predicted, read(tmp_path / "x/x2.csv"))


@pytest.mark.parametrize("format", ["csv", "npy"])
def test_the_commands_model_is_loaded_whole_and_saved_again(frames, command, tmp_path, format):
    command("fit", *FILES, "--bootstrap", 5, "--format", format, "--out", "model")
    command("transform", "model", *FILES, "--out", "z")
    model = MaxVar.load(tmp_path / "model")
    assert_same(model.transform(frames), [read(tmp_path / f"z/z{at}.csv") for at in (1, 2, 3)])
    assert fitted(model).keys() == fitted(MaxVar(bootstrap=5).fit(frames)).keys()
    assert model.row_names_.tolist() == frames[0].index.tolist()
    intervals = read(tmp_path / "model/bootstrap2.csv")
    for end in ("weight_low", "weight_high", "loading_low", "loading_high"):
        assert_equal(model.bootstrap_[1][end][:, 1], intervals[f"{end}_2"].to_numpy())
    assert_same(clone(model).fit(frames).weights_, model.weights_)

    pickle.loads(pickle.dumps(model)).save(tmp_path / "again", format=format)
    assert contents(tmp_path / "again") == contents(tmp_path / "model")


def test_a_folder_of_the_first_release_has_only_weights(tmp_path):
    model = MaxVar.load(FIXTURES / "version-1")
    assert_equal(model.weights_[0], read(FIXTURES / "version-1/q1.csv").to_numpy())
    assert not hasattr(model, "shared_")
    model.save(tmp_path / "again")
    assert_equal(fitted(MaxVar.load(tmp_path / "again")), fitted(model))


@pytest.mark.parametrize("format", ["csv", "npy"])
def test_awkward_names_survive_a_folder_and_a_pickle(frames, ridge, tmp_path, format):
    names = ["=1+1", "a,b", '"c"', " d ", "d", "e\nf", "#g", "007", "NA", "é;ü"]
    frames = [frame.set_axis([*names, *frame.index[len(names) :]]) for frame in frames]
    frames[0].columns = names[:6]
    scores = ridge.fit_transform(frames)
    copy = pickle.loads(pickle.dumps(ridge))
    copy.save(tmp_path / "model", format=format)
    for model in (copy, MaxVar.load(tmp_path / "model")):
        assert_equal(fitted(model), fitted(ridge))
        assert_equal(model.transform(frames), scores)


def test_a_model_is_replaced_only_by_force(views, ridge, tmp_path):
    ridge.set_params(bootstrap=5).fit(views).save(tmp_path / "model")
    ridge.set_params(n_components=1, bootstrap=0).fit(views)
    with pytest.raises(FileExistsError, match="force=True"):
        ridge.save(tmp_path / "model")
    ridge.save(tmp_path / "model", force=True)
    assert_equal(fitted(MaxVar.load(tmp_path / "model"))["weights_"], ridge.weights_)
    assert not hasattr(ridge, "bootstrap_")


@pytest.mark.parametrize("file", ["model.json", "fit.json", "g.csv", "q1.csv", "loadings2.csv"])
def test_a_damaged_file_is_named(views, ridge, tmp_path, file):
    ridge.fit(views).save(tmp_path / "model")
    (tmp_path / "model" / file).write_text("name,component_1\na,1\n")
    with pytest.raises(ValueError, match=file):
        MaxVar.load(tmp_path / "model")


def test_a_folder_without_a_model_is_not_found(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"has no model\.json"):
        MaxVar.load(tmp_path)
