"""The coordinates of a program's cone, and how they are shared out among its constraints."""

from collections.abc import Callable
from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from ejacheck.mathematics.algebra.algebra import Algebra, Sum
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.arithmetic.exact import Floats, Integers


def unit_of(V: Algebra) -> Floats:
    return _unit_and_weights(V.blocks)[0]


def weights_of(V: Algebra) -> Floats:
    """⟨u, v⟩ is Σ weightsᵢuᵢvᵢ."""
    return _unit_and_weights(V.blocks)[1]


@lru_cache(maxsize=16)
def _unit_and_weights(blocks: tuple[Block, ...]) -> tuple[Floats, Floats]:
    both = np.hstack([np.zeros((2, 0)), *(_of_block(b.family, b.size) for b in blocks)])
    both.flags.writeable = False
    return both[0], both[1]


@lru_cache(maxsize=256)
def _of_block(family: str, size: int) -> Floats:
    block = Block(family, size)
    return np.array([block.unit, block.weights], dtype=float)


def triangle(order: int) -> int:
    return order * (order + 1) // 2


def in_triangle(i: Integers, j: Integers, order: int | Integers) -> Integers:
    """Where (i, j) or its mirror image comes in the upper triangle, taken row by row.

    >>> in_triangle(np.array([0, 2, 1, 2]), np.array([0, 0, 1, 2]), np.full(4, 3)).tolist()
    [0, 2, 3, 5]
    """
    row, column = np.minimum(i, j), np.maximum(i, j)
    places: Integers = row * order - row * (row + 1) // 2 + column
    return places


class Part(NamedTuple):
    """Some coordinates of the cone, in which it is that of a smaller block."""

    block: Block
    at: Integers


class Room:
    """The parts of a cone that no special constraint has taken. They are left for the core.

    Each `take` gives None if there is no such part, or if less than the rank `keep` would be left.
    """

    def __init__(self, V: Sum, random: Random) -> None:
        self._V, self._random = V, random
        self._parts = [Part(b, np.arange(b.start, b.stop)) for b in V.blocks]

    @property
    def rank(self) -> int:
        return sum(part.block.rank for part in self._parts)

    @property
    def rows(self) -> int:
        return sum(part.block.size for part in self._parts if part.block.is_orthant)

    def rest(self) -> tuple[Sum, Integers]:
        """The algebra of what is left, and its coordinates in the whole."""
        at = np.concatenate([np.zeros(0, dtype=np.int64), *(part.at for part in self._parts)])
        return self._V if len(at) == self._V.dim else Sum(p.block for p in self._parts), at

    def take_rows(self, count: int, keep: int) -> Part | None:
        """So many entries of the orthants."""
        if not 0 < count <= min(self.rows, self.rank - keep):
            return None
        orthants = [k for k, part in enumerate(self._parts) if part.block.is_orthant]
        every = np.concatenate([self._parts[k].at for k in orthants])
        taken = every[self._random.sample(range(len(every)), count)]
        is_left = np.ones(self._V.dim, dtype=bool)
        is_left[taken] = False
        for k in orthants:
            left = self._parts[k].at[is_left[self._parts[k].at]]
            self._parts[k] = Part(Block("orthant", len(left)), left)
        return Part(Block("orthant", count), taken)

    def take_block(self, keep: int, suits: Callable[[Block], bool] = lambda _: True) -> Part | None:
        """A whole block that is no orthant."""
        most = self.rank - keep
        suitable = [
            k
            for k, (block, _) in enumerate(self._parts)
            if not block.is_orthant and 0 < block.rank <= most and suits(block)
        ]
        return self._parts.pop(self._random.choice(suitable)) if suitable else None

    def take_corner(self) -> Part | None:
        """A curved cone of rank 2: a spin block, or two rows and columns of a matrix."""
        suitable = [k for k, (block, _) in enumerate(self._parts) if block.dim > block.rank]
        if not suitable:
            return None
        k = self._random.choice(suitable)
        block, at = self._parts[k]
        if block.is_spin:
            return self._parts.pop(k)
        i, j, _ = block.matrices.places
        chosen = np.zeros(block.size, dtype=bool)
        chosen[self._random.sample(range(block.size), 2)] = True
        self._parts[k] = Part(Block(block.family, block.size - 2), at[~chosen[i] & ~chosen[j]])
        return Part(Block(block.family, 2), at[chosen[i] & chosen[j]])
