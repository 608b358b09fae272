"""One fault, one card: which failures are symptoms of which.

A fault that is shown twice costs a reader a minute, and one that is folded away may never be
mended. So each rule here needs some evidence that two failures have one cause.
"""

from collections import Counter
from dataclasses import replace
from math import inf
from typing import NamedTuple

from ejacheck.harness.errors import DEATHS
from ejacheck.libraries.regions import Region
from ejacheck.machine import is_installed
from ejacheck.run.engine import places
from ejacheck.run.engine.explaining import UNEQUAL_MEMBERS
from ejacheck.run.engine.failure import Failure
from ejacheck.run.engine.severity import ERROR, GROSS, INACCURATE, SCALE, WRONG
from ejacheck.run.engine.tally import EXAMPLES_KEPT, FailureTally, Tally
from ejacheck.run.engine.trial import ILL_CONDITIONED, WRONG_VALUE

MOST = 0.8  # of a failure's repeats


class Group(NamedTuple):
    """A fault's worst symptom, and its others."""

    lead: Failure
    others: list[Failure]

    @property
    def members(self) -> list[Failure]:
        return [self.lead, *self.others]


def grouped(failures: list[Failure], tally: Tally) -> list[Group]:
    """`failures` come worst first, so none ends up under a milder one."""
    groups: list[Group] = []
    identities = [each for each in failures if _is_of_an_identity(each)]
    # An identity may show a fault in a worse grade than the single call does.
    for failure in sorted(failures, key=lambda each: (each.rank, each in identities)):
        # Of two cards that would explain it, that of its own grade is the likelier.
        homes = (group for group in reversed(groups) if _explains(group, failure, tally))
        if home := next(homes, None) or _home_of_a_shared_symptom(groups, failure):
            home.others.append(failure)
        else:
            groups.append(Group(failure, []))
    return groups


def _home_of_a_shared_symptom(groups: list[Group], failure: Failure) -> Group | None:
    """Replacing one operation does not mend an identity if two of its operations are faulty."""
    if failure.cause or not _is_of_an_identity(failure):
        return None
    homes = [each for each in groups if each.lead.cause in failure.definition.operations]
    return homes[0] if len({each.lead.cause for each in homes}) > 1 else None


def _is_of_an_identity(failure: Failure) -> bool:
    return failure.kind == WRONG_VALUE and not failure.definition.direct


def _explains(group: Group, other: Failure, tally: Tally) -> bool:
    lead = group.lead
    if other.traceback and any(_origin(each) == _origin(other) for each in group.members):
        return other.file is None or other.key not in [each.key for each in group.members]
    if lead.cause is None or lead.cause != other.cause or lead.key == other.key:
        return False
    if other.kind != WRONG_VALUE:
        same = any(_is_the_same_error(each, other, tally) for each in group.members)
        return same or _is_refused_for_a_wrong_formula(lead, other, tally)
    if lead.kind != WRONG_VALUE:
        return False
    if lead.hint and other.hint:
        return lead.hint == other.hint
    if lead.severity == SCALE and _is_of_the_same_guard(lead, other, tally):
        return True
    stops = lead.definition.may_stop_early
    parts = {each.definition.part for each in [*group.members, other]} - {None}
    apart = lead.severity == WRONG and len(parts) > 1
    if stops and not apart and _is_barely_worse(group, other, tally):
        return True
    if lead.law == other.law and lead.definition.batched and _needs_unequal_members(lead):
        return _needs_unequal_members(other)
    if lead.law == other.law:
        return _is_where_a_formula_is_nearly_right(lead, other, tally)
    if lead.definition.general or other.definition.general:
        return False
    if lead.definition.direct and not other.definition.direct:
        # The identity holds once this operation is replaced by a sound one.
        like_grade = lead.severity == other.severity or not _is_like_a_guard(other, tally)
        return like_grade and _lies_within(other, places.region(tally, lead), tally)
    if lead.severity == INACCURATE and stops:
        return True  # a method that stops early is off in one respect here, and in another there
    return not apart and _fail_together(lead, other, tally)


def _repeats(tally: Tally, failure: Failure) -> FailureTally:
    return tally.repeats.get(failure.key, FailureTally())


def _origin(failure: Failure) -> tuple[list[str], str, str]:
    """Where an exception was raised, from the last line of the user's own code on."""
    frames = [line for line in failure.traceback if line.startswith("  File")]
    own = [k for k, frame in enumerate(frames) if not is_installed(frame)]
    return frames[own[-1] if own else -1 :], failure.kind, failure.variant


