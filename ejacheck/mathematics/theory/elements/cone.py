"""Functions of an element, and the cone of squares K: what a conic solver needs.

Exact elements get exact answers wherever those are rational.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from flint import arb, fmpq_mat, fmpq_poly

from ejacheck.errors import DomainError, FloatRangeError
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.memo import per_algebra
from ejacheck.mathematics.arithmetic import linear, wide
from ejacheck.mathematics.arithmetic.exact import (
    Array,
    Exact,
    Floats,
    Scalar,
    as_exact,
    dot,
    floats,
)
from ejacheck.mathematics.theory.elements.algebraic import (
    calculus,
    det,
    inverse,
    orthonormal_spectrum,
    quadratic,
    rank,
    trace_covector,
)
from ejacheck.mathematics.theory.elements.spectrum import at_ordinary_size, exact_eigenvalues
from ejacheck.mathematics.theory.polynomials.characteristic import characteristic_polynomial, powers
from ejacheck.mathematics.theory.polynomials.powers import Powers, indicator
from ejacheck.mathematics.theory.tables.euclidean import model, require_euclidean

ROUNDING = 1e-12  # a float eigenvalue this far below 0, relative to the largest, counts as 0
t = fmpq_poly([0, 1])


def in_cone(V: Algebra, x: Array) -> bool:
    """By the signs of the characteristic polynomial if x is exact, and otherwise by L(x)."""
    require_euclidean(V)
    if isinstance(x, Exact):
        return _no_negative_root(characteristic_polynomial(V, x))
    return calculus(V, x).least >= -ROUNDING * calculus(V, x).radius


def project(V: Algebra, x: Array) -> Array:
    """A polynomial in x where that is rational, and otherwise by the eigensystem of L(x)."""
    require_euclidean(V)
    if isinstance(x, Exact):
        m = powers(V, x).minimal
        kept = _nonnegative_factors(m)
        if _no_negative_root((m // kept)(-t)):  # the roots split by sign over ℚ
            return powers(V, x)(t * indicator(kept, m) % m) if kept.degree() else x * 0
    y, k = at_ordinary_size(V, x)
    return _times_power_of_two(model(V).out(calculus(V, y)(lambda v: np.maximum(v, 0))), 2 * k)


def distance(V: Algebra, x: Array) -> Scalar:
    """The length of the projection of −x, at a size where floats can hold its square."""
    require_euclidean(V)
    x, k = at_ordinary_size(V, x)
    d = _distance(V, x)
    if isinstance(d, Fraction):
        return d * Fraction(4) ** k
    return wide.to_float(arb(d) * arb(4) ** k) if k else d


def _distance(V: Algebra, x: Array) -> Scalar:
    gap = project(V, -x)  # x − project(x) with no cancellation, by Moreau's decomposition
    if not isinstance(gap, Exact):
        y = function_of(V, -x, lambda values: np.maximum(values, 0))
        size = float(abs(y).max(initial=0)) or 1.0
        return size * math.sqrt(max(0.0, dot(y / size @ _inner_product(V), y / size)))
    square = Fraction(dot(gap @ V.form, gap))
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return root if root**2 == square else wide.to_float(wide.ball(square).sqrt())


def sqrt(V: Algebra, x: Array) -> Array:
    """A polynomial in x where that is rational, and otherwise by the eigensystem of L(x)."""
    if not in_cone(V, x):
        raise DomainError("x has no square root: it has a negative eigenvalue")
    root = _rational_sqrt(powers(V, x)) if isinstance(x, Exact) else None
    if root is not None:
        return root
    return model(V).out(function_of(V, x, lambda v: np.sqrt(v * (v > 0))))


def exp(V: Algebra, x: Array) -> Array:
    require_euclidean(V)
    if isinstance(x, Exact) and not x.any():
        return V.one
    if at_ordinary_size(V, x)[1] < 0:  # the rest of the series is lost beside e
        return floats(V.one + x)
    return model(V).out(calculus(V, x)(np.exp))


def log(V: Algebra, x: Array) -> Array:
    require_interior(V, x)
    if isinstance(x, Exact) and not (x - V.one).any():
        return x * 0
    return model(V).out(function_of(V, x, np.log))


def max_step(V: Algebra, x: Array, d: Array) -> Scalar:
    """1/max(0, −λ), for the least eigenvalue λ of Q(x^−½)d."""
    require_interior(V, x)
    if isinstance(x, Exact) and isinstance(d, Exact):
        roots = wide.real_roots(_homotope_powers(V, x, inverse(V, x), d).minimal)
        return wide.as_scalar(-1 / roots[-1], "the step") if roots and roots[-1] < 0 else math.inf
    space = model(V)
    inverse_root = calculus(V, x)(lambda values: values**-0.5)
    least = space.calculus(space.quadratic(inverse_root, space.into(d))).least
    return -1 / least if least < 0 else math.inf


def nt_scaling(V: Algebra, s: Array, z: Array) -> Array:
    """Q(s^½)(Q(s^½)z)^−½. A rational one is the square root of s under the product {a z b}."""
    require_interior(V, s, "s")
    require_interior(V, z, "z")
    if isinstance(s, Exact) and isinstance(z, Exact):
        w = _rational_sqrt(_homotope_powers(V, inverse(V, z), z, s))
        if w is not None:
            return w
    s, j = at_ordinary_size(V, s)
    z, k = at_ordinary_size(V, z)
    space = model(V)
    root = calculus(V, s)(np.sqrt)
    middle = space.calculus(space.quadratic(root, space.into(z)))
    if not middle.least > 0:
        raise DomainError("s and z are too near the boundary for floats to give their scaling")
    point = space.quadratic(root, middle(lambda values: values**-0.5))
    return _times_power_of_two(space.out(point), j - k)


def barrier(V: Algebra, x: Array) -> Scalar:
    """From the determinant if x is exact, and otherwise as −tr log x, which cannot overflow."""
    require_interior(V, x)
    if not isinstance(x, Exact):
        return float(-model(V).trace @ calculus(V, x)(np.log))
    d = Fraction(det(V, x))
    if abs(d - 1) < 0.5:
        return -math.log1p(d - 1) if d != 1 else Fraction(0)
    if 1e-300 < d < 1e300:
        return -math.log(d)
    return math.log(d.denominator) - math.log(d.numerator)


def barrier_gradient(V: Algebra, x: Array) -> Array:
    """It is −x⁻¹ under tr(x∘y), and `trace_scale` carries that to V's inner product."""
    require_interior(V, x)
    return -V.mul(trace_scale(V), inverse(V, x))


