"""Rust's errors and warnings become Python's.

| Case | Python gets |
| --- | --- |
| A view that does not hold real numbers | `TypeError` |
| Other bad views or arguments | `ValueError` |
| A fit that needs more than `memory_gb` | `MemoryError` |
| A solver that fails | `RuntimeError` |
| A folder that cannot be read or written | `OSError` |
| An exception in your own regularizer | That exception |
| Something doubtful | `MaxVarWarning`, which `summary_["warnings"]` keeps too |

Other threads run during a fit. After Ctrl-C, the work stops in the background at its next
iteration, or when a direct solver finishes.
"""

import inspect
import warnings
from collections.abc import Iterable


class MaxVarWarning(UserWarning):
    """Something doubtful in the views or in the fit."""

    __module__ = "maxvar"


def warn(messages: Iterable[str]) -> None:
    """Issues each message once, as from the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in dict.fromkeys(messages):
        warnings.warn(message, MaxVarWarning, stacklevel=level)
