"""Matrices of the shapes for which real code has short cuts, such as tridiagonal or Toeplitz.

Each has small integer entries, so its zeros and its equal entries are exact. A saved case of a
large one holds only its recipe, so what a recipe gives here must never change.
"""

from collections.abc import Callable, Iterable
from math import isqrt
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.random import RandomState

from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.compact import Matrix
from ejacheck.mathematics.arithmetic.exact import Integers


class IntegerSource(NamedTuple):
    """Random integers, which are Gaussian ones for a complex matrix."""

    numbers: RandomState
    largest: int
    is_complex: bool

    def real(self, *shape: int) -> Matrix:
        """None of them is 0."""
        values = np.floor((self.numbers.random_sample(shape) * 2 - 1) * self.largest)
        return np.asarray(values + (values >= 0))

    def entries(self, *shape: int) -> Matrix:
        return self.real(*shape) + 1j * self.real(*shape) if self.is_complex else self.real(*shape)

    def hermitian(self, m: int) -> Matrix:
        above = np.triu(self.entries(m, m), 1)
        return np.asarray(above + above.conj().T + np.diag(self.real(m)))

    def one_in(self, n: int) -> bool:
        return bool(self.numbers.randint(n) == 0)


# Each takes the order, and whether the matrix should be positive semidefinite. One that
# `survives_shifts` need not look at that.
Maker: TypeAlias = Callable[[IntegerSource, int, bool], Matrix]


def _offsets(m: int) -> Integers:
    """j − i, for the entry in row i and column j."""
    return np.arange(m) - np.arange(m)[:, None]


def _from_first_row(row: Matrix) -> Matrix:
    offsets = _offsets(len(row))
    return np.where(offsets >= 0, row[abs(offsets)], row.conj()[abs(offsets)])


def _band(source: IntegerSource, m: int, width: int) -> Matrix:
    full = _toeplitz(source, m, False) if source.one_in(3) else source.hermitian(m)
    return np.where(abs(_offsets(m)) <= width, full, 0)


def _tridiagonal(source: IntegerSource, m: int, definite: bool) -> Matrix:
    return _band(source, m, 1)