def barrier_hessian(V: Algebra, x: Array, h: Array) -> Array:
    """It is Q(x⁻¹)h under tr(x∘y), and `trace_scale` carries that to V's inner product."""
    require_interior(V, x)
    return V.mul(trace_scale(V), quadratic(V, inverse(V, x), h))


@per_algebra
def trace_scale(V: Algebra) -> Array:
    """The central u with tr(x∘y) = ⟨u∘x, y⟩."""
    return linear.solve(V.form, trace_covector(V))


@per_algebra
def _inner_product(V: Algebra) -> Floats:
    """The Gram matrix in the model's coordinates: L(u) for the u with ⟨x, y⟩ = Tr L(u∘x∘y)."""
    return model(V).L(model(V).into(linear.solve(V.trace_form, V.form @ V.one)))


def function_of(V: Algebra, x: Array, f: Callable[[Floats], Floats]) -> Floats:
    """Σ f(λᵢ)cᵢ in the model's coordinates."""
    y, k = at_ordinary_size(V, x)
    of_x = calculus(V, y)
    if not (isinstance(x, Exact) and V.dim):
        return of_x(f)
    has_a_small_end = abs(of_x.values[[0, -1]]).min() < 1e-3 * of_x.radius
    if not (k or has_a_small_end):
        return of_x(f)
    # An exact element's own eigenvalues keep their digits however large or small they are.
    balls = np.array([wide.ball(t) for t in exact_eigenvalues(V, x)], dtype=object)
    values = [arb(t) for t in f(balls)]
    wide.to_float(max(values, key=lambda t: abs(t).mid()))  # the others may be lost beside it
    rounded: Floats = np.array([float(t.mid()) for t in values])
    return rounded @ orthonormal_spectrum(V, y)[1]


def _times_power_of_two(x: Floats, k: int) -> Floats:
    if k and x.any() and abs(k + math.log2(abs(x).max())) > 1020:
        raise FloatRangeError("the answer is irrational, and beyond the range of floats")
    scaled: Floats = np.ldexp(x, k)
    return scaled


def require_interior(V: Algebra, x: Array, name: str = "x") -> None:
    require_euclidean(V)
    if isinstance(x, Exact):
        interior = in_cone(V, x) and det(V, x) != 0
    else:
        interior = calculus(V, x).least > 0
    if not interior:
        raise DomainError(f"{name} is not in the interior of the cone: an eigenvalue is ≤ 0")


def _homotope_powers(V: Algebra, unit: Array, u: Array, x: Exact) -> Powers:
    """The powers of x under the product {a u b}, whose unit is u⁻¹.

    There x has the eigenvalues of Q(u^½)x, and no square root is needed to find them.
    """
    Lx, Lu = V.L(x), V.L(u)
    return Powers(as_exact(V.L(Lx @ u) + Lx @ Lu - Lu @ Lx), as_exact(unit), rank(V))


def _rational_sqrt(x: Powers) -> Exact | None:
    """√x is rational when the non-negative roots of m(t²) are those of a rational factor g."""
    m = x.minimal
    g = _nonnegative_factors(m(t * t))
    k = m.degree()
    if g.degree() != k:
        return None
    # Solve f(t²) = t modulo g.
    columns = [(t ** (2 * j)) % g for j in range(k)]
    system = fmpq_mat(k, k, [column[i] for i in range(k) for column in columns])
    return x(fmpq_poly(system.solve(fmpq_mat(k, 1, [(t % g)[i] for i in range(k)])).entries()))


def _no_negative_root(f: fmpq_poly) -> bool:
    """Descartes' rule, which is exact when every root is real."""
    signs = {c > 0 for c in f(-t).coeffs() if c}
    return len(signs) <= 1


def _nonnegative_factors(f: fmpq_poly) -> fmpq_poly:
    factors = (g for g, _ in f.factor()[1] if _no_negative_root(g))
    return math.prod(factors, start=fmpq_poly([1]))
