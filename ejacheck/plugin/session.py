"""The results of one pytest run, from however many workers, as the command line's report."""

import json
import re
import signal
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ejacheck.laws import LAWS
from ejacheck.plugin.finding import Finder
from ejacheck.plugin.options import Options
from ejacheck.plugin.runs import close_all, give_advice
from ejacheck.report import terminal
from ejacheck.report.failures import failure_text
from ejacheck.report.faults import fault_table, suggestion_text
from ejacheck.report.files import (
    fresh_log,
    has_reports,
    mention_old_cases,
    mention_the_log,
    remove_reports,
    write_reports,
)
from ejacheck.run.campaigns import storage
from ejacheck.run.campaigns.recovery import recovered
from ejacheck.run.campaigns.result import Result
from ejacheck.run.engine.failure import Failure, FailureKey
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.run.engine.tally import Tally
from ejacheck.run.engine.tally_json import tally_from_json
from ejacheck.text import printable

PATIENCE = 5  # seconds to wait for another run to let go of the folder

INTERIM_SECONDS = 5.0  # between the reports of a run that is under way


class Session:
    def __init__(self, options: Options, reserved: set[Path], verbose: bool) -> None:
        """`reserved` are the files that pytest itself is going to write."""
        self._options, self._reserved, self._verbose = options, reserved, verbose
        self._seed, self._folder = options.seed, options.out
        fresh_log(self._folder)
        self._messages: dict[str, dict[str, Any]] = {}  # by test, as `LawCheck.message` writes
        self._begun: set[str] = set()  # the names of the libraries
        self._interim: set[Path] = set()  # folders whose reports say that the run is unfinished
        self._written = 0.0  # when those were
        self._is_red = False

    def receive(self, test: str, message: str, seconds: float) -> None:
        self._messages[test] = json.loads(message) | {"seconds": seconds}
        name = self._messages[test]["summary"]["name"]
        has_failed = bool(self._messages[test].get("tally", {}).get("failures"))
        is_first_failure, self._is_red = has_failed and not self._is_red, has_failed or self._is_red
        is_due = is_first_failure or time.monotonic() > self._written + INTERIM_SECONDS
        if name not in self._begun or (is_due and len(self._begun) == 1):
            self._begun.add(name)
            so_far = [each for each in self._messages.values() if each["summary"]["name"] == name]
            self._write_interim(self._merged(so_far, [], interrupted=True))

    def receive_if_unreported(self, test: str, message: str) -> None:
        if "tally" not in self._messages.get(test, {}):
            self.receive(test, message, 0.0)

    def _write_interim(self, so_far: Result) -> None:
        """If pytest dies, these remain, and the reports of an earlier run do not pass for them."""
        own = self._folder.glob(f"{_folder_name(so_far)}*")
        stale = (f for f in own if _is_of(f, so_far) and has_reports(f, self._reserved))
        for folder in [self._folder, *stale]:
            with suppress(storage.StorageError), storage.claimed(self._folder):
                write_reports(so_far, folder, self._reserved)
                self._interim.add(folder)
        self._written = time.monotonic()

    def finish(self, interrupted: bool) -> tuple[list[str], bool]:
        """Write the reports. Returns the summary, and whether every job could be done."""
        by_library = defaultdict(list)
        for _, message in sorted(self._messages.items()):
            by_library[message["summary"]["name"], message["reference"]].append(message)
        crashes = list(recovered(self._folder))
        crash_keys = {crash.key for crash in crashes}
        results = [self._merged(messages, crashes, interrupted) for messages in by_library.values()]
        for result, (first, *_) in zip(results, by_library.values(), strict=True):
            give_advice(result, Finder.from_json(first["finder"]), self._options)
        close_all()
        for result, folder in zip(results, self._folders(results), strict=True):
            self._write(result, folder)
            self._interim.discard(folder)
        for folder in self._interim:
            remove_reports(folder, self._reserved)
        summary = [self._text(result, crash_keys) for result in results]
        for crash in crashes:  # those that no test of this run accounts for
            with suppress(storage.StorageError):
                storage.save(crash, self._folder)
            summary.append(f"An earlier run crashed:\n{failure_text(crash, 'FILE.py:NAME')}")
        return summary, not any(map(_left_undone, results))

    def _merged(
        self, messages: list[dict[str, Any]], crashes: list[Failure], interrupted: bool
    ) -> Result:
        missing = {law: ops for m in messages for law, ops in m["summary"]["missing"].items()}
        if _all_selected(messages):  # then the laws that cannot run belong in the report too
            missing = {law: ops for m in messages for law, ops in m["chosen"].items()} | missing
        own = [each["name"] for each in messages[0]["summary"]["own"]]
        in_order = {law: missing[law] for law in [*LAWS, *own] if law in missing}
        summary = replace(LibrarySummary(**messages[0]["summary"]), missing=in_order)
        result = Result("pytest", summary, self._seed, Tally(), messages[0]["reference"])
        result.narrowed = not _all_selected(messages)
        result.signal = signal.SIGINT if interrupted else None
        result.seconds = sum(m["seconds"] for m in messages)
        coverages = (tally_from_json(m["coverage"]) for m in messages if "coverage" in m)
        # Tests may ask for different numbers of examples; the longest run includes the others.
        result.tally.absorb(max(coverages, key=lambda tally: tally.examples, default=Tally()))
        for message in messages:
            result.problems += message.get("problems", [])
            if "unfinished" in message:
                result.unfinished = Failure(**message["unfinished"])
            if "tally" in message:
                result.tally.absorb(tally_from_json(message["tally"]))
            elif not (_take_crash(result, message["id"], crashes) or interrupted):
                result.problems.append(
                    f"{message['id']} gave no result: it crashed, or did not call law.check()"
                )
        return result

    def _folders(self, results: list[Result]) -> list[Path]:
        """With several libraries, each gets a folder of its own."""
        if len(results) == 1:
            return [self._folder]
        names = [_folder_name(result) for result in results]
        unique = (
            f"{n}-{i}" if names.count(n) > 1 or n == "failures" else n
            for i, n in enumerate(names, 1)
        )
        return [self._folder / name for name in unique]

    def _write(self, result: Result, folder: Path) -> None:
        try:
            for failure in [*result.tally.failures.values(), *_worst_cases(result)]:
                # A remote worker saved it on its own disk, and a crashed one not at all.
                news = failure.law in result.laws("failed") and not result.excuses(failure.key)
                if news and not Path(failure.file or "").is_file():
                    storage.save(failure, self._folder)
            with storage.claimed(self._folder, PATIENCE):
                mention_old_cases(result, self._folder)
                mention_the_log(result, self._folder)
                write_reports(result, folder, self._reserved)
        except storage.StorageError as error:
            result.problems.append(str(error))

    def _text(self, result: Result, crash_keys: set[FailureKey]) -> str:
        # pytest has shown each failure, unless it never heard the end of the test.
        crashes = [f for f in result.failures if result.interrupted or f.key in crash_keys]
        sections = [
            *(terminal.about_laws(result) if self._verbose else [terminal.expectations(result)]),
            fault_table(result),
            suggestion_text(result),
            *(failure_text(failure, result.reference) for failure in crashes),
            *(f"ERROR: {printable(problem)}" for problem in dict.fromkeys(result.all_problems)),
            terminal.closing(result),
        ]
        return ("\n\n" if self._verbose else "\n").join(filter(None, sections))