def _is_the_same_error(one: Failure, other: Failure, tally: Tally) -> bool:
    """With no place of raising in common, as for a NaN, a death, or another program's error."""
    if (one.kind, one.variant) != (other.kind, other.variant):
        return False
    if one.traceback:  # shrinking may have taken each to another line
        return _fail_together(one, other, tally)
    return one.kind in DEATHS or _lies_within(other, places.region(tally, one), tally)


def _is_refused_for_a_wrong_formula(lead: Failure, other: Failure, tally: Tally) -> bool:
    """As a Cholesky factor in place of a square root is wrong, and does not exist at the boundary.

    The library then calls the wrong routine, and it is that routine which raises.
    """
    if (lead.severity, other.severity) != (WRONG, ERROR) or not lead.definition.direct:
        return False
    repeats, region = _repeats(tally, other), places.region(tally, other)
    has_its_own_place = region.family or region.size or region.least_size or region.shape
    return 2 * repeats.beside_wrong > repeats.count and not has_its_own_place


def _needs_unequal_members(failure: Failure) -> bool:
    return dict(failure.lines).get("alone") == UNEQUAL_MEMBERS


def _is_where_a_formula_is_nearly_right(lead: Failure, other: Failure, tally: Tally) -> bool:
    """Most such inputs are followed to a plainer one, and a few are left. A second fault would
    show on many of the trials that the first spares, or in a place of its own."""
    if lead.severity != WRONG or not (
        other.severity == INACCURATE or other.variant == ILL_CONDITIONED
    ):
        return False
    region = places.region(tally, lead)
    if other.steady and _errors_meet(lead, other, tally):  # then its size may decide its grade
        return _lies_within(other, replace(region, low=-inf, high=inf), tally)
    few = min(lead.count / 10, tally.count(lead.law, "passed") / 2)
    if other.steady:  # it is no rounding, which would show wherever the formula is right
        few = max(few, lead.count / 50)
    yes_or_no = other.relative_error is None  # a wrong boundary also misjudges what is near it
    return (yes_or_no or other.count <= few) and _lies_within(other, region, tally)


def _is_barely_worse(group: Group, other: Failure, tally: Tally) -> bool:
    """A solver's errors of about one size may lie on both sides of the border of "wrong"."""
    *theirs, its = (max(_repeats(tally, f).excesses, default=0) for f in [*group.members, other])
    are_slight = theirs[0] > 0 and max(*theirs, its) < GROSS
    are_alike = any(worst < 30 * its < 300 * worst for worst in theirs)
    are_graded_so = group.lead.severity == WRONG and other.severity in (WRONG, INACCURATE)
    return are_slight and are_alike and are_graded_so


def _errors_meet(lead: Failure, other: Failure, tally: Tally) -> bool:
    """Whether the greatest errors of the one reach the least of the other, with no gap."""
    greatest = max(_repeats(tally, other).excesses, default=0)
    return (_repeats(tally, lead).least_excess or inf) < 5 * greatest


def _is_like_a_guard(failure: Failure, tally: Tally) -> bool:
    return failure.severity == SCALE and (_repeats(tally, failure).atol or 1) < 1


def _is_of_the_same_guard(lead: Failure, other: Failure, tally: Tally) -> bool:
    """Whether about the same `atol` would accept both."""
    guard, need = (_repeats(tally, each).atol or 1 for each in (lead, other))
    return other.severity in (SCALE, INACCURATE) and guard < 1 and need <= min(30 * guard, 0.1)


def _lies_within(failure: Failure, region: Region, tally: Tally) -> bool:
    """Whether most of its repeats do. An identity's own inputs need not have the shape."""
    repeats = _repeats(tally, failure)
    spread = repeats.spread
    # An identity passes on results, whose scale is not that of its inputs.
    decades = spread.decades if failure.definition.direct else Counter()
    inside = [
        repeats.count - sum(n for k, n in decades.items() if not region.has_decade(k)),
        spread.families[region.family] if region.family else repeats.count,
        spread.sizes[region.size] if region.size else repeats.count,
        sum(n for size, n in spread.largest.items() if size >= (region.least_size or 0)),
    ]
    return not spread.largest or min(inside) >= MOST * spread.largest.total()


def _fail_together(lead: Failure, other: Failure, tally: Tally) -> bool:
    """Whether the milder one comes mostly on the very examples on which the lead does."""
    first, second = _repeats(tally, lead).examples, _repeats(tally, other).examples
    if not (first and second):
        return lead.severity == other.severity and lead.file is not None and not first
    comparable = [k for k in second if len(first) < EXAMPLES_KEPT or k <= first[-1]]
    return bool(comparable) and 2 * len(set(comparable) & set(first)) >= len(comparable)
