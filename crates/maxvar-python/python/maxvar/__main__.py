"""The `maxvar` command, also as `python -m maxvar`."""

import signal
import sys

from maxvar import _native


def main() -> int:
    """Runs the command in this process's arguments, and returns its exit code."""
    # Python's handler would only note a Ctrl-C, for after the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Under -P, a worker takes no file in the current folder for a module.
    return _native.main([sys.executable, "-P", "-m", "maxvar"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
