"""Programs of one shape and pattern, for a solver that is updated from each to the next."""

from __future__ import annotations

from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np

from ejacheck.harness.values.inputs import Example
from ejacheck.mathematics.algebra.algebra import Sum
from ejacheck.solvers.cores import Family
from ejacheck.solvers.draft import Draft, integers
from ejacheck.solvers.matrices import unit_vector
from ejacheck.solvers.posed import LARGE, Posed
from ejacheck.solvers.program import UNBOUNDED
from ejacheck.solvers.recipe import Assembly, Recipe
from ejacheck.strategies.choices import Draw, pick, seed

LONGEST = 5
CHANGES = "nothing", "c", "h", "b", "h and b", "entries", "everything", "c", "h", "entries"
FAMILIES = "one core", "compact", "open", "compact", "open"
FACTORS = 1, 2, 4, 0.5


class Member(NamedTuple):
    """Which member of a family a program is, and how that is moved. A seed of 0 moves nothing."""

    side: int = 0
    solvable: bool = True
    primal: float = 1  # the factor on h and b
    dual: float = 1  # on c
    x_seed: int = 0
    last_x: int = 0  # a further shift of the last variable
    y_seed: int = 0
    entries: float = 1  # the factor on G and A
    columns_seed: int = 0

    def after(self, change: str, random: Random, cost_picks_the_side: bool) -> Member:
        def other(factor: float) -> float:
            return random.choice([each for each in FACTORS if each != factor])

        new, everything = self, change == "everything"
        if change == "c" or everything:
            new = new._replace(dual=other(self.dual), y_seed=random.getrandbits(24))
            new = new._turned(random, to_the_other_side=cost_picks_the_side)
        if change in ("h", "h and b") or everything:
            new = new._replace(primal=other(self.primal))
            new = new._turned(random, to_the_other_side=not cost_picks_the_side)
        if change == "h and b" or everything:
            new = new._replace(x_seed=random.getrandbits(24))
        if change == "b":
            new = new._replace(last_x=self.last_x + random.choice([1, 2, -1]))
        if change == "entries" or everything:
            new = new._replace(entries=other(self.entries))
        return new._replace(columns_seed=random.getrandbits(24)) if everything else new

    def _turned(self, random: Random, to_the_other_side: bool) -> Member:
        if to_the_other_side:
            return self._replace(side=1 - self.side)
        return self._replace(solvable=not self.solvable or random.random() < 0.6)

    def moved(self, unmoved: Draft) -> Draft:
        draft, n, m = replace(unmoved), unmoved.n, len(unmoved.b)
        draft.multiply(self.primal, self.dual)
        if n:
            dx = integers(Random(self.x_seed), n, 2) * bool(self.x_seed)
            dy = integers(Random(self.y_seed), m, 2) * bool(self.y_seed)
            draft.move(dx + self.last_x * unit_vector(n, n - 1), dy)
        columns = 2.0 ** (integers(Random(self.columns_seed), n, 1) * bool(self.columns_seed))
        draft.rescale(np.ones(len(draft.h)), np.ones(m), self.entries * columns)
        draft.multiply(1, 1 / self.entries)  # so that c stays as it was
        return draft


@dataclass(frozen=True)
class SequenceRecipe:
    recipe: Recipe
    family: str
    changes: tuple[str, ...]  # before each program
    seed: int

    @classmethod
    def drawn(cls, draw: Draw, example: Example) -> SequenceRecipe:
        is_large = LARGE in example.stress
        length = pick(draw, [1, 2, 2, 3] if is_large else [1, 2, 2, 3, 3, 4, LONGEST])
        changes = tuple(pick(draw, CHANGES) for _ in range(LONGEST))[:length]
        return cls(Recipe.drawn(draw, example), pick(draw, FAMILIES), changes, seed(draw))

    def built(self, V: Sum) -> tuple[Posed, ...]:
        may_be_unbounded = self.family == "open" or self.recipe.core.kind == UNBOUNDED
        assembly = Assembly(self.recipe, V, may_be_unbounded)
        family, random = self._family(assembly), Random(self.seed)
        members = [Member()]
        for change in self.changes:
            members.append(members[-1].after(change, random, family.cost_picks_the_side))
        if assembly.has_sums:  # unlike factors on the columns would change which entries cancel
            members = [each._replace(columns_seed=0) for each in members]
        drafts = [
            each.moved(family.member(each.side, each.solvable or assembly.decided))
            for each in members[1:]
        ]
        if any(each.status == UNBOUNDED for each in drafts):
            drafts = [replace(each, far=(0,)) for each in drafts]
        return tuple(self.recipe.scaling.applied([assembly.finished(each) for each in drafts]))

    def _family(self, assembly: Assembly) -> Family:
        """One core alone can be of any kind, but keeps its status and its face."""
        builder = assembly.builder
        if builder and builder.rank > 1 and self.family != "one core":
            return builder.family(compact=self.family == "compact")
        core = assembly.core()
        return Family(lambda side, solvable: core, cost_picks_the_side=True)
