"""When a failure is only a different convention, find out which."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from typing import Any, TypeAlias

import numpy as np

from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import floats
from ejacheck.engine.examples import Example
from ejacheck.engine.trial import Outcome, trial
from ejacheck.errors import EjacheckError
from ejacheck.laws.law import Law
from ejacheck.laws.subject import Subject
from ejacheck.layouts.layout import LAYOUTS, ROOT2, Layout, Pack, real_then_imaginary, triangle
from ejacheck.libraries.library import Library
from ejacheck.libraries.operations import OPERATIONS

Change: TypeAlias = Callable[[Layout], Layout]
CONFIRMATIONS = 60  # further examples on which an alternative must hold

_X = np.array([[1, 2 + 3j, 4 + 5j], [2 - 3j, 6, 7 + 8j], [4 - 5j, 7 - 8j, 9]])
_SAMPLES = {"spin": _X.real[0], "real": _X.real, "complex": _X}


def convention(
    V: Subject, law: Law, inputs: dict[str, Any], outcome: Outcome, examples: list[Example]
) -> str | None:
    """Words for the alternative under which the failure, and all the `examples`, pass."""
    cases = [(V.algebra, inputs)] + [(drawn.algebra, drawn.inputs(law)) for drawn in examples]

    def holds(library: Library, family: str | None = None) -> bool:
        chosen = (c for c in cases if not family or {b.family for b in c[0].blocks} == {family})
        statuses = (trial(Subject(library, W, V.watch), law, given).status for W, given in chosen)
        try:
            return next(statuses) == "passed" and "failed" not in statuses
        except (EjacheckError, StopIteration):  # the alternative cannot lay out this algebra
            return False

    for words, layout in _other_layouts(V.library):
        other = copy(V.library)
        other.layout = layout
        if holds(other):
            return f"the law holds with {words}{_name(layout, V.library)}"
    if law.direct and (factor := _factor(law, outcome)):
        operation, function = law.needs[0], V.library.operations[law.needs[0]]
        scaled = V.library.replacing(**{operation: lambda *a: np.divide(function(*a), factor)})
        for family in (None, *islice((b.family for b in V.algebra.blocks), 1)):
            if holds(scaled, family):
                where = f" on {family} blocks" if family else ""
                return f"{operation} is off by the constant factor {factor:.6g}{where}"
    return None


def _factor(law: Law, outcome: Outcome) -> float | None:
    """The c with got = c·expected, if it is a plausible convention: c² is a simple fraction."""
    kind = OPERATIONS[law.needs[0]].returns
    if outcome.sides is None or kind not in ("element", "number", "eigenvalues", "step"):
        return None
    got, expected = (
        floats(side.coordinates) if isinstance(side, Element) else np.array(side, float).ravel()
        for side in outcome.sides[:2]
    )
    if got.shape != expected.shape or not np.isfinite(c := got @ expected / (expected @ expected)):
        return None
    square = Fraction(float(c) ** 2).limit_denominator(100) if abs(c) < 1e3 else 0
    return float(np.sign(c) * float(square) ** 0.5) if square and (square != 1 or c < 0) else None


def _other_layouts(library: Library) -> Iterator[tuple[str, Layout]]:
    """Layouts of the same length, the fewest changes first."""
    layout = library.layout
    if not isinstance(layout, Layout):
        return
    combinations = product(*([None, *choices.items()] for choices in _changes(layout)))
    seen = {_signature(layout, library)}
    for changes in sorted(([c for c in each if c] for each in combinations), key=len):
        other = layout
        for _, change in changes:
            other = change(other)
        signature = _signature(other, library)
        if signature not in seen and _lengths(signature) == _lengths(_signature(layout, library)):
            seen.add(signature)
            yield " and ".join(words for words, _ in changes), other


def _changes(layout: Layout) -> list[dict[str, Change]]:
    scale = float(max(layout.real(np.array([[0.0, 1], [1, 0]])))) if layout.real else 1.0

    def packed(real: Pack, complex: Pack) -> Change:
        return lambda old: replace(old, real=real, complex=complex if old.complex else None)

    lower, upper = triangle(True, scale), triangle(False, scale)
    return [
        {
            "the other triangle order, 11, 21, 31, 22, 32, 33": packed(lower, lower),
            "the other triangle order, 11, 12, 22, 13, 23, 33": packed(upper, upper),
            "the upper triangle's real parts first": packed(upper, real_then_imaginary(scale)),
        },
        {
            "no √2 off the diagonal": _before(lambda X: _off_diagonal(X, 1 / ROOT2)),
            "a further √2 off the diagonal": _before(lambda X: _off_diagonal(X, ROOT2)),
        },
        {"conjugated entries": _before(np.conj)},
        {
            "spin blocks times √2": _before(lambda x: x * ROOT2, ["spin"]),
            "spin blocks over √2": _before(lambda x: x / ROOT2, ["spin"]),
            "rotated second-order cones": Layout.rotated,
        },
    ]


def _before(f: Pack, families: tuple[str, ...] | list[str] = ("real", "complex")) -> Change:
    def then(pack: Pack) -> Pack:
        return lambda X: pack(f(X))

    def change(old: Layout) -> Layout:
        packs: dict[str, Any] = {name: getattr(old, name) for name in families}
        packs = {name: then(pack) for name, pack in packs.items() if pack}
        return replace(old, **packs)

    return change


def _off_diagonal(X: Any, factor: float) -> Any:
    return X * np.where(np.eye(len(X)), 1, factor)


def _signature(layout: Layout, library: Library) -> tuple[tuple[float, ...], ...]:
    packs = ((getattr(layout, name), X) for name, X in _SAMPLES.items() if name in library.families)
    return tuple(tuple(np.round(pack(X.copy()), 9)) if pack else () for pack, X in packs)


def _lengths(signature: tuple[tuple[float, ...], ...]) -> list[int]:
    return [len(part) for part in signature]


def _name(layout: Layout, library: Library) -> str:
    same = (
        n for n, each in LAYOUTS.items() if _signature(each, library) == _signature(layout, library)
    )
    return next((f', as in layout="{name}"' for name in same), "")
