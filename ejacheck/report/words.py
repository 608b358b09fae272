"""The sentences that every report shares."""

import shlex
from collections.abc import Iterator
from textwrap import indent

from ejacheck.campaigns.result import Result
from ejacheck.engine.failure import Failure
from ejacheck.laws import LAWS
from ejacheck.text import counted, listed, printable

LONGEST = 2000  # characters of one line; the saved case is complete
UNREPEATABLE = (
    "this case can pass when it is tried afresh, so the fault depends on earlier calls or on chance"
)


def verdict(result: Result) -> str:
    sentence = "; ".join([_outcome(result), *_reservations(result)])
    if result.interrupted:
        return f"INTERRUPTED. So far: {sentence}"
    return f"INCOMPLETE. {sentence}" if result.incomplete else sentence


def _outcome(result: Result) -> str:
    ran = len(result.laws()) - len(result.laws("not run"))
    nouns = {"fuzz": ("basis", "bases"), "replay": ("case", "cases")}
    on = "on " + counted(result.tally.examples, *nouns.get(result.command, ("algebra", "algebras")))
    if failed := result.laws("failed"):
        return f"{len(failed)} of {counted(ran, 'law')} FAILED {on}"
    if result.tested_nothing:
        return (
            "NOTHING WAS TESTED" if result.interrupted else "NOTHING WAS TESTED: no law could run"
        )
    if expected := result.laws("expected failure"):
        return (
            f"{counted(ran - len(expected), 'law')} held {on}; {len(expected)} failed as expected"
        )
    return f"All {ran} laws held {on}" if ran > 1 else f"1 law held {on}"


def _reservations(result: Result) -> Iterator[str]:
    """What would otherwise make a run look better than it was."""
    if dying := result.given_up:
        yield f"stopped calling {listed(dying)}, which kept crashing or hanging"
    if laws := [law for law in result.laws() if result.hardly_tested(law)]:
        yield f"{listed(laws)} skipped nearly all {'their' if len(laws) > 1 else 'its'} examples"


def notes(result: Result) -> list[str]:
    if (call := result.unfinished) is None:
        return result.notes
    saved = f"; its input is saved as {call.file}" if call.file else ""
    return [*result.notes, f"in {call.law}, {call.message}{saved}"]


def replay_command(failure: Failure, reference: str | None) -> str | None:
    if failure.file is None:
        return None
    file = f"./{failure.file}" if failure.file.startswith("-") else failure.file
    return shlex.join(
        ["ejacheck", "replay", file, *(["--library", reference] if reference else [])]
    )


def _shortened(text: str) -> str:
    return f"{text[: LONGEST // 2]} … {text[-LONGEST // 2 :]}" if len(text) > LONGEST else text


def failure_lines(failure: Failure, reference: str | None) -> list[tuple[str, str]]:
    lines = [(label, _shortened(text)) for label, text in failure.lines]
    if failure.cut_short is not None:
        lines.append(("note", f"shrinking was cut short after {failure.cut_short:g} s"))
    if failure.reproducible is False:
        lines.append(("note", UNREPEATABLE))
    if failure.count > 1:
        lines.append(("seen", counted(failure.count, "time")))
    if command := replay_command(failure, reference):
        lines.append(("replay", command))
    return [(label, printable(text)) for label, text in lines]


def failure_text(failure: Failure, reference: str | None) -> str:
    lines = failure_lines(failure, reference)
    width = max(9, *(len(label) for label, _ in lines))
    body = "\n".join(f"{label:{width}} {text}" for label, text in lines)
    return f"FAILED {failure.law}   {LAWS[failure.law].statement}\n{indent(body, '  ')}"
