"""MAX-VAR generalized CCA: what several views of the same entities share.

>>> import maxvar
>>> views = maxvar.generate(rows=200)
>>> model = maxvar.MaxVar(3, reg="ridge:mu=0.1").fit(views)
>>> model.shared_.shape
(200, 3)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from maxvar._native import VERSION
from maxvar._warnings import MaxVarWarning

__all__ = [
    "Experiment",
    "JoinedViews",
    "MaxVar",
    "MaxVarWarning",
    "Regularizer",
    "Solution",
    "check",
    "curve",
    "generate",
    "regularizer",
    "solve",
]
__version__ = VERSION

if TYPE_CHECKING:
    from maxvar._estimator import MaxVar
    from maxvar._experiment import Experiment
    from maxvar._generate import generate
    from maxvar._joined import JoinedViews
    from maxvar._metrics import curve
    from maxvar._regularizers import Regularizer, check, regularizer
    from maxvar._solve import Solution, solve
else:
    # These are imported on first use. The command and each of its workers would otherwise spend a
    # second, and memory that counts against a trial, on scikit-learn.
    _HOMES = {
        "Experiment": "_experiment",
        "JoinedViews": "_joined",
        "MaxVar": "_estimator",
        "Regularizer": "_regularizers",
        "Solution": "_solve",
        "check": "_regularizers",
        "curve": "_metrics",
        "generate": "_generate",
        "regularizer": "_regularizers",
        "solve": "_solve",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'maxvar' has no attribute {name!r}")
        return getattr(import_module(f"maxvar.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted([*globals(), *_HOMES])
