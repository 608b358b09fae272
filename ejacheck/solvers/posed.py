"""A program as the laws have it: with its answer, and with what makes it hard."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import ClassVar, NamedTuple

import numpy as np

from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.exact import Floats, Mask
from ejacheck.mathematics.arithmetic.printing import numerals
from ejacheck.solvers.cone import weights_of
from ejacheck.solvers.matrices import largest, reordered, rescaled
from ejacheck.solvers.program import INFEASIBLE, OPTIMAL, UNBOUNDED, Program, Solution

STRESSES = LARGE, DEPENDENT, SCALED, MARGINAL, INFINITE, QUADRATIC = (
    "large",
    "dependent",
    "scaled",
    "marginal",
    "infinite-bounds",
    "quadratic-objective",
)
# The traits that change how an answer is judged.
WEAKLY_INFEASIBLE, UNATTAINED = "weakly infeasible", "unattained optimum"
UNLIKE_SIZES, LARGE_DATA, SMALL_DATA = "unlike rows and columns", "large data", "small data"


class Sense(NamedTuple):
    """How a file's own objective follows from c·x."""

    maximise: bool = False
    constant: float = 0.0

    def of(self, least: float) -> float:
        return self.constant + (-least if self.maximise else least)

    def costs(self, p: Program) -> Floats:
        return -p.c if self.maximise else p.c

    def least(self, value: float) -> float:
        return (self.constant - value) if self.maximise else (value - self.constant)


@dataclass(frozen=True, eq=False)
class Posed:
    """In standard coordinates. Where no optimum or certificate exists, `solution` is near one."""

    algebra: Algebra
    program: Program
    solution: Solution
    traits: tuple[str, ...] = ()  # what was done to it, and the stresses that asked for that
    width: float = inf  # of its feasible set, if that was made thin
    scales: tuple[float, float] = (1.0, 1.0)  # by which h and b, and c, were multiplied
    storage: str | None = None  # of its sparse matrices in one call, if that is not canonical
    sense: Sense = field(default_factory=Sense)

    traits_are: ClassVar[str] = "made with"  # their label in a report

    @property
    def status(self) -> str:
        return self.solution.status

    @property
    def stresses(self) -> list[str]:
        return [name for name in STRESSES if name in self.traits]

    @property
    def may_lack_rank(self) -> bool:
        return DEPENDENT in self.traits

    @property
    def in_words(self) -> str:
        """Its answer."""
        if self.value is None:
            return self.status
        if UNATTAINED in self.traits:
            return f"the value tends to {self.value:.6g}, which no x attains"
        return f"optimal, with the value {self.value:.6g} at x = {numerals(self.solution.x, 6)}"

    @property
    def sizes(self) -> list[float]:
        """The largest entry of h and b, and of c; or 1 for either if it was not scaled."""
        p = self.finite
        data = largest(p.h, p.b), largest(p.c)
        return [
            size if size and scale != 1 else 1.0
            for size, scale in zip(data, self.scales, strict=True)
        ]

    @cached_property
    def unlimited(self) -> Mask:
        """The rows in which h is +∞."""
        return np.isinf(self.program.h)

    @cached_property
    def finite(self) -> Program:
        """The same program, with 0 ≤ 0 for each row that limits nothing."""
        p, kept = self.program, ~self.unlimited
        if kept.all():
            return p
        G = rescaled(p.G, kept.astype(float), np.ones(len(p.c)))
        return replace(p, G=G, h=np.where(kept, p.h, 0))

    @cached_property
    def value(self) -> float | None:
        """The least value of the objective, or its limit; None if there is neither."""
        if self.status != OPTIMAL:
            return None
        x = self.solution.x
        if UNATTAINED in self.traits:  # the dual does attain it
            return self._gain - curvature(self.program, x)
        return objective(self.program, x)

    @property
    def _gain(self) -> float:
        """−b·y − ⟨h, z⟩."""
        p, known = self.finite, self.solution
        return -float(p.b @ known.y + (weights_of(self.algebra) * p.h) @ known.z) + 0.0

    def distance_to(self, status: str) -> float:
        """How much its data must change, relatively, to give it this status, where that is little.

        A solver also stops on an absolute error, so no change counts relative to less than 1.
        """
        if status == self.status or WEAKLY_INFEASIBLE in self.traits:
            return 0.0
        p, known = self.finite, self.solution
        # Data that are tiny throughout may be changed into anything.
        primal, dual = (scale if scale < 1 else inf for scale in self.scales)
        if status == UNBOUNDED:
            return 0.0 if UNATTAINED in self.traits else dual / max(1, largest(p.c))
        if status == INFEASIBLE:
            return min(self.width, primal) / max(1, largest(p.h, p.b))
        if SCALED not in self.traits and MARGINAL not in self.traits:
            return inf
        # A certificate proves how far every point is from feasible, and a ray every dual point.
        if self.status == INFEASIBLE:
            length = abs(known.y).sum() + abs(weights_of(self.algebra) * known.z).sum()
            return float(self._gain / length) / max(1, largest(p.h, p.b))
        return -float(p.c @ known.x / abs(known.x).sum()) / max(1, largest(p.c))

    def times(self, primal: float, dual: float) -> "Posed":
        """With h, b and x times `primal`, and with c, y and z times `dual`."""
        p, known = self.program, self.solution
        P = None if p.P is None else p.P * (dual / primal)
        program = Program(dual * p.c, p.G, primal * p.h, p.A, primal * p.b, P)
        if self.status == OPTIMAL:  # a ray or a certificate serves at any scale
            x, s, y, z = primal * known.x, primal * known.s, dual * known.y, dual * known.z
            known = Solution(OPTIMAL, x, s, y, z)
        scales = self.scales[0] * primal, self.scales[1] * dual
        width = self.width * primal
        return replace(self, program=program, solution=known, width=width, scales=scales)

    def rolled(self, shift: int) -> "Posed":
        """With its variables moved round by so many places."""
        p, known = self.program, self.solution
        order = np.roll(np.arange(len(p.c)), shift)
        P = None if p.P is None else reordered(reordered(p.P, order).T, order)
        program = Program(p.c[order], reordered(p.G, order), p.h, reordered(p.A, order), p.b, P)
        x = None if known.x is None else known.x[order]
        return replace(self, program=program, solution=replace(known, x=x))

    def at_scale_one(self) -> "Posed":
        if self.scales == (1, 1):
            return self
        gone = {LARGE_DATA, SMALL_DATA} | (set() if UNLIKE_SIZES in self.traits else {SCALED})
        traits = tuple(name for name in self.traits if name not in gone)
        usual = self.times(1 / self.scales[0], 1 / self.scales[1])
        return replace(usual, traits=traits, scales=(1.0, 1.0))


def curvature(p: Program, x: Floats) -> float:
    """½xᵀPx."""
    return 0.0 if p.P is None else float(x @ (p.P @ x)) / 2


def objective(p: Program, x: Floats) -> float:
    return curvature(p, x) + float(p.c @ x)
