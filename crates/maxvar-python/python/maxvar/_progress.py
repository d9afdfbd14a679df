"""A fit's progress, on standard error."""

import sys
import time

# Unless progress is asked for, a fit that ends sooner than this shows none.
QUIET_SECONDS = 1.0
# The least time between two lines of a log about the same stage.
LOG_SECONDS = 5.0


class Progress:
    """Keeps one line up to date in a terminal or a notebook, and elsewhere writes a log."""

    def __init__(self, verbose: bool | None) -> None:
        is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._is_live = is_terminal or "ipykernel" in sys.modules
        self._is_shown = self._is_live if verbose is None else verbose
        self._first_time = time.monotonic() + (0.0 if verbose else QUIET_SECONDS)
        self._width = 0
        self._stage = ""
        self._next_log = 0.0

    def show(self, line: str) -> None:
        """Takes a line such as `permutation 3 of 99`, whose first word is its stage."""
        now, stage = time.monotonic(), line.split()[0]
        if not self._is_shown or now < self._first_time:
            return
        if self._is_live:
            self._width = max(self._width, len(line))
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
        elif stage != self._stage or now >= self._next_log:
            print(line, file=sys.stderr, flush=True)
            self._stage = stage
            self._next_log = now + LOG_SECONDS

    def close(self) -> None:
        """Clears the line."""
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
