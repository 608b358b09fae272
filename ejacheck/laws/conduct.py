"""For each operation, the laws of its side effects and its types, whatever it computes."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ejacheck.harness import side_effects
from ejacheck.harness.errors import WRONG_TYPE, CallError, Skip
from ejacheck.harness.law import Law, Sides
from ejacheck.harness.operation import Call
from ejacheck.harness.side_effects import arrays_in, called, called_twice, require_none
from ejacheck.harness.values.frame import DECOMPOSITION
from ejacheck.harness.view import LibraryView
from ejacheck.laws.batches import single_calls
from ejacheck.mathematics.algebra.element import Element

DTYPE = "dtype"  # a stress
NOTHING_AMISS = Sides(True, True)  # for a law that has raised no error


def conduct_laws(laws: list[Law]) -> list[Law]:
    alone = single_calls(laws).values()
    harmless = [_law("side_effects", each, _harmless(each), side_effects.STRESS) for each in alone]
    return harmless + [_law("dtype", each, _typed(each), DTYPE) for each in alone]


def _law(topic: str, alone: Law, function: Callable[..., object], stress: str) -> Law:
    return Law(
        name=f"{topic}.{alone.operations[0]}",
        statement=function.__doc__ or topic,
        needs=alone.needs,
        inputs=alone.inputs,
        function=function,
        stress=stress,
        general=True,
        period=side_effects.PERIOD,
    )


def _harmless(alone: Law) -> Callable[..., Iterator[Sides]]:
    def harmless(view: LibraryView, /, **inputs: object) -> Iterator[Sides]:
        """inputs stay as they were, a result survives later calls, and a repeated call agrees"""
        answer, other = alone.answer(view, inputs), None
        with suppress(Skip, OverflowError):
            other = alone.answer(view, alone.changed(inputs, _different)).call
        first, again, effects = called_twice(view, answer.call, other)
        if answer.expected is not None:  # each of the two may err by the whole tolerance
            scale, kind = np.multiply(answer.scale, 2).tolist(), answer.call.operation.returns
            yield Sides(again, first, scale, "a repeated call:", kind, gap=answer.gap)
        require_none(effects)
        yield NOTHING_AMISS

    return harmless


def _different(x: Element) -> Element:
    """In the same domain, but with another answer: its eigenvalues are halved and reversed."""
    half = x.scaled(Fraction(1, 2))
    return half if x.frame is None else half.with_eigenvalues(half.eigenvalues[::-1])


def _typed(alone: Law) -> Callable[..., Sides]:
    def typed(view: LibraryView, /, **inputs: object) -> Sides:
        """a real quantity is not returned as complex, and an array keeps its input's precision"""
        call = alone.answer(view, inputs).call
        called(view, call)
        if problem := next(_wrong_types(view, call), None):
            raise CallError(problem, WRONG_TYPE)
        return NOTHING_AMISS

    return typed


def _wrong_types(view: LibraryView, call: Call[object]) -> Iterator[str]:
    encoding, kind = view.encoding, call.operation.returns
    given = [X for X in arrays_in(call.passed, encoding) if X.ndim]
    as_it_should_be = (
        arrays_in(kind.written(call.value, encoding), encoding) if kind.in_layout else ()
    )
    parts = [(call.result, any(map(np.iscomplexobj, as_it_should_be)))]
    if kind is DECOMPOSITION.general and isinstance(call.result, list | tuple):
        values, frame = call.result
        parts = [(values, False), (frame, any(map(np.iscomplexobj, given)))]
    precisions = {_precision(X) for X in given}
    for part, may_be_complex in parts:
        for Y in arrays_in(part, encoding):
            if np.iscomplexobj(Y) and not may_be_complex:
                yield f"returned {Y.dtype if Y.ndim else 'a complex number'} for a real quantity"
            # A lone number may be Python's own, and an array of integers has no precision to keep.
            if Y.ndim and _precision(Y) and None not in precisions and precisions - {_precision(Y)}:
                yield f"returned {Y.dtype} for an input in {given[0].dtype}"


def _precision(X: NDArray[Any]) -> int | None:
    return np.finfo(X.dtype).bits if X.dtype.kind in "fc" else None
