"""A result as text."""

from collections.abc import Iterator
from textwrap import fill

from ejacheck.laws.polynomials import EVALUATED, WRITTEN_OUT
from ejacheck.mathematics.algebra.bases import KINDS
from ejacheck.report.data import conditioning, coverage
from ejacheck.report.failures import group_text
from ejacheck.report.faults import fault_table, groups_of, suggestion_text
from ejacheck.report.words import how_to_see_unknown, notes, unknown_by_kind, verdict
from ejacheck.run.campaigns.result import Result
from ejacheck.run.engine.trial import STATUSES
from ejacheck.solvers.fuzzing.answers import by_basis
from ejacheck.text import counted, printable

MOST_LISTED = 8


def as_text(result: Result) -> str:
    sections = [
        fault_table(result),
        *about_laws(result, brief=True),
        *(group_text(group, result) for group in groups_of(result)),
        suggestion_text(result),
        conditioning_table(result) if result.command == "fuzz" else "",
        covered(result) if result.command != "replay" and result.tally.examples else "",
        closing(result),
    ]
    return "\n\n".join(filter(None, sections))


def about_laws(result: Result, brief: bool = False) -> list[str]:
    """What did not run comes first, so that what did stands next to the verdict."""
    return [_not_run(result, brief), _law_table(result), expectations(result)]


def _law_table(result: Result) -> str:
    """The last column says which kind of answer a pass is."""
    laws = [law for law in result.laws() if result.state(law) != "not run"]
    width = max(map(len, laws), default=0)
    rows = [f"{'law':{width}}  passed  failed  skipped  worst error/tolerance"] if laws else []
    for law in laws:
        passed, failed, skipped = (result.count(law, s) for s in STATUSES)
        worst = result.tally.laws[law].worst_ratio
        margin = ("exact" if passed else "-") if worst is None else f"{worst:.2g}"
        if worst is not None and worst > 1e16:  # as at the input 0, where the tolerance is about 0
            margin = "> 1e+16"
        rows.append(f"{law:{width}}  {passed:6}  {failed:6}  {skipped:7}  {margin}")
    return "\n".join(rows)


def _not_run(result: Result, brief: bool) -> str:
    """A long list of what the library does not offer would bury the other reasons."""
    laws = result.laws("not run")
    lacking = [law for law in laws if result.library.missing[law]]
    counted_only = lacking if brief and len(lacking) > MOST_LISTED else []
    reasons = {law: result.reason(law).replace(", ", " and ") for law in laws}
    idle = [f"{law} ({reason})" for law, reason in reasons.items() if law not in counted_only]
    if counted_only:
        idle.append(f"{len(lacking)} laws that need more operations (report.html lists them)")
    return _wrapped("not run: ", ", ".join(idle))


def expectations(result: Result) -> str:
    lines = []
    for law in result.laws("expected failure"):
        # The grades show whether this is still the fault that was expected.
        grades = ", ".join(f"{f.severity} on {f.count:,}" for f in result.failures_of([law]))
        lines.append(printable(f"failed as expected: {law} ({result.reason(law)}): {grades}"))
    for law in result.laws("unexpected pass"):
        lines.append(printable(f"PASSED, though expected to fail: {law} ({result.reason(law)})"))
    return "\n".join(lines)


def conditioning_table(result: Result) -> str:
    rows = [
        f"{row['condition']:9.0e}  {row['cases']:5}  {row['error']:.1e}"
        for row in conditioning(result.tally)
    ]
    heading = "condition  cases  worst relative error of float eigenvalues"
    return "\n".join([heading, *rows]) if rows else ""


def covered(result: Result) -> str:
    return "\n".join(_wrapped(f"{label:12}", text) for label, text in _coverage(result))


def _coverage(result: Result) -> Iterator[tuple[str, str]]:
    seen, events = coverage(result.tally), result.tally.events
    if result.library.subject is not None:
        yield from by_basis(events).items()
        return
    families = ", ".join(f"{family} {n}" for family, n in seen["families"].items() if n)
    yield "families", families + (f" (Albert {seen['albert']})" if seen["albert"] else "")
    yield (
        "bases",
        ", ".join(f"{kind} {seen['bases'][kind]}" for kind in KINDS if seen["bases"].get(kind)),
    )
    dims = {int(dim): n for dim, n in seen["dimensions"].items()}
    if len(dims) > 1:
        large = sum(n for dim, n in dims.items() if dim >= 16)
        yield "dimensions", f"{min(dims)} to {max(dims)}; {large} of 16 or more"
    if seen["shapes"]:
        yield "shapes", ", ".join(f"{shape} {n}" for shape, n in seen["shapes"].items())
    yield "distinct", counted(seen["distinct"], "algebra")
    written, evaluated = events[WRITTEN_OUT], events[EVALUATED]
    if written or evaluated:
        yield "Algorithm 1", f"written out on {written}, evaluated at points on {evaluated}"


def closing(result: Result) -> str:
    seed = "" if result.seed is None else f"seed {result.seed}, "
    about = f"({printable(result.library.name)}, {seed}{result.seconds:.1f} s)"
    remarks = [f"note: {printable(note)}" for note in notes(result) + result.remarks]
    if hint := how_to_see_unknown(result):
        remarks.insert(0, f"note: {hint}")
    if shares := unknown_by_kind(result):
        remarks.insert(0, _wrapped('"unknown"   ', shares))
    return "\n".join([*remarks, verdict(result, about)])


def _wrapped(label: str, text: str) -> str:
    """Broken into lines only after commas."""
    unbroken = text.replace(" ", "\0").replace(",\0", ", ")
    hanging = " " * len(label)
    lines = fill(
        unbroken,
        100,
        initial_indent=label,
        subsequent_indent=hanging,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace("\0", " ")
