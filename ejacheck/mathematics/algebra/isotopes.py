"""The isotope of V by u: the same space under x∘ᵤy = x∘(y∘u) + y∘(x∘u) − (x∘y)∘u.

In a Jordan algebra that is the triple product {x, u, y}, and it is Jordan again. If ⟨x, y⟩ is
associative for V, then ⟨x, Q(u)y⟩ is for the isotope. For u = w², the map Q(w) carries both the new
product and the new inner product to V's own, so the isotope is V in the basis Q(w).
"""

import numpy as np

from ejacheck.mathematics.algebra.algebra import Algebra, with_roots
from ejacheck.mathematics.algebra.exactness import Twin
from ejacheck.mathematics.algebra.inherited import (
    TERMS,
    in_rational_terms,
    table_errors,
    with_gram_errors,
)
from ejacheck.mathematics.algebra.lengths import wary_lengths
from ejacheck.mathematics.arithmetic.conversion import rounded
from ejacheck.mathematics.arithmetic.exact import Array, Floats, floats, rational
from ejacheck.mathematics.arithmetic.precision import FLOAT64, Precision
from ejacheck.mathematics.arithmetic.radicals import Radicals


def quadratic_operator(V: Algebra, u: Array) -> Array:
    """Q(u) = 2L(u)² − L(u²)."""
    L = V.L(u)
    return L @ L * 2 - V.L(L @ u)


def isotope(V: Algebra, u: Array | Radicals) -> Algebra:
    if found := in_rational_terms(V, u.reshape(1, V.dim)):
        (W, q), rows, (s,) = found
        new = _by_formula(W, rows[0])
        if V.twin is None and s == 1:
            return new
        # For u = √s·u′, the vectors rᵢ/√s multiply as the rᵢ do in the isotope by u′.
        squares = tuple(each * s for each in q)
        return with_roots(*Twin(new, squares).entries())
    given = rounded(u)
    if not V.exact:
        return _in_floats(V, floats(given))
    new = _by_formula(V, rational(given))  # rounded only at the end, so that no basis is too poor
    if not isinstance(given, np.ndarray):
        return Algebra(new.constants, new.given_form, with_gram_errors(V, None))
    gram_in_floats = None if new.given_form is None else floats(new.given_form)
    precision = with_gram_errors(V, FLOAT64)
    return Algebra(floats(new.constants), gram_in_floats, precision)


def _by_formula(V: Algebra, u: Array) -> Algebra:
    n, T = V.dim, V.constants
    flipped = T.transpose(1, 0, 2).reshape(n, n * n)
    times_u = (u @ flipped).reshape(n, n)  # row j is bⱼ∘u
    nested = (times_u @ flipped).reshape(n, n, n)  # [j][i] is bᵢ∘(bⱼ∘u)
    last = (T.reshape(n * n, n) @ times_u).reshape(n, n, n)
    table = nested + nested.transpose(1, 0, 2) - last
    if (G := V.given_form) is None:
        return Algebra(table)
    gram = G @ quadratic_operator(V, u)
    return Algebra(table, (gram + gram.T) / 2)


def _in_floats(V: Algebra, u: Floats) -> Algebra:
    """The new entries inherit errors in proportion to u and to V's own lengths, however short a
    small eigenvalue of u has made a vector. So those are the lengths that the result declares."""
    new = _by_formula(V, u)
    lengths = wary_lengths(floats(V.constants), V.precision)
    size = float(abs(u * lengths).max(initial=0)) or 1.0
    relative = min(TERMS * table_errors(V, lengths), 1.0)
    precision = Precision(relative, 0.0, V.precision.source, tuple((lengths * size).tolist()))
    return Algebra(new.constants, new.given_form, with_gram_errors(V, precision))
