"""A direct law as plain values: one call, what it should return, and how closely."""

from typing import Any, NamedTuple

import numpy as np

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.printing import numerals
from ejacheck.engine.trial import hushed
from ejacheck.errors import EjacheckError, unknown
from ejacheck.laws.comparison import compare, meaningful
from ejacheck.laws.law import Law, Sides, Skip
from ejacheck.laws.results import BadResult
from ejacheck.laws.subject import Fault, Subject
from ejacheck.libraries.library import Library
from ejacheck.libraries.operations import OPERATIONS


class Answer(NamedTuple):
    operation: str
    given: dict[str, Any]  # as the library takes them
    expected: Any  # as the library would return it
    tolerance: Any  # absolute: a number, or one for each entry
    is_element: bool


class Rehearsal(Subject):
    """Notes each call without making it."""

    def _make(self, operation: str, arguments: tuple[Any, ...]) -> None:
        return None


def answer(V: Rehearsal, law: Law, inputs: dict[str, Any]) -> Answer | None:
    """None where the law says nothing. The library is never called."""
    try:
        with hushed():
            sides = law.sides(V, **inputs)
    except (Skip, OverflowError):
        return None
    assert isinstance(sides, Sides)
    operation, arguments = V.calls[-1].operation, V.calls[-1].arguments
    given = dict(zip(OPERATIONS[operation].arguments, V.given(operation, arguments), strict=True))
    tolerance = (V.tolerance * np.asarray(sides.scale, dtype=float)).tolist()
    expected = V.as_result(operation, sides.expected)
    if not meaningful(V) or not np.isfinite(tolerance).all():
        return None
    return Answer(operation, given, expected, tolerance, isinstance(sides.expected, Element))


def mismatch(
    library: Library, operation: str, algebra: Algebra, given: Any, expected: Any, tolerance: Any
) -> str | None:
    """What is wrong with the library's result, if anything, judged as a law would."""
    if operation not in library.operations:
        raise unknown("operation", operation, library.operations)
    V, (names, kind, *_) = Subject(library, algebra), OPERATIONS[operation]
    if len(given) != len(names):
        raise EjacheckError(f"{operation} takes {len(names)} inputs, not {len(given)}")
    try:
        arguments = tuple(V.verbatim(name, x) for name, x in zip(names, given, strict=True))
        wanted = getattr(V.reader, kind)(expected)
    except BadResult as bad:
        raise EjacheckError(f"a value given for {operation} is unfit: it {bad}") from None
    V.reader.stray = 0.0
    try:
        with hushed():
            got = getattr(V, operation)(*arguments)
    except Fault as fault:
        return fault.problem
    sides = Sides(
        got, wanted, np.divide(tolerance, V.tolerance).tolist(), reciprocal=kind == "step"
    )
    if compare(V, sides, V.reader.stray).ratio <= 1:
        return None
    return f"returned {numerals(V.calls[-1].result, 17)}, expected {numerals(expected, 17)}"
