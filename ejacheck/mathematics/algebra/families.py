"""The simple Euclidean Jordan algebras, orthants, and their direct sums, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Sequence

from ejacheck.mathematics.algebra.algebra import Algebra, Rebased, Sum, require_algebra
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.exactness import Irrational, Twin, exact_entries, twin_or_self
from ejacheck.mathematics.algebra.over_fields import FieldTable, NoExactAnswer
from ejacheck.mathematics.arithmetic.exact import block_diagonal, identity
from ejacheck.mathematics.arithmetic.radicals import Radicals


def orthant(n: int) -> Algebra:
    """ℝⁿ with the entrywise product. Its cone of squares is the non-negative orthant.

    Raises EjacheckError unless n is an integer from 0 up.

    >>> eja.orthant(2).product([1, 2], [3, 4]).astype(int).tolist()
    [3, 8]
    """
    return Sum([Block("orthant", n)])


def spin(n: int) -> Algebra:
    """The spin factor on ℝⁿ: (t, x)∘(s, y) = (ts + ⟨x, y⟩, ty + sx).

    Its cone of squares is the second-order cone.

    Raises EjacheckError unless n is an integer from 0 up.

    >>> eja.spin(3).product([1, 1, 1], [1, 2, 0]).astype(int).tolist()
    [3, 3, 1]
    """
    return Sum([Block("spin", n)])


def real_symmetric(n: int) -> Algebra:
    """The real symmetric matrices of order n under X∘Y = (XY + YX)/2.

    The coordinates are the entries of the upper triangle, row by row. The cone of squares is the
    positive semidefinite cone.

    Raises EjacheckError unless n is an integer from 0 up.

    >>> eja.det(eja.real_symmetric(2), [1, 2, 3])   # of [[1, 2], [2, 3]]
    Fraction(-1, 1)
    """
    return Sum([Block("real", n)])


def complex_hermitian(n: int) -> Algebra:
    """The complex Hermitian matrices of order n under X∘Y = (XY + YX)/2.

    The coordinates run through the upper triangle row by row, with the real and then the imaginary
    part of each entry off the diagonal.

    Raises EjacheckError unless n is an integer from 0 up.

    >>> eja.det(eja.complex_hermitian(2), [1, 0, 2, 3])   # of [[1, 2i], [−2i, 3]]
    Fraction(-1, 1)
    """
    return Sum([Block("complex", n)])


def quaternion_hermitian(n: int) -> Algebra:
    """The quaternion Hermitian matrices of order n under X∘Y = (XY + YX)/2.

    The coordinates run through the upper triangle row by row, with the parts along 1, i, j and k of
    each entry off the diagonal.

    Raises EjacheckError unless n is an integer from 0 up.

    >>> eja.quaternion_hermitian(3).dim
    15
    """
    return Sum([Block("quaternion", n)])


def octonion_hermitian(n: int) -> Algebra:
    """The octonion Hermitian matrices of order n ≤ 3 under X∘Y = (XY + YX)/2.

    The coordinates run through the upper triangle row by row, with the eight parts of each entry
    off the diagonal.

    Raises EjacheckError unless n is 0, 1, 2 or 3. No higher order gives a Jordan algebra.

    >>> [factor.name for factor in eja.classify(eja.octonion_hermitian(2))]
    ['spin(10)']
    """
    return Sum([Block("octonion", n)])


def albert() -> Algebra:
    """The exceptional algebra, of dimension 27: octonion Hermitian matrices of order 3.

    Raises nothing.

    >>> eja.albert().dim, eja.rank(eja.albert())
    (27, 3)
    """
    return octonion_hermitian(3)


def direct_sum(*summands: Algebra) -> Algebra:
    """The orthogonal direct sum, whose basis is the summands' bases end to end.

    Raises EjacheckError if a summand is not an algebra.

    >>> V = eja.direct_sum(eja.spin(4), eja.real_symmetric(3))
    >>> print(V, V.dim, V.blocks[1].slice)
    spin(4) + real(3) 10 slice(4, 10, None)
    """
    for V in summands:
        require_algebra(V, "direct_sum")
    total = _joined(summands)
    twins = [twin for V in summands if (twin := twin_or_self(V))]
    if any(V.twin for V in summands) and len(twins) == len(summands):
        squares = tuple(q for twin in twins for q in twin.squares)
        total.twin = Twin(_joined([twin.algebra for twin in twins]), squares)
    elif reasons := [V.irrational.reason for V in summands if V.irrational]:
        total.irrational = Irrational(reasons[0], *_entries_of_a_sum(summands, total))
    return total


def _entries_of_a_sum(summands: Sequence[Algebra], total: Algebra) -> list[Radicals]:
    """Its exact table and any Gram matrix; nothing unless every summand has them."""
    entries = [each for V in summands if (each := exact_entries(V))]
    if len(entries) < len(summands):
        return []
    table = Radicals.block_diagonal([T for T, _ in entries])
    if total.given_form is None:
        return [table]
    try:
        grams = [G or FieldTable.of(T, None).written_trace_form() for T, G in entries]
    except NoExactAnswer:
        return []
    return [table, Radicals.block_diagonal(grams)]


def _joined(summands: Sequence[Algebra]) -> Algebra:
    if any(V.basis is not None for V in summands):
        bases = [identity(V.dim) if V.basis is None else V.basis for V in summands]
        return Rebased(_joined([V.origin for V in summands]), block_diagonal(bases))
    if all(isinstance(V, Sum) for V in summands):
        return Sum(b for V in summands for b in V.blocks)
    table = block_diagonal([V.constants for V in summands], ndim=3)
    if all(V.given_form is None for V in summands):
        return Algebra(table)
    return Algebra(table, block_diagonal([V.form for V in summands]))
