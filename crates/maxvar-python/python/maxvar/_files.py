"""The Python file that an experiment names is run as a program, so use only files that you trust.

A name in it is a method under `solver`, a source under `source`, a metric in `metrics`, or a
regularizer in `reg`. A built-in one of the same name wins.

An edit reruns the trials of the parts that can reach the edited function, class, constant or
import, also through modules beside the file. A new version of an imported baseline's package
does so too, and a comment reruns nothing. A data file that your source reads is noticed only if
it changes the views of the first seed. A part that raises, or returns a wrong shape or NaN,
fails its own cell with the traceback or the cause.
"""

import ast
import hashlib
import sys
import traceback
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType


class Mistake(ValueError):
    """A part does not keep to its interface. The message says all, so it shows no traceback."""


@dataclass(frozen=True)
class File:
    path: Path
    module: ModuleType
    tree: ast.Module

    def fingerprint(self, name: str) -> str:
        """Of the code that `name` may run, without comments, and with any modules beside it."""
        names = {name}
        while True:
            kept = [top for top in self.tree.body if not _defined(top) or _defined(top) & names]
            used = {node.id for top in kept for node in ast.walk(top) if isinstance(node, ast.Name)}
            if used <= names:
                beside = _beside(kept, self.path.parent, {})
                return digest("\n".join([*map(ast.unparse, kept), *beside.values()]))
            names |= used


def run(path: Path) -> File:
    return _run(path.resolve(), path.read_bytes())


@cache
def _run(path: Path, source: bytes) -> File:
    # From its text, since cached bytecode can miss an edit within the same second.
    tree = ast.parse(source, path)
    module = ModuleType(f"maxvar_file_{digest(str(path))}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    exec(compile(tree, path, "exec"), vars(module))
    return File(path, module, tree)


def _defined(statement: ast.stmt) -> set[str]:
    """The names that a statement does no more than define."""
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.Import(names=names) | ast.ImportFrom(names=names):
            return {(own.asname or own.name).split(".")[0] for own in names} - {"*"}
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
            return {name}
    return set()


def _beside(statements: list[ast.stmt], folder: Path, found: dict[Path, str]) -> dict[Path, str]:
    """Adds the code of the modules in `folder` that the statements import, and that those do."""
    for node in (node for top in statements for node in ast.walk(top)):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        names = [own.name for own in node.names] if isinstance(node, ast.Import) else [node.module]
        for top in (name.split(".")[0] for name in names if name):
            for path in [*folder.glob(f"{top}.py"), *sorted(folder.glob(f"{top}/**/*.py"))]:
                if path not in found:
                    tree = ast.parse(path.read_bytes(), path)
                    found[path] = ast.unparse(tree)
                    _beside(tree.body, folder, found)
    return found


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def describe(error: BaseException) -> str:
    """The error with its traceback, from where the user's code begins."""
    if isinstance(error, Mistake):
        return str(error)
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_globals.get("__package__") == "maxvar":
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).strip()
