"""The matrices of a program: NumPy's arrays while it is small, and SciPy's once it is large.

Both have `@`, `.T`, `.shape` and `abs`, and these functions do the rest for either. SciPy is slow
to import, so that waits for the first sparse matrix.
"""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ejacheck.mathematics.arithmetic.exact import Floats, Integers

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Matrix: TypeAlias = "NDArray[np.floating] | csc_array"


class Triplets(NamedTuple):
    """Those of a matrix that are not 0. Triplets at one place add up."""

    rows: Integers
    columns: Integers
    values: Floats

    @classmethod
    def joined(cls, *parts: "Triplets") -> "Triplets":
        return cls(*(np.concatenate(each) for each in zip(*parts, strict=True)))

    def moved(self, down: int = 0, right: int = 0) -> "Triplets":
        return Triplets(self.rows + down, self.columns + right, self.values)

    def as_sparse(self, shape: tuple[int, ...]) -> Matrix:
        """By columns, with sorted 32-bit indices and no stored zeros, as solvers want it."""
        X = self.as_listed(shape)
        X.sum_duplicates()
        X.eliminate_zeros()
        return X

    def as_listed(self, shape: tuple[int, ...]) -> "csc_array":
        """By columns, with every triplet stored, and in its present order within its column."""
        from scipy.sparse import csc_array

        order = np.argsort(self.columns, kind="stable")
        starts = np.searchsorted(self.columns[order], np.arange(shape[1] + 1)).astype(np.int32)
        rows = self.rows[order].astype(np.int32)
        return csc_array((self.values[order], rows, starts), shape=shape)

    def like(self, X: Matrix, shape: tuple[int, int]) -> Matrix:
        """As a matrix that is sparse if X is."""
        if is_sparse(X):
            return self.as_sparse(shape)
        matrix = np.zeros(shape)
        np.add.at(matrix, (self.rows, self.columns), self.values)
        return matrix


def is_sparse(X: object) -> bool:
    return hasattr(X, "tocsc")


def entries(X: Matrix) -> Triplets:
    if isinstance(X, np.ndarray):
        rows, columns = np.nonzero(X)
        return Triplets(rows, columns, X[rows, columns])
    X = X.tocsc()
    return Triplets(X.indices, np.repeat(np.arange(X.shape[1]), np.diff(X.indptr)), X.data)


def dense(X: Matrix) -> Floats:
    values: Floats = X if isinstance(X, np.ndarray) else X.toarray(order="C")
    return values


def sparse(X: Matrix) -> Matrix:
    """A fresh copy."""
    return entries(X).as_sparse(X.shape)


def largest(*arrays: "Matrix | None") -> float:
    """The largest size of any entry, or 0."""
    values = (X if isinstance(X, np.ndarray) else X.data for X in arrays if X is not None)
    return max((float(abs(each).max(initial=0)) for each in values), default=0.0)


def below(X: Matrix, rows: Floats) -> Matrix:
    if isinstance(X, np.ndarray):
        return np.vstack([X, rows])
    m, n = X.shape
    return Triplets.joined(entries(X), entries(rows).moved(down=m)).as_sparse((m + len(rows), n))


def beside(X: Matrix, column: Floats) -> Matrix:
    if isinstance(X, np.ndarray):
        return np.column_stack([X, column])
    m, n = X.shape
    new = entries(column[:, None]).moved(right=n)
    return Triplets.joined(entries(X), new).as_sparse((m, n + 1))


def with_rows(X: Matrix, at: Integers, rows: Matrix) -> Matrix:
    """X with these in place of its rows `at`, which are 0."""
    if isinstance(X, np.ndarray):
        X = X.copy()
        X[at] = rows
        return X
    new = entries(rows)
    return Triplets.joined(entries(X), new._replace(rows=at[new.rows])).as_sparse(X.shape)


def spread(X: Matrix, at: Integers, count: int) -> Matrix:
    """The matrix of `count` rows that has those of X `at` these places, and zeros elsewhere."""
    if isinstance(X, np.ndarray):
        return with_rows(np.zeros((count, X.shape[1])), at, X)
    old = entries(X)
    return old._replace(rows=at[old.rows]).as_sparse((count, X.shape[1]))


def rescaled(X: Matrix, rows: Floats, columns: Floats) -> Matrix:
    """Each row and each column times its factor."""
    if isinstance(X, np.ndarray):
        return rows[:, None] * X * columns
    i, j, values = entries(X)
    return Triplets(i, j, rows[i] * values * columns[j]).as_sparse(X.shape)


def reordered(X: Matrix, order: Integers) -> Matrix:
    """With its columns in this order."""
    if isinstance(X, np.ndarray):
        return X[:, order]
    old = entries(X)
    return old._replace(columns=np.argsort(order)[old.columns]).as_sparse(X.shape)


def unit_vector(n: int, k: int) -> Floats:
    return np.eye(1, n, k).ravel()
