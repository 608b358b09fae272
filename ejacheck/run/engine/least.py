"""The least blocks on which a large failure shows.

Code changes its method at some order, and the order is the most telling thing about such a fault.
A shrinker that lowers one choice at a time would take too long to find it.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.run.engine.scope import Scope

Blocks: TypeAlias = tuple[Block, ...]

SCANNED = 300  # sizes up to which each is tried, since a fault may need an exact multiple of 16


class LeastBlocks:
    """`fails` tries some blocks. `blocks` and `claim` hold however early the search ends."""

    def __init__(self, scope: Scope, blocks: Blocks, fails: Callable[[Blocks], bool]) -> None:
        self._scope, self._try = scope, fails
        self.blocks = blocks
        self.claim: str | None = None

    def search(self, from_below: bool, has_time: Callable[[], bool]) -> None:
        """A crash ends the search, which must then come `from_below` to meet the least first."""
        if from_below:
            self._climb(has_time)
            return
        self._drop_blocks()
        self._shrink_the_largest(has_time)

    def _fails(self, blocks: Sequence[Block]) -> bool:
        ordered = tuple(self._scope.ordered(blocks))
        if failed := self._try(ordered):
            self.blocks = ordered
        return failed

    def _climb(self, has_time: Callable[[], bool]) -> None:
        blocks, largest = self.blocks, _largest(self.blocks)
        beside_powers = (2**k + 1 for k in range(9, 20))
        sizes = [*range(self._scope.least_size(largest.family), SCANNED), *beside_powers]
        candidates: list[Sequence[Block]] = [
            [Block(largest.family, size)] for size in sizes if size < largest.size
        ]
        candidates += [[largest], *(blocks[:count] for count in range(2, len(blocks)))]
        for candidate in candidates:
            if not has_time() or self._fails(candidate):
                return

    def _drop_blocks(self) -> None:
        blocks = self.blocks
        if len(blocks) == 1 or self._fails([_largest(blocks)]):
            return
        # If it is their number that counts, copies of the smallest block are the simplest.
        smallest = min(self._scope.small_blocks, key=lambda block: block.dim)
        if not smallest.is_orthant:
            self._fails([smallest] * len(blocks))
        blocks = self.blocks
        bisect_left(range(1, len(blocks)), True, key=lambda count: self._fails(blocks[:count]))
        if len(self.blocks) > 3:
            self.claim = f"{len(self.blocks)} blocks; it passes with one fewer"

    def _shrink_the_largest(self, has_time: Callable[[], bool]) -> None:
        largest, others = _largest(self.blocks), list(self.blocks)
        others.remove(largest)
        least = self._scope.least_size(largest.family)
        noun = "order" if largest.is_matrix else "size"
        if len(others) > 2 or largest.size == least:
            return

        def fails_at(size: int) -> bool:
            return self._fails([replace(largest, size=size), *others])

        size = least + bisect_left(range(least, largest.size), True, key=fails_at)
        if size == least:
            return
        self.claim = f"{noun} {size}; {noun} {size - 1} passes on inputs of the same kind"
        for smaller in range(least, min(size, SCANNED)):
            if not has_time():
                return
            if fails_at(smaller):
                size = smaller
                break
        if size <= SCANNED:
            self.claim = f"{noun} {size}; every smaller {noun} passes on inputs of the same kind"
            self.claim += ", of which one each was tried"


def _largest(blocks: Blocks) -> Block:
    return max(blocks, key=lambda block: block.dim)
