"""How often a solver answers "unknown". That is no wrong answer, but neither is it a right one."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ejacheck.harness.view import Event, LibraryView
from ejacheck.solvers.posed import STRESSES, Posed
from ejacheck.solvers.program import INFEASIBLE, OPTIMAL, UNBOUNDED, UNKNOWN
from ejacheck.text import counted

DECIDED, UNDECIDED = Event("solver", "decided"), Event("solver", "unknown")
ORDINARY = {status: f"ordinary {status}" for status in (OPTIMAL, INFEASIBLE, UNBOUNDED)}
KINDS = *ORDINARY.values(), *STRESSES
# The topics of events. The names of the first two are kinds, and of the others operations.
POSED, GIVEN_UP, OPTIMA, FOUND = "programs", "unknown programs", "optima", "optima found"


def count(view: LibraryView, p: Posed, answered: str) -> None:
    events = view.log.events
    events.append(UNDECIDED if answered == UNKNOWN else DECIDED)
    for kind in p.stresses or [ORDINARY[p.status]]:
        events.append(Event(POSED, kind))
        if answered == UNKNOWN:
            events.append(Event(GIVEN_UP, kind))
    if p.status == OPTIMAL and not p.stresses:
        operation = view.log.calls[-1].operation.name
        events.append(Event(OPTIMA, operation))
        if answered == OPTIMAL:
            events.append(Event(FOUND, operation))


class Share(NamedTuple):
    unknown: int
    programs: int

    def __str__(self) -> str:
        return f"{self.unknown:,} of {self.programs:,} ({self.unknown / self.programs:.1%})"


def shares(events: Counter[Event]) -> dict[str, Share]:
    """For each kind of program that was answered. One with several stresses counts for each."""
    found = {
        kind: Share(events[Event(GIVEN_UP, kind)], events[Event(POSED, kind)]) for kind in KINDS
    }
    return {kind: share for kind, share in found.items() if share.programs}


def on_ordinary(events: Counter[Event]) -> bool:
    return any(events[Event(GIVEN_UP, kind)] for kind in ORDINARY.values())


def in_all(events: Counter[Event]) -> str | None:
    if not (unknown := events[UNDECIDED]):
        return None
    programs = unknown + events[DECIDED]
    return f'"unknown" on {unknown:,} of {counted(programs, "program")} ({unknown / programs:.1%})'


def too_few_optima(events: Counter[Event], thorough: bool) -> Iterator[str]:
    """A solver must find some of the ordinary optima, and in a thorough run half of them."""
    for (topic, operation), posed in sorted(events.items()):
        found = events[Event(FOUND, operation)]
        if topic != OPTIMA or (found and not thorough) or 2 * found >= posed:
            continue
        programs = counted(posed, "ordinary program")
        if found:
            yield f"{operation} found the optimum of only {found:,} of {programs}, not half"
        else:
            yield f"{operation} never reported an optimum, on {programs} with one"
