"""The rank, Algorithm 1, and the characteristic and minimal polynomials."""

from fractions import Fraction
from itertools import pairwise
from math import comb, prod
from typing import Any

import numpy as np

from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import Exact
from ejacheck.arithmetic.linear import coefficients, polynomial
from ejacheck.laws.law import Sides, answer, assume, law, table_only
from ejacheck.laws.subject import Subject
from ejacheck.strategies.spectra import moderate


@answer("rank.known", "rank")
def rank(V: Subject) -> Sides:
    """the rank is the sum of the ranks of the simple factors"""
    return Sides(V.rank(), V.known.rank)


@law("rank.witness", "regular_element")
def regular_element(V: Subject) -> Sides:
    """the regular element has as many distinct eigenvalues as the rank"""
    xi = V.regular_element()
    if xi.exact:
        distinct = _radical(V.known.charpoly(xi)).degree()
    else:
        distinct = (np.diff(V.known.eigenvalues(xi), prepend=-np.inf) > 1e-6 * V.size(xi)).sum()
    return Sides(int(distinct), V.known.rank, what="distinct eigenvalues")


@law("algorithm1.factors", "algorithm1", p=moderate)
def algorithm1(V: Subject, p: Element) -> list[Sides]:
    """Algorithm 1 gives the rank, and at p the product of the factors' polynomials"""
    result = V.algorithm1()
    V.notes["written out" if getattr(result, "written_out", True) else "evaluated"] += 1
    return [
        Sides(result.rank, V.known.rank, what="rank"),
        Sides(V.evaluate(result, p), V.known.charpoly(p), _scales(V, p)),
    ]


@law("algorithm1.homogeneous", "algorithm1")
def homogeneous(V: Subject, u: Element) -> Sides:
    """aᵢ is homogeneous of degree r − i"""
    result = V.algorithm1()
    scaled = [a * (-2) ** (V.known.rank - i) for i, a in enumerate(V.evaluate(result, u))]
    return Sides(V.evaluate(result, -2 * u), scaled, _scales(V, -2 * u), "aᵢ(−2u)")


@answer("charpoly.factors", "charpoly", p=moderate)
def charpoly_of_factors(V: Subject, p: Element) -> Sides:
    """the characteristic polynomial is the product of those of the factors"""
    return Sides(V.charpoly(p), V.known.charpoly(p), _scales(V, p))


@law("charpoly.numerical", "charpoly", p=moderate)
def charpoly_of_eigenvalues(V: Subject, p: Element) -> Sides:
    """the characteristic polynomial has NumPy's eigenvalues of the blocks as its roots"""
    # Roots are ill-conditioned where they repeat, so the coefficients are compared instead.
    expected = np.atleast_1d(np.poly(V.known.eigenvalues(p)))[::-1].tolist()
    return Sides(V.charpoly(p), expected, _scales(V, p))


@law("charpoly.cayley_hamilton", "charpoly", p=moderate)
def cayley_hamilton(V: Subject, p: Element) -> Sides:
    """p is a root of its characteristic polynomial"""
    scale = V.known.rank * (2 * _radius(V, p)) ** V.known.rank
    return Sides(_value_at(V, V.charpoly(p), p), 0 * p, scale, "χ(p)")


@law("charpoly.minimal", "minimal_polynomial", x=moderate)
def minimal(V: Subject, x: Element) -> Sides:
    """the minimal polynomial has each distinct eigenvalue as a root once"""
    roots = sorted(set(x.eigenvalues))
    # Whether two nearby floats are one eigenvalue or two is anyone's choice.
    apart = all(b - a > x.greatest / 10**4 for a, b in pairwise(roots))
    assume((x.exact and V.library.native) or (apart and V.tolerance < 1e-7))
    factors = (polynomial(Exact.of([-Fraction(root), 1])) for root in roots)
    expected = list(coefficients(prod(factors, start=polynomial(Exact.of([1])))))
    scales = [len(roots) * 2 ** len(roots) * x.greatest**k for k in range(len(roots), -1, -1)]
    return Sides(V.minimal_polynomial(x), expected, scales)


@law("charpoly.minimal_divides", "charpoly", "minimal_polynomial", p=moderate)
def minimal_divides(V: Subject, p: Element) -> Sides:
    """the minimal polynomial divides the characteristic polynomial"""
    minimal, characteristic = V.minimal_polynomial(p), V.charpoly(p)
    assume(not any(isinstance(a, float) for a in minimal + characteristic))
    m, chi = polynomial(Exact.of(minimal)), polynomial(Exact.of(characteristic))
    return Sides(bool(m and not chi % m), True, what="m divides χ")


@table_only
@law("charpoly.basis_invariance", "charpoly", p=moderate)
def basis_invariance(V: Subject, p: Element) -> Sides:
    """the characteristic polynomial does not depend on the basis"""
    assume(V.algebra.basis is not None)
    return Sides(V.charpoly(p), V.on_table(V.algebra.origin).charpoly(p), _scales(V, p))


def _radius(V: Subject, x: Element) -> float:
    return x.greatest or float(abs(V.known.eigenvalues(x)).max(initial=0))


def _scales(V: Subject, x: Element) -> list[float]:
    """How much each coefficient moves when the eigenvalues move by their greatest size."""
    r, radius = V.known.rank, _radius(V, x)
    return [max(k, 1) * comb(r, k) * radius**k for k in range(r, -1, -1)]


def _value_at(V: Subject, a: list[Any], x: Element) -> Element:
    value = 0 * x
    for coefficient in reversed(a):
        value = V.known.product(x, value) + coefficient * V.known.unit
    return value


def _radical(a: list[Any]) -> Any:
    f = polynomial(Exact.of(a))
    return f // f.gcd(f.derivative())
