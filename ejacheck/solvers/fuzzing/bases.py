"""The same program in another basis: an automorphism of its cone, and a change of variables.

Sparse and dense bases take different paths through a solver, so both are drawn.
"""

from collections.abc import Iterator
from itertools import count, groupby
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.arithmetic.exact import Floats, Integers
from ejacheck.solvers.cone import in_triangle
from ejacheck.solvers.matrices import Matrix, Triplets, beside, dense, entries, sparse
from ejacheck.solvers.program import Program

MOST_DENSE = 4_000_000  # entries that one basis may fill in
WHOLE_ORDER = 60  # up to which a matrix is mixed whole; a solver's time grows with its sixth power
SOME_ROWS, SOME_ENTRIES = 16, 50  # that are mixed in a larger matrix, and in a longer vector


class Change(NamedTuple):
    """Each also reorders the variables, the equalities, the inequalities and any like blocks."""

    signed: bool = False  # the rows and columns of each block are permuted, with signs
    scaled: bool = False  # by factors from ½ to 2
    sheared: bool = False  # some variables and equalities are added to others
    mixed: bool = False  # the blocks, by dense matrices, which are orthogonal unless it is `scaled`
    combined: bool = False  # the variables, by a dense orthogonal matrix


AS_GIVEN = "as given"
CHANGES = {
    "reordered": Change(),
    "permuted": Change(signed=True),
    "rotated": Change(mixed=True),
    "scaled": Change(signed=True, scaled=True),
    "sheared": Change(signed=True, sheared=True),
    "boosted": Change(scaled=True, mixed=True),
    "combined": Change(combined=True),
}
KINDS = AS_GIVEN, *CHANGES


def kind_at(index: int) -> str:
    return AS_GIVEN if index == 0 else list(CHANGES)[(index - 1) % len(CHANGES)]


def telling_indices() -> Iterator[int]:
    """One of each kind, and then dense ones, in which a fault that needs sparsity cannot show."""
    yield from range(len(KINDS))
    yield from (index for index in count(len(KINDS)) if CHANGES[kind_at(index)].mixed)


class Transformed(NamedTuple):
    program: Program
    to_old: Matrix  # takes its x to that of the given program
    to_new: Matrix


def rebased(V: Algebra, p: Program, kind: str, random: Generator) -> Transformed:
    n, m = len(p.c), len(p.b)
    if kind == AS_GIVEN:
        return Transformed(p, *[_monomial(np.arange(n), np.ones(n))] * 2)
    change = CHANGES[kind]
    T, inverse = _invertible(n, change, random, p.G)
    R, _ = _invertible(m, change._replace(combined=False), random, p.A.T)
    both = _sparse_automorphism(V, change, random) @ beside(p.G @ T, p.h)
    if change.mixed:
        both = _mixed(V, both, change.scaled, random)
    G, h = both[:, :n], dense(both[:, [n]]).ravel()
    return Transformed(Program(T.T @ p.c, sparse(G), h, sparse(R @ p.A @ T), R @ p.b), T, inverse)


def _monomial(sources: Integers, factors: Floats) -> Matrix:
    """The map that makes entry k a multiple of entry `sources[k]`."""
    n = len(sources)
    return Triplets(np.arange(n), sources, factors).as_sparse((n, n))


def _factors(n: int, change: Change, random: Generator, signed: bool) -> Floats:
    signs = random.choice([1.0, -1.0], n) if signed and change.signed else np.ones(n)
    return signs * 2.0 ** random.integers(-1, 2, n) if change.scaled else signs


def _invertible(n: int, change: Change, random: Generator, X: Matrix) -> tuple[Matrix, Matrix]:
    """A matrix of order n and its inverse. X, which has n columns, is to be multiplied by it."""
    order, factors = random.permutation(n), _factors(n, change, random, signed=True)
    T, inverse = _monomial(order, factors), _monomial(order, 1 / factors).T
    identity, chosen = _monomial(np.arange(n), np.ones(n)), random.permutation(n)
    if change.sheared:  # N² = 0, so I − N undoes I + N
        k = n // 2
        N = Triplets(chosen[:k], chosen[k : 2 * k], random.choice([1.0, -1.0], k)).as_sparse((n, n))
        return (identity + N) @ T, inverse @ (identity - N)
    if change.combined:
        filled = np.cumsum(np.bincount(entries(X).columns, minlength=n)[chosen[:SOME_ENTRIES]])
        # Combining k columns gives each of them an entry in every row that any of them has.
        fill_in = np.minimum(filled, X.shape[0]) * np.arange(1, len(filled) + 1)
        k = int((fill_in <= MOST_DENSE).sum())
        i, j, values = entries(_orthogonal(k, random))
        rest = Triplets(chosen[k:], chosen[k:], np.ones(n - k))
        Q = Triplets.joined(Triplets(chosen[i], chosen[j], values), rest).as_sparse((n, n))
        return Q @ T, inverse @ Q.T
    return T, inverse


