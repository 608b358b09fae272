"""Where a law fails, from the counts of the run itself."""

from collections import Counter
from dataclasses import replace
from math import inf
from typing import TypeVar

from ejacheck.libraries.regions import Region
from ejacheck.mathematics.algebra.blocks import COMPONENTS
from ejacheck.run.engine.failure import Failure
from ejacheck.run.engine.severity import ERROR, SCALE, WRONG
from ejacheck.run.engine.tally import FailureTally, Tally, decade_of
from ejacheck.solvers.fuzzing.subject import Subject
from ejacheck.strategies.shapes import SHAPES
from ejacheck.text import listed

T = TypeVar("T")

CHANCE = 0.01  # a pattern is named only if failures would fall so by chance less often than this
# For a region that is to hold on other seeds too: the same chance, the least number of failures,
# and how many would have been due beyond an edge if it were none.
LASTING_CHANCE, LASTING_FAILURES, DUE = 1e-5, 8, 8


def where(tally: Tally, failure: Failure) -> list[str]:
    """Such as "only below scale 1e-9", for what all the repeats of this failure have in common."""
    if failure.definition.needs_a_subject:
        return _by_basis(tally, failure)
    largest = max(failure.blocks, key=lambda block: block.size, default=None)
    return region(tally, failure).in_words("size" if largest and not largest.is_matrix else "order")


def region(tally: Tally, failure: Failure) -> Region:
    """It holds every repeat, and the case that is shown."""
    return _Pattern(tally, failure, CHANCE).region()


def lasting_region(tally: Tally, failure: Failure) -> Region:
    """A wider one, which should also hold the repeats that other seeds would give."""
    pattern = _Pattern(tally, failure, LASTING_CHANCE)
    return pattern.widened(pattern.region()) if pattern.failures >= LASTING_FAILURES else Region()


def sound_scales(tally: Tally, failure: Failure) -> tuple[float, float] | None:
    """The range around 1 in which no example failed, with a decade to spare."""
    pattern = _Pattern(tally, failure, CHANCE)
    failing = pattern.failing_decades
    if not failing or failing[0] == -inf or any(-3 < k < 3 for k in failing):
        return None
    low, high = pattern.bracket()
    if failing[-1] < 0 and high < inf:
        return float(f"1e{high + 1:.0f}"), float(f"1e{max(pattern.all.decades) + 1:.0f}")
    return (0, float(f"1e{low - 1:.0f}")) if failing[0] > 0 and low > -inf else None


def sound_but_for_spin(tally: Tally, failure: Failure) -> list[str]:
    """The other families, if nearly every spin block fails and nothing else fails so."""
    trials = tally.laws[failure.law].decided.families
    failing = tally.repeats.get(failure.key, FailureTally()).spread.families
    on_spin = sum(each.spread.families["spin"] for each in _repeats_of(tally, failure.law))
    if failure.severity not in (WRONG, ERROR) or set(failing) != {"spin"} or failure.hint:
        return []
    if on_spin < 0.8 * trials["spin"]:
        return []
    return [family for family in COMPONENTS if family in trials]


def _repeats_of(tally: Tally, law: str) -> list[FailureTally]:
    return [each for key, each in tally.repeats.items() if key.law == law]


def _by_basis(tally: Tally, failure: Failure) -> list[str]:
    """The one trait of a user's program is its kind of basis."""
    trials = tally.laws[failure.law].decided.traits
    failing = tally.repeats.get(failure.key, FailureTally()).spread.traits
    kinds = [kind for kind in Subject.kinds_of_basis if trials[kind]]
    seen = [f"{kind} ({failing[kind]:,} of {trials[kind]:,})" for kind in kinds if failing[kind]]
    in_any_way = {kind for each in _repeats_of(tally, failure.law) for kind in each.spread.traits}
    spared = [f"{kind} ({trials[kind]:,})" for kind in kinds if kind not in in_any_way]
    if not seen:
        return []
    never = [f"never in {listed(spared, len(kinds))}"] if spared else []
    return [f"in the bases {listed(seen, len(kinds))}", *never]


