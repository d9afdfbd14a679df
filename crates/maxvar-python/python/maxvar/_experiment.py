"""Running an experiment, and its results as frames."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np

from maxvar import _native

# The columns of `NAME.trials.csv` after `value` that a frame keeps.
_KEPT = ["status", "message"]


class Experiment:
    """An experiment's file, or one of those in `maxvar list`. Its frames need pandas.

    Args:
        name: A path such as `"noise.toml"`, or a name such as `"table1"`.
        profile: `"smoke"`, `"quick"` or `"paper"`.
        out: The folder that gets `results/` and `figures/`.
        set: Changed keys, as under `--set`: `{"data.noise": 2, "axes.mu": [0.1, 1]}`.

    Attributes:
        name: What its files are called.
        results: The folder that they are in.
    """

    def __init__(
        self,
        name: str | os.PathLike[str],
        *,
        profile: str = "quick",
        out: str | os.PathLike[str] = ".",
        set: Mapping[str, Any] | None = None,
    ) -> None:
        changes = [f"{key}={_as_toml(value)}" for key, value in (set or {}).items()]
        self._own = _native.Experiment(os.fspath(name), profile, changes)
        self._words = [self._own.command, os.fspath(name), f"--profile={profile}"]
        self._words += [f"--out={os.fspath(out)}", *(f"--set={change}" for change in changes)]
        self.name = self._own.name
        self.results = Path(out) / "results" / profile

    def run(self, *options: str) -> Self:
        """Computes the trials that are missing or stale, and writes the tables and figures.

        Args:
            options: Further words for the command, such as `"--time-limit=60s"` or `"--slurm"`.

        Raises:
            RuntimeError: If a trial failed. The others are stored, and the frames have them all.
        """
        command = [sys.executable, "-P", "-m", "maxvar", *self._words, *options]
        said = []
        # A notebook shows only what passes through Python.
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        ) as process:
            for line in process.stdout or []:
                said.append(line)
                print(line, end="", file=sys.stderr)
        if process.returncode != 0:
            raise (ValueError if process.returncode == 2 else RuntimeError)("".join(said[-20:]))
        return self

    def summary(self) -> Any:
        """A row for each method, grid point and metric, with `mean`, `sd` and `trials`."""
        return self._read("csv")

    def trials(self) -> Any:
        """A row for each trial of those, with its `value`. An axis is NaN where it is not used."""
        frame = self._read("trials.csv")
        numbers = frame[frame["series"].isna() | frame["value"].notna()]
        return numbers.loc[:, :"value"].join(numbers[_KEPT]).reset_index(drop=True)

    def curves(self) -> Any:
        """A row for each point of each trial's curves, with `series x` and `value`."""
        return self._read("series.csv")

    def data(self, trial: int = 1, **point: Any) -> dict[str, Any]:
        """A trial's `views`, with whichever of `Z`, `outlying`, `labels` and `held_out` it has.

        Args:
            trial: Its number, counted from 1.
            point: The values of the axes that the data depend on, as in `noise=0.3`.
        """
        if trial < 1:
            raise ValueError(f"trial is {trial}; trials are counted from 1")
        words = {axis: _as_word(value) for axis, value in point.items()}
        return self._own.data(words, trial, self.results)

    def _read(self, extension: str) -> Any:
        import pandas

        path = self.results / f"{self.name}.{extension}"
        if not path.exists():
            raise FileNotFoundError(f"{path} is missing: call run(), or there are no such results")
        return pandas.read_csv(
            path, keep_default_na=False, na_values=[""], float_precision="round_trip"
        )


def _as_toml(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{json.dumps(key)}={_as_toml(own)}" for key, own in value.items())
        return "{" + ",".join(pairs) + "}"
    if isinstance(value, list | tuple | range | np.ndarray):
        return "[" + ",".join(map(_as_toml, value)) + "]"
    return json.dumps(value.item() if isinstance(value, np.generic) else value, ensure_ascii=False)


def _as_word(value: Any) -> str:
    """As result files have it."""
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    return str(value).lower() if isinstance(value, bool) else str(value)
