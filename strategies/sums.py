"""Strategies for algebras: direct sums of blocks, in a drawn basis."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import takewhile
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ejacheck.errors import EjacheckError
from ejacheck.mathematics.algebra.algebra import Algebra, Sum
from ejacheck.mathematics.algebra.blocks import ALL_FAMILIES, FAMILIES, Block
from ejacheck.mathematics.arithmetic.conversion import whole
from ejacheck.strategies.changes import EXACT_KINDS, basis_kinds, rebased
from ejacheck.strategies.choices import Draw, among, pick, strategy

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

USUAL_DIM = 40
USUAL_FACTORS = 6
SizeBound: TypeAlias = int | Mapping[str, int]  # for every family, or by family


def algebras(
    *,
    families: Iterable[str] = FAMILIES,
    min_dim: int = 1,
    max_dim: int | None = None,
    min_rank: int = 0,
    max_rank: int | None = None,
    min_factors: int = 0,
    max_factors: int | None = None,
    min_size: SizeBound = 1,
    max_size: SizeBound | None = None,
    bases: Iterable[str] = EXACT_KINDS,
) -> "SearchStrategy[Algebra]":
    """Direct sums of blocks from `families`, each sum in a basis of one of the kinds in `bases`.

    The families are "orthant", "spin", "real", "complex", "quaternion" and "octonion", and the
    kinds of basis are those of the strategy `bases`. The factors counted are the blocks, and the
    sizes are theirs: one number for all families, or a number for each of some. By default
    `max_dim` is the greater of 40 and `min_dim`, and `max_factors` is the greatest of 6,
    `min_factors` and `min_rank`.

    Examples shrink towards one smallest block in its standard basis, and the repr of each is code
    that rebuilds it.

    Raises `EjacheckError` if a family or a kind of basis is unknown, if a bound is not a whole
    number, or if no algebra meets the bounds.

    >>> from random import Random
    >>> from hypothesis import find
    >>> from ejacheck.strategies import algebras
    >>> find(algebras(families=["real"]), lambda V: V.dim >= 3, random=Random(0))
    real_symmetric(2)
    """
    bounds = bounds_of(
        families, min_dim, max_dim, min_rank, max_rank, min_factors, max_factors, min_size, max_size
    )
    return strategy(_algebras, bounds, basis_kinds(bases))


def simple_algebras(
    *,
    families: Iterable[str] = FAMILIES,
    min_dim: int = 1,
    max_dim: int | None = None,
    min_rank: int = 0,
    max_rank: int | None = None,
    bases: Iterable[str] = EXACT_KINDS,
) -> "SearchStrategy[Algebra]":
    """Algebras with one simple factor, so never spin(2), which is ℝ ⊕ ℝ.

    The options are those of `algebras`, and so is the way that examples shrink.

    Raises `EjacheckError` if a family or a kind of basis is unknown, if a bound is not a whole
    number, or if no simple algebra meets the bounds.

    >>> from random import Random
    >>> from hypothesis import find
    >>> from ejacheck.strategies import simple_algebras
    >>> find(simple_algebras(families=["spin"]), lambda V: V.dim > 1, random=Random(0))
    spin(3)
    """
    bounds = bounds_of(families, min_dim, max_dim, min_rank, max_rank, 1, 1, simple=True)
    return strategy(_algebras, bounds, basis_kinds(bases))


def bounds_of(
    families: Iterable[str] = FAMILIES,
    min_dim: int = 1,
    max_dim: int | None = None,
    min_rank: int = 0,
    max_rank: int | None = None,
    min_factors: int = 0,
    max_factors: int | None = None,
    min_size: SizeBound = 1,
    max_size: SizeBound | None = None,
    simple: bool = False,
) -> "Bounds":
    """The bounds, with a default for each maximum that is None."""
    top = max(USUAL_DIM, whole(min_dim, "min_dim")) if max_dim is None else max_dim
    usual = max(USUAL_FACTORS, whole(min_factors, "min_factors"), whole(min_rank, "min_rank"))
    chosen = among(families, ALL_FAMILIES, "family")
    return Bounds(
        families=chosen,
        min_dim=min_dim,
        max_dim=top,
        min_rank=min_rank,
        max_rank=top if max_rank is None else max_rank,
        min_factors=min_factors,
        max_factors=usual if max_factors is None else max_factors,
        min_size=tuple(size_for(family, min_size, "min_size", 1) for family in chosen),
        max_size=tuple(size_for(family, max_size, "max_size", top) for family in chosen),
        simple=simple,
    )


def size_for(family: str, sizes: SizeBound | None, name: str, default: int) -> int:
    """One family's share of a bound that is a number, or a number for each of some families."""
    if isinstance(sizes, Mapping):
        among(sizes or FAMILIES, ALL_FAMILIES, "family")
        return size_for(family, sizes.get(family), name, default)
    return default if sizes is None else whole(sizes, name)


