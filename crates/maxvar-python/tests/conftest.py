"""Data and helpers for all tests."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from maxvar import MaxVar


@pytest.fixture
def views():
    """Three views of 120 rows that share two factors, with means that are not zero."""
    rng = np.random.default_rng(0)
    factors = rng.normal(size=(120, 2)) * [3, 1.5]
    return [
        factors @ rng.normal(size=(2, width)) + rng.normal(size=(120, width)) + 2
        for width in (6, 5, 4)
    ]


@pytest.fixture
def frames(views):
    """The same, with names."""
    index = [f"mouse {row}" for row in range(120)]
    return [
        pd.DataFrame(view, index, [f"{letter}{at}" for at in range(view.shape[1])])
        for letter, view in zip("abc", views, strict=True)
    ]


@pytest.fixture
def ridge():
    return MaxVar(2, reg="ridge:mu=0.5")


@pytest.fixture
def command(tmp_path):
    """Runs `python -m maxvar` in the test's folder."""

    def run(*words, code=0):
        line = [sys.executable, "-m", "maxvar", *map(str, words)]
        done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == code, done.stderr
        return done

    return run
