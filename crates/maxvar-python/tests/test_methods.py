"""Flags, a method's file, an experiment and the estimator are spellings of one method."""

import difflib
import json
import random
import re
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from maxvar import MaxVar

FILES = ["a.csv", "b.csv", "c.csv"]

# Each option's chance of being drawn, and its values. Some values and many pairs must be refused.
OPTIONS = {
    "components": (0.85, [1, 2, 2, 2, 3, 3, 90]),
    "auto": (0.15, [True]),
    "prepare": (0.35, ["log", "tf-idf,unit-rows", "auto", ["none", "log", "unit-columns"]]),
    "reg": (
        0.8,
        [
            "ridge:mu=0.5",
            "ridge:mu=2",
            "l21:mu=20%",
            "l1:mu=10%",
            "l21",
            "none",
            ["ridge:mu=1", "l21:mu=0.05", "none"],
            "group:mu=10%,groups=parts.csv",
        ],
    ),
    "kernel": (0.2, ["rbf", "laplace:scale=2", ["rbf:width=9", "none", "none"]]),
    "landmarks": (0.25, [12, 20]),
    "g_step": (0.15, ["nonneg", "graph:mu=0.5,edges=@nearest-4"]),
    "view_weights": (0.25, [[2, 1, 1], [1, 0.5, 3], [1, 2, 1], [1, 2]]),
    "center": (0.1, [False]),
    "scale": (0.25, [True]),
    "missing": (0.3, ["mask", "mean"]),
    "by_position": (0.15, [True]),
    "cv": (0.3, [2, 3, 3, 4, 1]),
    "permutations": (0.1, [5]),
    "bootstrap": (0.1, [3]),
    "check": (0.2, [False]),
    "groups": (0.2, ["about.csv:family"]),
    "covariates": (0.25, ["about.csv:age,batch"]),
    "categorical": (0.1, ["batch"]),
    "solver": (
        0.45,
        [
            "altmaxvar:steps=2",
            "accelerated",
            "accelerated",
            "eigen",
            "lobpcg",
            "mvlsa",
            "cg-qr",
            "pca",
            "svd:view=2",
        ],
    ),
    "tol": (0.15, [1e-5]),
    "max_iter": (0.2, [40]),
    "rank": (0.15, [3]),
    "seed": (0.5, [1, 7, 2**40]),
    "keep": (0.15, [4, "50%", "auto"]),
    "keep_by": (0.3, ["variance", "random"]),
    "refit": (0.08, [True]),
    "outcome": (0.12, ["about.csv:batch"]),
    "outcome_as": (0.5, ["numbers", "classes"]),
}


def draw(seed):
    rng = random.Random(seed)
    drawn = {key: rng.choice(own) for key, (odds, own) in OPTIONS.items() if rng.random() < odds}
    for key, needed in {
        "categorical": "covariates",
        "keep_by": "keep",
        "outcome_as": "outcome",
    }.items():
        if needed not in drawn:
            drawn.pop(key, None)
    return drawn


def write_data(folder, has_gaps):
    """Counts that share two factors. The last view lists its rows in another order."""
    rng = np.random.default_rng(0)
    index = pd.Index([f"mouse{row}" for row in range(48)], name="name")
    factors = rng.normal(size=(48, 2)) * [0.7, 0.4]
    columns = [f"gene{at}" for at in range(6)]
    for file in FILES:
        counts = rng.poisson(np.exp(2 + factors @ rng.normal(size=(2, 6)))).astype(float)
        if has_gaps:
            counts[rng.integers(48, size=2), rng.integers(6, size=2)] = np.nan
        frame = pd.DataFrame(counts, index, columns)
        (frame.iloc[::-1] if file == FILES[-1] else frame).to_csv(folder / file)
    about = {"family": [f"f{row // 3}" for row in range(48)], "batch": np.arange(48) % 3}
    pd.DataFrame(about | {"age": rng.normal(size=48)}, index).to_csv(folder / "about.csv")
    parts = pd.DataFrame({"feature": columns, "group": list("xxyyzz")})
    parts.to_csv(folder / "parts.csv", index=False)


