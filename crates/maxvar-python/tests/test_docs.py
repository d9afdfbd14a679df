"""The docs' Python runs as it is written, and the stubs describe the module."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import maxvar

PACKAGE = Path(__file__).parents[1]
ROOT = PACKAGE.parents[1]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a page's Python and returns its variables. A block that names a file is saved."""
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)

    def run_page(page):
        text, variables = (ROOT / page).read_text(encoding="utf-8"), {}
        blocks = re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
        for language, block in blocks:
            if file := re.match(r"# (\w+\.\w+)\n", block):
                Path(file[1]).write_text(block, encoding="utf-8")
            elif language == "python":
                exec(compile(block, page, "exec"), variables)
        return variables

    return run_page


def test_the_readme_finds_scores_that_agree(run):
    first, second, _ = run("README.md")["scores"]
    assert np.corrcoef(first[:, 0], second[:, 0])[0, 1] > 0.8


def test_the_guide_goes_from_arrays_to_a_plot_and_to_an_ablation(run, command, tmp_path):
    variables = run("docs/guides/python.md")
    assert variables["model"].n_components_ == 2
    assert (tmp_path / "scores.png").read_bytes().startswith(b"\x89PNG")
    command("run", "net.toml")
    assert "| net |" in (tmp_path / "results/quick/net.md").read_text(encoding="utf-8")
    assert (tmp_path / "figures/quick/net.png").read_bytes().startswith(b"\x89PNG")


def test_the_lab_guide_goes_from_two_files_to_frames(run, tmp_path):
    variables = run("docs/guides/python-study.md")
    assert set(variables["trials"]["method"]) == {"power", "ours", "pca"}
    assert r"\label{tab:angle}" in (tmp_path / "results/quick/study.tab-angle.tex").read_text()


def test_every_argument_is_documented():
    for name in inspect.signature(maxvar.MaxVar).parameters:
        assert f"    {name}: " in maxvar.MaxVar.__doc__


def test_the_packages_example():
    failed, attempted = doctest.testmod(maxvar)
    assert attempted and not failed


def test_the_stubs_describe_the_module(tmp_path):
    line = [sys.executable, "-m", "mypy.stubtest", "maxvar._native"]
    line += ["--mypy-config-file", PACKAGE / "pyproject.toml"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
    assert (Path(maxvar.__file__).parent / "py.typed").exists()
