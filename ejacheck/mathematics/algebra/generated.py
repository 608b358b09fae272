"""The least space of matrices that holds some given ones and is closed under (XY + YX)/2."""

from collections.abc import Iterator
from contextlib import suppress
from random import Random

import numpy as np

from ejacheck.errors import TooLargeError, UndecidedError
from ejacheck.mathematics.algebra import matrices, span
from ejacheck.mathematics.algebra.matrices import as_rows, as_stack
from ejacheck.mathematics.algebra.span import NotClosedError, Span
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.exact import (
    MANTISSA,
    Array,
    Exact,
    Floats,
    floats,
    rational,
    stack,
    zeros,
)
from ejacheck.mathematics.arithmetic.independence import Sieve
from ejacheck.mathematics.arithmetic.modular import random_prime
from ejacheck.mathematics.arithmetic.precision import DOUBLE, storage_error

MAX_ENTRIES = 3 * 10**7  # of all the basis matrices together
CLEAR = 10  # times its error, that a new direction must stand out by
LOST = 1e-2  # an error past which a missing direction could go unseen


def generated(B: Array, tol: float | None, max_dim: int) -> Span:
    """For a stack B. An exact basis is in reduced echelon form, and one in floats orthonormal."""
    matrices.require_square(B)
    if not B.any():
        return Span(zeros(0, 0, 0), basis=zeros(1, 0, *B.shape[2:]))
    if tol is None and (isinstance(B, Exact) or _is_whole(B)):
        return _exactly(rational(B), max_dim)
    return _in_floats(floats(B), tol, max_dim)


def _is_whole(B: Floats) -> bool:
    """Whether the floats stand for integers. Any large float is whole, so one must be small."""
    sizes = abs(B[B != 0])
    return bool((sizes % 1 == 0).all() and sizes.min() < 2**20 and sizes.max() < 2**MANTISSA)


def _require_room(dim: int, entries: int, max_dim: int) -> None:
    if dim > max_dim:
        raise TooLargeError(
            f"the matrices generate a dimension above the limit of {max_dim}; "
            "raise it with --max-dim, or max_dim"
        )
    if dim * entries > MAX_ENTRIES:
        raise TooLargeError(f"the basis would have more than the limit of {MAX_ENTRIES:,} entries")


# Exactly


def _exactly(B: Exact, max_dim: int) -> Span:
    """The products that are independent modulo a prime, in echelon form.

    They lie in the algebra, so if their span is closed it is the whole algebra.
    """
    random = Random(0)
    while True:  # all but a few primes will do
        words = _words(B, Sieve(as_rows(B).shape[1], random_prime(random)), random, max_dim)
        rows = _echelon(as_rows(stack([*_each(B), *words]).transpose(1, 0, 2, 3)))
        with suppress(NotClosedError):
            return span.of_stack(as_stack(rows, B.shape[2]), None)


def _words(B: Exact, sieve: Sieve, random: Random, max_dim: int) -> list[Exact]:
    """Independent products of the generators, the shortest first."""
    words: list[Exact] = []

    def offer(X: Exact) -> None:
        if sieve.keeps(X.num.ravel()):
            _require_room(len(words) + 1, X.num.size, max_dim)
            words.append(X)

    for X in _each(B):
        offer(X)
    for j, X in enumerate(words):  # the list grows on the way
        known = len(words)
        for Y in words[: j + 1]:
            offer(matrices.product(X, Y) + matrices.product(Y, X))
        if len(words) == known and _seems_closed(words, sieve, random):
            break
    return words


def _each(B: Exact) -> Iterator[Exact]:
    """Each matrix as a multiple that has integer entries."""
    return (Exact(B[:, k].reduced().num) for k in range(B.shape[1]))


def _seems_closed(words: list[Exact], sieve: Sieve, random: Random) -> bool:
    """A space is closed just if it holds the square of each of its members."""
    x = Exact(sieve.random_member(random).reshape(words[0].shape))
    return sieve.holds(matrices.product(x, x).num.ravel())