class _Pattern:
    """The repeats of one failure, against all the trials of its law.

    Shrinking may have taken the case that is shown where no example failed, so it counts too.
    """

    def __init__(self, tally: Tally, failure: Failure, chance: float) -> None:
        self._failure, self._chance = failure, chance
        self._repeats = tally.repeats.get(failure.key, FailureTally())
        self.failures, self._failing = self._repeats.count, self._repeats.spread
        self.all = tally.laws[failure.law].decided
        self._trials = tally.decided(failure.law)
        decades, shown = set(self._failing.decades), decade_of(failure.scale)
        if decades and shown is not None and failure.severity == SCALE:
            decades.add(shown)
        self.failing_decades = sorted(decades)

    def region(self) -> Region:
        blocks, traits = self._failure.blocks, set(self._failure.traits)
        size = self._common(self.all.sizes, self._failing.sizes, {b.size for b in blocks})
        families = {block.family for block in blocks}
        return replace(
            self._by_scale(),
            family=self._common(self.all.families, self._failing.families, families),
            size=size,
            least_size=None if size else self._least_size(),
            shape=self._shape(),
            trait=self._common(self.all.traits, self._failing.traits, traits),
        )

    def _telling(self, trials_there: int) -> bool:
        """A failure from an older checkpoint, or one met while shrinking, has no place."""
        placed = self._failing.largest.total()
        if placed < max(self.failures, 2):
            return False
        return bool((trials_there / self._trials) ** self.failures < self._chance)

    def bracket(self) -> tuple[float, float]:
        """The exponents between which all failures lie, out to the nearest that were tried."""
        trials, failing = self.all.decades, self.failing_decades
        low = max((k + 1 for k in trials if k < failing[0]), default=-inf)
        return low, min((k for k in trials if k > failing[-1]), default=inf)

    def _by_scale(self) -> Region:
        trials, failing = self.all.decades, self.failing_decades
        if not failing or self._failure.definition.batched:  # a stack has several scales
            return Region()
        low, high = self.bracket()
        # Each end must tell by itself, or a few rare scales would seem to be spared. That the
        # element 0 is spared says nothing of scale.
        if not self._telling(sum(n for k, n in trials.items() if not -inf < k < failing[0])):
            low = -inf
        if not self._telling(sum(n for k, n in trials.items() if k <= failing[-1])):
            high = inf
        return Region(at_zero=True) if failing[-1] == -inf and high < inf else Region(low, high)

    def _common(self, trials: Counter[T], failing: Counter[T], shown: set[T]) -> T | None:
        """The rarest value that all the failures have, if that tells anything."""
        shared = [v for v in sorted(shown, key=str) if 0 < failing[v] == self.failures]
        if not shared:
            return None
        rarest = min(shared, key=lambda value: trials[value])
        return rarest if self._telling(trials[rarest]) else None

    def _least_size(self) -> int | None:
        shown = max((block.size for block in self._failure.blocks), default=0)
        least = min(min(self._failing.largest, default=0), shown)
        larger = sum(n for size, n in self.all.largest.items() if size >= least)
        return least if least > 1 and self._telling(larger) else None

    def _shape(self) -> str | None:
        """A small or diagonal matrix has nearly every shape. So the failure must also have come
        twice on examples that were drawn for this one, which are one in 32."""
        for name in SHAPES:
            on_all = self._repeats.shapes[name] == self.failures and name in self._failure.shapes
            if on_all and self._repeats.drawn_as[name] >= 2:
                return name
        return None

    def widened(self, region: Region) -> Region:
        """Each edge moves out until enough trials beyond the failures have passed. An edge of
        scale then moves one decade more, since such failures thin out gradually."""
        decades = Counter({k: n for k, n in self.all.decades.items() if k > -inf})
        if region.high < inf:
            edge = self._first_spared(decades, [k for k in sorted(decades) if k >= region.high])
            region = replace(region, high=inf if edge is None else edge + 1)
        if region.low > -inf:
            below = [k for k in sorted(decades, reverse=True) if k < region.low]
            edge = self._first_spared(decades, below)
            region = replace(region, low=-inf if edge is None else edge)
        if least := region.least_size:
            sizes = self.all.largest
            size = self._first_spared(sizes, [n for n in sorted(sizes, reverse=True) if n < least])
            region = replace(region, least_size=None if size is None else size + 1)
        return region

    def _first_spared(self, trials: Counter[T], outwards: list[T]) -> T | None:
        rate, due = self.failures / (trials.total() - sum(trials[k] for k in outwards) or 1), 0.0
        for value in outwards:
            due += min(rate, 1) * trials[value]
            if due >= DUE:
                return value
        return None
