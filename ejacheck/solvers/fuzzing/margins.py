"""Proofs that an answer is wrong for a program, and for every program whose data are near it.

A cut inherits its facts from an answer that held only to a tolerance, and cutting tends towards the
edge of feasibility, where that is not enough. So these proofs use nothing that the solver said.

With the equalities eliminated, the slacks are the points of the cone in some s₀ + L, and the duals
are those in z₀ + L⊥. Each side has a point well inside the cone, or has a certificate that it has
no point near the cone, or is too near the edge to tell. A search that fails proves nothing.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ejacheck.harness.oracles import operations, oracle_for
from ejacheck.mathematics.algebra.algebra import Algebra, Sum
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import Floats, floats
from ejacheck.solvers.cone import unit_of, weights_of
from ejacheck.solvers.matrices import below, dense, largest
from ejacheck.solvers.optimality import outside
from ejacheck.solvers.program import INFEASIBLE, UNBOUNDED, Program

MOST_ENTRIES = 4_000_000  # of the dense matrices that are factorised
STEPS = 300  # of one search
NOISE = 1e-12  # a singular value below this, relative to the data, is 0
FIRM = 1e-6  # and one above this survives rounding
FAR = 1e7  # times the data; a certificate must rule out every point up to this size


def rules_out(V: Algebra, p: Program, status: str, margin: float) -> bool:
    """Whether no change of h, b or c by this relative margin could give the program the status."""
    if status == INFEASIBLE and _holds_at_the_origin(V, p, margin):
        return True
    if (V.dim + len(p.b) + len(p.c)) * len(p.c) > MOST_ENTRIES:
        return False
    primal, dual = _sides(V, p, margin)
    if status == INFEASIBLE:
        return primal.has_room()
    if status == UNBOUNDED:
        return dual.has_room()
    return primal.is_empty() or dual.is_empty()


def _holds_at_the_origin(V: Algebra, p: Program, margin: float) -> bool:
    """Rounding changes neither a zero nor a sign, so those need no margin."""
    inwards = np.zeros(V.dim)
    for block in V.blocks:
        if not block.is_orthant:
            inwards[block.slice] = margin * largest(p.h[block.slice])
    return not p.b.any() and outside(oracle_for(V), p.h - inwards * unit_of(V)) == 0


def has_a_point_below(V: Algebra, p: Program, value: float, margin: float) -> bool:
    """Whether some x with c·x < value is feasible by this margin."""
    size = largest(p.c) or 1.0
    capped = Program(p.c, below(p.G, p.c[None] / size), np.append(p.h, value / size), p.A, p.b)
    return rules_out(Sum([*V.blocks, Block("orthant", 1)]), capped, INFEASIBLE, margin)


class _Side(NamedTuple):
    """The primal or the dual, as an affine subspace in orthonormal coordinates."""

    V: Algebra
    offset: Floats
    along: Callable[[Floats], Floats]  # projects onto its directions
    margin: float  # absolute
    miss: float  # by which its equations have no solution, whatever the cone
    has_full_rank: bool  # so that they have one whatever their right-hand side

    def has_room(self) -> bool:
        if not self.has_full_rank:
            return False
        return _meets(self.V, self.offset - 2 * self.margin * self._unit, self.along, self.margin)

    def is_empty(self) -> bool:
        """By a w in the cone that is orthogonal to the directions, and has w·offset = −1."""
        if self.miss > self.margin:
            return True
        loosened = self.offset + self.margin * self._unit
        normal = loosened - self.along(loosened)
        length = float(np.linalg.norm(normal))
        if length <= FIRM * largest(loosened):
            return False
        normal /= length

        def along(v: Floats) -> Floats:
            return v - self.along(v) - normal * float(normal @ v)

        return _meets(self.V, -normal / length, along, 1 / (FAR * largest(loosened)))

    @property
    def _unit(self) -> Floats:
        return np.sqrt(weights_of(self.V)) * unit_of(self.V)


def _sides(V: Algebra, p: Program, margin: float) -> tuple[_Side, _Side]:
    """Each x with Ax = b is x₀ + Nu."""
    roots = np.sqrt(weights_of(V))
    G, h, A = roots[:, None] * dense(p.G), roots * p.h, dense(p.A)
    U, sizes, rows = _factorised(A, largest(A))
    x0 = rows.T @ (U.T @ p.b / sizes)
    N = np.linalg.qr(rows.T, mode="complete")[0][:, len(sizes) :]
    Q, lengths, columns = _factorised(G @ N, largest(G))
    c = N.T @ p.c

    def in_range(v: Floats) -> Floats:
        return Q @ (Q.T @ v)

    primal = _Side(
        V,
        offset=h - G @ x0,
        along=in_range,
        margin=margin * max(1, largest(p.h, p.b, abs(G) @ abs(x0))),
        miss=largest(A @ x0 - p.b),
        has_full_rank=int((sizes > FIRM * largest(A)).sum()) == len(p.b),
    )
    z0 = -Q @ (columns @ c / lengths)
    dual = _Side(
        V,
        offset=z0,
        along=lambda v: v - in_range(v),
        margin=margin * max(1, largest(p.c, z0)),
        miss=largest(c - columns.T @ (columns @ c)),
        has_full_rank=int((lengths > FIRM * largest(G)).sum()) == len(c),
    )
    return primal, dual


def _factorised(X: Floats, size: float) -> tuple[Floats, Floats, Floats]:
    """The singular value decomposition, without the values that are only rounding."""
    U, values, Vt = np.linalg.svd(X, full_matrices=False)
    kept = values > NOISE * size
    return U[:, kept], values[kept], Vt[kept]


def _meets(V: Algebra, offset: Floats, along: Callable[[Floats], Floats], slack: float) -> bool:
    """Whether the method of Douglas and Rachford finds a point of the affine subspace that is
    within `slack` of the cone."""
    known, roots = oracle_for(V), np.sqrt(weights_of(V))
    v = offset - along(offset)
    for _ in range(STEPS):
        point = offset + along(v - offset)
        if outside(known, point / roots) >= -slack:
            return True
        mirrored = Element((2 * point - v) / roots)
        v = v + roots * floats(operations.project(known, mirrored).coordinates) - point
    return False
