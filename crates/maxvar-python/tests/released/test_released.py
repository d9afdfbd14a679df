"""The two promises, held against release bb36538: a program that was written against it keeps
working, and what it stored opens whole. If a test fails, the code has broken a promise."""

import json
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
from released_program import FIXTURES, RowLengths, arrays, cases, joined, plain

import maxvar

# The pickles name the version of scikit-learn that wrote them.
pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")


def released(name):
    return json.loads((FIXTURES / f"{name}.json").read_text())


def unpickled(name):
    return pickle.loads((FIXTURES / f"{name}.pickle").read_bytes())


def assert_same(found, expected, tolerance, place="", corrected=()):
    """`found` has all that `expected` has, and the type of what was `corrected` since."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            if key in corrected:
                assert type(found[key]) is type(value), place
            else:
                assert_same(found[key], value, tolerance, f"{place}/{key}", corrected)
    elif isinstance(expected, list):
        for at, (own, value) in enumerate(zip(found, expected, strict=True)):
            assert_same(own, value, tolerance, f"{place}/{at}")
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=tolerance, abs=tolerance), place
    else:
        assert found == expected, place


@pytest.mark.filterwarnings("ignore:.*cells filled:maxvar.MaxVarWarning")
@pytest.mark.filterwarnings("ignore:.*the rows' totals:maxvar.MaxVarWarning")
@pytest.mark.filterwarnings("ignore:.*of others in two views:maxvar.MaxVarWarning")
@pytest.mark.parametrize("name", cases())
def test_its_fits_give_the_same_results(name):
    case = cases()[name]
    # The release's levels of chance were wrong, and its uncentred predictions had no intercept.
    corrected = ["chance", "chance_from", *([] if case.estimator.center else ["predict"])]
    assert_same(case.results(case.fit()), released(name), 1e-6, corrected=corrected)


@pytest.mark.parametrize("name", ["adjusted", "kernel"])
def test_its_pickles_open_whole(name, tmp_path):
    case, model = cases()[name], unpickled(name)
    assert model.get_params() == case.estimator.get_params()
    assert_same(case.results(model), released(name), 1e-10)

    # The attributes above were pickled as arrays. These come from the model inside.
    model.save(tmp_path, format="npy", force=True)
    assert (tmp_path / "report.html").is_file()
    loaded, expected = case.results(maxvar.MaxVar.load(tmp_path)), released(name)
    expected["row_names_"] = [str(row) for row in expected["row_names_"]]
    assert_same(loaded, expected, 1e-10)


def test_joined_views_give_the_same_scores_when_fitted_or_unpickled():
    model, new = joined()
    assert_same(plain(model.transform(new)), released("joined"), 1e-6)
    assert_same(plain(unpickled("joined").transform(new)), released("joined"), 1e-10)
    assert model.score(new) == model.estimator_.score([new[:, :5], new[:, 5:]])


def test_the_names_and_defaults_stay():
    names = {"JoinedViews", "MaxVar", "MaxVarWarning", "Regularizer", "check", "generate"}
    assert names <= set(maxvar.__all__)
    assert all(hasattr(maxvar, name) for name in [*names, "__version__"])
    unset = "n_components reg side g_step kernel auto prepare view_weights categorical cv tol"
    defaults = dict.fromkeys([*unset.split(), "max_iter", "threads", "memory_gb", "verbose"])
    defaults.update(landmarks=500, center=True, scale=False, missing="error", by_position=False)
    defaults.update(permutations=0, bootstrap=0, solver="auto", rank=100, random_state=0)
    assert defaults.items() <= maxvar.MaxVar().get_params().items()
    assert [view.shape for view in maxvar.generate()] == [(500, 20)] * 3
    assert maxvar.generate(rows=50, features=10, density=0.2)[0].format == "csr"
    assert maxvar.check(reg=RowLengths()) and maxvar.check("l21:mu=0.5")


def test_a_masked_row_is_nan_in_a_frame_with_a_warning():
    views = arrays()
    views[0][3, 1] = np.nan
    model = maxvar.MaxVar(2, reg="ridge:mu=1", missing="mask").set_output(transform="pandas")
    with pytest.warns(maxvar.MaxVarWarning):
        scores = model.fit_transform(views)[0]
    assert list(scores.columns) == ["maxvar0", "maxvar1"]
    assert list(scores.index[scores["maxvar0"].isna()]) == [3]


def test_each_fault_keeps_its_exception(tmp_path):
    model = maxvar.MaxVar(2, reg="ridge:mu=1")
    with pytest.raises(TypeError):
        model.fit([view * 1j for view in arrays()])
    with pytest.raises(ValueError, match="l22"):
        maxvar.MaxVar(2, reg="l22:mu=1").fit(arrays())
    with pytest.raises(MemoryError):
        maxvar.MaxVar(2, reg="ridge:mu=1", memory_gb=1e-6).fit(arrays())
    with pytest.raises(FileNotFoundError):
        maxvar.MaxVar.load(tmp_path)
    model.fit(arrays()).save(tmp_path)
    with pytest.raises(FileExistsError):
        model.save(tmp_path)


def test_its_trials_of_a_python_regularizer_stay_valid_and_repeat(command, tmp_path):
    stored, trials = FIXTURES / "own.trials.csv", tmp_path / "results/quick/own.trials.csv"
    trials.parent.mkdir(parents=True)
    shutil.copy(stored, trials)
    # A trial that ran again would have another time.
    command("run", FIXTURES / "own.toml")
    assert trials.read_bytes() == stored.read_bytes()

    command("run", FIXTURES / "own.toml", "--force")
    columns = ["method", "metric", "trial", "value", "status", "cell"]
    now, before = (pd.read_csv(file)[columns] for file in (trials, stored))
    pd.testing.assert_frame_equal(now, before, rtol=1e-6)
