"""The one place where two sides are compared."""

from fractions import Fraction
from functools import partial
from math import inf, isfinite, isnan
from typing import Any, NamedTuple

import numpy as np

from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import Exact, equal, floats
from ejacheck.laws.law import Sides, assume
from ejacheck.laws.subject import MEANINGLESS, Subject


class Difference(NamedTuple):
    """`tolerance` is None for an exact comparison, whose `error` is 0 or infinite."""

    error: float
    tolerance: float | None = None

    @property
    def ratio(self) -> float:
        """Above 1, the law is broken."""
        return self.error / (self.tolerance or 1)


def compare(V: Subject, sides: Sides, stray: float = 0.0) -> Difference:
    got, expected = sides.got, sides.expected
    if isinstance(got, list) and len(got) != len(expected):
        return Difference(inf)
    if _is_discrete(got, expected) or (_is_exact(got) and _is_exact(expected) and V.called_exactly):
        same = equal(got.coordinates, expected.coordinates) if _is_element(got) else got == expected
        return Difference(0.0 if same and not stray else inf)
    if sides.reciprocal:
        got, expected = (1 / step if step else inf for step in (got, expected))
    errors, scale = _errors(V, got, expected), sides.scale
    if isinstance(scale, list):  # one for each entry
        assume(all(map(isfinite, scale)))
        return max(map(partial(_measured, V, stray), errors, scale), key=lambda d: d.ratio)
    assume(isfinite(scale))
    return _measured(V, stray, errors.max(initial=0), scale)


def _measured(V: Subject, stray: float, error: float, scale: float) -> Difference:
    # Floats lose digits as they underflow, so no tolerance is finer than the smallest of them.
    tolerance = max(V.tolerance * float(scale), 100 * V.tiny)
    return Difference(inf if isnan(error) else max(float(error), stray), tolerance)


def meaningful(V: Subject) -> bool:
    """Whether floats can show anything in this basis."""
    return V.tolerance < MEANINGLESS or V.basis_condition < 2


def _errors(V: Subject, got: Any, expected: Any) -> Any:
    if _is_element(got):
        return abs(V.known.orthonormal(floats(got.coordinates) - floats(expected.coordinates)))
    return abs(np.asarray(got, dtype=float) - np.asarray(expected, dtype=float))


def _is_element(value: Any) -> bool:
    return isinstance(value, Element)


def _is_exact(value: Any) -> bool:
    if isinstance(value, list):
        return all(map(_is_exact, value))
    if isinstance(value, Element):
        return isinstance(value.coordinates, Exact)
    return isinstance(value, int | Fraction)


def _is_discrete(*sides: Any) -> bool:
    return all(isinstance(side, int | str | dict | tuple | None) for side in sides)
