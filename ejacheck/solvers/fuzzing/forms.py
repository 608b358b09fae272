"""A cone in terms of the blocks that a library takes: s is in it exactly when Es + padding is."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ejacheck.mathematics.algebra.algebra import Sum
from ejacheck.mathematics.algebra.blocks import COMPONENTS, Block
from ejacheck.mathematics.arithmetic.exact import Floats, Integers
from ejacheck.solvers.files.limits import MAX_BLOCKS, MAX_ORDER
from ejacheck.solvers.files.published import UnsupportedProgram
from ejacheck.solvers.matrices import Matrix, Triplets, sparse
from ejacheck.solvers.program import Program

MATRICES = "real", "complex", "quaternion"


class Intake(NamedTuple):
    """What a library takes."""

    sizes: Mapping[str, tuple[int, int]]  # the least and the most, for each of its families
    sums: bool
    order: tuple[str, ...]  # of the families, if its layout has one


class Piece(NamedTuple):
    """A new block. Its entry (i, j), with j = i in a vector, gets a multiple of an old
    coordinate."""

    family: str
    size: int
    i: Integers
    j: Integers
    old: Integers
    factors: Floats


class Form(NamedTuple):
    algebra: Sum
    E: Matrix
    padding: Floats
    changes: list[str]  # in words

    def applied(self, p: Program) -> Program:
        return replace(p, G=sparse(self.E @ p.G), h=self.E @ p.h + self.padding)


def form_of(V: Sum, intake: Intake) -> Form:
    """Raises `UnsupportedProgram` if there is none."""
    families = list(intake.sizes)
    if not intake.sums and sum(len(_pieces(b, intake, families)) for b in V.blocks) > 1:
        families = [_family_for_all(V, intake)]
    by_block = [_pieces(block, intake, families) for block in V.blocks]
    pieces = [piece for each in by_block for piece in each]
    merged = [piece for piece in pieces if piece.family == "orthant" or not intake.sums]
    pieces = [piece for piece in pieces if piece.family != "orthant" and intake.sums]
    if merged:
        pieces.insert(0, _side_by_side(merged))
    place = {family: k for k, family in enumerate(intake.order)}
    pieces.sort(key=lambda piece: place.get(piece.family, 0))
    W = Sum(Block(p.family, max(p.size, intake.sizes[p.family][0])) for p in pieces)
    for block in W.blocks:
        if block.size > intake.sizes[block.family][1]:
            raise UnsupportedProgram(f"it needs {block}, which is past the library's max_size")
    parts = [_placed(piece, block) for piece, block in zip(pieces, W.blocks, strict=True)]
    E = Triplets.joined(*parts).as_sparse((W.dim, V.dim))
    padding = np.concatenate([_padding(p, b) for p, b in zip(pieces, W.blocks, strict=True)])
    pairs = zip(V.blocks, by_block, strict=True)
    changes = [f"{b.family} as {new[0].family}" for b, new in pairs if new[0].family != b.family]
    if len(merged) > 1 and not intake.sums:
        changes.append("all blocks as one")
    if any(piece.size < block.size for piece, block in zip(pieces, W.blocks, strict=True)):
        changes.append("blocks padded to min_size")
    return Form(W, E, padding, list(dict.fromkeys(changes)))


def _family_for_all(V: Sum, intake: Intake) -> str:
    """For a library that takes one block only: an orthant, or a block-diagonal matrix."""
    for family in "orthant", *MATRICES:
        if family in intake.sizes and all(any(_AS[family](b, family)) for b in V.blocks):
            return family
    raise UnsupportedProgram("it has several blocks, and the library takes only one")


def _pieces(block: Block, intake: Intake, families: list[str]) -> list[Piece]:
    """In its own family if it can be, and otherwise in the cheapest."""
    cheapest_first = [family for family in _AS if family in families]
    for family in sorted(cheapest_first, key=lambda family: family != block.family):
        if family != "orthant" and block.is_orthant and block.size > MAX_BLOCKS:
            continue
        pieces, most = list(_AS[family](block, family)), intake.sizes[family][1]
        most = min(most, MAX_ORDER) if family in MATRICES else most
        if pieces and all(piece.size <= most for piece in pieces):
            return pieces
    raise UnsupportedProgram(f"it has the block {block}, which the library takes in no form")


def _piece(family: str, size: int, block: Block, terms: list[tuple[int, int, int, int]]) -> Piece:
    i, j, old, factors = np.array(terms).T
    return Piece(family, size, i, j, block.start + old, factors.astype(float))


def _as_it_is(block: Block, family: str) -> Piece:
    every = np.arange(block.dim)
    i, j = np.triu_indices(block.size) if block.is_matrix else (every, every)
    return Piece(family, block.size, i, j, block.start + every, np.ones(block.dim))


def _one_by_one(block: Block, family: str) -> Iterator[Piece]:
    return (_piece(family, 1, block, [(0, 0, k, 1)]) for k in range(block.size))


def _as_orthant(block: Block, family: str) -> Iterator[Piece]:
    if block.is_orthant or block.size == 1:
        yield _as_it_is(block, family)
    elif block.dim == 2:  # t ± x ≥ 0
        yield _piece(family, 2, block, [(0, 0, 0, 1), (0, 0, 1, 1), (1, 1, 0, 1), (1, 1, 1, -1)])


def _as_spin(block: Block, family: str) -> Iterator[Piece]:
    if block.is_orthant:
        yield from _one_by_one(block, family)
    elif block.is_spin or block.size == 1:
        yield _as_it_is(block, family)
    elif block.size == 2:  # [[a, b], [b, c]] becomes (a + c, a − c, 2b)
        sums = [(0, 0, 0, 1), (0, 0, 2, 1), (1, 1, 0, 1), (1, 1, 2, -1)]
        yield _piece(family, 3, block, [*sums, (2, 2, 1, 2)])


def _as_matrix(block: Block, family: str) -> Iterator[Piece]:
    m = block.size
    if block.is_orthant:
        yield from _one_by_one(block, family)
    elif block.is_matrix:
        yield _as_it_is(block, family)
    elif m == 3:  # (t, x, y) becomes [[t + x, y], [y, t − x]]
        diagonal = [(0, 0, 0, 1), (0, 0, 1, 1), (1, 1, 0, 1), (1, 1, 1, -1)]
        yield _piece(family, 2, block, [*diagonal, (0, 1, 2, 1)])
    else:  # the arrow matrix [[t, x̄ᵀ], [x̄, tI]]
        diagonal = [(k, k, 0, 1) for k in range(m)]
        yield _piece(family, m, block, diagonal + [(0, k, k, 1) for k in range(1, m)])


_AS: dict[str, Callable[[Block, str], Iterator[Piece]]] = {
    "orthant": _as_orthant,
    "spin": _as_spin,
    **dict.fromkeys(MATRICES, _as_matrix),
}


def _side_by_side(pieces: list[Piece]) -> Piece:
    """One orthant, or one block-diagonal matrix."""
    starts = np.cumsum([0, *(piece.size for piece in pieces)])
    moved = [(p.i + k, p.j + k, p.old, p.factors) for p, k in zip(pieces, starts, strict=False)]
    i, j, old, factors = map(np.concatenate, zip(*moved, strict=True))
    if pieces[0].family in MATRICES and starts[-1] > MAX_ORDER:
        raise UnsupportedProgram(f"its blocks would make one matrix of order {starts[-1]:,}")
    return Piece(pieces[0].family, int(starts[-1]), i, j, old, factors)


def _placed(piece: Piece, block: Block) -> Triplets:
    i, j, m, d = piece.i, piece.j, block.size, COMPONENTS.get(block.family, 0)
    # A row of a matrix has one coordinate on the diagonal, and d for each later entry.
    rows = i + d * (i * (m - 1) - i * (i - 1) // 2) + np.where(j > i, 1 + d * (j - i - 1), 0)
    return Triplets(block.start + rows, piece.old, piece.factors)


def _padding(piece: Piece, block: Block) -> Floats:
    """The unit, on the rows that were added to reach the least size."""
    row = block.matrices.places[0] if block.is_matrix else np.arange(block.size)
    return np.where(row >= piece.size, block.unit, 0.0)
