"""Regularizers in Python: in the estimator, in the check and in experiment files."""

import csv
import inspect
import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

import maxvar
from maxvar import MaxVar


@dataclass
class L21:
    mu: float = 0.5

    def value(self, Q):
        return self.mu * np.linalg.norm(Q, axis=1).sum()

    def prox(self, Q, step):
        lengths = np.linalg.norm(Q, axis=1, keepdims=True)
        return Q * np.maximum(1 - step * self.mu / np.maximum(lengths, 1e-300), 0)


class Broken(L21):
    def prox(self, Q, step):
        raise ZeroDivisionError("in my prox")


@pytest.mark.filterwarnings("ignore:altmaxvar stopped short:maxvar.MaxVarWarning")
@pytest.mark.parametrize(
    ("mu", "options"),
    [(4, {"solver": "altmaxvar"}), ("5%", {"solver": "altmaxvar"}), (1, {"cv": 3, "tol": 1e-9})],
)
def test_a_python_l21_gives_the_result_of_the_built_in(views, mu, options):
    ours, built_in = (MaxVar(2, reg=reg, **options).fit(views) for reg in (L21(mu), f"l21:mu={mu}"))
    assert ours.summary_["cost"] == pytest.approx(built_in.summary_["cost"], abs=1e-10)
    for found, expected in zip(ours.weights_, built_in.weights_, strict=True):
        assert_allclose(found, expected, atol=1e-7)
    assert (
        ours.summary_["views"][0]["regularizer"].lower()
        == (built_in.summary_["views"][0]["regularizer"])
    )


@pytest.mark.filterwarnings("ignore:altmaxvar stopped short:maxvar.MaxVarWarning")
def test_it_is_called_once_per_matrix_beside_specs_and_keeps_its_own_data(views):
    shapes = []

    class Pull:
        """Toward a matrix, which is no number and so no parameter."""

        ridge = 1.0

        def __init__(self, target):
            self._target = target

        def value(self, Q):
            return 1e6 * np.abs(Q - self._target).sum()

        def prox(self, Q, step):
            shapes.append(Q.shape)
            return Q - np.clip(Q - self._target, -1e6 * step, 1e6 * step)

    target = np.arange(6.0).reshape(6, 1) / 100
    model = MaxVar(1, reg=[Pull(target), "ridge:mu=1", "none"], solver="altmaxvar").fit(views)
    assert_allclose(model.weights_[0], target)
    assert set(shapes) == {(6, 1)}


def test_it_clones_and_pickles(views):
    model = clone(MaxVar(2, reg=L21(2))).fit(views)
    assert_allclose(
        pickle.loads(pickle.dumps(model)).transform(views)[0], model.transform(views)[0]
    )


def test_an_exception_reaches_the_caller_as_it_was_raised(views, capfd):
    with pytest.raises(ZeroDivisionError, match="in my prox") as caught:
        MaxVar(2, reg=Broken()).fit(views)
    assert caught.traceback[-1].name == "prox"
    assert capfd.readouterr().err == ""

    class Silent(L21):
        def prox(self, Q, step):
            Q *= 0.5

    for reg, words in [(Silent(), "returned None"), (L21, "give an instance")]:
        with pytest.raises(TypeError, match=words):
            MaxVar(2, reg=reg).fit(views)


def test_the_check_passes_a_right_prox_and_shows_a_wrong_one():
    class Forgetful(L21):
        def prox(self, Q, step):
            return super().prox(Q, 1.0)

    assert maxvar.check(L21()) == maxvar.check("l21:mu=0.5")
    with pytest.raises(AssertionError, match="worse than staying put"):
        maxvar.check(Forgetful())


EXPERIMENT = """
python = "mine.py"
trials = 2
components = 2
metrics = ["cost", "kept"]
data = { source = "generated-classes", rows = 40, classes = 3 }
methods.built-in = { solver = "altmaxvar", reg = "l21:mu=30%" }
methods.mine = { solver = "altmaxvar", reg = "L21:mu=30%" }
methods.tuned = { solver = "auto", reg = "L21:mu=1+ridge:mu=1", cv = 2 }
methods.other = { solver = "altmaxvar", reg = "Broken:mu=30%" }
figures = [{ panels = [{ x = "method", y = "cost" }] }]
"""


def test_an_experiment_runs_them_and_reruns_what_an_edit_touches(tmp_path, command):
    imports = "from dataclasses import dataclass\nimport numpy as np\n"
    source = imports + inspect.getsource(L21) + inspect.getsource(Broken)
    (tmp_path / "own.toml").write_text(EXPERIMENT)

    def run(text, code=0):
        (tmp_path / "mine.py").write_text(text)
        done = command("run", "own.toml", code=code)
        with (tmp_path / "results/quick/own.csv").open() as file:
            rows = {row["method"]: row for row in csv.DictReader(file) if row["metric"] == "cost"}
        return done.stdout + done.stderr, rows

    log, rows = run(source, code=1)
    assert 'mine.py", line' in log
    assert "ZeroDivisionError: in my prox" in log
    assert "panicked" not in log
    assert [rows[method]["status"] for method in ("mine", "tuned", "other")] == [
        "ok",
        "ok",
        "failed",
    ]
    assert float(rows["mine"]["mean"]) == pytest.approx(float(rows["built-in"]["mean"]), abs=1e-9)
    assert (tmp_path / "figures/quick/own.png").exists()

    source = source.replace('raise ZeroDivisionError("in my prox")', "return super().prox(Q, step)")
    assert "2 trials computed, 6 reused" in run(source)[0]
    assert "0 trials computed, 8 reused" in run(source + "# A comment.\n")[0]
    assert "6 trials computed, 2 reused" in run(source.replace("1e-300", "1e-200"))[0]
    log, _ = run("import nothing_of_this_name\n", code=2)
    assert "own.toml" in log
    assert "ModuleNotFoundError" in log
