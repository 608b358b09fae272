"""The choices behind a program, and the order in which it is put together."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf
from random import Random
from typing import NamedTuple

import numpy as np

from ejacheck.harness.values.inputs import Example
from ejacheck.mathematics.algebra.algebra import Sum
from ejacheck.mathematics.arithmetic.exact import Floats
from ejacheck.solvers.cone import Part, Room
from ejacheck.solvers.cores import Builder, Core
from ejacheck.solvers.draft import Draft
from ejacheck.solvers.matrices import is_sparse
from ejacheck.solvers.posed import (
    DEPENDENT,
    INFINITE,
    LARGE,
    LARGE_DATA,
    MARGINAL,
    QUADRATIC,
    SCALED,
    SMALL_DATA,
    UNLIKE_SIZES,
    Posed,
)
from ejacheck.solvers.program import UNBOUNDED
from ejacheck.solvers.sparse_cores import SparseBuilder
from ejacheck.solvers.traits import BALL, DECIMAL, NO_COST, RANGED, SPARSE_MODEL, TRAITS, Trait
from ejacheck.strategies.choices import Draw, pick, seed
from ejacheck.strategies.sums import USUAL_DIM

EXPONENTS = 2, -2, 4, -4, 5, 6, -6, 7, 8, 8, -8, -8  # of the factor on c, or on h and b
LARGEST = 5e8  # entry that such a factor may make
# Beyond this exponent, the rounding of a large program's h exceeds a simplex method's absolute
# tolerance. That splits a degenerate vertex into so many that a sound solver seems to hang.
MOST_IF_LARGE = 2
UNLIKE = 7  # rows and columns are multiplied by powers of two from 2⁻⁷ to 2⁷
_TOGETHER = SPARSE_MODEL, *RANGED
PRESOLVED = [
    (),
    (),
    (),
    ("bounds",),
    ("bounds",),
    ("two-sided rows",),
    ("bounds", "two-sided rows"),
]


class Scaling(NamedTuple):
    of_h: bool = False  # and b; or else of c
    exponent: int = 0  # of the factor
    unlike: bool = False  # whether each row and column has a factor of its own
    within: tuple[float, float] = (0, inf)  # the sizes that the library takes

    @classmethod
    def drawn(cls, draw: Draw, scales: tuple[float, float] | None, large: bool) -> Scaling:
        exponent = pick(draw, [k for k in EXPONENTS if k <= MOST_IF_LARGE or not large])
        primal, dual, unlike = cls(True, exponent), cls(False, exponent), cls(unlike=True)
        mixed = [primal._replace(unlike=True), dual._replace(unlike=True)]
        chosen = pick(draw, [primal, dual, unlike, primal, dual, *mixed])
        return chosen._replace(within=scales or (0, inf))

    def applied(self, ps: list[Posed]) -> list[Posed]:
        """By the factor, or by the nearest power of ten to it that keeps them all `within`."""
        low, high = self.within[0], min(self.within[1], LARGEST)
        for exponent in range(self.exponent, 0, -1 if self.exponent > 0 else 1):
            scaled = [self._times(p, 10.0**exponent) for p in ps]
            if all(low <= size <= high for p in scaled for size in p.sizes if size != 1):
                return scaled
        return ps

    def _times(self, p: Posed, factor: float) -> Posed:
        # With the dual left as it is, a large x would make P vanish.
        of_c = not self.of_h or p.program.P is not None
        scaled = p.times(factor if self.of_h else 1, factor if of_c else 1)
        traits = *p.traits, SCALED, LARGE_DATA if factor > 1 else SMALL_DATA
        return replace(scaled, traits=tuple(dict.fromkeys(traits)))


@dataclass(frozen=True)
class Recipe:
    core: Core
    large: bool
    traits: tuple[str, ...]  # one that the cone has no room for gives way to another of its stress
    scaling: Scaling
    seed: int

    @classmethod
    def drawn(cls, draw: Draw, example: Example) -> Recipe:
        """However many stresses there are, at least a fifth of the programs have none."""
        stress = example.stress
        core = Core.drawn(draw, large=LARGE in stress)
        asked = [s for s in (MARGINAL, QUADRATIC, DEPENDENT, INFINITE, SCALED) if s in stress]
        # A large program that is also hard can keep a solver for all its iterations.
        period = 6 if LARGE in stress else min(len(asked) + 1, 4)
        traits: list[str] = []
        scaling = Scaling()
        for name in asked:
            # The same choices are made either way, so that shrinking can drop one stress alone.
            chosen = draw(period) == period - 1
            if name == SCALED:
                drawn = Scaling.drawn(draw, example.scales, LARGE in stress)
                scaling = drawn if chosen else scaling
            else:
                count = pick(draw, [1, 1, 2, 3]) if name == DEPENDENT else 1
                names = [pick(draw, _traits_of(name)) for _ in range(3)]
                traits += names[:count] if chosen else []
        presolved, chance = pick(draw, PRESOLVED), seed(draw)
        # The seed decides the rest, so that the choices of every other program stay as they are.
        if chance % 3 == 2 and any(TRAITS[name].stress == DEPENDENT for name in traits):
            traits += RANGED
        elif traits or scaling != Scaling() or LARGE in stress:
            traits += presolved
        else:
            traits += _modelled(chance, presolved, example)
        return cls(core, LARGE in stress, tuple(traits), scaling, chance)

    def built(self, V: Sum) -> Posed:
        assembly = Assembly(self, V, may_be_unbounded=self.core.kind == UNBOUNDED)
        core = assembly.core()
        if self.core.density == 1 and assembly.is_plain:
            core.shear()
        return self.scaling.applied([assembly.finished(core)])[0]


def _modelled(chance: int, presolved: tuple[str, ...], example: Example) -> tuple[str, ...]:
    """For a program that is not hard yet. If the cone has no room for one, it is left out."""
    if DEPENDENT in example.stress and chance % 5 == 4:
        return (SPARSE_MODEL,)
    if example.round_numbers:
        return presolved
    if chance % 4 == 3:
        return BALL, DECIMAL
    return (*presolved, DECIMAL) if chance % 8 == 2 else presolved


def _traits_of(stress: str) -> list[str]:
    """Those that are drawn one by one, and that stand in for each other."""
    return [
        name for name, each in TRAITS.items() if each.stress == stress and name not in _TOGETHER
    ]


class Assembly:
    """A recipe fitted to a cone: the traits that it has room for, and a builder for the rest."""

    def __init__(self, recipe: Recipe, V: Sum, may_be_unbounded: bool) -> None:
        self._recipe, self._V, self._may_be_unbounded = recipe, V, may_be_unbounded
        self._random = Random(recipe.seed)
        self._room = Room(V, self._random)
        self._parts: dict[str, Part | None] = {}  # by trait
        for name in recipe.traits:
            self._fit(TRAITS[name])
        rest, self._at = self._room.rest()
        core = recipe.core.optimal() if self.decided else recipe.core
        builder = SparseBuilder if recipe.large and rest.dim > USUAL_DIM else Builder
        self.builder = builder(core, rest) if rest.dim else None

    @property
    def decided(self) -> bool:
        """Whether a trait decides the status, and so needs a core that has an optimum."""
        return any(TRAITS[name].decides for name in self._parts)

    @property
    def has_sums(self) -> bool:
        """Whether rows or columns may be added up, in which entries can cancel."""
        return any(TRAITS[name].stress == DEPENDENT for name in self._parts)

    @property
    def is_plain(self) -> bool:
        """Whether it is a dense core and no more."""
        return type(self.builder) is Builder and not self._parts

    def _fit(self, wanted: Trait) -> None:
        others = _traits_of(wanted.stress) if wanted.stress and wanted.name not in _TOGETHER else []
        for each in [wanted, *(TRAITS[name] for name in self._random.sample(others, len(others)))]:
            if self._allows(each):
                part = each.take(self._room, self._random) if each.take else None
                if part or not each.take:
                    self._parts[each.name] = part
                    return

    def _allows(self, trait: Trait) -> bool:
        if trait.name in self._parts or (trait.decides and self.decided):
            return False
        if trait.name == NO_COST:
            return all(TRAITS[name].stress != QUADRATIC for name in self._parts)
        return not (trait.blocks_rays and self._may_be_unbounded and not self.decided)

    def core(self) -> Draft:
        return self.builder.draft() if self.builder else Draft.empty(Sum([]))

    def finished(self, core: Draft) -> Posed:
        """Every core of one shape gets the same changes."""
        draft, random = replace(core), Random(self._recipe.seed)
        draft.embed(self._V, self._at)
        traits = [LARGE] if is_sparse(draft.G) else []
        for each in TRAITS.values():
            if each.name in self._parts:
                part = self._parts[each.name]
                each.change(draft, random, *([part] if part else []))
                traits += filter(None, [each.stress, each.name])
        if self._recipe.scaling.unlike:
            _make_unlike(draft, random)
            traits += [SCALED, UNLIKE_SIZES]
        draft.shuffle(random)
        draft.traits = tuple(traits)
        return draft.posed()


def _make_unlike(draft: Draft, random: Random) -> None:
    """On a matrix block, the automorphism is X ↦ DXD for a diagonal D."""

    def powers(count: int, most: int = UNLIKE) -> Floats:
        return np.array([2.0**k for k in random.choices(range(-most, most + 1), k=count)])

    rows: list[Floats] = []
    for block in draft.V.blocks:
        if block.is_matrix:
            d, (i, j, _) = powers(block.size, UNLIKE // 2), block.matrices.places
            rows.append(d[i] * d[j])
        else:
            rows.append(powers(block.dim) if block.is_orthant else powers(1).repeat(block.dim))
    draft.rescale(np.concatenate(rows), powers(len(draft.b)), powers(draft.n))
    draft.width *= 2.0**-UNLIKE
