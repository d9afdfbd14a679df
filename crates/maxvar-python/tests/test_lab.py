"""Methods, sources and metrics in Python, and the research API."""

import numpy as np
import pytest
from scipy import linalg, sparse

import maxvar

PARTS = """
import time

import numpy as np

import maxvar

def pair(seed, rows=60):
    rng = np.random.default_rng(seed)
    Z = rng.normal(size=(rows, 2))
    views = [np.c_[Z @ rng.normal(size=(2, 4)), np.zeros((rows, 2))] for _ in range(2)]
    views = [view + 0.3 * rng.normal(size=view.shape) for view in views]
    return {"views": [view - view.mean(0) for view in views], "Z": Z, "outlying": [4, 5], "own": 7}

def exact(views, K, report):
    G = np.linalg.svd(np.hstack([np.linalg.qr(X)[0] for X in views]), full_matrices=False)[0][:, :K]
    weights = [np.linalg.lstsq(X, G, rcond=None)[0] for X in views]
    report(G, [0 * own for own in weights])
    report(G, weights)
    return G, weights

def truth(outlying, own, Z):
    return own + outlying[1][0] + Z.shape[1]

@maxvar.curve("column")
def lengths(G):
    return (G**2).sum(0)
"""

# Apart from the rest, since every worker that imports them spends seconds on it.
ESTIMATORS = """
from sklearn.cross_decomposition import CCA
from sklearn.decomposition import PCA
"""

FILE = """
python = "parts.py"
trials = 3
components = 2
metrics = ["cost", "cost_by_iteration", "truth", "lengths", "metric2"]
data = { source = "pair" }
methods.eigen = { solver = "eigen" }
methods.exact = { solver = "exact" }
"""


@pytest.fixture
def write(tmp_path):
    def write_files(file=FILE, parts=PARTS, **changes):
        (tmp_path / "parts.py").write_text(parts)
        (tmp_path / "own.toml").write_text(file)
        return maxvar.Experiment(tmp_path / "own.toml", out=tmp_path, set=changes)

    return write_files


def values(frame, method, metric):
    return frame[(frame["method"] == method) & (frame["metric"] == metric)]["value"].to_numpy()


def test_own_parts_and_estimators_agree_with_the_built_in_ones(write):
    more = 'methods.cca = { solver = "CCA", tol = 1e-14 }\nmethods.pca = { solver = "PCA" }'
    experiment = write(FILE + more, ESTIMATORS + PARTS).run()
    trials, curves = experiment.trials(), experiment.curves()
    optimum = values(trials, "eigen", "cost")
    np.testing.assert_allclose(values(trials, "exact", "cost"), optimum, atol=1e-10)
    assert (values(trials, "cca", "cost") > optimum - 1e-10).all()
    assert (values(trials, "cca", "cost") < values(trials, "pca", "cost")).all()
    assert values(trials, "exact", "truth").tolist() == [7 + 4 + 2] * 3
    np.testing.assert_allclose(values(curves, "pca", "lengths"), np.ones(6))
    # With weights of zero, each of two views misses all of G.
    expected = np.c_[[2.0] * 3, optimum].ravel()
    np.testing.assert_allclose(values(curves, "exact", "cost_by_iteration"), expected, rtol=1e-6)

    data = experiment.data(trial=2)
    assert maxvar.solve(data["views"], 2).cost == pytest.approx(optimum[1])
    assert (data["outlying"], data["own"], data["Z"].shape) == ([[4, 5]] * 2, 7, (60, 2))


def test_an_edit_reruns_what_it_touches(write, command):
    def run(parts):
        write(parts=parts)
        return command("run", "own.toml").stdout

    assert "6 trials computed" in run(PARTS)
    assert "0 trials computed" in run(PARTS + "import json\ndef unused(): return json  # Text.\n")
    assert "3 trials computed" in run(PARTS.replace("0 * own", "0.5 * own"))
    assert "6 trials computed" in run(PARTS.replace("0.3 *", "0.4 *"))


