"""Failures as every report shows them: the lines of each card."""

import json
import shlex
from collections.abc import Iterator
from textwrap import indent

from ejacheck.libraries.loading import as_options
from ejacheck.run.campaigns.groups import Group
from ejacheck.run.campaigns.plan import versions
from ejacheck.run.campaigns.result import Result
from ejacheck.run.engine import places
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.describing import Line, labelled
from ejacheck.run.engine.failure import Failure
from ejacheck.text import counted, printable

LONGEST, BRIEF = 2000, 120  # characters of one line, and of a mention; the saved case is complete
UNREPEATABLE = (
    "this case can pass when it is tried afresh, so the fault depends on earlier calls or on chance"
)


STALLED = (
    "this case may not be the simplest: Hypothesis {} did not shrink it when it was handed over"
)


def replay_command(failure: Failure, reference: str | None) -> str | None:
    if failure.file is None:
        return None
    return shlex.join(["ejacheck", "replay", _file(failure), *as_options(reference)])


def _file(failure: Failure) -> str:
    return f"./{failure.file}" if str(failure.file).startswith("-") else str(failure.file)


def failure_lines(failure: Failure, reference: str | None, result: Result | None) -> list[Line]:
    """With the `result`, they also say what the whole run shows of this failure."""
    lines = [*failure.lines, *labelled("traceback", [line[2:] for line in failure.traceback])]
    lines.append(("severity", f"{failure.severity}: {failure.meaning}"))
    if failure.cut_short is not None:
        lines.append(("note", f"shrinking was cut short after {failure.cut_short:g} s"))
    if failure.stalled:
        lines.append(("note", STALLED.format(versions()["hypothesis"])))
    if failure.reproducible is False:
        lines.append(("note", UNREPEATABLE))
    if result is not None:
        lines += _from_the_run(result, failure)
    if command := replay_command(failure, reference):
        lines.append(("replay", command))
        lines += _other_formats(failure)
    return [(label, printable(_shortened(text))) for label, text in lines]


def _other_formats(failure: Failure) -> Iterator[Line]:
    """The commands that write the case for another system."""
    kinds = {name: source.kind for name, source in failure.definition.inputs.items()}
    if not any(kind.has_file_format for kind in kinds.values()):  # reading a case takes time
        return
    for name, value in Case.from_json(failure.case).inputs.items():
        if form := kinds[name].file_format(value):
            yield f"as {form}", shlex.join(["ejacheck", "generate", form.lower(), _file(failure)])


def _from_the_run(result: Result, failure: Failure) -> Iterator[Line]:
    if failure.count > 1 or failure.definition.needs_a_subject:
        seen = ", ".join([counted(failure.count, "time"), *places.where(result.tally, failure)])
        repeats = result.tally.repeats.get(failure.key)
        if repeats and repeats.milder:
            seen += f"; {repeats.milder:,} looked like lost digits until a plainer input was tried"
        yield "seen", seen
    if record := result.outgrown(failure.key):
        now = f"{failure.count:,} of {result.tally.decided(failure.law):,}"
        if record.name[1:4] == (failure.severity, failure.kind, failure.variant):
            yield (
                "baseline",
                f"it has this in {record.failed:,} of {record.trials:,} trials, not {now}",
            )
        else:
            yield "baseline", f"it has wrong answers here, but {now} is too many to be part of that"
    if worst := result.worst_case(failure):
        about = [f"{label}: {text}" for label, text in worst.lines]
        yield from labelled(
            "worst seen", [*about, f"saved as {worst.file}"] if worst.file else about
        )
    yield from advice_lines(failure, result)


def advice_lines(failure: Failure, result: Result) -> Iterator[Line]:
    in_matrices = result.library.layout == "matrix"
    if in_matrices and (others := places.sound_but_for_spin(result.tally, failure)):
        problem = "it fails on spin blocks, which arrive as vectors (t, x̄), and only there"
        remedy = f"if it is for matrices alone, give families={json.dumps(others)}"
        yield "adapter", f"{problem}; {remedy}"
    elif result.advice and failure.key in result.advice.accepted:
        yield "if meant", f"{result.advice.accepted[failure.key]} would accept this"


def group_lines(group: Group, result: Result) -> list[Line]:
    """Each other symptom has its own words, so that nothing of it is hidden."""
    also = []
    for each in group.others:
        saved = f", {each.file}" if each.file else ""
        also.append(f"{each.law} ({each.severity}{saved}){_if_brief(each.message)}")
    lines = labelled("also fails", [printable(text) for text in also])
    return failure_lines(group.lead, result.reference, result) + lines


def _shortened(text: str) -> str:
    return f"{text[: LONGEST // 2]} … {text[-LONGEST // 2 :]}" if len(text) > LONGEST else text


def _if_brief(message: str) -> str:
    """Any part of a longer one might be the wrong part."""
    return f": {message}" if len(message) <= BRIEF else ""


def failure_text(failure: Failure, reference: str | None, result: Result | None = None) -> str:
    return _text(failure, failure_lines(failure, reference, result))


def group_text(group: Group, result: Result) -> str:
    return _text(group.lead, group_lines(group, result))


def sighting(failure: Failure) -> str:
    """One line, for a failure that has just been seen and is not yet shrunk."""
    what = f"{failure.law} ({failure.severity}) on {failure.algebra}"
    return printable(f"found {what}{_if_brief(failure.message)}")


def _text(failure: Failure, lines: list[Line]) -> str:
    width = max(9, *(len(label) for label, _ in lines))
    body = "\n".join(f"{label:{width}} {text}" for label, text in lines)
    return f"FAILED {failure.law}   {printable(failure.definition.statement)}\n{indent(body, '  ')}"
