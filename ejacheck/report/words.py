"""The sentences that every report shares."""

from collections.abc import Iterator

from ejacheck.report.baselines import about_the_baseline
from ejacheck.report.reach import reach_in_words
from ejacheck.run.campaigns.result import Result
from ejacheck.run.engine.failure import Failure
from ejacheck.solvers import unknown
from ejacheck.solvers.fuzzing import answers
from ejacheck.text import counted, listed


def verdict(result: Result, about: str = "", in_a_file: bool = False) -> str:
    """The outcome, then anything `about` the run, and then how far it reached."""
    outcome = f"{headline(result)} {about}".rstrip()
    reach = reach_in_words(result, in_a_file)
    return f"{outcome}. {reach}" if reach else outcome


def headline(result: Result) -> str:
    if _gave_up_in_every_basis(result):
        bases = counted(result.tally.examples, "basis", "bases")
        sentence = f'The solver gave up in every basis: it answered "unknown" on {bases}'
    else:
        sentence = "; ".join([_outcome(result), *_reservations(result)])
    if result.interrupted:
        return f"INTERRUPTED. So far: {sentence}"
    return f"INCOMPLETE. {sentence}" if result.incomplete else sentence


def _gave_up_in_every_basis(result: Result) -> bool:
    """Then no law has anything to check, but that is no mistake in the set-up."""
    is_idle = result.library.subject is not None and result.tested_nothing
    return is_idle and answers.gave_up_always(result.tally.events)


def _outcome(result: Result) -> str:
    ran = len(result.laws()) - len(result.laws("not run"))
    nouns = {"fuzz": ("basis", "bases"), "replay": ("case", "cases")}
    usual = (
        ("example", "examples") if result.library.layout == "matrix" else ("algebra", "algebras")
    )
    on = "on " + counted(result.tally.examples, *nouns.get(result.command, usual))
    if failed := result.laws("failed"):
        return f"{len(failed)} of {counted(ran, 'law')} FAILED {on}"
    if result.tested_nothing:
        stopped = result.interrupted or result.problems or result.too_few_answers
        return "NOTHING WAS TESTED" if stopped else "NOTHING WAS TESTED: no law could run"
    if expected := result.laws("expected failure"):
        return (
            f"{counted(ran - len(expected), 'law')} held {on}; {len(expected)} failed as expected"
        )
    return f"All {ran} laws held {on}" if ran > 1 else f"1 law held {on}"


def _reservations(result: Result) -> Iterator[str]:
    """What would otherwise make a run look better than it was."""
    unchecked = result.unchecked
    for why in dict.fromkeys(unchecked.values()):
        names = [name for name, reason in unchecked.items() if reason == why]
        yield f"{listed(names)} {'were' if len(names) > 1 else 'was'} never checked, as {why}"
    if dying := result.given_up:
        yield f"stopped calling {listed(dying)}, which kept crashing or hanging"
    yield from result.too_few_answers
    if result.library.subject is not None:
        yield from answers.reached(result.library.subject)
    if share := unknown.in_all(result.tally.events):
        yield share
    skipped = sum(result.count(law, "skipped") for law in result.laws())
    if result.command == "replay" and skipped and not result.tested_nothing:
        yield f"{counted(skipped, 'case')} could not be decided"
    explained = {law for name in unchecked for law in result.laws_by_operation()[name]}
    if laws := [law for law in result.laws() if result.hardly_tested(law) and law not in explained]:
        yield f"{listed(laws)} skipped nearly all {'their' if len(laws) > 1 else 'its'} examples"


def unknown_by_kind(result: Result) -> str:
    """Nothing, unless a solver has given that answer."""
    shares = unknown.shares(result.tally.events)
    if not any(share.unknown for share in shares.values()):
        return ""
    return ", ".join(f"{kind} {share}" for kind, share in shares.items())


def how_to_see_unknown(result: Result) -> str:
    """Nothing, unless a solver has given up on an ordinary program and that was no failure."""
    if "convergence" in result.library.stress or not unknown.on_ordinary(result.tally.events):
        return ""
    asking = 'stress="convergence"' if result.command == "pytest" else "--stress convergence"
    return f'{asking} makes "unknown" a failure, and shows a shrunk program that gets it'


def notes(result: Result) -> list[str]:
    about_sizes = result.library.notes if result.command != "replay" else ()
    unfinished = [cut_off(result.unfinished)] if result.unfinished else []
    return [*about_sizes, *result.notes, *about_the_baseline(result), *unfinished]


def cut_off(call: Failure) -> str:
    saved = f"; its input is saved as {call.file}" if call.file else ""
    return f"in {call.law}, {call.message}{saved}"
