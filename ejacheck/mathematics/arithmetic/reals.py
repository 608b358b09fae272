"""Real numbers beyond sums of square roots.

An `Algebraic` number is exact. An `Enclosure` stands in where none can be had, as for π or past the
limit on the degree. It has so many digits that no cancellation in an entry can reach a float's.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from math import gcd, isinf
from typing import Any, TypeAlias, cast

from flint import arb, ctx, fmpq_poly, fmpz_poly

from ejacheck.errors import EjacheckError
from ejacheck.mathematics.arithmetic import fields, linear
from ejacheck.mathematics.arithmetic.fields import (
    MAX_DEGREE,
    RATIONALS,
    DegreeError,
    NumberField,
    X,
)

BITS = 2**15  # of an enclosure: more than twice those of the longest integer in a file
Real: TypeAlias = "Fraction | Algebraic | Enclosure"


class _Arithmetic:
    """With integers, fractions and each other. With a float, the result is a float."""

    def enclosure(self, bits: int) -> arb:
        raise NotImplementedError

    def __add__(self, other: object) -> Any:
        return _combined(operator.add, self, other)

    def __sub__(self, other: object) -> Any:
        return _combined(operator.sub, self, other)

    def __rsub__(self, other: object) -> Any:
        return _combined(operator.sub, other, self)

    def __mul__(self, other: object) -> Any:
        return _combined(operator.mul, self, other)

    def __truediv__(self, other: object) -> Any:
        return _combined(operator.truediv, self, other)

    def __rtruediv__(self, other: object) -> Any:
        return _combined(operator.truediv, other, self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __lt__(self, other: int) -> bool:
        difference = self - other
        return bool(difference < 0 if isinstance(difference, Fraction) else difference.near() < 0)

    def __pow__(self, k: int) -> Any:
        return power(self, k)

    def near(self) -> arb:
        """An enclosure with all the digits of a float."""
        raise NotImplementedError

    def __float__(self) -> float:
        if isinf(nearest := float(self.near().mid())):
            raise OverflowError
        return nearest


class Algebraic(_Arithmetic):
    """An irrational member of a number field.

    >>> third = radical(Fraction(2), 3)
    >>> print(1 / (third - 1), third**3)
    1 + 2^(1/3) + (2^(1/3))^2 2
    """

    def __init__(self, field: NumberField, value: fmpq_poly) -> None:
        self.field, self.value = field, value

    def enclosure(self, bits: int) -> arb:
        return self.field.enclosure(self.value, bits)

    def near(self) -> arb:
        bits = 128
        while (t := self.enclosure(bits)).rel_accuracy_bits() < 64:
            bits *= 2
        return t

    @property
    def minimal_polynomial(self) -> fmpq_poly:
        return self.field.minimal_polynomial(self.value)

    @property
    def height(self) -> int:
        """The largest integer that is kept for it."""
        return max(int(self.value.denom()), *(abs(int(c)) for c in self.value.numer().coeffs()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Algebraic):
            return False if isinstance(other, int | Fraction | float) else NotImplemented
        if self.field is other.field:
            return bool(self.value == other.value)
        f = self.minimal_polynomial
        if f != other.minimal_polynomial:
            return False
        return fields.identified(f, self.enclosure) == fields.identified(f, other.enclosure)

    def __hash__(self) -> int:
        """By the mean square of its conjugates, which a `Surd` that equals it knows at sight."""
        f = self.minimal_polynomial
        return hash(linear.fraction(linear.power_sums(f, 2)[2] / f.degree()))

    def __str__(self) -> str:
        """As a file may write it, and as SymPy reads it."""
        coefficients = self.field.coordinates([self.value])[0].fractions()
        terms = zip(coefficients, self.field.monomials, strict=True)
        return " + ".join(term_text(c, each.text) for c, each in terms if c).replace("+ -", "- ")

    __repr__ = __str__

    def __reduce__(self) -> tuple[Callable[..., Real], tuple[object, ...]]:
        return from_coordinates, (self.field, self.field.coordinates([self.value])[0])


class Enclosure(_Arithmetic):
    """`half_turns` is the q for which it is qπ, if that is known."""

    def __init__(self, ball: arb, half_turns: Fraction | None = None) -> None:
        if not ball.is_finite():
            raise ZeroDivisionError
        self.ball, self.half_turns = ball, half_turns

    def enclosure(self, bits: int) -> arb:
        return self.ball

    def near(self) -> arb:
        """What has cancelled to below the least float, and may well be 0, is 0."""
        if self.ball.rel_accuracy_bits() >= 64:
            return self.ball
        if self.ball.abs_upper() < arb(2) ** -2000:
            return arb(0)
        raise EjacheckError(f"its terms cancel beyond {int(BITS * 0.301):,} digits")


def term_text(c: Fraction, monomial: str) -> str:
    """
    >>> term_text(Fraction(-3, 2), "sqrt(5)")
    '-3*sqrt(5)/2'
    """
    if not monomial:
        return str(c)
    top = {1: "", -1: "-"}.get(c.numerator, f"{c.numerator}*")
    return top + monomial + (f"/{c.denominator}" if c.denominator > 1 else "")


def member(field: NumberField, value: fmpq_poly) -> Fraction | Algebraic:
    return linear.fraction(value[0]) if value.degree() < 1 else Algebraic(field, value)


def from_coordinates(field: NumberField, coordinates: Any) -> Fraction | Algebraic:
    return member(field, field.member(coordinates))


def within(field: NumberField, x: Fraction | Algebraic | int) -> fmpq_poly:
    """x as a member of a field that holds it."""
    if not isinstance(x, Algebraic):
        return fmpq_poly([linear.as_fmpq(x)])
    if x.field is field:
        return x.value
    return field.substituted(x.value, fields.compositum(field, x.field).second)


def _combined(operation: Callable[[Any, Any], Any], a: object, b: object) -> Any:
    known = int | Fraction | float | _Arithmetic
    if not (isinstance(a, known) and isinstance(b, known)):
        return NotImplemented
    if isinstance(a, float) or isinstance(b, float):
        return operation(float(a), float(b))
    if not (isinstance(a, Enclosure) or isinstance(b, Enclosure)):
        try:
            return _in_one_field(operation, a, b)
        except DegreeError:
            pass
    if operation is operator.mul and 0 in (a, b):
        return Fraction(0)
    with ctx.workprec(BITS):
        return Enclosure(operation(ball(a), ball(b)), _half_turns(operation, a, b))


def _in_one_field(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Fraction | Algebraic:
    K, L = (x.field if isinstance(x, Algebraic) else RATIONALS for x in (a, b))
    F, alpha, beta = fields.compositum(K, L)
    first, second = (
        F.substituted(x.value, theta) if own not in (F, RATIONALS) else within(F, x)
        for x, own, theta in [(a, K, alpha), (b, L, beta)]
    )
    if operation is operator.truediv:
        operation, second = operator.mul, F.inverse(second)
    return member(F, operation(first, second) % F.minimal)


def _half_turns(operation: Callable[[Any, Any], Any], a: object, b: object) -> Fraction | None:
    p, q = (x.half_turns if isinstance(x, Enclosure) else None for x in (a, b))
    if operation in (operator.add, operator.sub):
        p, q = (0 if x == 0 else turns for x, turns in [(a, p), (b, q)])  # type: ignore[assignment]
        return None if p is None or q is None else operation(p, q)
    if p is not None and isinstance(b, int | Fraction):
        return cast(Fraction, operation(p, b))
    return None


def ball(x: Any, bits: int = BITS) -> arb:
    """At the present precision."""
    return x.enclosure(bits) if isinstance(x, _Arithmetic) else arb(linear.as_fmpq(x))


def power(x: Any, k: int) -> Any:
    """By squaring, for any number that can be multiplied and divided."""
    if k < 0:
        return 1 / power(x, -k)
    if k < 2:
        return x if k else Fraction(1)
    half = power(x, k // 2)
    return half * half * x if k % 2 else half * half


def pi() -> Enclosure:
    with ctx.workprec(BITS):
        return Enclosure(arb.pi(), Fraction(1))


def near_to(t: Fraction, digits: int) -> Enclosure:
    with ctx.workprec(BITS):
        return Enclosure(ball(t) * (1 + arb(0, arb(10) ** (2 - digits))))


def transcendental(name: str, x: Real) -> Enclosure:
    """`name` is that of a method of FLINT's balls."""
    with ctx.workprec(BITS):
        return Enclosure(getattr(ball(x), name)())