def run(*words):
    line = [sys.executable, "-m", "maxvar", *words]
    return subprocess.run(line, capture_output=True, text=True, check=False)


def by_command(flags, out):
    """G, or else the refusal."""
    done = run("fit", *FILES, *flags, "--out", out)
    if done.returncode != 0:
        assert done.returncode == 2, done.stderr
        return done.stderr.splitlines()[-1]
    return pd.read_csv(f"{out}/g.csv", index_col=0).to_numpy()


def as_flags(method):
    flags = []
    for key, value in method.items():
        flag = "--" + key.replace("_", "-")
        if isinstance(value, bool):
            flags.append(flag if value else f"--no-{key}")
        elif key == "view_weights":
            flags += [flag, ",".join(map(str, value))]
        else:
            for item in value if isinstance(value, list) else [value]:
                flags += [flag, str(item)]
    return flags


def by_experiment(lines, folder):
    head = f"trials = 1\nmetrics = ['shared']\ndata = {{ source = 'files', paths = {FILES} }}\n"
    (folder / "one.toml").write_text(f"{head}[methods.drawn]\n{lines}")
    done = run("run", "one.toml", "--out", "results")
    stored = list(folder.glob("results/**/one.trials.csv"))
    if not stored:
        assert done.returncode == 2, done.stderr
        return done.stderr.splitlines()[-1]
    trial = pd.read_csv(stored[0]).iloc[0]
    if trial["status"] == "failed":
        return trial["message"]
    return np.array(re.findall(r" (\S+?)\)", trial["series"]), dtype=float)


def by_estimator(method):
    names = {"components": "n_components", "seed": "random_state"}
    arguments = {names.get(key, key): value for key, value in method.items()}
    arguments.setdefault("auto", "components" not in method)
    about = pd.read_csv("about.csv", index_col=0)
    sheets = {"groups": about["family"], "covariates": about[["age", "batch"]]}
    sheets = {key: sheet for key, sheet in sheets.items() if arguments.pop(key, None)}
    if arguments.pop("outcome", None):
        arguments["supervised"], sheets["y"] = True, about["batch"]
    views = [pd.read_csv(file, index_col=0) for file in FILES]
    try:
        with warnings.catch_warnings(action="ignore"):
            return MaxVar(**arguments).fit(views, **sheets).shared_
    except ValueError as error:
        return str(error)


def test_every_flag_of_a_method_is_drawn():
    usage = run("fit", "--help").stdout.split("\nReading ")[0]
    flags = set(re.findall(r"^\s+(?:-\w, )?--([\w-]+)", usage, re.MULTILINE))
    flags -= {"help", "method", "labels", "out", "format", "force", "threads", "memory-gb"}
    assert {flag.removeprefix("no-").replace("-", "_") for flag in flags} == set(OPTIONS)
    assert {key for seed in range(80) for key in draw(seed)} == set(OPTIONS)


@pytest.mark.parametrize("seed", range(80))
def test_a_random_method_gives_the_same_g_or_the_same_refusal(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    method = draw(seed)
    write_data(tmp_path, has_gaps="missing" in method)
    expected = by_command(as_flags(method), "model")
    if isinstance(expected, str):
        keys = {"pipeline": "fit", "components": "auto", "solver": "auto", "seed": 0} | method
        lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    else:
        lines = (tmp_path / "model/method.toml").read_text()
    (tmp_path / "method.toml").write_text(lines)
    others = {
        "file": by_command(["--method", "method.toml"], "again"),
        "experiment": by_experiment(lines, tmp_path),
        "estimator": by_estimator(method),
    }
    for spelling, found in others.items():
        case = f"{spelling}, {method}: {found} for {expected}"
        assert isinstance(found, str) == isinstance(expected, str), case
        if isinstance(expected, str):
            # Options are spelled in three ways, and the words between them in one.
            common = difflib.SequenceMatcher(None, found, expected, autojunk=False)
            assert common.find_longest_match().size >= 25, case
        else:
            assert_allclose(found.ravel(), expected.ravel(), atol=1e-8, err_msg=case)
