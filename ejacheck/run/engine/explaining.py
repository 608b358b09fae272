"""What further trials tell of a shrunk failure: what is to blame, and what it needs to show."""

from collections.abc import Iterator

from ejacheck.harness.law import Inputs, Law
from ejacheck.harness.view import LibraryView
from ejacheck.libraries.library import Library
from ejacheck.run.engine import relatives
from ejacheck.run.engine.causes import culprit
from ejacheck.run.engine.describing import Line
from ejacheck.run.engine.failure import Failure
from ejacheck.run.engine.hints import Cases, hint
from ejacheck.run.engine.severity import INACCURATE
from ejacheck.run.engine.slight import common_factor, is_steady
from ejacheck.run.engine.trial import ILL_CONDITIONED, Trial, tried

UNEQUAL_MEMBERS = (
    "no member fails in a stack of its own, and the stack passes once all are of one size"
)
_ALONE = {
    "failed": "fails alone too",
    "passed": "passes alone, so the failure needs what came before",
    "skipped": "is not decided alone",
}


def explain(
    failure: Failure, library: Library, view: LibraryView, law: Law, trial: Trial, more: Cases
) -> None:
    """Add it to the failure of this trial. `more` may raise when time is up, so it comes last."""
    failure.lines += alone(law, trial.inputs, view)
    failure.cause = failure.cause or culprit(library, view, law, trial.inputs)
    if failure.severity == INACCURATE or failure.variant == ILL_CONDITIONED:
        failure.steady = is_steady(view, law, trial)
    if failure.severity == INACCURATE and trial.sides and not law.elements(trial.inputs):
        # A program has no near relatives, so grading could not look for this.
        what, others = trial.sides.what, _failing(library, view, law, more)
        alike = (other for other in others if other.sides and other.sides.what == what)
        failure.factor = common_factor(trial, alike, spread=0.2)
        if failure.factor:
            words = f"{what} is off by a factor of about {failure.factor:.6g}"
            failure.lines.append(("factor", f"{words}, here and in other examples"))
    if convention := hint(library, view, law, trial, more):
        failure.lines.append(("hint", convention))
        failure.message += f"; {convention}"


def _failing(library: Library, view: LibraryView, law: Law, more: Cases) -> Iterator[Trial]:
    for V, inputs in more():
        other = tried(LibraryView(library, library.functions, V, view.note), law, inputs)
        if other.failed:
            yield other


def alone(law: Law, inputs: Inputs, view: LibraryView | None) -> Iterator[Line]:
    """Whether the last step of a series, or a member of a stack, fails by itself.

    With no view, the series is about to be tried for a crash, which its parts have not caused.
    """
    if law.batched and view and _needs_unequal_members(view, law, inputs):
        yield "alone", UNEQUAL_MEMBERS
    for name, kind, value in law.kinds(inputs):
        if (last := kind.last_part(value)) is None:
            continue
        what, part = last
        if not any(True for _ in kind.parts(value)):
            yield "alone", f"{what} is the only one, so it fails alone"
        elif view is None:
            yield "alone", f"{what} does not crash or hang alone"
        else:
            status = tried(view, law, {**inputs, name: part}).status
            yield "alone", f"{what} {_ALONE[status]}"


def _needs_unequal_members(view: LibraryView, law: Law, inputs: Inputs) -> bool:
    """As when a threshold is taken from the largest entry of a whole stack."""
    ((name, members),) = inputs.items()
    assert isinstance(members, list)
    if any(tried(view, law, {name: [member]}).failed for member in members):
        return False
    return tried(view, law, relatives.of_one_size(view, law, inputs)).status == "passed"
