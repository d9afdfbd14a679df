"""Regularizers that are written in Python: classes with `value` and `prox`."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from maxvar import _native

if TYPE_CHECKING:
    from maxvar._numbers import Array


class Regularizer(Protocol):
    """A term g(Q) on a view's weights, which have a row per feature and a column per component.

    It may have the attributes `convex`, which is True by default, and `ridge`, the weight of a
    further term `ridge / 2 * |Q|^2`. To have a weight chosen, or to give it as in `mu="30%"`, keep
    each argument of `__init__` as an attribute of the same name, as a dataclass does.
    """

    def value(self, Q: "Array", /) -> Any:
        """g(Q), which is `np.inf` where a constraint is broken."""

    def prox(self, Q: "Array", step: float, /) -> Any:
        """The array P that minimizes `|P - Q|^2 / 2 + step * g(P)`. Q is a copy."""


class Member:
    """A regularizer, as Rust calls it."""

    def __init__(self, own: Regularizer) -> None:
        self._own = own
        self.ridge = float(getattr(own, "ridge", 0.0))
        self.convex = bool(getattr(own, "convex", True))

    def value(self, weights: "Array") -> float:
        result = self._own.value(weights)
        if np.ndim(result) != 0 or result is None:
            raise TypeError(f"{self._name}.value must return one number; sum over the entries")
        return float(result)

    def prox(self, weights: "Array", step: float) -> NDArray[np.float64]:
        result = self._own.prox(weights, step)
        if np.shape(result) != weights.shape or np.iscomplexobj(result):
            found = "None" if result is None else f"the shape {np.shape(result)}"
            raise TypeError(
                f"{self._name}.prox returned {found}; it must return real weights of the shape "
                f"{weights.shape}"
            )
        return np.asarray(result, dtype=np.float64)

    @property
    def _name(self) -> str:
        return type(self._own).__name__


@dataclass(frozen=True)
class Family:
    """The regularizers that one name stands for in a spec."""

    name: str
    make: Callable[..., Regularizer]
    # The parameters that are whole numbers.
    counts: frozenset[str]
    fingerprint: str = ""

    def build(self, parameters: dict[str, float]) -> Member:
        return Member(
            self.make(
                **{
                    key: int(value) if key in self.counts and value.is_integer() else value
                    for key, value in parameters.items()
                }
            )
        )


@dataclass(frozen=True)
class Given:
    """A regularizer object as a spec."""

    text: str
    family: Family


def as_spec(reg: Any) -> Any:
    """`reg`, a list of them, or anything else, with each regularizer object as a `Given`."""
    if isinstance(reg, list | tuple):
        return [as_spec(one) for one in reg]
    if not (is_regularizer(reg) or hasattr(reg, "prox")):
        return reg
    if inspect.isclass(reg):
        raise TypeError(f"reg is the class {reg.__name__}; give an instance, as {reg.__name__}()")
    kind = type(reg)
    if isinstance(reg, _native.Penalty):
        return Given("Penalty", Family("Penalty", lambda: reg, frozenset()))
    if not is_regularizer(reg):
        raise TypeError(f"{kind.__name__} needs the methods value(Q) and prox(Q, step)")
    names = list(inspect.signature(kind).parameters)
    # Without all its arguments it cannot be made again, and so has no weight to vary.
    arguments = {name: getattr(reg, name) for name in names if hasattr(reg, name)}
    numbers = {key: own for key, own in arguments.items() if _is_number(own)}
    if len(arguments) < len(names):
        numbers = {}

    def make(**changed: float) -> Any:
        return reg if changed == numbers else kind(**(arguments | changed))

    pairs = [f"{key}={own if isinstance(own, str) else float(own)}" for key, own in numbers.items()]
    counts = frozenset(key for key, own in numbers.items() if isinstance(own, int | np.integer))
    return Given(f"{kind.__name__}:{','.join(pairs)}", Family(kind.__name__, make, counts))


def _is_number(value: Any) -> bool:
    if isinstance(value, str):
        return value.endswith("%")
    return isinstance(value, Real) and not isinstance(value, bool)


def is_regularizer(thing: object) -> bool:
    return all(callable(getattr(thing, method, None)) for method in ("value", "prox"))


def family(kind: type, fingerprint: str) -> Family:
    """That of a class, under its name."""
    counts = frozenset(
        key
        for key, parameter in inspect.signature(kind).parameters.items()
        if parameter.annotation in (int, "int") or type(parameter.default) is int
    )
    return Family(kind.__name__, kind, counts, fingerprint)


def regularizer(spec: str) -> Regularizer:
    """The built-in regularizer of a spec such as `"l21:mu=0.5"`, with `value` and `prox`.

    Both include any ridge or smooth term that it has.
    """
    return _native.Penalty(spec)


def check(reg: Regularizer | str) -> list[str]:
    """Runs the tests of `maxvar check` on a regularizer object or a spec.

    They show it matrices of several sizes, so it must take any number of features.

    Returns:
        The properties that were tested, all of which hold.

    Raises:
        AssertionError: With each property that fails, and a case of it.
    """
    given = as_spec(reg)
    if not isinstance(given, str | Given):
        raise TypeError("give a spec, or an object with the methods value(Q) and prox(Q, step)")
    findings = _native.check(given)
    failures = [f"{claim}: no, {case}" for claim, case in findings if case is not None]
    if failures:
        raise AssertionError("\n".join(failures))
    return [claim for claim, _ in findings]
