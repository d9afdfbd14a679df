"""A Python file of regularizers, which an experiment names."""

import ast
import hashlib
import inspect
import sys
from functools import cache
from pathlib import Path
from types import ModuleType


def is_regularizer(thing: object) -> bool:
    return all(callable(getattr(thing, method, None)) for method in ("value", "prox"))


def regularizers(path: Path) -> list[tuple[type, str]]:
    """The classes that the file defines, each with a fingerprint of the code that it may run."""
    return _run(path.resolve(), path.read_bytes())


@cache
def _run(path: Path, source: bytes) -> list[tuple[type, str]]:
    # From its text, since cached bytecode can miss an edit within the same second.
    tree = ast.parse(source, path)
    module = ModuleType(f"maxvar_file_{_digest(str(path))}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    exec(compile(tree, path, "exec"), vars(module))

    kinds = {
        own.__name__: own
        for own in vars(module).values()
        if inspect.isclass(own) and own.__module__ == module.__name__ and is_regularizer(own)
    }
    if not kinds:
        raise ValueError(f"{path.name} has no class with the methods value(Q) and prox(Q, step)")
    return [(kind, _fingerprint(tree, set(kinds) - {name})) for name, kind in kinds.items()]


def _fingerprint(tree: ast.Module, others: set[str]) -> str:
    """Of the file without its comments, and without the `others` that the rest does not name."""
    while True:
        kept = [
            node
            for node in tree.body
            if not (isinstance(node, ast.ClassDef) and node.name in others)
        ]
        named = {node.id for top in kept for node in ast.walk(top) if isinstance(node, ast.Name)}
        if others.isdisjoint(named):
            return _digest("\n".join(map(ast.unparse, kept)))
        others = others - named


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