def _echelon(A: Exact) -> Exact:
    """Symmetric problems repeat most columns, so each is reduced only once."""
    distinct: dict[tuple[int, ...], int] = {}
    places = [distinct.setdefault(tuple(column), len(distinct)) for column in A.num.T.tolist()]
    firsts = np.unique(places, return_index=True)[1]
    return linear.echelon(A[:, firsts])[0][:, places]


# In floats


def _in_floats(B: Floats, tol: float | None, max_dim: int) -> Span:
    """An entry with few decimals is taken as exact, unless `tol` says otherwise.

    That may add a direction that is only rounding. It is the safer mistake: a direction too many
    leaves the optimum of a program as it was, and a missing one changes it.
    """
    A = floats(as_rows(B))
    A = A[A.any(axis=1)]
    largest = abs(A).max(axis=1, keepdims=True)
    usual = storage_error(A)
    errors = tol * largest.max() / largest if tol else np.full_like(largest, usual)
    Q, residual = _closure(A / largest, errors, B.shape[2], max_dim)
    # The errors of a small matrix must not hide what a large one shows.
    finer = errors[:, 0] < errors.max() / CLEAR
    if finer.any():
        P = _closure((A / largest)[finer], errors[finer], B.shape[2], max_dim)[0]
        if np.linalg.norm(P - P @ Q.T @ Q, 2) > 1 / 2:
            raise _undecided()
    return span.of_stack(as_stack(Q, B.shape[2]), residual if residual > DOUBLE else None)


def _closure(A: Floats, errors: Floats, m: int, max_dim: int) -> tuple[Floats, float]:
    """An orthonormal basis of what the rows generate, and how far it is from being closed.

    Squares of random members are added until none is new. A second copy, shaken by the `errors`
    of the rows, takes the same steps. Where the two differ by about as much as a direction stands
    out, that direction is only an error.
    """
    random = np.random.default_rng(0)
    both = np.array([A, A + errors * random.uniform(-1, 1, A.shape)])
    generators = both / np.linalg.norm(A, axis=1, keepdims=True)
    Q = generators[:, :0]
    while True:
        members = (
            random.standard_normal((Q.shape[1] + 8, Q.shape[1])) @ Q / (Q.shape[1] or 1) ** 0.5
        )
        rests = np.concatenate([generators, [_squares(rows, m) for rows in members]], axis=1)
        for _ in range(2):  # the second pass removes what cancellation left
            rests = rests - rests @ Q.transpose(0, 2, 1) @ Q
        error = float(np.linalg.norm(rests[1] - rests[0], 2))
        U, sizes, _ = np.linalg.svd(rests[0], full_matrices=False)
        if sizes[0] <= CLEAR * error:
            break
        # A faint direction would magnify the errors, and shows more clearly in a later round.
        new = sizes > max(sizes[0] / 10, CLEAR * error / 2)
        _require_room(Q.shape[1] + int(new.sum()), Q.shape[2], max_dim)
        Q = np.concatenate([Q, _orthonormal(U[:, new].T @ rests)], axis=1)
    if error > LOST or sizes[0] > 2 * error or not Q.shape[1]:
        raise _undecided()
    return Q[0], float(sizes[0])


def _undecided() -> UndecidedError:
    return UndecidedError(
        "the errors in the matrices grow too fast to tell what they generate; "
        "give them exactly, or state their precision with tol or --tol"
    )


def _squares(rows: Floats, m: int) -> Floats:
    members = floats(as_stack(rows, m)).transpose(1, 0, 2, 3)
    return np.array([floats(matrices.product(X, X)).ravel() for X in members])


def _orthonormal(rows: Floats) -> Floats:
    """For each copy, the orthonormal rows that are nearest to these."""
    U, _, Vt = np.linalg.svd(rows, full_matrices=False)
    nearest: Floats = U @ Vt
    return nearest