def _algebras(draw: Draw, bounds: "Bounds", kinds: tuple[str, ...]) -> Algebra:
    return rebased(draw, Sum(bounds.blocks(draw)), kinds)


class Total(NamedTuple):
    """What the blocks drawn so far add up to."""

    factors: int = 0
    dim: int = 0
    rank: int = 0

    def plus(self, block: Block) -> "Total":
        return Total(self.factors + 1, self.dim + block.dim, self.rank + block.rank)


@dataclass(frozen=True)
class Bounds:
    """Limits on a sum. Only blocks that leave a way to meet them are offered, so none is lost."""

    families: tuple[str, ...]
    min_dim: int
    max_dim: int
    min_rank: int
    max_rank: int
    min_factors: int
    max_factors: int
    min_size: tuple[int, ...]  # for each of the families
    max_size: tuple[int, ...]
    simple: bool = False

    def __post_init__(self) -> None:
        limits = {f.name: getattr(self, f.name) for f in fields(self) if f.name.startswith("m")}
        for name, value in limits.items():
            if not isinstance(value, tuple):
                whole(value, name)
            elif len(set(value)) == 1:
                limits[name] = value[0]
        if not self._feasible(Total()):
            shown = ", ".join(f"{name}={value}" for name, value in limits.items())
            raise EjacheckError(f"no algebra of {', '.join(self.families)} blocks has {shown}")

    def blocks(self, draw: Draw) -> list[Block]:
        chosen: list[Block] = []
        total = Total()
        while offer := self._offer(total):
            if self._met(total) and not pick(draw, [False, True] if chosen else range(50)):
                break
            family = pick(draw, self.families)
            chosen.append(pick(draw, offer.get(family) or next(iter(offer.values()))))
            total = total.plus(chosen[-1])
        return chosen

    @cached_property
    def catalogue(self) -> list[Block]:
        blocks: list[Block] = []
        for family, least, most in zip(self.families, self.min_size, self.max_size, strict=True):
            sizes = range(max(least, 1), (min(most, 3) if family == "octonion" else most) + 1)
            blocks += takewhile(lambda b: b.dim <= self.max_dim, (Block(family, s) for s in sizes))
        return [b for b in blocks if len(b.factors) == 1 or not self.simple]

    @cached_property
    def _dimensions(self) -> list[tuple[Block, int]]:
        return [(b, b.dim) for b in self.catalogue]

    @cached_property
    def _offers(self) -> dict[Total, dict[str, list[Block]]]:
        return {}

    @cached_property
    def _dead_ends(self) -> set[Total]:
        return set()

    def _offer(self, total: Total) -> dict[str, list[Block]]:
        """The blocks that may come next, by family; the special small ones appear several times."""
        if total not in self._offers:
            if len(self._offers) > 2000:  # keeps memory flat over a long run
                self._offers.clear()
            offer, room = self._offers.setdefault(total, {}), self.max_dim - total.dim
            for b, dim in self._dimensions if total.factors < self.max_factors else ():
                if dim <= room and self._feasible(total.plus(b)):
                    offer.setdefault(b.family, []).extend([b] * max(1, 12 // (abs(b.size - 3) + 2)))
        return self._offers[total]

    def _met(self, total: Total) -> bool:
        factors, dim, rank = total
        return factors >= self.min_factors and dim >= self.min_dim and rank >= self.min_rank

    def _feasible(self, total: Total) -> bool:
        factors, dim, rank = total
        too_much = factors > self.max_factors or dim > self.max_dim or rank > self.max_rank
        if too_much or total in self._dead_ends:
            return False
        if self._met(total) or any(self._feasible(total.plus(b)) for b in self.catalogue):
            return True
        self._dead_ends.add(total)
        return False