def _left_undone(result: Result) -> bool:
    # A selection, as with -k, may well hold only laws that say nothing of some library.
    had_something_to_test = not result.narrowed or _skipped_its_own(result)
    return result.incomplete or (result.tested_nothing and had_something_to_test)


def _skipped_its_own(result: Result) -> bool:
    """Whether some law was about the drawn examples, and still decided none."""
    return bool(result.tally.examples) and any(
        each.undecided for each in result.tally.laws.values()
    )


def _all_selected(messages: list[dict[str, Any]]) -> bool:
    """Whether pytest ran every law that the decorators made a test of."""
    runnable = {law for m in messages for law, lacks in m["chosen"].items() if not lacks}
    return runnable <= {m["id"] for m in messages}


def _folder_name(result: Result) -> str:
    return re.sub(r"[^\w-]+", "_", result.library.name)[:60]


def _worst_cases(result: Result) -> list[Failure]:
    return [worst for failure in result.failures if (worst := result.worst_case(failure))]


def _is_of(folder: Path, result: Result) -> bool:
    """Libraries of one name have numbered folders."""
    return re.fullmatch(rf"{_folder_name(result)}(-\d+)?", folder.name) is not None


def _take_crash(result: Result, law: str, crashes: list[Failure]) -> bool:
    for crash in crashes:
        if (crash.law, crash.case["library"]) == (law, result.library.name):
            crashes.remove(crash)
            result.tally.laws[law].statuses["failed"] += 1
            result.tally.failures[crash.key] = crash
            return True
    return False
