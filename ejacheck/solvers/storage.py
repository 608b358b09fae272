"""Other ways to store a sparse matrix. SciPy allows them all, and its own products give some."""

from collections.abc import Callable

import numpy as np

from ejacheck.solvers.matrices import Matrix, Triplets, entries

NONCANONICAL = "noncanonical"  # the stress
TINY = 1e-30  # which float32 still holds


def _unsorted(X: Matrix) -> Triplets:
    rows, columns, values = entries(X)
    return Triplets(rows[::-1], columns[::-1], values[::-1])


def _split(X: Matrix) -> Triplets:
    """Halves add up exactly. All are split, so that a symmetric matrix is stored symmetrically."""
    rows, columns, values = entries(X)
    return Triplets(rows.repeat(2), columns.repeat(2), values.repeat(2) / 2)


def _with_zeros(X: Matrix) -> Triplets:
    """At the empty places on every other antidiagonal, which is a symmetric pattern too."""
    values, (i, j) = X.toarray(), np.indices(X.shape)  # type: ignore[union-attr]
    rows, columns = np.nonzero((values != 0) | ((i + j) % 2 == 0))
    return Triplets(rows, columns, values[rows, columns])


def _with_tiny_entries(X: Matrix) -> Triplets:
    padded = _with_zeros(X)
    return padded._replace(values=np.where(padded.values == 0, TINY, padded.values))


WAYS: dict[str, Callable[[Matrix], Triplets]] = {
    "unsorted indices": _unsorted,
    "duplicate entries": _split,
    "stored zeros": _with_zeros,
}
# For a way that changes the pattern, and so the pivots: a canonical matrix with that pattern.
CONTROLS = {"stored zeros": "tiny entries"}
_ALL = WAYS | {"tiny entries": _with_tiny_entries}


def stored(X: Matrix, way: str) -> Matrix:
    """The same values as those of X, which is sparse and canonical."""
    return _ALL[way](X).as_listed(X.shape)
