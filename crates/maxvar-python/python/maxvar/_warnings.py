"""Our warnings, as Python's."""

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
