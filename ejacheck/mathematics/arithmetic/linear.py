"""Linear algebra over the rationals, by FLINT, and over the floats, by LAPACK."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeVar, cast

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly, nmod_poly

from ejacheck.mathematics.arithmetic.exact import ArrayT, Exact, Floats, floats, identity

Polynomial = TypeVar("Polynomial", fmpq_poly, nmod_poly)


class SingularError(ArithmeticError):
    """The matrix has no inverse."""


def solve(A: ArrayT, b: ArrayT) -> ArrayT:
    """The x with A x = b, for a square A and a vector or matrix b."""
    try:
        if not (isinstance(A, Exact) and isinstance(b, Exact)):
            return np.linalg.solve(floats(A), floats(b))
        if not len(A):
            return b
        x = A.flint.solve(b.reshape(len(b), -1).flint)
    except (ZeroDivisionError, np.linalg.LinAlgError):
        raise SingularError from None
    num, den = cast(fmpq_mat, x).numer_denom()  # FLINT's stubs say only that it is a matrix
    return (Exact.from_flint(num, int(den) * b.den) * A.den).reshape(*b.shape).reduced()


def inverse(A: ArrayT) -> ArrayT:
    return solve(A, identity(len(A)))


def echelon(A: Exact) -> tuple[Exact, list[int]]:
    """The non-zero rows of the reduced row echelon form, and their pivot columns."""
    num, den, rank = A.flint.rref()
    rows = Exact.from_flint(num, int(den))[: int(rank)].reduced()
    return rows, [int(np.flatnonzero(row)[0]) for row in rows.num]


def solve_any(A: Exact, b: Exact) -> Exact | None:
    """One x with A x = b, for A of any shape; None when there is none."""
    rows, pivots = echelon(Exact(np.column_stack([A.num, b.num])))
    if A.shape[1] in pivots:
        return None
    x = np.zeros(A.shape[1], dtype=rows.num.dtype)
    x[pivots] = rows.num[:, -1]
    return (Exact(x, rows.den * b.den) * A.den).reduced()


def kernel(A: Exact) -> Exact:
    """Rows that are a basis of the x with A x = 0, each with a 1 where the others have 0."""
    rows, pivots = echelon(A)
    free = [j for j in range(A.shape[1]) if j not in pivots]
    basis = np.zeros((len(free), A.shape[1]), dtype=object)
    basis[range(len(free)), free] = rows.den
    basis[:, pivots] = -rows.num[:, free].T
    return Exact(basis, rows.den).reduced()


def condition(A: Floats) -> float:
    """The ratio of the extreme singular values; 1 for an empty matrix."""
    return float(np.linalg.cond(A)) if A.size else 1.0


def polynomial(coefficients: Exact) -> fmpq_poly:
    """FLINT's polynomial with these coefficients, from the constant term up."""
    return fmpq_poly(coefficients.num.tolist(), coefficients.den)


def coefficients(f: fmpq_poly) -> Exact:
    """The coefficients of `f`, from the constant term up."""
    return Exact(Exact.of([int(c) for c in f.numer().coeffs()]).num, int(f.denom()))


def power_sums(f: Polynomial, most: int) -> list[Any]:
    """Σ λᵐ over the roots of a monic f, for m from 0: the series of f′/f."""
    quotient = f.derivative().left_shift(most + 1) // f
    return [quotient[most - m] for m in range(most + 1)]


def newton(s: Sequence[Any], one: Any) -> list[Any]:
    """The coefficients, from the constant up, of the monic polynomial whose roots have the power
    sums s₁, s₂, …, by Newton's identities. `one` is the 1 of their field."""
    c = [one]
    for k in range(1, len(s) + 1):
        c.append(sum(a * b for a, b in zip(reversed(c), s, strict=False)) / (-k * one))
    return c[::-1]


def from_power_sums(s: Sequence[fmpq]) -> fmpq_poly:
    return fmpq_poly(newton(s, fmpq(1)))


def fraction(q: fmpq) -> Fraction:
    return Fraction(int(q.p), int(q.q))


def as_fmpq(t: Fraction | int) -> fmpq:
    """The inverse of `fraction`. FLINT neither takes a `Fraction` nor compares equal to one."""
    return fmpq(t.numerator, t.denominator)
