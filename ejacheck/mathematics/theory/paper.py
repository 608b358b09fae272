"""Algorithm 1 of M. Orlitzky, "Rank computation in Euclidean Jordan algebras" (2022), as printed.

It row-reduces over a field of rational functions, so it is for reading and for small algebras:
expect seconds in dimension 6 and minutes from dimension 9. With a point in place of the variables
the same steps take O(n³) operations over ℚ, and run at any size.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq_mat
from numpy.typing import NDArray

from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.exact import Exact, as_exact
from ejacheck.mathematics.arithmetic.linear import fraction

if TYPE_CHECKING:  # SymPy takes a third of a second to import, and `at_a_point` does without it
    from sympy import Poly
    from sympy.polys.domains import Domain
    from sympy.polys.matrices import DomainMatrix


@dataclass(frozen=True)
class Steps:
    """What the algorithm returns and all that it builds on the way, as SymPy objects."""

    coefficients: tuple[Poly, ...]
    M: DomainMatrix
    p: tuple[DomainMatrix, ...]
    P: DomainMatrix
    reduced: DomainMatrix  # rref [P | I]
    G: DomainMatrix


def as_printed(V: Algebra) -> Steps:
    from sympy import QQ, Poly, symbols
    from sympy.polys.matrices import DomainMatrix

    n = V.dim
    if n == 0:
        empty = DomainMatrix.zeros((0, 0), QQ)
        return Steps((), empty, (), empty, empty, empty)
    X = symbols(f"X1:{n + 1}")
    R = QQ[X]
    F = R.get_field()

    L = [_matrix(V.table[k].T, R) for k in range(n)]  # b(L_{b_k})
    M = sum((L[k] * R.gens[k] for k in range(n)), DomainMatrix.zeros((n, n), R))  # Lemma 1

    p = [_matrix(V.unit[:, None], R)]
    for k in range(1, n + 1):
        p.append(M * p[k - 1])  # Proposition 2

    P = DomainMatrix.hstack(*p[:n]).convert_to(F)  # Corollary 1
    reduced, pivots = P.hstack(DomainMatrix.eye(n, F)).rref()
    G = reduced[:, n:]
    r = sum(column < n for column in pivots)  # the non-zero rows of rref(P)
    a = (-G * p[r].convert_to(F))[:r, :]

    coefficients = tuple(Poly(a_i, *X, domain=QQ) for a_i in a.to_Matrix())
    return Steps(coefficients, M, tuple(p), P, reduced, G)


def at_a_point(V: Algebra, x: Exact) -> list[Fraction]:
    """The same steps with x in place of X. If x is regular they give a₀(x), …, a_{r−1}(x)."""
    n = V.dim
    M = as_exact(V.L(x))
    e = as_exact(V.one)

    p = [fmpq_mat(e.flint).transpose() / e.den]
    for k in range(1, n + 1):
        p.append(M.flint * p[k - 1] / M.den)

    columns = [p_k.entries() for p_k in p[:n]] + np.eye(n, dtype=int).tolist()
    reduced = fmpq_mat(columns).transpose().rref()[0]  # rref [P | I]
    r = next((i for i in range(n) if reduced[i, i] == 0), n)  # the non-zero rows of rref(P)
    G = fmpq_mat([[reduced[i, n + j] for j in range(n)] for i in range(r)])  # its first r rows
    return [fraction(a_i) for a_i in (-G * p[r]).entries()]


def _matrix(entries: NDArray[np.object_], ring: Domain) -> DomainMatrix:
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    rows = [[ring(QQ(t.numerator, t.denominator)) for t in row] for row in entries.tolist()]
    return DomainMatrix(rows, entries.shape, ring).to_sparse()
