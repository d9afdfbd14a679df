"""What an experiment's Python file defines. Where a name is used decides what it is."""

import inspect
import sys
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from maxvar import _files
from maxvar._regularizers import Family, family, is_regularizer

# These import SciPy, which a worker that runs only regularizers can do without.
if TYPE_CHECKING:
    from maxvar._methods import Method
    from maxvar._metrics import Metric
    from maxvar._sources import Source


@dataclass(frozen=True)
class Part:
    """A function, a class or an estimator. Each role gets its keys as TOML."""

    name: str
    own: Any
    is_own: bool
    fingerprint: str

    def method(self, keys: str) -> "Method":
        from maxvar._methods import Method

        return Method(self.name, self.own, tomllib.loads(keys))

    def source(self, keys: str) -> "Source":
        from maxvar._sources import Source

        return Source(self.name, self.own, tomllib.loads(keys))

    def metric(self, _keys: str) -> "Metric":
        from maxvar._metrics import Metric

        return Metric(self.name, self.own)


def load(path: str | Path) -> tuple[list[Family], list[Part]]:
    """The file's regularizers, and all else that can be called or fitted."""
    return _load(_files.run(Path(path)))


@cache
def _load(file: _files.File) -> tuple[list[Family], list[Part]]:
    families, parts = {}, []
    for name, own in vars(file.module).items():
        home = getattr(own, "__module__", None) or ""
        is_own = home == file.module.__name__
        if inspect.isclass(own) and is_regularizer(own) and is_own:
            families[own.__name__] = family(own, file.fingerprint(own.__name__))
        elif not inspect.ismodule(own) and (callable(own) or hasattr(own, "fit")):
            # An imported baseline changes with its package.
            version = getattr(sys.modules.get(home.split(".")[0]), "__version__", "")
            fingerprint = _files.digest(f"{file.fingerprint(name)} {version}")
            parts.append(Part(name, own, is_own and not name.startswith("_"), fingerprint))
    if not families and not parts:
        raise _files.Mistake(
            f"{file.path.name} has no function, and no class with the methods value(Q) and "
            "prox(Q, step)"
        )
    return list(families.values()), parts
