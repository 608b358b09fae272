"""Algorithm 1's polynomials with no fractions of polynomials, on FLINT.

By the paper's Theorem 3 the relation p_r + Σ aᵢpᵢ = 0 has one solution, so any road to it gives
the same aᵢ. Up to sign they are the elementary symmetric functions σₖ of the eigenvalues of the
generic element x = Σ Xᵢbᵢ. Moving x in the direction x² moves each λ at the rate λ², so the
derivation δ = Σ (x²)ᵢ ∂/∂Xᵢ satisfies

    δσₖ = σ₁σₖ − (k + 1)σₖ₊₁.

Starting from σ₁ = tr x, each coefficient follows from the one before. Only p₂ = x² is ever built,
and nothing on the way is larger than the answer.
"""

from collections.abc import Sequence
from math import comb

import numpy as np
from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from ejacheck.errors import TooLargeError
from ejacheck.machine import memory_left
from ejacheck.mathematics.arithmetic.exact import Array, Exact, rational, support

SPARSE = 8  # a table with at most this many non-zero entries per product is sparse
EFFORT = 10  # products of two terms that a sparse table may cost, per term of the budget


def dense_terms(n: int, r: int) -> int:
    """The number of terms in a₀, …, a_{r−1} when no coefficient vanishes."""
    return comb(n + r, r) - 1


def generic_coefficients(
    constants: Array, covector: Array, r: int, max_terms: int
) -> list[fmpq_mpoly] | None:
    """a₀, …, a_{r−1}, or None, quickly, when they may have more than `max_terms` terms."""
    n = len(constants)
    fits = dense_terms(n, r) <= max_terms
    if not fits and support(constants).sum() > SPARSE * n * n:
        return None
    if r == 0:
        return []
    table, trace = rational(constants), rational(covector)
    ring = fmpq_mpoly_ctx.get(tuple(f"X{i + 1}" for i in range(n)), "lex")
    sigma = [_linear(ring, trace)]
    if r >= 2:  # tr x² is a quadratic form, so rank 2 never needs the n³ terms of x²
        form = (table.reshape(n * n, n) @ trace).reshape(n, n)
        sigma.append((sigma[0] ** 2 - _quadratic(ring, form)) / 2)
    square = [_quadratic(ring, table[:, :, i]) for i in range(n)] if r >= 3 else []
    effort = 0
    for k in range(2, r):
        if not fits:  # count the cost of the step, before any of it is paid
            for i in range(n):
                effort += len(square[i]) * len(sigma[-1].derivative(i))
                if effort > EFFORT * max_terms:
                    return None
        sigma.append((sigma[0] * sigma[-1] - _derivation(square, sigma[-1], k)) / (k + 1))
        if sum(map(len, sigma)) > max_terms:
            break
    if sum(map(len, sigma)) > max_terms:
        return None
    return [s * (-1) ** k for k, s in enumerate(sigma, 1)][::-1]


def coefficients_over_a_field(
    table: Exact, trace: Exact, minimal: fmpq_poly, r: int, max_terms: int
) -> list[fmpq_mpoly] | None:
    """The same, where the last axis of each array has the coefficients on 1, θ, θ², ….

    θ is the last variable, and is reduced by its `minimal` polynomial after each step.
    """
    n, d = trace.shape
    if dense_terms(n, r) > max_terms and support(table).any(axis=3).sum() > SPARSE * n * n:
        return None
    plain = fmpq_mpoly_ctx.get(tuple(f"X{i + 1}" for i in range(n)), "lex")
    ring = fmpq_mpoly_ctx.get((*plain.names(), "theta"), "lex")
    *X, theta = ring.gens()
    modulus = _total([c * theta**k for k, c in enumerate(minimal.coeffs())])

    def in_theta(parts: list[fmpq_mpoly]) -> fmpq_mpoly:
        return _total([f.compose(*X) * theta**k for k, f in enumerate(parts)])

    square = [in_theta([_quadratic(plain, table[:, :, i, k]) for k in range(d)]) for i in range(n)]
    sigma = [in_theta([_linear(plain, trace[:, k]) for k in range(d)])]
    for k in range(1, r):
        following = sigma[0] * sigma[-1] - _derivation(square, sigma[-1], k)
        sigma.append(following % modulus / (k + 1))
        if sum(map(len, sigma)) > d * max_terms:
            return None
    return [s * (-1) ** k for k, s in enumerate(sigma, 1)][::-1]


def _derivation(square: list[fmpq_mpoly], sigma: fmpq_mpoly, k: int) -> fmpq_mpoly:
    """δσₖ. FLINT ends the process when memory runs out, so one derivative is held at a time."""
    n = len(square)
    delta = sigma * 0
    for i in range(n):
        slope = sigma.derivative(i)
        _require_room(len(delta) + min(len(square[i]) * len(slope), comb(n + k, k + 1)), n)
        delta += square[i] * slope
    return delta


def _require_room(terms: int, n: int) -> None:
    """A term takes a byte for each variable and its coefficient, and is copied a few times."""
    needed = 8 * terms * (n + 40)
    if needed > 2**28 and needed > memory_left():
        raise TooLargeError("these polynomials do not fit in memory; evaluate them at an element")


def _linear(ring: fmpq_mpoly_ctx, f: Exact) -> fmpq_mpoly:
    return _combination(ring, ring.gens(), f.num.tolist()) / f.den


def _quadratic(ring: fmpq_mpoly_ctx, A: Exact) -> fmpq_mpoly:
    """Σ Aᵢⱼ XᵢXⱼ, as Σ Xᵢ·(a linear form in the Xⱼ with j ≥ i)."""
    X, both = ring.gens(), (A + A.T).num
    total = ring.constant(0)
    for i in np.flatnonzero(both.any(axis=1)).tolist():
        twice_the_square, *mixed = both[i, i:].tolist()
        total += X[i] * _combination(ring, X[i:], [twice_the_square // 2, *mixed])
    return total / A.den


def _combination(ring: fmpq_mpoly_ctx, X: Sequence[fmpq_mpoly], c: list[int]) -> fmpq_mpoly:
    return sum([x * k for x, k in zip(X, c, strict=True) if k], ring.constant(0))


def _total(terms: list[fmpq_mpoly]) -> fmpq_mpoly:
    return sum(terms[1:], terms[0])