@pytest.mark.parametrize(
    ("role", "code", "words"),
    [
        ("method", "raise KeyError('mine')", "KeyError: 'mine'"),
        ("method", "time.sleep(600)", "limit"),
        ("method", "return None", "must be the pair (G, weights)"),
        ("method", "return np.ones((60, 3)), []", "G has the shape (60, 3); it must be (60, 2)"),
        ("method", "return np.ones((60, 2)), [np.full((6, 2), np.nan)] * 2", "weights[0] has NaN"),
        ("source", "return [np.ones((9, 2)), np.ones((8, 2))]", "views[1] has the shape (8, 2)"),
        ("source", "time.sleep(600)", "limit"),
        ("metric", "return float('nan')", "what the metric broken returned has NaN"),
        ("metric", "return np.ones(3)", "@maxvar.curve"),
    ],
)
def test_a_broken_part_fails_its_own_cell_alone(write, role, code, words):
    # Each is broken at 60 rows only.
    parts = {
        "method": f"def broken(views, K, report):\n if len(views[0]) == 60: {code}\n"
        " return exact(views, K, report)",
        "source": f"def broken(seed, rows):\n if rows == 60: {code}\n return pair(seed, rows)",
        "metric": f"def broken(G):\n if len(G) == 60: {code}\n return 1",
    }
    key, value = {
        "method": ("methods.exact.solver", "broken"),
        "source": ("data", {"source": "broken", "rows": "{rows}"}),
        "metric": ("metrics", ["cost", "broken"]),
    }[role]
    file = FILE.replace('"pair"', '"pair", rows = "{rows}"') + "axes = [{ rows = [60, 50] }]"
    experiment = write(file, PARTS + parts[role], trials=1, **{key: value})
    with pytest.raises(RuntimeError):
        experiment.run("--time-limit=6s")
    trials = experiment.trials()
    failed = trials[trials["status"] != "ok"]
    assert set(failed["rows"]) == {60} and all(words in text for text in failed["message"])
    assert set(failed["method"]) == ({"exact"} if role == "method" else {"eigen", "exact"})


def test_a_wrong_key_is_refused_before_the_run(write):
    with pytest.raises(ValueError, match="unexpected keyword argument 'paws'"):
        write(**{"methods.exact.paws": 1})


def test_solve_descends_from_a_given_start_to_the_optimum(views):
    views = [sparse.csr_array(views[0]), *views[1:]]
    start = linalg.orth(np.random.default_rng(0).normal(size=(120, 2)))
    solver = "altmaxvar:max_iterations=5"
    some = maxvar.solve(views, 2, reg="ridge:mu=1", solver=solver, start=start)
    assert some.costs[0] == pytest.approx(3) and not some.converged
    assert np.all(np.diff(some.costs) < 0) and some.cost == pytest.approx(some.costs[-1])
    rest = maxvar.solve(views, 2, reg="ridge:mu=1", solver="accelerated", start=some)
    dense = [views[0].toarray(), *views[1:]]
    hats = sum(X @ np.linalg.solve(X.T @ X + np.eye(X.shape[1]), X.T) for X in dense)
    assert rest.cost == pytest.approx(3 - linalg.eigvalsh(hats)[-2:].sum() / 2, abs=1e-4)


def test_a_built_in_regularizer_has_its_ridge_in_its_value_and_prox():
    Q = np.array([[3.0, 4.0], [0.3, 0.4]])
    net = maxvar.regularizer("elastic-l21:mu=2,beta=1")
    assert net.value(Q) == pytest.approx(25.25 + 5.5)
    np.testing.assert_allclose(net.prox(Q, 1.0), [[0.8, 3.2 / 3], [0, 0]])
    assert maxvar.check(net)


def test_top1_is_that_of_plain_numpy_with_ties(write):
    parts = """
import numpy as np

def tied(seed):
    rng = np.random.default_rng(seed)
    Z = rng.normal(size=(400, 3))
    views = [Z + 0.1 * rng.normal(size=Z.shape) for _ in range(3)]
    held_out = [view[100:] for view in views]
    held_out[0][:40] = held_out[0][40:80]
    held_out[1][20:30] = 0
    return {"views": [view[:100] for view in views], "held_out": held_out}

def plain(held_out_scores):
    lengths = [np.linalg.norm(own, axis=1, keepdims=True) for own in held_out_scores]
    units = [own / np.maximum(length, 1e-300) for own, length in zip(held_out_scores, lengths)]
    shares = []
    for one in units:
        for other in units:
            if one is not other:
                cosines = (one[:, None] * other[None]).sum(2)
                nearest = cosines == cosines.max(1, keepdims=True)
                shares.append(nearest.diagonal() / nearest.sum(1))
    return np.mean(shares)
"""
    file = FILE.replace('"pair"', '"tied"').replace('methods.exact = { solver = "exact" }', "")
    file = file.replace('"cost_by_iteration", "truth", "lengths", "metric2"', '"top1", "plain"')
    trials = write(file, parts).run().trials()
    np.testing.assert_allclose(values(trials, "eigen", "top1"), values(trials, "eigen", "plain"))
