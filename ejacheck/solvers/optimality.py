"""The quantities by which a solution of a cone program is judged, in standard coordinates."""

import numpy as np

from ejacheck.harness.oracles.oracle import Oracle
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import Floats
from ejacheck.solvers.matrices import dense, largest
from ejacheck.solvers.posed import Posed, curvature
from ejacheck.solvers.program import INFEASIBLE, OPTIMAL, Program


def covector(known: Oracle, z: Floats) -> Floats:
    """The vector whose dot product with any u is ⟨u, z⟩."""
    return known.orthonormal(known.orthonormal(z))


def outside(known: Oracle, s: Floats) -> float:
    """The least eigenvalue of s if that is negative, and otherwise 0."""
    return min(0.0, float(known.eigenvalues(Element(s))[0]))


def infeasibility(known: Oracle, p: Program, x: Floats) -> float:
    return max(-outside(known, p.h - p.G @ x), largest(p.A @ x - p.b))


def adjoint(known: Oracle, p: Program, y: Floats, z: Floats) -> Floats:
    """Aᵀy + (⟨Gⱼ, z⟩)ⱼ, which is minus the gradient at a feasible point of the dual."""
    value: Floats = p.A.T @ y + p.G.T @ covector(known, z)
    return value


def gradient(p: Program, x: Floats | None) -> Floats:
    """Of the objective. A linear one needs no x."""
    return p.c if p.P is None or x is None else p.c + p.P @ x


def gain(known: Oracle, p: Program, y: Floats, z: Floats) -> float:
    """−b·y − ⟨h, z⟩."""
    return -float(p.b @ y + p.h @ covector(known, z))


def dual_value(known: Oracle, p: Program, x: Floats | None, y: Floats, z: Floats) -> float:
    return gain(known, p, y, z) - (0 if x is None else curvature(p, x))


def nearest_x(p: Program, s: Floats, b: Floats, h: Floats) -> Floats:
    """For a solver that returns s alone: the x that comes nearest to Gx = h − s and Ax = b."""
    both = np.vstack([dense(p.G), dense(p.A)])
    x: Floats = np.linalg.lstsq(both, np.concatenate([h - s, b]), rcond=None)[0]
    return x


def nearest_y(known: Oracle, p: Program, z: Floats, c: Floats) -> Floats:
    """For a solver that returns z alone: the y whose `adjoint` comes nearest to −c."""
    return np.linalg.lstsq(dense(p.A).T, -c - p.G.T @ covector(known, z), rcond=None)[0]


def is_proof(known: Oracle, posed: Posed) -> bool:
    """Whether the solution bears out its status, to within rounding."""
    usual = posed.at_scale_one()
    p, answer = usual.finite, usual.solution
    x, s, y, z = answer.x, answer.s, answer.y, answer.z
    if answer.status == OPTIMAL:
        margin, cones = 1.0, [s, z]
        residuals = [p.G @ x + s - p.h, p.A @ x - p.b, gradient(p, x) + adjoint(known, p, y, z)]
        residuals.append(np.array([s @ covector(known, z)]))
    elif answer.status == INFEASIBLE:
        margin, cones, residuals = gain(known, p, y, z), [z], [adjoint(known, p, y, z)]
    else:
        margin, cones = -float(p.c @ x), [s]
        residuals = [p.G @ x + s, p.A @ x, gradient(p, x) - p.c]
    if z is not None:
        residuals.append(z[usual.unlimited])
    errors = np.hstack([*residuals, *(outside(known, each) for each in cones)])
    terms = max(1, largest(p.G, p.A)) * largest(x, s, y, z)
    return margin > 0 and largest(errors) < 1e-7 + 1e-13 * terms and _is_convex(p)


def _is_convex(p: Program) -> bool:
    if p.P is None:
        return True
    P = dense(p.P)
    return bool((P == P.T).all() and np.linalg.eigvalsh(P)[0] >= -1e-12 * largest(P))
