from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from maxvar._numbers import Numbers
from maxvar._regularizers import Given
from maxvar._sheets import About, Sheet
from maxvar._tables import Table
from maxvar._views import NewRows

__all__ = [
    "VERSION",
    "Experiment",
    "Model",
    "Penalty",
    "check",
    "fit",
    "generate",
    "line_up",
    "main",
    "pairing",
    "rename_repeats",
    "solve",
]

_Array: TypeAlias = NDArray[np.float64]
# An array, the names of its rows, and any warnings.
_Rows: TypeAlias = tuple[_Array, list[str], list[str]]
# The names of some rows, and their heading.
_Headed: TypeAlias = tuple[Sequence[str], str | None]

VERSION: str

@type_check_only
class _Contents(TypedDict):
    weights: list[_Array]
    means: list[_Array]
    patterns: list[_Array]
    loadings: list[_Array]
    widths: list[int]
    view_names: list[str]
    feature_names: list[list[str] | None]
    missing: str
    summary: str | None
    shared: _Rows | None
    bootstrap: list[dict[str, _Array]]
    classes: list[str] | None
    kept: list[_Array]

@final
class Model:
    def transform(self, rows: NewRows) -> list[_Rows]: ...
    def predict(self, rows: NewRows, view: int) -> _Rows: ...
    def predict_outcome(self, rows: NewRows) -> _Rows: ...
    def agreement(self, rows: NewRows) -> tuple[list[float], list[str]]: ...
    @staticmethod
    def load(folder: str | PathLike[str]) -> Model: ...
    def save(self, folder: str | PathLike[str], arguments: dict[str, Any]) -> None: ...
    def contents(self) -> _Contents: ...
    def covariate_names(self) -> list[str]: ...
    def modalities(self) -> list[tuple[str, str]]: ...
    def report(self) -> str | None: ...

@final
class Experiment:
    def __new__(cls, name: str, profile: str, changes: Sequence[str]) -> Experiment: ...
    @property
    def name(self) -> str: ...
    @property
    def command(self) -> str: ...
    def data(
        self, point: dict[str, str], trial: int, results: str | PathLike[str]
    ) -> dict[str, Any]: ...

@final
class Penalty:
    def __new__(cls, reg: Given | str) -> Penalty: ...
    @property
    def convex(self) -> bool: ...
    def value(self, weights: _Array, /) -> float: ...
    def prox(self, weights: _Array, step: float, /) -> _Array: ...

def check(given: Given | str) -> list[tuple[str, str | None]]: ...
def fit(
    tables: Sequence[Table],
    about: About,
    side: Sequence[Sheet],
    arguments: dict[str, Any],
    progress: Callable[[str], None],
) -> Model: ...
def generate(arguments: dict[str, Any]) -> list[Any]: ...
def line_up(lists: Sequence[Sequence[str]]) -> tuple[list[str], list[list[int | None]]]: ...
def main(program: Sequence[str], arguments: Sequence[str]) -> int: ...
def pairing(
    view: _Headed, other: _Headed, is_sheet: bool
) -> Literal["sound", "doubtful", "unsound"]: ...
def rename_repeats(names: Sequence[str]) -> list[str]: ...
def solve(
    views: Sequence[Numbers],
    components: int,
    regs: Sequence[Given | str],
    solver: str,
    start: tuple[_Array, list[_Array]] | None,
    seed: int,
) -> dict[str, Any]: ...
