"""What a call does beside returning its result."""

from collections.abc import Iterator
from contextlib import suppress
from numbers import Number
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ejacheck.harness.errors import DEATHS, SIDE_EFFECT, CallError, Skip
from ejacheck.harness.operation import Call
from ejacheck.harness.values.encoding import Encoding
from ejacheck.harness.values.reading import in_numpy
from ejacheck.harness.view import LibraryView
from ejacheck.mathematics.arithmetic.conversion import plain
from ejacheck.mathematics.arithmetic.printing import numerals

R = TypeVar("R")

STRESS = "side-effects"
PERIOD = 5  # such laws make calls of their own, so they take one example in so many


def called(view: LibraryView, call: Call[R]) -> R:
    """An exception or a NaN skips the case, since the operation's own law reports those."""
    view.log.keeps_arguments = True
    try:
        return view.call(call)
    except CallError as error:
        if error.kind in DEATHS:
            raise
        raise Skip from None


def called_twice(view: LibraryView, call: Call[R], other: Call[R] | None) -> tuple[R, R, list[str]]:
    """Make the call, then the other, then the first again.

    Returns the first value and the last, and the side effects that were seen.
    """
    operation, encoding = call.operation, view.encoding
    first = called(view, call)
    fresh = _copies(operation.named_arrays(call.presented(encoding)), encoding)
    used = _copies(operation.named_arrays(call.passed), encoding)
    effects = [f"changed its input {words}" for words in _changes(fresh, used)]

    result = operation.returns.named_arrays("its result", call.result)
    returned = _copies(result, encoding)
    if other is not None:
        with suppress(Skip):  # as when it is beyond the library's scales
            called(view, other)
    later = _copies(result, encoding)
    effects += [f"changed {words}, in a later call" for words in _changes(returned, later)]
    return first, view.call(Call(operation, call.arguments)), effects


def require_none(effects: list[str]) -> None:
    if effects:
        raise CallError(", and ".join(effects), SIDE_EFFECT)


def arrays_in(value: Any, encoding: Encoding) -> Iterator[NDArray[Any]]:
    """The value as a NumPy array or, for a list, each thing in it. A number has no axes."""
    if isinstance(value, list | tuple):
        for each in value:
            yield from arrays_in(each, encoding)
        return
    if hasattr(value, "detach"):  # the library has asked for its gradient
        value = value.detach()
    with suppress(Exception):  # of a type that NumPy cannot read, nothing can be said
        yield np.asarray(plain(in_numpy(value, encoding)))


def _copies(named: dict[str, object], encoding: Encoding) -> dict[str, list[NDArray[Any]]]:
    return {name: [X.copy() for X in arrays_in(value, encoding)] for name, value in named.items()}


def _changes(
    before: dict[str, list[NDArray[Any]]], after: dict[str, list[NDArray[Any]]]
) -> Iterator[str]:
    for name in before:
        if len(before[name]) != len(after[name]):
            yield name
            continue
        changes = (_change(X, Y) for X, Y in zip(before[name], after[name], strict=True))
        if words := next(filter(None, changes), None):
            yield f"{name}: {words}"


def _change(X: NDArray[Any], Y: NDArray[Any]) -> str | None:
    if X.shape != Y.shape:
        return f"the shape {X.shape} became {Y.shape}"
    if X.dtype == object and not all(isinstance(t, Number) for t in X.flat):
        return None  # such objects may be equal only to themselves
    differ = (X != Y) & ((X == X) | (Y == Y))  # NaN is unequal to itself
    if not differ.any():
        return None
    place = tuple(np.argwhere(differ)[0].tolist())
    at = f"at {list(place)}, " if place else ""
    return f"{at}{numerals(X[place], 17)} became {numerals(Y[place], 17)}"