def root_of(f: fmpq_poly, enclosure: Callable[[int], arb], text: str) -> Real:
    """The real root of f that is enclosed so, and is written so."""
    try:
        minimal, index = fields.identified(f, enclosure)
    except DegreeError:
        with ctx.workprec(BITS):
            return Enclosure(enclosure(BITS))
    if minimal.degree() == 1:
        return linear.fraction(-minimal[0])
    return Algebraic(fields.generated_by(minimal, index, text), X)


def real_root(f: fmpq_poly, index: int) -> Real:
    """Of an irreducible f, from the least up."""
    return root_of(f, lambda _: fields.real_roots(f)[index], name_of_a_root(f, index))


def name_of_a_root(f: fmpq_poly, index: int) -> str:
    """As SymPy writes it."""
    whole = (f / f.leading_coefficient()).numer().coeffs()
    powers = [{0: "", 1: "x"}.get(k, f"x^{k}") for k in range(len(whole))]
    terms = [term_text(Fraction(int(c)), x) for c, x in zip(whole, powers, strict=True) if c]
    return f"CRootOf({' + '.join(reversed(terms)).replace('+ -', '- ')}, {index})"


def radical(x: Real, n: int) -> Real:
    """The positive nth root of an x > 0."""

    def enclosure(bits: int) -> arb:
        return ball(x, bits).root(n)

    if isinstance(x, Enclosure) or n > MAX_DEGREE:
        with ctx.workprec(BITS):
            return Enclosure(enclosure(BITS))
    f = x.minimal_polynomial if isinstance(x, Algebraic) else X - within(RATIONALS, x)
    base = str(x) if str(x).isdigit() else f"({x})"
    root = root_of(f(X**n), enclosure, f"sqrt({x})" if n == 2 else f"{base}^(1/{n})")
    # In a field that is built on that of x, its powers are written in terms of x.
    return cast(Real, _combined(operator.add, x, root) - x)


def cosine(x: Real) -> Real:
    """Exact at a rational multiple of π: cos(2πk/n) is Tₖ(cos(2π/n)), for Chebyshev's Tₖ."""
    turns = x.half_turns if isinstance(x, Enclosure) else (x if x == 0 else None)
    if not isinstance(turns, Fraction):
        return transcendental("cos", x)
    k, n = (turns / 2 % 1).as_integer_ratio()
    if n > 10 * MAX_DEGREE or sum(gcd(j, n) == 1 for j in range(n)) > 2 * MAX_DEGREE:
        return transcendental("cos", x)
    minimal = fmpq_poly(fmpz_poly.cos_minpoly(n))(2 * X)
    angle = f"2*pi/{n}" if n % 2 else f"pi/{n // 2}"
    c = root_of(minimal, lambda _: (2 * arb.pi() / n).cos(), f"cos({angle})")
    value: Any = Fraction(0)
    for coefficient in reversed(fmpz_poly.chebyshev_t(k).coeffs()):
        value = value * c + int(coefficient)
    return cast(Real, value)


def sine(x: Real) -> Real:
    return cosine(pi() / 2 - x)
