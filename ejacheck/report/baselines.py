"""A run's failures as a baseline, and what a run shows of the baseline that it had."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ejacheck.errors import EjacheckError
from ejacheck.libraries.baseline import Baseline, Record, read_json
from ejacheck.run.campaigns.result import Result
from ejacheck.run.campaigns.storage import is_ours, own_path
from ejacheck.run.engine import records
from ejacheck.run.engine.failure import Failure, FailureKey
from ejacheck.run.engine.tally import FailureTally, Tally
from ejacheck.text import counted, listed

REPORT, REPORT_BYTES = "report.json", 2**28


def baseline_of(result: Result) -> Baseline:
    """Of every failure, whether or not it was expected. A user's own programs have no place in it,
    since a record could not tell one file from another."""
    failures = result.failures_of(result.laws("failed", "expected failure"))
    by_name: dict[FailureKey, list[Failure]] = {}
    for failure in failures:
        if not failure.definition.needs_a_subject:
            by_name.setdefault(replace(failure, excused=False).key, []).append(failure)
    reasons = {record.name: record.reason for record in result.library.records}
    found = []
    for key, alike in sorted(by_name.items()):
        together = FailureTally()
        for each in dict.fromkeys(failure.key for failure in alike):
            together.absorb(result.tally.repeats.get(each, FailureTally()))
        tally = Tally(laws=result.tally.laws)
        tally.repeats[key] = together
        record = records.recorded(tally, replace(alike[0], excused=False), result.library.stress)
        reason = reasons.get(record.name) or result.library.expected_failures.get(record.law, "")
        found.append(replace(record, reason=reason))
    return Baseline(result.library.name, tuple(found))


def baseline_in(place: Path) -> Baseline:
    """From a folder of reports, or its report.json."""
    file = own_path(place, REPORT) if place.is_dir() else place
    if place.is_dir() and not file.exists():
        inner = [str(f.parent) for f in sorted(place.glob(f"*/{REPORT}")) if is_ours(f, REPORT)]
        choose = f"; there are reports in {listed(inner)}" if inner else ""
        raise EjacheckError(f"{place} has no {REPORT} of ejacheck's{choose}")
    return read_json(file, _baseline_of_a_report, REPORT_BYTES)


def _baseline_of_a_report(report: Any) -> Baseline:
    if not isinstance(report, dict) or not {"command", "laws", "failures"} <= set(report):
        raise EjacheckError("this is not the report of a run")
    if "as_baseline" not in report:
        raise EjacheckError("this report is from an earlier ejacheck; run the library again")
    if report["command"] == "replay":
        raise EjacheckError("saved cases do not show how often a law fails; give a run's report")
    if report.get("program"):
        raise EjacheckError("this report is of one program; a baseline is of drawn examples")
    if report.get("interrupted") or report.get("problems"):
        raise EjacheckError("that run did not finish, so it may have missed failures")
    return Baseline.from_json(report["as_baseline"])


def unmet(result: Result) -> Iterator[tuple[Record, bool]]:
    """Each record that this run could have met and did not, and whether its fault is gone."""
    if result.command == "replay" or result.interrupted:
        return
    met = {key._replace(file="") for key in [*result.tally.failures, *result.ahead]}
    for record in result.library.records:
        trials = result.tally.decided(record.law)
        keys = {records.key_of_record(record, excused) for excused in (True, False)}
        if trials and not keys & met:
            # Without some stress, or behind another failure, it may only be out of sight.
            in_sight = set(record.stress) <= set(result.library.stress)
            in_sight &= result.state(record.law) != "failed" and result.command != "fuzz"
            yield record, in_sight and records.is_gone(record, trials)


def about_the_baseline(result: Result) -> Iterator[str]:
    for record, gone in unmet(result):
        trials = counted(result.tally.decided(record.law), "trial")
        then = f"{record.failed:,} of {record.trials:,}"
        name = f"{record.law} ({record.severity})"
        if gone:
            yield (
                f"a fault in the baseline is gone: {name} was not met in {trials}, against {then}; "
                "take it out, or the baseline would excuse its return"
            )
        else:
            yield f"the baseline has {name} in {then} trials, and this run did not meet it"
