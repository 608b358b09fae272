"""Entries that depend on parameters: quotients of polynomials with rational coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import prod
from random import Random
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.reals import power

MOST_TERMS, MOST_DEGREE = 2000, 100  # of one entry


class Parametric:
    """It is in lowest terms, and is no constant. As a float it has its value at one fixed point.

    `divisors` are all that was divided by on the way, since it has no value where one vanishes.
    """

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly, divisors: list[fmpq_mpoly]) -> None:
        self.top, self.bottom, self.divisors = top, bottom, divisors

    @classmethod
    def variables(cls, names: Sequence[str], divisors: list[fmpq_mpoly]) -> list[Parametric]:
        """Whatever is made from them adds its divisors to the one list."""
        ring = fmpq_mpoly_ctx.get(tuple(f"p{k}" for k in range(len(names))), "degrevlex")
        return [cls(p, p**0, divisors) for p in ring.gens()]

    def _terms(self, x: object) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if isinstance(x, Parametric):
            return x.top, x.bottom
        if not isinstance(x, int | Fraction):
            raise EjacheckError("beside a parameter, numbers must be rational; give it a value")
        return self.top**0 * linear.as_fmpq(x), self.top**0

    def _quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Parametric | Fraction:
        if max(len(top), len(bottom)) > MOST_TERMS or max(map(degree, [top, bottom])) > MOST_DEGREE:
            raise TooLargeError(
                f"an entry may have {MOST_TERMS:,} terms, and degree {MOST_DEGREE}, at most"
            )
        common = top.gcd(bottom)
        common *= (bottom / common).leading_coefficient()
        top, bottom = top / common, bottom / common
        if top.is_constant() and bottom.is_constant():
            return linear.fraction(top.leading_coefficient())
        return Parametric(top, bottom, self.divisors)

    def __add__(self, other: object) -> Any:
        top, bottom = self._terms(other)
        return self._quotient(self.top * bottom + top * self.bottom, self.bottom * bottom)

    def __mul__(self, other: object) -> Any:
        top, bottom = self._terms(other)
        return self._quotient(self.top * top, self.bottom * bottom)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __truediv__(self, other: Any) -> Any:
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: object) -> Any:
        if self.top not in self.divisors:
            self.divisors.append(self.top)
        top, bottom = self._terms(other)
        return self._quotient(top * self.bottom, bottom * self.top)

    def __pow__(self, k: int) -> Any:
        return power(self, k)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Parametric):
            return False
        return (self.top, self.bottom) == (other.top, other.bottom)

    def __hash__(self) -> int:
        return hash(float(self))

    @cached_property
    def _somewhere(self) -> float:
        random = Random(0)
        point = [fmpq(random.randrange(2**60, 2**61), 2**60) for _ in self.top.context().gens()]
        return float(linear.fraction(self.top(*point) / self.bottom(*point)))

    def __float__(self) -> float:
        return self._somewhere

    def __lt__(self, other: int) -> bool:
        return float(self) < other

    def at(self, values: Sequence[Any]) -> Any:
        return evaluated(self.top, values) / evaluated(self.bottom, values)


def degree(f: fmpq_mpoly) -> int:
    return int(f.total_degree())


def evaluated(f: fmpq_mpoly, values: Sequence[Any]) -> Any:
    """At any exact numbers."""
    if all(isinstance(t, Fraction) for t in values):
        return linear.fraction(f(*map(linear.as_fmpq, values)))
    terms = (
        prod(
            (power(t, int(k)) for t, k in zip(values, powers, strict=True)),
            start=linear.fraction(c),
        )
        for powers, c in f.terms()
    )
    return sum(terms, Fraction(0))
