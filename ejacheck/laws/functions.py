"""Functions of an element, the quadratic representation, and division."""

import math
from fractions import Fraction

from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import floats, support
from ejacheck.laws.law import Sides, answer, assume, law
from ejacheck.laws.subject import Subject
from ejacheck.strategies.spectra import bounded, cone, interior, invertible, moderate


@answer("functions.trace", "trace")
def trace(V: Subject, x: Element) -> Sides:
    """tr x = Σ λᵢ"""
    return Sides(V.trace(x), sum(x.eigenvalues), V.known.rank * x.greatest)


@answer("functions.det", "det", x=moderate)
def det(V: Subject, x: Element) -> Sides:
    """det x = Π λᵢ"""
    r, sizes = V.known.rank, sorted(abs(float(value)) for value in x.eigenvalues)
    if r <= 4 or V.library.layout == "table":  # a polynomial formula errs by its largest term
        scale = r * x.greatest**r
    else:  # a factorisation errs as if each eigenvalue were off by a rounding of the greatest
        scale = r * x.greatest * math.prod(size + V.tolerance * x.greatest for size in sizes[1:])
    return Sides(V.det(x), math.prod(x.eigenvalues), scale)


@answer("functions.det_cancellation", "det", x=moderate)
def det_cancellation(V: Subject, x: Element) -> Sides:
    """det (t, x̄) keeps its digits near the boundary: (t − ‖x̄‖)(t + ‖x̄‖), not t² − ‖x̄‖²

    Only where x̄ lies on an axis, so that ‖x̄‖ is exact and the input alone decides the answer.
    """
    spins = [b for b in V.algebra.blocks if b.is_spin and b.size > 1]
    assume(spins and V.keeps_coordinates)
    size = float(V.library.dtype.type(x.greatest * 0.7 or 0.7))
    t = float(V.library.dtype.type(size * (1 + 40 * V.epsilon)))
    near = floats(V.known.unit.coordinates).copy()  # so every other block has determinant 1
    near[[spins[0].start, spins[0].stop - 1]] = t, size
    expected = float(Fraction(t) ** 2 - Fraction(size) ** 2)
    return Sides(V.det(Element(near)), expected, expected)


@answer("functions.inverse", "inverse", x=invertible)
def inverse(V: Subject, x: Element) -> Sides:
    """x⁻¹ = Σ cᵢ/λᵢ"""
    scale = V.condition(x) / x.least
    return Sides(V.inverse(x), x.map(lambda value: 1 / value), scale)


@law("functions.inverse_product", "inverse", "product", x=invertible)
def inverse_product(V: Subject, x: Element) -> Sides:
    """x∘x⁻¹ = e"""
    scale = V.condition(x) ** 2
    return Sides(V.product(x, V.inverse(x)), V.known.unit, scale)


@answer("functions.sqrt", "sqrt", x=cone)
def sqrt(V: Subject, x: Element) -> Sides:
    """√x = Σ √λᵢ cᵢ"""
    x = _safely_in_cone(V, x)
    # Near the boundary an error δ in x becomes √δ in its root: half the digits go.
    scale = x.greatest / math.sqrt(x.least + V.tolerance * x.greatest) if x.greatest else 0
    return Sides(V.sqrt(x), x.map(math.sqrt), scale)


@law("functions.sqrt_squared", "sqrt", "product", x=cone)
def sqrt_squared(V: Subject, x: Element) -> Sides:
    """√x∘√x = x"""
    x = _safely_in_cone(V, x)
    root = V.sqrt(x)
    return Sides(V.product(root, root), x, x.greatest)


@answer("functions.exp", "exp", x=bounded)
def exp(V: Subject, x: Element) -> Sides:
    """exp x = Σ exp(λᵢ)cᵢ"""
    return Sides(V.exp(x), x.map(math.exp), math.exp(max(x.eigenvalues)) * (1 + x.greatest))


@answer("functions.log", "log", x=interior)
def log(V: Subject, x: Element) -> Sides:
    """log x = Σ log(λᵢ)cᵢ"""
    scale = V.condition(x) + x.map(math.log).greatest
    return Sides(V.log(x), x.map(math.log), scale)


@law("functions.exp_of_log", "exp", "log", x=interior)
def exp_of_log(V: Subject, x: Element) -> Sides:
    """exp(log x) = x"""
    scale = (V.condition(x) + x.map(math.log).greatest) * x.greatest
    return Sides(V.exp(V.log(x)), x, scale)


@answer("quadratic.value", "quadratic")
def quadratic(V: Subject, x: Element, y: Element) -> Sides:
    """Q(x)y = 2x∘(x∘y) − x²∘y"""
    return Sides(V.quadratic(x, y), V.known.quadratic(x, y), 3 * V.size(x) ** 2 * V.size(y))


@law("quadratic.fundamental_formula", "quadratic")
def fundamental_formula(V: Subject, u: Element, v: Element, p: Element) -> Sides:
    """Q(Q(u)v)p = Q(u)Q(v)Q(u)p"""
    Q, scale = V.quadratic, 9 * V.size(u) ** 4 * V.size(v) ** 2 * V.size(p)
    return Sides(Q(Q(u, v), p), Q(u, Q(v, Q(u, p))), scale)


@answer("functions.divide", "divide", x=interior)
def divide(V: Subject, x: Element, y: Element) -> Sides:
    """dividing x∘y by x gives y"""
    scale = V.condition(x) * V.size(y)
    return Sides(V.divide(x, V.known.product(x, y)), y, scale)


def _safely_in_cone(V: Subject, x: Element) -> Element:
    """x, moved just inside the cone if rounding could otherwise carry it out."""
    diagonal = V.keeps_coordinates and support(x.idempotents).sum(axis=1).max() == 1
    if diagonal or (x.exact and V.library.native):
        return x
    margin = Fraction(V.tolerance * x.greatest)
    return x.map(lambda value: max(value, margin))
