"""What a solver has answered for one program, in words."""

from collections import Counter
from collections.abc import Iterator, Mapping

from ejacheck.harness.view import Event, LibraryView
from ejacheck.solvers.fuzzing import bases
from ejacheck.solvers.fuzzing.instance import Instance
from ejacheck.solvers.fuzzing.subject import BARE, CERTIFIED, FEASIBLE
from ejacheck.solvers.program import UNKNOWN
from ejacheck.solvers.unknown import DECIDED, UNDECIDED

ANSWERS = "answers"  # the topic of events
EVIDENCE = {
    CERTIFIED: "certified to the solver's tolerance",
    FEASIBLE: "at a feasible point, with no dual to certify it",
    BARE: "with nothing to show for it",
}


def count(view: LibraryView, p: Instance, status: str, value: float | None) -> None:
    shown = "" if value is None else f"{p.sense.of(value):.6g}"
    view.log.events.append(UNDECIDED if status == UNKNOWN else DECIDED)
    view.log.events += [Event(ANSWERS, f"{basis}/{status}/{shown}") for basis in p.traits]


def by_basis(events: Counter[Event]) -> dict[str, str]:
    """Such as "optimal 17.851 to 17.988 (5), unknown (1)", for each kind of basis."""
    seen: dict[str, dict[str, Counter[str]]] = {kind: {} for kind in bases.KINDS}
    for (topic, name), n in sorted(events.items()):
        if topic == ANSWERS:
            basis, status, value = name.split("/")
            seen[basis].setdefault(status, Counter())[value] += n
    return {
        basis: ", ".join(_in_brief(status, values) for status, values in statuses.items())
        for basis, statuses in seen.items()
        if statuses
    }


def _in_brief(status: str, values: Counter[str]) -> str:
    numbers = sorted(filter(None, values), key=float)
    ends = " to ".join(dict.fromkeys(numbers[:1] + numbers[-1:]))
    return " ".join(filter(None, [status, ends, f"({values.total():,})"]))


def reached(summary: Mapping[str, object]) -> Iterator[str]:
    if summary["status"] != UNKNOWN:
        value = "" if summary["value"] is None else f" with the value {summary['value']:.7g}"
        yield f"the best answer is {summary['status']}{value}, {EVIDENCE[str(summary['evidence'])]}"


def gave_up_always(events: Counter[Event]) -> bool:
    return bool(events[UNDECIDED]) and not events[DECIDED]


def too_little_shown(summary: Mapping[str, object], events: Counter[Event]) -> Iterator[str]:
    """A solver could agree with itself by always saying the same."""
    if gave_up_always(events):
        yield "no basis gave an answer"
    elif summary["evidence"] == BARE and not summary["stated"]:
        yield "no answer came with a feasible point or a certificate, and no --value was given"