def _orthogonal(k: int, random: Generator) -> Floats:
    return np.linalg.qr(random.standard_normal((k, k)))[0] if k else np.zeros((0, 0))


def _sparse_automorphism(V: Algebra, change: Change, random: Generator) -> Matrix:
    sources, factors = np.arange(V.dim), np.ones(V.dim)
    for new, old in _like_blocks(V.blocks, random):
        order, factors[new.slice] = _within(new, change, random)
        sources[new.slice] = old.start + order
    return _monomial(sources, factors)


def _like_blocks(blocks: tuple[Block, ...], random: Generator) -> Iterator[tuple[Block, Block]]:
    """Each block, with the one of its family and size that takes its place."""

    def type_of(block: Block) -> tuple[str, int]:
        return block.family, block.size

    for _, group in groupby(sorted(blocks, key=type_of), type_of):
        alike = list(group)
        yield from zip(alike, (alike[k] for k in random.permutation(len(alike))), strict=True)


def _within(block: Block, change: Change, random: Generator) -> tuple[Integers, Floats]:
    """For each coordinate, the one that it comes from and its factor."""
    m = block.size
    if block.is_orthant:
        return random.permutation(m), _factors(m, change, random, signed=False)
    if block.is_spin:
        tail = 1 + (random.permutation(m - 1) if change.signed else np.arange(m - 1))
        signs = np.append(1, _factors(m - 1, change._replace(scaled=False), random, signed=True))
        return np.append(0, tail), signs * _factors(1, change, random, signed=False)
    order = random.permutation(m) if change.signed else np.arange(m)
    d, (i, j) = _factors(m, change, random, signed=True), np.triu_indices(m)
    return in_triangle(order[i], order[j], m), d[i] * d[j]


def _mixed(V: Algebra, X: Matrix, stretched: bool, random: Generator) -> Matrix:
    """Each column of X under a dense automorphism, of as many blocks as `MOST_DENSE` allows."""
    by_rows = X.tocsr()  # type: ignore[union-attr]
    kept, parts, room = np.ones(V.dim, dtype=bool), [], MOST_DENSE
    for k in random.permutation(len(V.blocks)):
        block = V.blocks[k]
        if block.is_orthant or block.size == 1:
            continue
        chosen, rows = _rows_to_mix(block, random)
        some = by_rows[rows.ravel()]
        columns = np.unique(some.indices)
        if not 0 < rows.size * len(columns) <= room:
            continue
        room -= rows.size * len(columns)
        F = some[:, columns].toarray().reshape(*rows.shape, len(columns))
        if block.is_spin:
            F = _lorentz(len(rows), stretched, random) @ F
        else:
            F = _congruent(F, chosen, stretched, random)
        rows, first = np.unique(rows, return_index=True)
        i, j, values = entries(F.reshape(-1, len(columns))[first])
        parts.append(Triplets(rows[i], columns[j], values))
        kept[rows] = False
    i, j, values = entries(X)
    others = Triplets(i[kept[i]], j[kept[i]], values[kept[i]])
    return Triplets.joined(others, *parts).as_sparse(X.shape)


def _rows_to_mix(block: Block, random: Generator) -> tuple[Integers, Integers]:
    """Some indices of the block, and their coordinates: for a matrix, those of whole rows."""
    m = block.size
    if block.is_spin:
        chosen = np.append(0, 1 + random.permutation(m - 1)[:SOME_ENTRIES])
        return chosen, block.start + chosen
    chosen = random.permutation(m)[: m if m <= WHOLE_ORDER else SOME_ROWS]
    return chosen, block.start + in_triangle(chosen[:, None], np.arange(m), m)


def _lorentz(k: int, boosted: bool, random: Generator) -> Floats:
    """A rotation of x̄, after a boost that doubles one eigenvalue and halves the other."""
    rotation, boost = np.eye(k), np.eye(k)
    rotation[1:, 1:] = _orthogonal(k - 1, random)
    if boosted:
        boost[:2, :2] = [[1.25, 0.75], [0.75, 1.25]]
    return rotation @ boost


def _congruent(F: Floats, chosen: Integers, stretched: bool, random: Generator) -> Floats:
    """These rows of MFMᵀ, from those of F, for an M that mixes only them. The last axis counts
    F."""
    k = len(chosen)
    M = _orthogonal(k, random) * (2 ** random.uniform(-0.5, 0.5, k) if stretched else 1)
    F = (M @ F.reshape(k, -1)).reshape(F.shape)
    F[:, chosen] = M @ F[:, chosen]
    return F
