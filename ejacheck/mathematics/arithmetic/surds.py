"""Sums of square roots of rationals, such as (1 + √5)/2, held exactly.

A term t is kept as its signed square t·|t|, so that nothing is ever factored. Two terms can be
added just if their ratio is rational, and terms that cannot be added are linearly independent. What
is no such sum goes on as an `Algebraic` number, or else as an `Enclosure`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import copysign, floor, gcd, isqrt, lcm, sqrt
from typing import Any, TypeAlias, cast

import numpy as np
from flint import arb, fmpq_poly, fmpz

from ejacheck.errors import EjacheckError
from ejacheck.mathematics.arithmetic import fields, linear, reals
from ejacheck.mathematics.arithmetic.exact import Exact, integers
from ejacheck.mathematics.arithmetic.parametric import Parametric
from ejacheck.mathematics.arithmetic.reals import Algebraic, Enclosure

MOST_TERMS = 32  # of one sum
FUNCTIONS = "cos", "sin", "tan", "exp", "log"


@dataclass(frozen=True)
class Surd:
    """An irrational number. Arithmetic with a float gives a float."""

    squares: tuple[Fraction, ...]  # ascending

    def __add__(self, other: Number | int) -> Number:
        if isinstance(other, Surd | Fraction | int):
            return _total([*self.squares, *signed_squares(other)])
        return cast(Number, self._like(other) + other)

    def __mul__(self, other: Number | int) -> Number:
        if isinstance(other, Surd | Fraction | int):
            return _total(a * b for a in self.squares for b in signed_squares(other))
        return cast(Number, self._like(other) * other)

    def _like(self, other: object) -> Any:
        return float(self) if isinstance(other, float) else as_real(self)

    def __sub__(self, other: Number | int) -> Number:
        return self + -other

    def __rsub__(self, other: Number | int) -> Number:
        return -self + other

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Algebraic):
            return bool(as_real(self) == other)
        return isinstance(other, Surd) and self.squares == other.squares

    def __hash__(self) -> int:
        """That of an equal `Algebraic`. Over the conjugates, the cross terms of x² cancel."""
        return hash(sum(map(abs, self.squares)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Surd:
        return self._opposite

    @cached_property
    def _opposite(self) -> Surd:
        """Reading a file negates each number twice, and asks for its float at each step."""
        opposite = Surd(tuple(-s for s in reversed(self.squares)))
        vars(opposite)["_opposite"] = self
        if "_nearest" in vars(self):
            vars(opposite)["_nearest"] = -self._nearest
        return opposite

    def __reduce__(self) -> tuple[type[Surd], tuple[object]]:
        return Surd, (self.squares,)

    def __abs__(self) -> Surd:
        return -self if self < 0 else self

    def __lt__(self, other: int) -> bool:
        return copysign(1, float(self) - other) < 0  # what underflows keeps its sign

    def __truediv__(self, other: Number | int) -> Number:
        return self * (1 / (Fraction(other) if isinstance(other, int) else other))

    def __rtruediv__(self, other: Number | int) -> Number:
        if len(self.squares) == 1:
            return Surd((1 / self.squares[0],)) * other
        if len(self.squares) == 2:  # 1/(a + b) = (a − b)/(a² − b²)
            a, b = self.squares
            return _total([a, -b]) * other / (abs(a) - abs(b))
        return cast(Number, other / self._like(other))

    def __pow__(self, k: int) -> Number:
        if len(self.squares) == 1:
            return signed_root(self.squares[0] ** k)
        return cast(Number, reals.power(self, k))

    def __float__(self) -> float:
        return self._nearest

    @cached_property
    def _nearest(self) -> float:
        """Right to the last digit or so, however much the terms cancel."""
        p, q = self.squares[0].as_integer_ratio()
        if len(self.squares) == 1 and abs(p.bit_length() - q.bit_length()) < 1000:
            return sqrt(p / q) if p > 0 else -sqrt(-p / q)
        bits = 96
        while (whole := scaled_up(self, bits)).bit_length() < 80:
            bits *= 2
        return whole / (1 << bits)

    def __str__(self) -> str:
        """
        >>> print((1 + root(Fraction(45))) / Fraction(-2))
        -1/2 - 3*sqrt(5)/2
        """
        terms = sorted(map(split_term, self.squares), key=lambda term: term[1])
        texts = (reals.term_text(c, f"sqrt({m})" if m > 1 else "") for c, m in terms)
        return " + ".join(texts).replace("+ -", "- ")


Number: TypeAlias = Fraction | Surd | Algebraic | Enclosure | Parametric | float
EXACT = Fraction, Surd, Algebraic


def signed_squares(x: Surd | Fraction | int) -> tuple[Fraction, ...]:
    if isinstance(x, Surd):
        return x.squares
    t = Fraction(x)
    return (t * abs(t),) if t else ()


def rational_root(p: int, q: int) -> Fraction | None:
    """The t with t·|t| = p/q, if that is rational. q is positive."""
    whole, rest = fmpz(abs(p) * q).sqrtrem()
    return None if rest else Fraction(int(whole if p > 0 else -whole), q)


def signed_root(s: Fraction) -> Fraction | Surd:
    exact = rational_root(s.numerator, s.denominator)
    return Surd((s,)) if exact is None else exact


def as_real(x: Any) -> Any:
    """A sum of roots as a member of a number field, or beyond the limit as an enclosure."""
    if not isinstance(x, Surd):
        return x
    return sum((c * _root_of_an_integer(m) for c, m in map(split_term, x.squares)), Fraction(0))


@lru_cache(maxsize=4096)
def _root_of_an_integer(m: int) -> Fraction | Algebraic:
    if m == 1:
        return Fraction(1)
    return Algebraic(fields.generated_by(fields.X**2 - m, 1, f"sqrt({m})"), fields.X)


def by_roots(values: Sequence[Number]) -> tuple[list[Fraction | Algebraic], Exact]:
    """Some numbers, and for each exact value a row of its coefficients on them.

    A large table has thousands of values but few roots, so each term is tried on those first.
    """
    radicands: list[int] = [1]
    others: list[Algebraic] = []
    entries: list[tuple[int, int, int, int]] = []  # the row, the column, and a quotient
    for row, x in enumerate(values):
        if isinstance(x, Surd):
            entries += [(row, *_on_a_root(s, radicands)) for s in x.squares]
        elif isinstance(x, Fraction):
            entries.append((row, 0, x.numerator, x.denominator))
        else:
            assert isinstance(x, Algebraic)
            others.append(x)
            entries.append((row, -len(others), 1, 1))
    den = lcm(*{q for *_, q in entries})
    coefficients = np.zeros((len(values), len(radicands) + len(others)), dtype=object)
    for row, column, p, q in entries:
        coefficients[row, column] = p * (den // q)
    whole = integers(coefficients.ravel().tolist()).reshape(coefficients.shape)
    return [*map(_root_of_an_integer, radicands), *reversed(others)], Exact(whole, den)


def _on_a_root(s: Fraction, radicands: list[int]) -> tuple[int, int, int]:
    """k, p and q for the term p/q times the root of radicands[k], which is added if need be."""
    p, q = s.numerator, s.denominator
    for k, m in enumerate(radicands):
        if (top := isqrt(square := abs(p) * q * m)) ** 2 == square:
            common = gcd(top, q * m)
            return k, (top if p > 0 else -top) // common, q * m // common
    radicands.append(split_term(s)[1])
    return _on_a_root(s, radicands)


def simplest(x: Number) -> Number:
    """A finished number: a quadratic one with its square root, and an enclosure as a float."""
    if isinstance(x, Enclosure):
        return float(x)
    if isinstance(x, Algebraic) and (f := x.minimal_polynomial).degree() == 2:
        middle = linear.fraction(f[1]) / -2
        square = middle**2 - linear.fraction(f[0])
        return signed_root(-square if x - middle < 0 else square) + middle
    return x


def root_text(f: fmpq_poly, index: int) -> str:
    """A real root of an irreducible f, by its formula if f is quadratic."""
    if f.degree() > 2:
        return reals.name_of_a_root(f, index)
    return str(simplest(reals.real_root(f, index)))


def root(x: Number, n: int = 2) -> Number:
    """The nth root of an x ≥ 0."""
    if isinstance(x, Parametric):
        raise EjacheckError("a parameter cannot stand under a root; give it a value")
    if isinstance(x, float):
        return sqrt(x) if n == 2 else float(x ** (1 / n))
    if n == 1 or (isinstance(x, Enclosure) and x.near() == 0):
        return x if n == 1 else 0.0
    if isinstance(x, Fraction) and (n == 2 or not x):
        return signed_root(x)
    return reals.radical(as_real(x), n)


def applied(function: str, x: Number) -> Number:
    """One of `FUNCTIONS`."""
    if isinstance(x, Parametric):
        raise EjacheckError(f"a parameter cannot stand in {function}; give it a value")
    if function == "log" and not -x < 0:
        raise EjacheckError("it takes the logarithm of a number that is not positive")
    if isinstance(x, float):
        return float(getattr(math, function)(x))
    t = as_real(x)
    if function in ("exp", "log"):
        return reals.transcendental(function, t)
    if function == "tan":
        return reals.sine(t) / reals.cosine(t)
    return reals.cosine(t) if function == "cos" else reals.sine(t)


def enclosure(x: Number, bits: int) -> arb:
    """Of an exact x, at the present precision."""
    return arb(scaled_up(x, bits), MOST_TERMS) / arb(2) ** bits


def scaled_up(x: Number, bits: int) -> int:
    """x·2^bits for an exact x, to within the number of its terms, or 2."""
    if isinstance(x, Algebraic):
        precision = 1 << (bits + 64).bit_length()
        while not (t := x.enclosure(precision)).rad() < arb(2) ** -bits:
            precision *= 2
        mantissa, shift = t.mid().man_exp()
        return floor(int(mantissa) * Fraction(2) ** (int(shift) + bits))
    assert isinstance(x, Surd | Fraction)
    total = 0
    for p, q in map(Fraction.as_integer_ratio, signed_squares(x)):
        size = isqrt((abs(p) << 2 * bits) // q)
        total += size if p > 0 else -size
    return total


def height(x: Number) -> int:
    """The largest integer that is kept for x."""
    if isinstance(x, Algebraic):
        return x.height
    if isinstance(x, Parametric):
        return max(height(linear.fraction(c)) for f in (x.top, x.bottom) for c in f.coeffs())
    if not isinstance(x, Surd | Fraction):
        return 1
    parts = x.squares if isinstance(x, Surd) else [x]
    return max(max(abs(part.numerator), part.denominator) for part in parts)


def _total(terms: Iterable[Fraction]) -> Number:
    kept: list[Fraction] = []
    for s in terms:
        for k, earlier in enumerate(kept):
            if isinstance(ratio := signed_root(s / earlier), Fraction):
                kept[k : k + 1] = [earlier * t for t in signed_squares(1 + ratio)]
                break
        else:
            kept.append(s)
    if len(kept) > MOST_TERMS:
        return cast(Number, as_real(Surd(tuple(kept))))
    if len(kept) > 1:
        return Surd(tuple(sorted(kept)))
    return signed_root(kept[0]) if kept else Fraction(0)


def split_term(s: Fraction) -> tuple[Fraction, int]:
    """c and m for the term c√m, with the squares of small primes taken out of m."""
    a, m = _square_and_rest(abs(s.numerator))
    b, k = _square_and_rest(s.denominator)
    return Fraction(a if s > 0 else -a, b * k), m * k


def _square_and_rest(n: int) -> tuple[int, int]:
    outside = inside = 1
    for p in range(2, 1000):
        if p * p > n:
            break
        while n % (p * p) == 0:
            n, outside = n // (p * p), outside * p
        if n % p == 0:
            n, inside = n // p, inside * p
    whole = isqrt(n)
    return (outside * whole, inside) if whole * whole == n else (outside, inside * n)
