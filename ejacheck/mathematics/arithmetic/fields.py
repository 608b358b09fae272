"""Real number fields ℚ(θ), where θ is one real root of an irreducible polynomial.

A member is a polynomial in θ of lower degree, so 0 is known at sight. The sign of any other member
comes from an enclosure of θ, which is narrowed until it tells.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import count, product
from math import factorial, lcm
from typing import NamedTuple, cast

from flint import acb, arb, ctx, fmpq, fmpq_mat, fmpq_poly

from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.exact import Exact

MAX_DEGREE = 32
MAX_PRODUCT = 512  # of the degrees of a field and of a number that is joined to it
X = fmpq_poly([0, 1])


class DegreeError(ArithmeticError):
    """The field would have a degree above the limit."""


class Monomial(NamedTuple):
    """A product of the numbers that the field was made from, such as sqrt(2)*cos(2*pi/7)."""

    text: str  # empty for 1
    value: fmpq_poly


class NumberField:
    """θ is the real root of `minimal` that has this `index`, from the least up.

    The `monomials` are a basis over ℚ, and the first is 1. Members are written in them. θ is the
    sum of some multiples of the numbers that the field was made from, which are its `parts`.
    """

    def __init__(self, minimal: fmpq_poly, index: int, monomials: Sequence[Monomial]) -> None:
        self.minimal, self.index, self.monomials = minimal, index, list(monomials)
        self.degree = int(minimal.degree())
        self.parts: list[tuple[int, NumberField]] = [(1, self)]
        self.holds: dict[NumberField, fmpq_poly] = {self: X}  # the θ of some of its subfields
        self._roots: dict[int, arb] = {}  # by their bits

    def enclosure(self, a: fmpq_poly, bits: int) -> arb:
        """Of a member, worked out with so many bits. Cancellation may leave it fewer."""
        with ctx.workprec(bits):
            if bits not in self._roots:
                self._roots[bits] = real_roots(self.minimal)[self.index]
            return at(a, self._roots[bits])

    def inverse(self, a: fmpq_poly) -> fmpq_poly:
        if a.is_zero():
            raise ZeroDivisionError
        return a.xgcd(self.minimal)[1]

    def substituted(self, f: fmpq_poly, a: fmpq_poly) -> fmpq_poly:
        """f(a)."""
        value = fmpq_poly([])
        for c in reversed(f.coeffs()):
            value = (value * a + c) % self.minimal
        return value

    def minimal_polynomial(self, a: fmpq_poly) -> fmpq_poly:
        rows = (a.left_shift(k) % self.minimal for k in range(self.degree))
        times_a = fmpq_mat([[row[j] for j in range(self.degree)] for row in rows])
        return times_a.minpoly()

    def coordinates(self, members: Sequence[fmpq_poly]) -> Exact:
        """A row for each, with its coefficients on the monomials."""
        return (_rows(members, self.degree) @ self._from_powers).reduced()

    def member(self, coordinates: Exact) -> fmpq_poly:
        return linear.polynomial(coordinates @ self._to_powers)

    def in_powers(self, A: Exact) -> Exact:
        """An array whose last axis has coordinates, with those on 1, θ, θ², … in their place."""
        return (A.reshape(-1, self.degree) @ self._to_powers).reshape(*A.shape)

    @cached_property
    def products(self) -> Exact:
        """products[a, b] are the coordinates of the product of two monomials."""
        values, d = [each.value for each in self.monomials], self.degree
        table = self.coordinates([a * b % self.minimal for a, b in product(values, repeat=2)])
        return table.reshape(d, d, d)

    @cached_property
    def _to_powers(self) -> Exact:
        return _rows([each.value for each in self.monomials], self.degree)

    @cached_property
    def _from_powers(self) -> Exact:
        return linear.inverse(self._to_powers)

    def __reduce__(self) -> tuple[Callable[..., NumberField], tuple[object, ...]]:
        """FLINT's polynomials cannot be pickled."""
        texts = [each.text for each in self.monomials]
        return _restored, (linear.coefficients(self.minimal), self.index, texts, self._to_powers)


def _restored(minimal: Exact, index: int, texts: list[str], values: Exact) -> NumberField:
    monomials = list(map(Monomial, texts, map(linear.polynomial, values)))
    return NumberField(linear.polynomial(minimal), index, monomials)


def _rows(members: Sequence[fmpq_poly], d: int) -> Exact:
    entries = [linear.fraction(a[k]) for a in members for k in range(d)]
    return Exact.of(entries, (len(members), d))


RATIONALS = NumberField(X, 0, [Monomial("", fmpq_poly([1]))])


def real_roots(f: fmpq_poly) -> list[arb]:
    """The distinct ones in ascending order, at the present precision. f has no repeated root."""
    return [z.real for z in complex_roots(f) if z.imag == 0]


def complex_roots(f: fmpq_poly) -> list[acb]:
    """The real ones come first."""
    # FLINT's stubs leave out the multiplicity that comes with each root.
    return [z for z, _ in cast("list[tuple[acb, int]]", f.complex_roots())]


def at(f: fmpq_poly, t: arb) -> arb:
    value = arb(0)
    for c in reversed(f.coeffs()):
        value = value * t + arb(c)
    return value