def _banded(source: IntegerSource, m: int, definite: bool) -> Matrix:
    return _band(source, m, source.numbers.randint(2, max(2, m // 3) + 1))


def _arrow(source: IntegerSource, m: int, definite: bool) -> Matrix:
    """Its full row is the first or the last."""
    kept = np.eye(m, dtype=bool)
    border = 0 if source.one_in(2) else m - 1
    kept[border] = kept[:, border] = True
    return np.where(kept, source.hermitian(m), 0)


def _toeplitz(source: IntegerSource, m: int, definite: bool) -> Matrix:
    return _from_first_row(np.append(source.real(1), source.entries(m - 1)))


def _circulant(source: IntegerSource, m: int, definite: bool) -> Matrix:
    half, middle = source.entries((m - 1) // 2), source.real(1 - m % 2)
    return _from_first_row(np.concatenate([source.real(1), half, middle, half[::-1].conj()]))


def _kronecker(source: IntegerSource, m: int, definite: bool) -> Matrix:
    order = int(source.numbers.choice(_divisors(m)))
    factors = [source.hermitian(order), source.hermitian(m // order)]
    if definite:  # by Gershgorin's theorem
        factors = [A + np.eye(len(A)) * np.ceil(np.abs(A).sum(axis=1).max() + 1) for A in factors]
    if source.one_in(4):
        k = source.numbers.randint(2)
        factors[k] = np.eye(len(factors[k]))
    return np.kron(*factors)


def _repeated_rows(source: IntegerSource, m: int, definite: bool) -> Matrix:
    """A smaller matrix, with a row and its column taken twice. So it is exactly singular."""
    A = source.hermitian(m - 1)
    twice = 0 if source.one_in(2) else source.numbers.randint(m - 1)
    place = twice if source.one_in(2) else source.numbers.randint(m)
    rows = np.insert(np.arange(m - 1), place, twice)
    return np.asarray((A @ A if definite else A)[np.ix_(rows, rows)])


def _zero_pivot(source: IntegerSource, m: int, definite: bool) -> Matrix:
    """A leading minor is 0, so elimination without exchanges divides by 0. The whole is usually
    invertible, unless it is semidefinite."""
    A = source.hermitian(m)
    if m == 2 or source.one_in(2):
        A[0, 0] = 0
        if definite:
            A[0] = 0
    else:
        A[:2, :2] = A[0, 0]
        if definite:
            A[1] = A[0]
    return A @ A.conj().T if definite else A


def _divisors(m: int) -> list[int]:
    small = [k for k in range(2, isqrt(m) + 1) if m % k == 0]
    return small + [m // k for k in small]


# Telling whether a matrix has a shape. One that is too small to differ from it has it.


def _is_banded(X: Matrix, width: int) -> bool:
    return not X[abs(_offsets(len(X))) > width].any()


def _is_arrow(X: Matrix) -> bool:
    return _is_banded(X[1:, 1:], 0) or _is_banded(X[:-1, :-1], 0)


def _is_toeplitz(X: Matrix) -> bool:
    return np.array_equal(X[1:, 1:], X[:-1, :-1])


def _is_circulant(X: Matrix) -> bool:
    return _is_toeplitz(X) and np.array_equal(X[0, 1:], X[:0:-1, 0])


def _is_kronecker(X: Matrix) -> bool:
    """With each of its square tiles as a row, A ⊗ B has rank 1."""
    m = len(X)
    for a in _divisors(m):
        tiles = X.reshape(a, m // a, a, m // a).transpose(0, 2, 1, 3).reshape(a * a, -1)
        i, j = np.unravel_index(np.abs(tiles).argmax(), tiles.shape)
        if abs(np.outer(tiles[:, j], tiles[i]) - tiles * tiles[i, j]).max() <= 1e-14:
            return True
    return False


def _has_repeated_rows(X: Matrix) -> bool:
    return len({row.tobytes() for row in X + 0.0}) < len(X)


def _has_zero_pivot(X: Matrix) -> bool:
    """Among the first few, or where two rows are equal."""
    minors = (abs(np.linalg.det(X[:k, :k])) for k in range(1, min(len(X), 4) + 1))
    return any(minor < 1e-14 for minor in minors) or _has_repeated_rows(X)


class Shape(NamedTuple):
    make: Maker
    fits: Callable[[Matrix], bool]  # for a matrix whose largest entry is about 1
    least_order: int
    in_words: str
    survives_shifts: bool = True  # by a multiple of the identity


# The narrower come first.
SHAPES = {
    "tridiagonal": Shape(_tridiagonal, lambda X: _is_banded(X, 1), 3, "tridiagonal matrices"),
    "banded": Shape(_banded, lambda X: _is_banded(X, max(2, len(X) // 3)), 4, "banded matrices"),
    "arrow": Shape(_arrow, _is_arrow, 3, "arrow matrices"),
    "circulant": Shape(_circulant, _is_circulant, 3, "circulant matrices"),
    "Toeplitz": Shape(_toeplitz, _is_toeplitz, 3, "Toeplitz matrices"),
    "Kronecker": Shape(_kronecker, _is_kronecker, 4, "Kronecker products", False),
    "repeated rows": Shape(
        _repeated_rows, _has_repeated_rows, 2, "matrices with repeated rows", False
    ),
    "zero pivot": Shape(_zero_pivot, _has_zero_pivot, 2, "matrices with a zero pivot", False),
}


def suits(shape: str, block: Block) -> bool:
    if not block.is_matrix or block.size < SHAPES[shape].least_order:
        return False
    return shape != "Kronecker" or bool(_divisors(block.size))


def shapes_of(X: Matrix, among: Iterable[str] = SHAPES) -> set[str]:
    """All that a real or complex matrix has."""
    exponent = int(np.frexp(np.abs(X).max())[1])
    scaled = X * 2.0 ** min(-exponent, 1000)  # by a power of two, which keeps equal entries equal
    return {name for name in among if SHAPES[name].fits(scaled)}
