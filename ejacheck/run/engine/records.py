"""Failures against a baseline: what a run records of one, and whether a later one is like it.

A record has to hold on other seeds, so each of its bounds leaves room for chance.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from math import exp, inf, lgamma, log
from statistics import fmean

from ejacheck.harness.law import Law
from ejacheck.harness.view import LibraryView
from ejacheck.libraries.baseline import Baseline, Record
from ejacheck.libraries.regions import Place
from ejacheck.run.engine import places
from ejacheck.run.engine.failure import Failure, FailureKey, key_of
from ejacheck.run.engine.severity import SCALE, WRONG, grade
from ejacheck.run.engine.shapes import shapes_in
from ejacheck.run.engine.tally import Tally, decade_of
from ejacheck.run.engine.trial import Trial
from ejacheck.text import printable

CHANCE = 1e-4  # that a fault which has not changed is said to be more frequent, or to be gone
DRIFT = 1.25  # by which the odds of failing may grow, as a later release draws other examples
STRAYS, STRAY_SHARE = 2, 0.005  # the most milder failures that go with a recorded wrong answer
TAIL_CHANCE = 0.003  # that an unchanged fault exceeds the bound on its error, in a run as long


def recorded(tally: Tally, failure: Failure, stress: Sequence[str]) -> Record:
    repeats, is_guard = tally.repeats[failure.key], failure.severity == SCALE
    has_a_size = is_guard and not failure.large and repeats.count >= places.LASTING_FAILURES
    guard = repeats.atol if has_a_size and repeats.atol and repeats.atol < 1 else None
    region = places.lasting_region(tally, failure)
    if guard:  # it also acts on a tiny eigenvalue of a large input, so its size is the better bound
        region = replace(region, low=-inf, high=inf, at_zero=False)
    return Record(
        law=failure.law,
        severity=failure.severity,
        kind=failure.kind,
        variant=failure.variant,
        large=is_guard and failure.large,
        region=region,
        failed=repeats.count or 1,
        trials=max(tally.decided(failure.law), repeats.count, 1),
        # Relative to a small enough input, the error of a guard is as large as one likes.
        most_error=None if is_guard else bound_on_more(repeats.excesses, TAIL_CHANCE),
        most_guard=guard and float(f"{guard * (10 if repeats.count >= 20 else 1000):.0e}"),
        stress=tuple(stress),
        example=printable(f"on {failure.algebra}, {failure.message}"[:200]),
    )


def bound_on_more(greatest: list[float], chance: float) -> float | None:
    """What a run as long exceeds with this chance, given this run's errors, the greatest first.
    None if they are too few, or scatter too much.

    Their logarithms are taken to have an exponential tail, whose length is Hill's estimate.
    """
    if (k := len(greatest) - 1) < 3:
        return None
    tail = fmean(log(each / greatest[k]) for each in greatest[:k])
    lengths = k * (chance ** (-1 / k) - 1)  # which allows for the estimate's own error
    if lengths * tail > log(1e8) or greatest[0] > 1e100:
        return None
    return float(f"{greatest[0] * max(1.5, exp(lengths * tail)):.1e}")


def judge(baseline: Baseline, view: LibraryView, law: Law, trial: Trial) -> None:
    """Mark a failed trial as excused, or say what keeps the record of its name from excusing it."""
    record = record_for(baseline.records, key_of(law, trial))
    if record is None or law.needs_a_subject:
        return
    shapes = shapes_in(view, law, trial) if record.region.shape else ()
    place = Place(view.algebra.blocks, decade_of(trial.scale), shapes, law.traits(trial.inputs))
    trial.objection = record.objection(place, trial.excess, trial.atol)
    trial.excused = trial.objection is None


def record_for(records: Sequence[Record], key: FailureKey) -> Record | None:
    """That of its own name. Or else that of a wrong answer, of which it may be a stray symptom:
    once in a great while a wrong formula is nearly right, or is right at scale 1."""
    own = (each for each in records if key in (key_of_record(each, x) for x in (True, False)))
    gross = FailureKey(key.law, key.kind, WRONG)
    worse = (each for each in records if key_of_record(each, excused=False) == gross)
    return next(chain(own, worse), None)


def is_outgrown(record: Record, key: FailureKey, failed: int, trials: int) -> bool:
    """Whether the failures that this record has excused are too many."""
    if key != key_of_record(record, excused=True):
        return failed > max(STRAYS, trials * STRAY_SHARE)
    passed, passed_then = trials - failed, record.trials - record.failed
    if failed * passed_then <= DRIFT * record.failed * passed:
        return False
    return _chance_of_as_many(failed, trials, record.failed, record.trials) < CHANCE


def key_of_record(record: Record, excused: bool) -> FailureKey:
    graded = grade(record.severity, record.large, record.variant, excused)
    return FailureKey(record.law, record.kind, graded)


def is_gone(record: Record, trials: int) -> bool:
    """Given that none of these trials has failed so."""
    return _chance_of_as_many(record.failed, record.trials, 0, trials) < CHANCE


def _chance_of_as_many(k: int, n: int, other_k: int, other_n: int) -> float:
    """That k or more of all the failures fall among the first n trials: Fisher's exact test.

    >>> round(_chance_of_as_many(3, 4, 1, 4) * 70)  # his lady's cups of tea
    17
    """

    def log_binomial(n: int, k: int) -> float:
        return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)

    total = k + other_k
    every_way = log_binomial(n + other_n, total)
    return sum(
        exp(log_binomial(n, j) + log_binomial(other_n, total - j) - every_way)
        for j in range(k, min(n, total) + 1)
    )
