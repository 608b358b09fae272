"""One law on one case: the verdict, and a failure in words."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ejacheck.algebra.bases import kind_of
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.conversion import plain
from ejacheck.arithmetic.printing import numerals
from ejacheck.engine.cases import Case
from ejacheck.laws.comparison import Difference, compare, meaningful
from ejacheck.laws.law import Law, Sides, Skip
from ejacheck.laws.subject import Fault, Subject
from ejacheck.libraries.operations import OPERATIONS

WRONG = "wrong value"


class Outcome(NamedTuple):
    status: str  # "passed", "failed" or "skipped"
    difference: Difference | None = None  # the worst among the sides
    sides: Sides | None = None
    fault: Fault | None = None

    @property
    def kind(self) -> str:
        """Failures of one law and one kind count as repeats of each other."""
        return self.fault.kind if self.fault else WRONG


@dataclass
class Failure:
    """Plain data, for any report to show."""

    law: str
    kind: str
    algebra: str
    dim: int
    message: str
    lines: list[tuple[str, str]]  # (label, text)
    case: dict[str, Any] = field(repr=False)
    index: int = 0  # of the example that found it
    count: int = 1
    shrunk: bool = False
    file: str | None = None


@contextmanager
def hushed() -> Iterator[None]:
    """Special inputs make numerical code warn by the thousand; its results speak for it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def trial(V: Subject, law: Law, inputs: dict[str, Any]) -> Outcome:
    V.calls.clear()
    V.reader.stray = 0.0
    try:
        result = law.sides(V, **inputs)
        stray = V.reader.stray if law.direct else 0.0
        each = [
            (compare(V, s, stray), s) for s in (result if isinstance(result, list) else [result])
        ]
    except (Skip, OverflowError):  # the right answer itself may be beyond the floats
        return Outcome("skipped")
    except Fault as fault:
        # In a hopeless basis, code that works in floats may fairly give up.
        must_answer = (V.library.native and V.called_exactly) or fault.kind in ("crash", "timeout")
        return (
            Outcome("failed", fault=fault) if meaningful(V) or must_answer else Outcome("skipped")
        )
    difference, sides = max(each, key=lambda pair: pair[0].ratio)
    numerical = not V.called_exactly or any(d.tolerance for d, _ in each)
    if numerical and not meaningful(V):
        return Outcome("skipped", difference, sides)
    return Outcome("failed" if difference.ratio > 1 else "passed", difference, sides)


def described(V: Subject, law: Law, inputs: dict[str, Any], outcome: Outcome) -> Failure:
    """Call this straight after `trial`, while `V` remembers the calls."""
    basis = kind_of(V.algebra)
    table = V.library.layout == "table"
    lines = [
        (
            "algebra",
            f"{V.algebra}, " + (f"{basis} basis" if table else f"{V.library.layout_name} layout"),
        )
    ]
    if V.algebra.basis is not None:
        lines.append(("basis", numerals(V.algebra.basis)))
    if miss := inputs.get("miss"):
        lines = [("near miss", f"{miss.kind}, of dimension {miss.algebra.dim}")]
    if law.direct or outcome.fault:
        call = V.calls[-1]
        names = OPERATIONS[call.operation].arguments
        given = V.given(call.operation, call.arguments)
        lines += [_argument(*each) for each in zip(names, given, call.arguments, strict=True)]
        label = call.operation
    else:
        elements = {name: x for name, x in inputs.items() if isinstance(x, Element)}
        lines += [_argument(name, V.encode(x), x) for name, x in elements.items()]
        label = (outcome.sides and outcome.sides.what) or "left side"
    text = outcome.fault.problem if outcome.fault else _contrast(V, law, outcome)
    lines.append((label, text))
    if outcome.difference and outcome.difference.tolerance:
        lines.append(("error", _error(V, outcome.difference, outcome.sides)))
    case = Case(law.name, V.algebra, inputs, V.library.name).to_json()
    return Failure(
        law.name, outcome.kind, str(V.algebra), V.algebra.dim, f"{label} {text}", lines, case
    )


def unfinished(case: Case, problem: str) -> Failure:
    """A crash, known only by its case."""
    V = case.algebra
    lines = [("algebra", f"{V}, standard coordinates")]
    lines += [
        _argument(n, x.coordinates, x) for n, x in case.inputs.items() if isinstance(x, Element)
    ]
    lines.append(("library", problem))
    return Failure(
        case.law, "crash", str(V), V.dim, f"the library {problem}", lines, case.to_json()
    )


def _argument(name: str, given: Any, x: Any) -> tuple[str, str]:
    known = isinstance(x, Element) and x.eigenvalues
    spectrum = f"      eigenvalues {numerals(sorted(known, reverse=True))[1:-1]}" if known else ""
    return name, numerals(given, digits=17) + spectrum


def _contrast(V: Subject, law: Law, outcome: Outcome) -> str:
    assert outcome.sides is not None
    operation = V.calls[-1].operation if law.direct else ""
    got, expected = (V.as_result(operation, side) for side in outcome.sides[:2])
    got = V.calls[-1].result if law.direct else got
    shown = numerals(got), numerals(expected)
    if shown[0] == shown[1]:  # they differ in digits that are usually left out
        shown = numerals(got, digits=17), numerals(expected, digits=17)
    return f"{shown[0]}, expected {shown[1]}{_worst_entry(got, expected) * ('…' in shown[1])}"


def _worst_entry(got: Any, expected: Any) -> str:
    """A long result is cut short, and the entry that matters may be among those left out."""
    with suppress(TypeError, ValueError, OverflowError):
        a, b = (np.asarray(plain(side), dtype=complex) for side in (got, expected))
        if a.shape == b.shape and a.ndim:
            place = np.unravel_index(abs(a - b).argmax(), a.shape)
            return (
                f"; at {list(map(int, place))} it is {numerals(a[place])}, not {numerals(b[place])}"
            )
    return ""


def _error(V: Subject, difference: Difference, sides: Sides | None) -> str:
    text = f"{difference.error:.2g}, against a tolerance of {difference.tolerance:.2g}"
    if sides and sides.reciprocal:
        return f"{text}, in 1/step"
    if V.epsilon < 1e-10 and 100 < difference.ratio < 2e-7 / V.tolerance:
        return f"{text}; as small as float32 rounding"
    return text
