"""A law with an answer, as plain values: one call, what it should return, and how closely."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from ejacheck.errors import EjacheckError, unknown
from ejacheck.harness.comparison import compare
from ejacheck.harness.errors import BadResult, CallError, Skip
from ejacheck.harness.law import Inputs, Law, Scale, Sides
from ejacheck.harness.operation import Call, Signature, Slot
from ejacheck.harness.values.reading import in_numpy
from ejacheck.harness.view import AlgebraView, LibraryView
from ejacheck.laws import OPERATIONS
from ejacheck.libraries.library import Library
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.conversion import array
from ejacheck.mathematics.arithmetic.cutting import Place, as_numbers, place_of
from ejacheck.mathematics.arithmetic.printing import numerals
from ejacheck.run.engine.trial import warnings_ignored


class Expectation(NamedTuple):
    operation: Signature
    given: dict[str, object]  # as the library takes them
    expected: object  # as the library would return it
    tolerance: Scale  # absolute


def expectation(view: AlgebraView, law: Law, inputs: Inputs) -> Expectation | None:
    """None where the law says nothing."""
    try:
        with warnings_ignored():
            view.focus(law.needs)
            answer = law.answer(view, inputs)
            view.assume_in_range(answer.call)
    except (Skip, OverflowError):
        return None
    tolerance = view.tolerance.relative * np.asarray(answer.scale, dtype=float)
    if answer.expected is None or not (view.tolerance.meaningful and np.isfinite(tolerance).all()):
        return None
    operation, encoding = answer.call.operation, view.encoding
    names = [parameter.name for parameter in operation.parameters]
    given = dict(zip(names, answer.call.given(encoding), strict=True))
    expected = operation.returns.written(answer.expected, encoding)
    return Expectation(operation, given, expected, tolerance.tolist())


def mismatch(
    library: Library,
    name: str,
    V: Algebra,
    given: tuple[object, ...],
    expected: object,
    tolerance: float | Sequence[float],
) -> str | None:
    """What is wrong with the library's result, if anything, judged as a law would."""
    if name not in library.operations:
        raise unknown("operation", name, library.operations)
    unbounded = copy(library)
    unbounded.scales = None  # the caller has chosen these very inputs
    view, operation = LibraryView(unbounded, library.operations, V), OPERATIONS[name]
    if len(given) != len(operation.parameters):
        raise EjacheckError(f"{name} takes {len(operation.parameters)} inputs, not {len(given)}")
    try:
        pairs = zip(operation.parameters, given, strict=True)
        arguments = tuple(_verbatim(view, parameter, value) for parameter, value in pairs)
        wanted = operation.returns.read(expected, view.encoding)
    except BadResult as bad:
        raise EjacheckError(f"a value given for {name} is unfit: it {bad}") from None
    view.encoding.stray = 0.0
    try:
        with warnings_ignored():
            view.focus([operation])
            got: object = view.call(Call(operation, arguments))
    except CallError as error:
        return error.problem
    except Skip:
        raise EjacheckError(f"these inputs are beyond the blocks or the floats of {name}") from None
    scale = np.divide(tolerance, view.tolerance.relative).tolist()
    sides = Sides(got, wanted, scale, kind=operation.returns, stray=view.encoding.stray)
    difference = compare(view, sides, direct=True)
    if difference is None and view.tolerance.atol and np.isfinite(scale).all():
        return None  # the declared guard decides this answer
    if difference is None:
        raise EjacheckError("the tolerance and the expected value must be within the floats")
    if difference.ratio <= 1:
        return None
    returned = in_numpy(view.log.calls[-1].result, view.encoding)
    keep = _worst_place(returned, expected)
    return f"returned {numerals(returned, 17, keep)}, expected {numerals(expected, 17, keep)}"


def _worst_place(got: object, expected: object) -> list[Place]:
    """So that cutting a long result does not leave it out."""
    a, b = as_numbers(got), as_numbers(expected)
    if a is None or b is None or a.shape != b.shape or not a.ndim or not a.size:
        return []
    return [place_of(abs(a - b).argmax(), a.shape)]


def _verbatim(view: LibraryView, parameter: Slot, value: object) -> object:
    """The argument that reaches the library as this very value."""
    argument = parameter.kind.read(value, view.encoding)
    # The matrix layout loses no bits either way.
    if isinstance(argument, Element) and view.encoding.conventions.layout != "matrix":
        view.encoding.laid_out[argument] = array(value, parameter.name)
    return argument
