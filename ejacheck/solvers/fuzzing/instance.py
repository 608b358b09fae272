"""A program whose answer is not known by construction, with what has been learnt of it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple

from ejacheck.harness.oracles import oracle_for
from ejacheck.mathematics.arithmetic.exact import Floats
from ejacheck.mathematics.arithmetic.printing import numerals
from ejacheck.solvers.optimality import infeasibility
from ejacheck.solvers.posed import Posed, objective
from ejacheck.solvers.program import INFEASIBLE, OPTIMAL, UNBOUNDED, UNKNOWN, Solution

ANY_STATUS = OPTIMAL, INFEASIBLE, UNBOUNDED
NO_SOLUTION = Solution(UNKNOWN)
# The sources of what is known of a program that has been cut down.
BY_ITS_POINT, BY_THE_WHOLE = "as it has a feasible point", "as follows from the whole program"


class Value(NamedTuple):
    """The optimal value of c·x, by someone's account."""

    number: float
    source: str
    rounding: float = 0.0  # by which it may be off, as it was written


class Facts(NamedTuple):
    """What every answer must agree with."""

    statuses: tuple[str, ...] = ANY_STATUS  # that are not ruled out
    source: str = ""  # of that
    values: tuple[Value, ...] = ()
    point: Floats | None = None  # an x that is feasible, to the solver's tolerance
    multipliers: float = 0.0  # the sum of the sizes of y and z, in the answer that gave the point
    solved_elsewhere: bool = False  # whether only a new basis has got a certified answer


@dataclass(frozen=True, eq=False)
class Instance(Posed):
    """Its one trait, if it has any, is the kind of basis that the file's program was put in."""

    facts: Facts = field(default_factory=Facts)

    traits_are: ClassVar[str] = "basis"

    @cached_property
    def infeasibility(self) -> float:
        """Of the point among its facts."""
        assert self.facts.point is not None
        return infeasibility(oracle_for(self.algebra), self.program, self.facts.point)

    @property
    def is_cut(self) -> bool:
        return self.facts.source in (BY_ITS_POINT, BY_THE_WHOLE)

    @property
    def may_lack_rank(self) -> bool:
        return True

    @property
    def in_words(self) -> str:
        facts = self.facts
        parts = [f"the value {self.sense.of(v.number):.7g}, {v.source}" for v in facts.values]
        if not parts and facts.point is not None:
            value = objective(self.program, facts.point)
            error = f"up to an error of {self.infeasibility:.2g}, " if self.infeasibility else ""
            parts = [f"x = {numerals(facts.point, 6)} is feasible, {error}with c·x = {value:.7g}"]
            parts[0] += ", so no higher value is optimal"
            if len(facts.statuses) == 1:  # which a point alone does not show
                parts.append(f"{facts.statuses[0]}, {facts.source}")
        if not parts and facts.statuses != ANY_STATUS:
            parts = [f"{' or '.join(facts.statuses)}, {facts.source}"]
        return "; ".join(parts) or "nothing, so the answer is judged by its own evidence"
