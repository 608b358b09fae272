"""The `law` that a test gets: one law, or one saved case, on one library."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import NoReturn

import pytest

from ejacheck.backends.stops import Stoppable
from ejacheck.errors import EjacheckError
from ejacheck.laws import LAWS
from ejacheck.libraries.library import Library
from ejacheck.libraries.stresses import StressFlags
from ejacheck.plugin.finding import CallSite, Finder, reference
from ejacheck.plugin.options import Options
from ejacheck.plugin.runs import LibraryRun, close_all, library_run
from ejacheck.report.failures import failure_text
from ejacheck.report.words import cut_off
from ejacheck.run.campaigns.result import IN_THE_BASELINE, Result
from ejacheck.run.engine.cases import read_case
from ejacheck.run.engine.failure import Failure
from ejacheck.run.engine.runner import Runner
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.run.engine.tally import Tally
from ejacheck.run.engine.tally_json import tally_to_json
from ejacheck.text import printable


class LawFailure(AssertionError):
    """A law did not hold. The message is the counterexample."""

    __module__ = "ejacheck"


class LawCheck:
    """The `law` that `parametrize_with_laws` gives to a test, which calls its `check()`.

    It has the law's `name`, and the `library`. Raises nothing until it is checked.

    >>> mark = eja.parametrize_with_laws(eja.Library("mine", trace=lambda V, X: X.trace()))
    >>> [parameter.values[0] for parameter in mark.args[1]]
    [<functions.trace on mine>]
    """

    def __init__(
        self, library: Library, where: CallSite, chosen: LibrarySummary, name: str, examples: int
    ) -> None:
        self.library, self.name, self.id = library, name, name
        self._where, self._chosen, self._examples = where, chosen, examples
        self._laws = [name]  # that it runs
        # The plugin sets these two before the test runs.
        self.options = Options()
        self.modules: tuple[tuple[str, str], ...] = ((Path(where.file).stem, where.file),)
        self._outcome: dict[str, object] = {}
        self._result: Result | None = None

    def __repr__(self) -> str:
        return f"<{self.id} on {printable(self.library.name)}>"

    def marks(self) -> list[pytest.MarkDecorator]:
        reason = self.library.expected_failures.get(self.name)
        expected = [pytest.mark.xfail(reason=reason, raises=LawFailure)] if reason else []
        return [pytest.mark.ejacheck, *expected]

    def check(self) -> None:
        """Raise `LawFailure` with a shrunk counterexample, or skip if no example suits the law."""
        __tracebackhide__ = True
        self._result = None
        self._outcome = {"tally": tally_to_json(Tally())}
        with Stoppable(self._stopped):
            self._check()

    def _stopped(self, cause: BaseException) -> None:
        """pytest has ended the test, as on a timeout. What was seen until then still counts."""
        close_all()  # or a worker would give the next test the answer to this one
        result = self._result
        problems = result.problems if result else []
        self._outcome["problems"] = [*problems, f"{self.id} was stopped: {cause}"]
        if result is not None:
            for failure in result.failures_of(self._laws):
                cause.add_note(failure_text(failure, reference(self.library), result))
            if result.unfinished:
                cause.add_note(cut_off(result.unfinished))

    def _check(self) -> None:
        __tracebackhide__ = True
        run = self._run()
        try:
            self._outcome["coverage"] = tally_to_json(run.coverage)
        except EjacheckError as error:
            self._unable([str(error)])
        result = run.result_of(self.name)
        self._record(result)
        if result.interrupted:
            raise KeyboardInterrupt
        self._raise_failures(result.failures_of([self.name], excused=False), result)
        if result.all_problems:
            _fail(result.all_problems)
        if result.state(self.name) == "expected failure":
            pytest.xfail(result.reason(self.name))
        if result.state(self.name) == "not run":
            pytest.skip(result.reason(self.name))

    def _run(self) -> LibraryRun:
        examples = self.options.examples or self._examples
        return library_run(self.library, self._finder, self.options, examples)

    @property
    def _finder(self) -> Finder:
        return Finder(self.modules, self._where, self._flags)

    @property
    def _flags(self) -> StressFlags:
        return StressFlags(self.options.stress, self.options.without)

    def _record(self, result: Result) -> None:
        self._result = result
        for failure in result.ahead.values():
            result.tally.include(failure)
        self._outcome |= {"tally": tally_to_json(result.tally), "problems": result.problems}
        if result.unfinished:
            self._outcome["unfinished"] = asdict(result.unfinished)

    def _raise_failures(self, failures: list[Failure], result: Result | None = None) -> None:
        __tracebackhide__ = True
        if failures:
            texts = (failure_text(each, reference(self.library), result) for each in failures)
            raise LawFailure("\n\n".join(texts))

    def _unable(self, problems: list[str]) -> NoReturn:
        self._outcome["problems"] = problems
        _fail(problems)

    def message(self) -> str:
        """For the process that merges the results. Before `check` it holds no tally."""
        known = [name for name in self._laws if name in LAWS or name in self.library.laws]
        summary = LibrarySummary.of(self.library.under(self._flags), known).only(known)
        about = {"summary": asdict(summary), "reference": reference(self.library), "id": self.id}
        about |= {"chosen": self._chosen.missing, "finder": asdict(self._finder)}
        return json.dumps(about | self._outcome)


class CaseCheck(LawCheck):
    """A damaged file is a failing test with the file's name."""

    def __init__(
        self, library: Library, where: CallSite, chosen: LibrarySummary, file: Path, examples: int
    ) -> None:
        self._file, self._case, self._damage = file, None, ""
        self._absent = not file.exists()  # now, since an earlier test may save a case there
        try:
            self._case = read_case(file)
        except EjacheckError as error:
            self._damage = str(error)
        super().__init__(library, where, chosen, self._case.law if self._case else "", examples)
        self.id = f"case-{file.stem}"

    def _check(self) -> None:
        __tracebackhide__ = True
        case = self._case
        if self._absent:
            pytest.skip(f"no saved cases: {self._file} does not exist")
        if case is None:
            self._unable([self._damage])
        try:
            Runner(self.library, Scope.of(self.library), 0).require_suitable(case)
        except EjacheckError as error:
            if case.library != self.library.name:
                pytest.skip(f"a case of {case.library}: {error}")
            self._unable([f"{self._file}: {error}"])
        try:
            tally = self._run().replay(case).of_file(self._file)
        except EjacheckError as error:
            self._unable([f"{self._file}: {error}"])
        self._outcome["tally"] = tally_to_json(tally)
        self._raise_failures([each for each in tally.failures.values() if not each.excused])
        if tally.failures:
            pytest.xfail(IN_THE_BASELINE)
        if tally.mistakes:
            _fail([f"the law {self.name} has a mistake: {tally.mistakes[self.name]}"])
        if not tally.count(self.name, "passed"):
            pytest.skip("the law says nothing of this case")


def _fail(problems: list[str]) -> NoReturn:
    raise pytest.fail.Exception("\n".join(map(printable, problems)), pytrace=False) from None
