"""The `maxvar` command of the wheel, and the generator."""

import os
import subprocess
import sys
import sysconfig
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_equal
from scipy import io, sparse

import maxvar


def test_the_installed_script_has_the_packages_version():
    script = Path(sysconfig.get_path("scripts"), "maxvar")
    assert subprocess.check_output([script, "--version"], text=True).split()[:3] == [
        "maxvar",
        version("maxvar"),
        "(commit",
    ]
    assert maxvar.__version__ == version("maxvar")


def test_bad_input_exits_with_2(command):
    assert "Usage: maxvar fit" in command("fit", code=2).stderr
    assert "cannot read a.csv" in command("fit", "a.csv", "b.csv", "--out", "x", code=2).stderr


def test_the_command_imports_no_numerical_library():
    script = "import sys, maxvar.__main__; print({'numpy', 'sklearn'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_a_sweep_starts_its_workers_whatever_the_folder_holds(tmp_path):
    (tmp_path / "maxvar.py").write_text("raise SystemExit(3)")
    script = Path(sysconfig.get_path("scripts"), "maxvar")
    subprocess.run([script, "reproduce", "table1", "--profile", "smoke"], cwd=tmp_path, check=True)
    assert "AltMaxVar" in (tmp_path / "results/smoke/index.html").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins for Slurm are shell scripts")
def test_slurm_jobs_start_this_python(command, tmp_path, monkeypatch):
    stand_ins = {
        "scontrol": "echo MaxArraySize = 1000",
        "squeue": "true",
        "sbatch": "cat >>submitted; echo 7",
    }
    for name, script in stand_ins.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    command("reproduce", "table1", "--profile", "smoke", "--slurm")

    lines = (tmp_path / "submitted").read_text().splitlines()
    task, report = (line for line in lines if "maxvar" in line)
    assert f"'{sys.executable}' '-P' '-m' 'maxvar' 'reproduce'" in task
    environment = {**os.environ, "SLURM_ARRAY_TASK_ID": "0"}
    for job in (task, report):
        subprocess.run(["sh", "-c", job], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "results/smoke/index.html").exists()


def test_the_generator_gives_the_commands_sparse_views(command, tmp_path):
    options = "--rows 300 --features 40 --outlying 10 --views 2 --noise 0.5 --density 0.1 --seed 4"
    command("generate", *options.split(), "--out", ".")
    views = maxvar.generate(300, 40, outlying=10, views=2, noise=0.5, density=0.1, random_state=4)
    for number, view in zip((1, 2), views, strict=True):
        assert isinstance(view, sparse.csr_array)
        view.check_format()
        assert_equal(view.toarray(), io.mmread(tmp_path / f"view{number}.mtx").toarray())


def test_the_generator_gives_the_commands_dense_views(command, tmp_path):
    command("generate", "--format", "npy", "--out", ".")
    assert_equal(maxvar.generate(), [np.load(tmp_path / f"view{at}.npy") for at in (1, 2, 3)])


def test_the_generator_refuses_what_it_cannot_make():
    with pytest.raises(ValueError, match="`density` is 2; it must be above 0 and below 1"):
        maxvar.generate(density=2)
    with pytest.raises(ValueError, match="rows is -1"):
        maxvar.generate(-1)
    with pytest.raises(MemoryError, match="give a density"):
        maxvar.generate(10**9, 10**6)
