"""A failure as plain data, for any report to show."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from ejacheck.algebra.bases import kind_of as kind_of_basis
from ejacheck.arithmetic.conversion import plain
from ejacheck.arithmetic.printing import numerals
from ejacheck.engine.cases import Case
from ejacheck.engine.trial import Outcome
from ejacheck.harness.comparison import Difference, kind_of
from ejacheck.harness.law import Law, Sides
from ejacheck.harness.view import View
from ejacheck.laws import LAWS
from ejacheck.values.number import STEP

Key: TypeAlias = tuple[str, ...]
Line: TypeAlias = tuple[str, str]  # a label and its text


@dataclass
class Failure:
    law: str
    kind: str
    algebra: str
    dim: int
    message: str
    lines: list[Line]
    case: dict[str, object] = field(repr=False)
    index: int = 0  # of the example that found it
    count: int = 1
    shrunk: bool = False
    file: str | None = None
    cut_short: float | None = None  # the seconds after which shrinking was stopped
    reproducible: bool | None = None  # in a fresh process; None if that was not tried

    @property
    def key(self) -> Key:
        """Failures with one key are repeats of each other."""
        return self.law, self.kind


def described(view: View, case: Case, outcome: Outcome, index: int = 0) -> Failure:
    """Call this straight after `trial`, while the view remembers the calls."""
    law, V, sides = LAWS[case.law], view.algebra, outcome.sides
    lines = [*_setting(view), *_inputs(view, law, case, outcome)]
    if outcome.fault:
        label = view.log.calls[-1].operation.name if view.log.calls else "the library"
        text = outcome.fault.problem
    else:
        assert sides is not None
        label = law.operations[0] if law.direct else sides.what or "left side"
        text = _contrast(view, law, sides)
    lines.append((label, text))
    if sides and outcome.difference and outcome.difference.tolerance:
        lines.append(("error", _error(view, outcome.difference, sides)))
    message = f"{label} {text}"
    return Failure(law.name, outcome.kind, str(V), V.dim, message, lines, case.to_json(), index)


def undescribed(case: Case, kind: str, operation: str, problem: str) -> Failure:
    """A failure of which only the case is known, since its process is gone."""
    V, sources = case.algebra, LAWS[case.law].inputs
    lines = [("algebra", f"{V}, standard coordinates")]
    for name, value in case.inputs.items():
        lines.append((name, sources[name].kind.text(value, None)))
    lines.append((operation, problem))
    return Failure(case.law, kind, str(V), V.dim, f"{operation} {problem}", lines, case.to_json())


def _setting(view: View) -> list[Line]:
    V, conventions = view.algebra, view.encoding.conventions
    if not conventions.any_basis:
        return [("algebra", f"{V}, {conventions.layout_name} layout")]
    lines = [("algebra", f"{V}, {kind_of_basis(V)} basis")]
    return lines if V.basis is None else [*lines, ("basis", numerals(V.basis))]


def _inputs(view: View, law: Law, case: Case, outcome: Outcome) -> list[Line]:
    """The arguments of the call that is to blame, or else the law's own inputs."""
    encoding, calls = view.encoding, view.log.calls
    if (law.direct or outcome.fault) and calls and calls[-1].arguments:
        call = calls[-1]
        arguments = zip(
            call.operation.parameters, call.arguments, call.given(encoding), strict=True
        )
        return [(name, kind.text(value, given)) for (name, kind), value, given in arguments]
    kinds = ((name, law.inputs[name].kind, value) for name, value in case.inputs.items())
    return [(name, kind.text(value, kind.written(value, encoding))) for name, kind, value in kinds]


def _contrast(view: View, law: Law, sides: Sides) -> str:
    kind = kind_of(sides)
    got, expected = (_written(view, side, sides) for side in (sides.got, sides.expected))
    if law.direct and view.encoding.stray and kind.comparison == "absolute":
        got = _as_returned(view.log.calls[-1].result, got)  # reading left out what is wrong
    shown = numerals(got), numerals(expected)
    if shown[0] == shown[1]:  # they differ in digits that are usually left out
        shown = numerals(got, digits=17), numerals(expected, digits=17)
    text = f"{shown[0]}, expected {shown[1]}"
    return text + _worst_entry(got, expected) if "…" in shown[1] else text


def _written(view: View, side: object, sides: Sides) -> object:
    try:
        return kind_of(sides).written(side, view.encoding)
    except OverflowError:
        return "numbers beyond the range of floats"


def _as_returned(result: object, otherwise: object) -> object:
    try:
        return np.asarray(plain(result))
    except Exception:
        return otherwise


def _worst_entry(got: object, expected: object) -> str:
    """A long result is cut short, and the entry that matters may be among those left out."""
    with suppress(TypeError, ValueError, OverflowError):
        a, b = (np.asarray(plain(side), dtype=complex) for side in (got, expected))
        if a.shape == b.shape and a.ndim:
            place = np.unravel_index(abs(a - b).argmax(), a.shape)
            entries = f"{numerals(a[place])}, not {numerals(b[place])}"
            return f"; at {list(map(int, place))} it is {entries}"
    return ""


def _error(view: View, difference: Difference, sides: Sides) -> str:
    text = f"{difference.error:.2g}, against a tolerance of {difference.tolerance:.2g}"
    if sides.kind is STEP:
        return f"{text}, in 1/step"
    double = not view.encoding.conventions.single_precision
    if double and 100 < difference.ratio < 2e-7 / view.tolerance.relative:
        return f"{text}; as small as float32 rounding"
    return text
