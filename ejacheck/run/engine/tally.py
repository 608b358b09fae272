"""What a run has seen, in memory that does not grow with the run."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import ceil, floor, inf, log10
from pathlib import Path
from typing import NamedTuple, TypeVar

from ejacheck.harness.errors import TIMEOUT
from ejacheck.harness.law import Law
from ejacheck.harness.view import Event, LibraryView
from ejacheck.laws import spectral
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.run.engine.coverage import Coverage
from ejacheck.run.engine.failure import Failure, FailureKey, key_of
from ejacheck.run.engine.severity import (
    INACCURATE,
    SCALE,
    severity_of_error,
)
from ejacheck.run.engine.shapes import shapes_in
from ejacheck.run.engine.trial import WRONG_VALUE, Status, Trial, is_trivial
from ejacheck.strategies.shapes import SHAPES

K = TypeVar("K")

HANGS_IN_A_RUN = 10  # of one operation, after which it is given up
EXAMPLES_KEPT, EXCESSES_KEPT = 24, 16  # of the repeats of one failure
INFINITE_RATIO = 1e300  # stands for one, since JSON has none


@dataclass
class Spread:
    """How some trials are spread over all that failures might have in common."""

    families: Counter[str] = field(default_factory=Counter)  # a trial counts for each that it has
    sizes: Counter[int] = field(default_factory=Counter)  # of its blocks, likewise
    largest: Counter[int] = field(default_factory=Counter)  # the size of its largest block
    decades: Counter[float] = field(default_factory=Counter)  # of its inputs' scale; −∞ for 0
    traits: Counter[str] = field(default_factory=Counter)  # that its inputs were made with

    def add(self, blocks: tuple[Block, ...], decade: float | None, traits: list[str]) -> None:
        if traits:
            self.traits.update(traits)
        sizes = {block.size for block in blocks}
        for family in {block.family for block in blocks}:
            self.families[family] += 1
        for size in sizes:
            self.sizes[size] += 1
        self.largest[max(sizes, default=0)] += 1
        if decade is not None:
            self.decades[decade] += 1

    def absorb(self, later: "Spread") -> None:
        self.families.update(later.families)
        self.sizes.update(later.sizes)
        self.largest.update(later.largest)
        self.decades.update(later.decades)
        self.traits.update(later.traits)


class Reach(NamedTuple):
    """The largest order of a matrix, length of a vector, and number of blocks in a sum."""

    order: int = 0
    length: int = 0
    blocks: int = 0

    @classmethod
    def of(cls, blocks: tuple[Block, ...]) -> "Reach":
        order = max((block.size for block in blocks if block.is_matrix), default=0)
        length = max((block.size for block in blocks if not block.is_matrix), default=0)
        return cls(order, length, len(blocks))

    def joined(self, other: "Reach") -> "Reach":
        return Reach(*map(max, self, other))


@dataclass
class LawTally:
    """The trials of one law."""

    statuses: Counter[Status] = field(default_factory=Counter)
    off_topic: int = 0  # of those that were skipped
    trivial: int = 0  # of those that passed: on inputs that are 0, or within a boundless tolerance
    reach: Reach = field(default_factory=Reach)  # of the others that were decided
    decided: Spread = field(default_factory=Spread)  # all that passed or failed
    ratios: Counter[int] = field(default_factory=Counter)  # by the decade of error over tolerance
    worst_ratio: float | None = None  # None if no comparison was numerical
    # The worst error over the law's scale, by the decade of the inputs' scale:
    passing: dict[float, float] = field(default_factory=dict)
    failing: dict[float, float] = field(default_factory=dict)
    seconds: float = field(default=0.0, compare=False)  # in all workers together

    @property
    def telling(self) -> int:
        """The trials in which a wrong answer would have shown."""
        return self.statuses["passed"] + self.statuses["failed"] - self.trivial

    @property
    def undecided(self) -> int:
        """The trials that were skipped, though the law is about their algebras."""
        return self.statuses["skipped"] - self.off_topic

    def absorb(self, later: "LawTally") -> None:
        self.trivial += later.trivial
        self.reach = self.reach.joined(later.reach)
        self.statuses.update(later.statuses)
        self.off_topic += later.off_topic
        self.decided.absorb(later.decided)
        self.ratios.update(later.ratios)
        self.worst_ratio = _greater(self.worst_ratio, later.worst_ratio)
        _keep_greatest(self.passing, later.passing)
        _keep_greatest(self.failing, later.failing)
        self.seconds += later.seconds


@dataclass
class FailureTally:
    """The repeats of one failure."""

    count: int = 0
    spread: Spread = field(default_factory=Spread)
    atol: float | None = None  # the least that would accept them all; 1 if none would
    excesses: list[float] = field(default_factory=list)  # the greatest, in descending order
    least_excess: float | None = None
    examples: list[int] = field(default_factory=list)  # the numbers of the first
    shapes: Counter[str] = field(default_factory=Counter)  # counted while all have some one
    drawn_as: Counter[str] = field(default_factory=Counter)  # the shapes of their examples
    milder: int = 0  # that had only lost digits, until they were followed up
    beside_wrong: int = 0  # that raised where a plain input gets a wrong answer

    def absorb(self, later: "FailureTally") -> None:
        self.count += later.count
        self.milder += later.milder
        self.beside_wrong += later.beside_wrong
        both = self.shapes + later.shapes
        self.shapes = Counter({name: n for name, n in both.items() if n == self.count})
        self.drawn_as.update(later.drawn_as)
        self.spread.absorb(later.spread)
        self.atol = _greater(self.atol, later.atol)
        self.least_excess = _lesser(self.least_excess, later.least_excess)
        self.remember(later.examples, later.excesses)

    def remember(self, examples: Iterable[int], excesses: Iterable[float]) -> None:
        self.examples = sorted({*self.examples, *examples})[:EXAMPLES_KEPT]
        self.excesses = sorted([*self.excesses, *excesses], reverse=True)[:EXCESSES_KEPT]


@dataclass
class Tally:
    coverage: Coverage = field(default_factory=Coverage)
    tried: int = 0  # examples, whether or not `coverage` was asked to record them
    laws: defaultdict[str, LawTally] = field(default_factory=lambda: defaultdict(LawTally))
    events: Counter[Event] = field(default_factory=Counter)
    mistakes: dict[str, str] = field(default_factory=dict)  # the first in each of a user's laws
    # For each key: the first failure, the one with the most `loss`, and all of them.
    failures: dict[FailureKey, Failure] = field(default_factory=dict)
    worst_cases: dict[FailureKey, Failure] = field(default_factory=dict)
    repeats: defaultdict[FailureKey, FailureTally] = field(
        default_factory=lambda: defaultdict(FailureTally)
    )
    # By operation:
    crashes: Counter[str] = field(default_factory=Counter)
    hangs: Counter[str] = field(default_factory=Counter)
    abandoned: Counter[str] = field(default_factory=Counter)  # batches that stopped calling it
    # Float eigenvalues, by the decade of the basis's condition number:
    condition_trials: Counter[int] = field(default_factory=Counter)
    condition_errors: dict[int, float] = field(default_factory=dict)  # the worst, relatively
    # Failures that are known from earlier examples to have no shape in common:
    shapeless: Collection[FailureKey] = field(default=(), compare=False)

    @property
    def examples(self) -> int:
        return self.coverage.examples

    def count(self, law: str, status: Status) -> int:
        return self.laws[law].statuses[status] if law in self.laws else 0

    def decided(self, law: str) -> int:
        """The number of its trials that passed or failed."""
        return self.count(law, "passed") + self.count(law, "failed")

    @property
    def given_up(self) -> list[str]:
        """The operations that are no longer called."""
        hanging = [name for name, n in self.hangs.items() if n >= HANGS_IN_A_RUN]
        return sorted({*hanging, *self.abandoned})

    # One trial at a time

    def skip(self, law: str, off_topic: bool = False) -> None:
        self.laws[law].statuses["skipped"] += 1
        self.laws[law].off_topic += off_topic

    def record_death(self, operation: str, kind: str) -> None:
        (self.hangs if kind == TIMEOUT else self.crashes)[operation] += 1

    def record(
        self, view: LibraryView, law: Law, trial: Trial, index: int, shape: str | None = None
    ) -> None:
        """`index` and `shape` are those of the example. The index of a saved case is negative."""
        seen, decade = self.laws[law.name], decade_of(trial.scale)
        seen.statuses[trial.status] += 1
        seen.off_topic += trial.off_topic
        if trial.mistake:
            self.mistakes.setdefault(law.name, trial.mistake)
        if trial.log.events:
            self.events.update(trial.log.events)
        if trial.status != "skipped":
            seen.decided.add(view.algebra.blocks, decade, law.traits(trial.inputs))
            if is_trivial(view, law, trial):
                seen.trivial += 1
            else:
                seen.reach = _reach_with(seen.reach, view.algebra.blocks)
        if trial.failed:
            repeats = self._record_failure(view, law, trial, decade)
            repeats.remember([index] * (index >= 0), [trial.excess] if trial.excess else [])
            if shape:
                repeats.drawn_as[shape] += 1
        if trial.difference and trial.difference.tolerance is not None:
            self._record_error(view, law, trial, decade)

    def _record_error(
        self, view: LibraryView, law: Law, trial: Trial, decade: float | None
    ) -> None:
        seen, difference = self.laws[law.name], trial.difference
        assert difference is not None
        ratio = min(difference.ratio, INFINITE_RATIO)
        if trial.status != "skipped":
            seen.ratios[min(max(ceil(log10(ratio or 1e-9)), -4), 1)] += 1
            seen.worst_ratio = _greater(seen.worst_ratio, ratio)
        if trial.status == "passed" and decade is not None and difference.scale:
            _keep_greatest(seen.passing, {decade: difference.error / difference.scale})
        if law.function is spectral.spectrum and not view.called_exactly:
            condition = floor(log10(view.tolerance.basis_condition) + 1e-9)
            self.condition_trials[condition] += 1
            _keep_greatest(self.condition_errors, {condition: ratio * view.tolerance.relative})

    def _record_failure(
        self, view: LibraryView, law: Law, trial: Trial, decade: float | None
    ) -> FailureTally:
        key = key_of(law, trial)
        seen, repeats = self.laws[law.name], self.repeats[key]
        possible = () if key in self.shapeless else SHAPES
        if on_all := [name for name in possible if repeats.shapes[name] == repeats.count]:
            repeats.shapes.update(shapes_in(view, law, trial, on_all))
        repeats.count += 1
        repeats.least_excess = _lesser(repeats.least_excess, trial.excess)
        repeats.milder += trial.first_seen_as is not None
        repeats.beside_wrong += trial.beside_wrong
        repeats.spread.add(view.algebra.blocks, decade, law.traits(trial.inputs))
        if decade is not None:
            _keep_greatest(seen.failing, {decade: trial.loss})
        if trial.severity in (SCALE, INACCURATE):
            repeats.atol = _greater(repeats.atol, trial.atol)
        return repeats

    # Putting tallies together

    def absorb(self, later: "Tally") -> None:
        self.coverage.absorb(later.coverage)
        self.tried += later.tried
        for law, seen in later.laws.items():
            self.laws[law].absorb(seen)
        self.events.update(later.events)
        self.mistakes = later.mistakes | self.mistakes
        for key, failure in later.failures.items():
            self.failures.setdefault(key, failure)
        for key, failure in later.worst_cases.items():
            if key not in self.worst_cases or failure.loss > self.worst_cases[key].loss:
                self.worst_cases[key] = failure
        for key, repeats in later.repeats.items():
            self.repeats[key].absorb(repeats)
        self.crashes.update(later.crashes)
        self.hangs.update(later.hangs)
        self.abandoned.update(later.abandoned)
        self.condition_trials.update(later.condition_trials)
        _keep_greatest(self.condition_errors, later.condition_errors)

    def include(self, failure: Failure) -> None:
        """Keep a failure that was seen outside the examples counted here."""
        if failure.key not in self.failures:
            self.failures[failure.key] = failure
            self.laws[failure.law].statuses["failed"] += 1
            self.repeats[failure.key].count += 1

    def regrade(self, key: FailureKey, graded: Failure | None) -> None:
        """Give a failure from a release without grades the one that its case has now, if any."""
        failure = self.failures.pop(key)
        if graded is not None:
            failure.severity, failure.large = graded.severity, graded.large
            failure.relative_error, failure.loss = graded.relative_error, graded.loss
            failure.cause, failure.variant = graded.cause, graded.variant
        elif failure.kind != WRONG_VALUE:
            failure.severity = severity_of_error(failure.kind)
        self.failures[failure.key] = failure
        self.repeats[failure.key] = self.repeats.pop(key, FailureTally(count=1))

    def of_file(self, file: Path) -> "Tally":
        """This tally of a saved case, with its failure kept apart from those of other files."""
        failures = {
            key._replace(file=str(file)): replace(failure, file=str(file))
            for key, failure in self.failures.items()
        }
        return replace(self, failures=failures)


def _reach_with(reach: Reach, blocks: tuple[Block, ...]) -> Reach:
    """Most trials reach no further, and that is quick to see."""
    if len(blocks) <= reach.blocks:
        for block in blocks:
            if block.size > (reach.order if block.is_matrix else reach.length):
                break
        else:
            return reach
    return reach.joined(Reach.of(blocks))


def decade_of(scale: float | None) -> float | None:
    if scale is None:
        return None
    return floor(log10(scale) + 1e-9) if scale else -inf


def _greater(a: float | None, b: float | None) -> float | None:
    if a is None or b is None:
        return b if a is None else a
    return max(a, b)


def _lesser(a: float | None, b: float | None) -> float | None:
    return min((each for each in (a, b) if each is not None), default=None)


def _keep_greatest(worst: dict[K, float], more: Mapping[K, float]) -> None:
    for key, value in more.items():
        worst[key] = max(worst.get(key, 0.0), value)
