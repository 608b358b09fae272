"""The polynomial and the eigenvalues of an element, where it or its table has algebraic entries."""

from fractions import Fraction
from itertools import count
from typing import Any

from flint import acb, acb_poly, ctx, fmpq_poly

from ejacheck.errors import NotEuclideanError
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.exactness import exact_entries
from ejacheck.mathematics.algebra.over_fields import FieldTable, NoExactAnswer
from ejacheck.mathematics.arithmetic import extension, linear, surds
from ejacheck.mathematics.arithmetic.exact import Array, Exact, as_exact, stack
from ejacheck.mathematics.arithmetic.fields import RATIONALS, NumberField, complex_roots
from ejacheck.mathematics.arithmetic.radicals import Radicals
from ejacheck.mathematics.arithmetic.surds import Number
from ejacheck.mathematics.theory.polynomials.characteristic import (
    characteristic_polynomial,
    generic_trace,
)
from ejacheck.mathematics.theory.polynomials.characteristic import powers as rational_powers
from ejacheck.mathematics.theory.polynomials.rank import certify


class ExactElement:
    """Raises `EjacheckError` unless the table and x are exact, and within the limits."""

    def __init__(self, V: Algebra, x: Array | Radicals) -> None:
        if V.exact and isinstance(x, Exact):
            self._K, self._W, self._x = RATIONALS, V, x
            return
        entries = exact_entries(V)
        if entries is None or not isinstance(x, Exact | Radicals):
            culprit = "the table" if entries is None else "the element"
            raise NoExactAnswer(f"no exact answer can be had, since {culprit} is in floats")
        try:
            A = FieldTable.of(entries[0], None, Radicals.of(x))
        except NoExactAnswer as why:
            raise NoExactAnswer(f"no exact answer can be had, since {why}") from None
        self._K, self._W = A.field, Algebra(A.restriction)
        self._x = extension.over(A.field, Radicals.of(x)).reshape(-1)

    @property
    def coordinates(self) -> Any:
        return extension.numbers(self._K, self._x.reshape(-1, self._K.degree)).objects

    def charpoly(self) -> list[Number]:
        """a₀, …, a_{r−1}, 1, by Newton's identities."""
        K, W = self._K, self._W
        if K is RATIONALS:
            return [*linear.coefficients(characteristic_polynomial(W, self._x)).fractions()]
        r = certify(W).rank // K.degree
        traces = extension.times(K, self._powers(r + 1), trace_over(K, W)[:, None])[:, 0]
        sums = list(extension.numbers(K, traces).objects[1:])
        return [surds.simplest(a) for a in linear.newton(sums, Fraction(1))]

    def minimal_polynomial(self) -> list[Number]:
        """The first relation over K among the powers."""
        K = self._K
        if K is RATIONALS:
            return [*linear.coefficients(rational_powers(self._W, self._x).minimal).fractions()]
        powers = self._powers(certify(self._W).rank // K.degree + 1)
        for k in count():
            lower = extension.restricted(K, powers[:k]).T
            if (a := linear.solve_any(lower, -powers[k].reshape(-1))) is not None:
                return [*extension.numbers(K, a.reshape(k, K.degree)).objects, Fraction(1)]
        raise AssertionError

    def eigenvalues(self) -> list[tuple[fmpq_poly, int]]:
        """Descending. Each is a real root of an irreducible polynomial, with its index.

        They are among the roots of the restriction's polynomial. Enclosures bound from above how
        often each of those is a root of ours, and the bounds are right once they add up to r.
        """
        ours = self.charpoly()
        factors = [g for g, _ in characteristic_polynomial(self._W, self._x).factor()[1]]
        for bits in (64 << k for k in count()):
            with ctx.workprec(bits):
                p = acb_poly([surds.enclosure(a, bits) for a in ours])
                roots: list[tuple[Any, fmpq_poly, int]] = [
                    (z, g, index)
                    for g in factors
                    for index, z in enumerate(complex_roots(g))
                    for _ in range(_most_multiplicity(p, z))
                ]
                apart = all(a[1:] == b[1:] or not a[0].overlaps(b[0]) for a in roots for b in roots)
                if len(roots) == len(ours) - 1 and apart:
                    break
        if any(z.imag != 0 for z, _, _ in roots):
            raise NotEuclideanError("the element has eigenvalues that are not real")
        roots.sort(key=lambda root: root[0].real.mid(), reverse=True)
        return [(g, index) for _, g, index in roots]

    def _powers(self, how_many: int) -> Exact:
        L, powers = as_exact(self._W.L(self._x)), [as_exact(self._W.one)]
        while len(powers) < how_many:
            powers.append(L @ powers[-1])
        return stack(powers).reshape(how_many, -1, self._K.degree)


def _most_multiplicity(p: acb_poly, z: acb) -> int:
    multiplicity = 0
    while p(z).contains(0):
        p, multiplicity = p.derivative(), multiplicity + 1
    return multiplicity


def trace_over(K: NumberField, W: Algebra) -> Exact:
    """The generic trace of the algebra over K whose restriction is W.

    That of W at m·b, for a monomial m, is the field's trace of m·tr b.
    """
    d = K.degree
    of_the_field = K.products.reshape(d * d, d) @ K.products.trace(axis1=1, axis2=2)
    return generic_trace(W).reshape(-1, d) @ linear.inverse(as_exact(of_the_field).reshape(d, d))