def identified(f: fmpq_poly, enclosure: Callable[[int], arb]) -> tuple[fmpq_poly, int]:
    """The minimal polynomial and the index of the real root of f that is enclosed so."""
    factors = [g / g.leading_coefficient() for g, _ in f.factor()[1]]
    for bits in (64 << k for k in count()):
        with ctx.workprec(bits):
            t = enclosure(bits)
            factors = [g for g in factors if at(g, t).contains(0)]
            if len(factors) > 1:
                continue
            if factors[0].degree() > MAX_DEGREE:
                raise DegreeError
            near = [k for k, root in enumerate(real_roots(factors[0])) if root.overlaps(t)]
            if len(near) == 1:
                return factors[0], near[0]
    raise AssertionError


def generated_by(minimal: fmpq_poly, index: int, text: str) -> NumberField:
    """The field of one number, which is written as this text."""
    return _generated_by(tuple(minimal.coeffs()), index, text)


@lru_cache(maxsize=1024)
def _generated_by(coefficients: tuple[fmpq, ...], index: int, text: str) -> NumberField:
    base = text if text.endswith(")") and text[0].isalpha() else f"({text})"
    texts = ["", text, *(f"{base}^{k}" for k in range(2, len(coefficients) - 1))]
    monomials = [Monomial(words, X**k) for k, words in enumerate(texts)]
    return NumberField(fmpq_poly(list(coefficients)), index, monomials)


class Compositum(NamedTuple):
    """The least field that holds two others, and the θ of each as a member of it."""

    field: NumberField
    first: fmpq_poly
    second: fmpq_poly


def compositum(K: NumberField, L: NumberField) -> Compositum:
    """It is K itself if that holds L. Raises `DegreeError` beyond the limit.

    L's parts are joined one at a time, which keeps the polynomials that are factored small.
    """
    if L is RATIONALS:
        return Compositum(K, X % K.minimal, X * 0)
    if K is RATIONALS:
        return Compositum(L, X * 0, X)
    F = K
    for _, part in L.parts:
        if (larger := F if part in F.holds else _joined(F, part)) is None:
            raise DegreeError
        F = larger
    first, second = (sum((k * F.holds[part] for k, part in M.parts), X * 0) for M in (K, L))
    return Compositum(F, first, second)


@lru_cache(maxsize=4096)
def _joined(K: NumberField, L: NumberField) -> NumberField | None:
    """A field that `holds` L and all that K does. None beyond the limit."""
    if (K.minimal, K.index) == (L.minimal, L.index):
        K.holds[L] = X
        return K
    try:
        F, k, b = _by_a_primitive_element(K, L)
    except DegreeError:
        return None
    a = (X - k * b) % F.minimal
    if F.degree == K.degree:
        K.holds[L] = _as_a_polynomial_in(a, b, F)
        return K
    old, new = ([F.substituted(each.value, t) for each in M.monomials] for M, t in [(K, a), (L, b)])
    candidates = [
        Monomial("*".join(filter(None, [first.text, second.text])), u * v % F.minimal)
        for second, v in zip(L.monomials, new, strict=True)
        for first, u in zip(K.monomials, old, strict=True)
    ]
    _, independent = linear.echelon(_rows([each.value for each in candidates], F.degree).T)
    F.monomials = [candidates[place] for place in independent]
    F.parts = [*K.parts, (k, L)]
    F.holds |= {M: F.substituted(theta, a) for M, theta in K.holds.items()} | {L: b}
    return F


def _by_a_primitive_element(K: NumberField, L: NumberField) -> tuple[NumberField, int, fmpq_poly]:
    """ℚ(α, β) = ℚ(θ) for θ = α + kβ, once the conjugates αᵢ + kβⱼ are all distinct.

    Let R have those as its roots. Then Σ βⱼ/(t − αᵢ − kβⱼ) = N/R for a polynomial N, and its
    residue at θ is β = N(θ)/R′(θ). Both R and N follow from the power sums of the α and the β.
    Returns the field, k and β.
    """
    n = K.degree * L.degree
    if n > MAX_PRODUCT or lcm(K.degree, L.degree) > MAX_DEGREE:
        raise DegreeError
    of_alpha, of_beta = linear.power_sums(K.minimal, n), linear.power_sums(L.minimal, n + 1)
    for k in count(1):
        R = linear.from_power_sums(_convolved(of_alpha, of_beta, k, n)[1:])
        if R.gcd(R.derivative()).degree() == 0:
            break
    minimal, index = identified(R, lambda bits: K.enclosure(X, bits) + k * L.enclosure(X, bits))
    F = NumberField(minimal, index, [])
    N = (R * fmpq_poly(_convolved(of_alpha, of_beta[1:], k, n)[n - 1 :: -1])).right_shift(n)
    return F, k, N % minimal * F.inverse(R.derivative() % minimal) % minimal


def _convolved(a: Sequence[fmpq], b: Sequence[fmpq], k: int, most: int) -> list[fmpq]:
    """Σⱼ (m choose j) a_{m−j} kʲ bⱼ for each m, as a product of exponential series."""
    first = fmpq_poly([a[m] / factorial(m) for m in range(most + 1)])
    second = fmpq_poly([b[m] * k**m / factorial(m) for m in range(most + 1)])
    both = first * second
    return [both[m] * factorial(m) for m in range(most + 1)]


def _as_a_polynomial_in(a: fmpq_poly, b: fmpq_poly, F: NumberField) -> fmpq_poly:
    """The f with b = f(a), where a generates F."""
    powers = [fmpq_poly([1])]
    for _ in range(F.degree - 1):
        powers.append(powers[-1] * a % F.minimal)
    return linear.polynomial(linear.solve(_rows(powers, F.degree).T, _rows([b], F.degree)[0]))
