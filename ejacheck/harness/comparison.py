"""The one place where two sides are compared."""

from fractions import Fraction
from math import inf, isfinite, isnan
from typing import Any, NamedTuple

from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import Exact
from ejacheck.harness.law import Sides
from ejacheck.harness.view import View
from ejacheck.values.element import ELEMENT
from ejacheck.values.kind import DISCRETE, Kind
from ejacheck.values.matrix import ARRAY
from ejacheck.values.number import NUMBER, NUMBERS

_KINDS: list[tuple[type, Kind[Any]]] = [
    (Element, ELEMENT),
    (float, NUMBER),
    (Fraction, NUMBER),
    (list, NUMBERS),
    (Exact, ARRAY),
]


class Difference(NamedTuple):
    """`tolerance` is None for an exact comparison, whose `error` is 0 or infinite."""

    error: float
    tolerance: float | None = None

    @property
    def ratio(self) -> float:
        """Above 1, the law is broken."""
        return self.error if self.tolerance is None else self.error / self.tolerance


def kind_of(sides: Sides) -> Kind[Any]:
    if sides.kind is not None:
        return sides.kind
    return next((kind for type_, kind in _KINDS if isinstance(sides.got, type_)), DISCRETE)


def compare(view: View, sides: Sides) -> Difference | None:
    """None if the tolerance, or the right answer itself, is beyond the range of floats."""
    kind, got, expected = kind_of(sides), sides.got, sides.expected
    if kind.is_exact(got) and kind.is_exact(expected) and view.called_exactly:
        return _exactly(kind, sides)
    try:
        errors = kind.errors(got, expected, view.known)
    except OverflowError:
        return Difference(inf) if _within_floats(kind, expected, view) else None
    if errors is None:
        return _exactly(kind, sides)
    if isinstance(sides.scale, list):
        pairs = list(zip(errors.tolist(), sides.scale, strict=True))
    else:
        pairs = [(errors.max(initial=0), sides.scale)]
    each = [_measured(view, error, sides.stray, scale) for error, scale in pairs]
    worst = max(filter(None, each), key=lambda difference: difference.ratio, default=None)
    return None if None in each and not (worst and worst.ratio > 1) else worst


def _exactly(kind: Kind[Any], sides: Sides) -> Difference:
    return Difference(0.0 if kind.equal(sides.got, sides.expected) and not sides.stray else inf)


def _measured(view: View, error: float, stray: float, scale: float) -> Difference | None:
    tolerance = view.tolerance.allowed(float(scale))
    if not (isfinite(scale) and isfinite(tolerance)):
        return None
    return Difference(inf if isnan(error) else max(float(error), stray), tolerance)


def _within_floats(kind: Kind[Any], value: object, view: View) -> bool:
    try:
        kind.errors(value, value, view.known)
    except OverflowError:
        return False
    return True
