"""Each file in a folder of cone programs as one test."""

from dataclasses import replace
from pathlib import Path

import pytest

from ejacheck.errors import EjacheckError
from ejacheck.laws import LAWS
from ejacheck.libraries.library import Library
from ejacheck.plugin.checks import LawCheck
from ejacheck.plugin.finding import CallSite
from ejacheck.report.words import verdict
from ejacheck.run.campaigns.result import Result
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.run.engine.tally import Tally
from ejacheck.run.engine.tally_json import tally_to_json
from ejacheck.solvers.files.published import UnsupportedProgram
from ejacheck.solvers.files.reading import is_program_file, read_program
from ejacheck.solvers.fuzzing.subject import Subject

BASES = len(Subject.kinds_of_basis)  # one of each kind, as a folder may hold many files


def program_checks(
    library: Library,
    where: CallSite,
    chosen: LibrarySummary,
    place: Path,
    names: list[str],
    bases: int | None,
) -> list[LawCheck]:
    """With those laws of a program that are among the `names`, or else with all of them."""
    every = [name for name, law in LAWS.items() if law.needs_a_subject]
    laws = [name for name in every if name in names] or every
    if not place.exists():
        raise EjacheckError(f"programs: {place}: no such file or folder")
    files = [place] if place.is_file() else sorted(filter(is_program_file, place.rglob("*")))
    if not files:
        raise EjacheckError(f"programs: {place} has no file in CBF or sparse SDPA")
    folder = place.parent if place.is_file() else place
    return [
        ProgramCheck(library, where, chosen, file, folder, laws, bases or BASES) for file in files
    ]


class ProgramCheck(LawCheck):
    """A damaged file is a failing test. One that the library takes in no form is skipped."""

    def __init__(
        self,
        library: Library,
        where: CallSite,
        chosen: LibrarySummary,
        file: Path,
        folder: Path,
        laws: list[str],
        bases: int,
    ) -> None:
        super().__init__(library, where, chosen, "program", bases)
        self._file, self.id = file, f"program-{file.relative_to(folder).as_posix()}"
        self._laws = laws

    def _check(self) -> None:
        __tracebackhide__ = True
        result = self._result = self._fuzzed()
        for failure in result.ahead.values():
            result.tally.include(failure)
        self._outcome = {"tally": tally_to_json(self._named(result.tally))}
        if result.interrupted:
            raise KeyboardInterrupt
        self._raise_failures(result.failures, result)
        if result.all_problems or result.given_up or result.tested_nothing:
            self._unable([*result.all_problems, self._about(verdict(result))])
        if expected := result.laws("expected failure"):
            pytest.xfail(result.reason(expected[0]))
        if result.incomplete:  # a bare status, of which nothing here can say that it is right
            pytest.skip(self._about(verdict(result)))

    def _fuzzed(self) -> Result:
        try:
            subject = Subject.of(read_program(self._file))
            Scope.of(self.library).solving(subject, self.library)  # so that a refusal comes here
            return self._run().fuzzed(subject, self._laws, self.options.examples or self._examples)
        except UnsupportedProgram as error:
            pytest.skip(self._about(error))
        except EjacheckError as error:
            self._unable([self._about(error)])

    def _about(self, problem: object) -> str:
        """Only a reader's messages name the file themselves."""
        return f"{self._file}: {str(problem).removeprefix(f'{self._file}: ')}"

    def _named(self, tally: Tally) -> Tally:
        """In the report of all the tests, each failure stays apart and says which file it is
        from."""
        label = ("file", str(self._file))
        failures = {
            key._replace(file=str(self._file)): replace(each, lines=[label, *each.lines])
            for key, each in tally.failures.items()
        }
        return Tally(coverage=tally.coverage, laws=tally.laws, failures=failures)
