"""What a user's tests call: every law as a pytest item, and the two lines of a generated test."""

import json
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar

import pytest
from threadpoolctl import threadpool_limits

from ejacheck import pytest_plugin
from ejacheck.algebra.algebra import Algebra
from ejacheck.arithmetic.conversion import whole
from ejacheck.engine import answers, storage
from ejacheck.engine.cases import Case, case_files, read_case
from ejacheck.engine.examples import Scope
from ejacheck.engine.recovery import watched
from ejacheck.engine.runner import Offer, Runner
from ejacheck.engine.tally import Tally
from ejacheck.errors import EjacheckError
from ejacheck.laws import matching
from ejacheck.libraries.builtin import BUILTIN
from ejacheck.libraries.library import Library
from ejacheck.report.words import failure_text
from ejacheck.text import printable

Test = TypeVar("Test", bound=Callable[..., Any])


class LawFailure(AssertionError):
    """A law did not hold. The message is the counterexample."""

    __module__ = "ejacheck"


def parametrize_with_laws(
    library: Library = BUILTIN,
    cases: str | os.PathLike[str] | None = None,
    *,
    laws: Iterable[str] | str = (),
    examples: int | None = None,
) -> Callable[[Test], Test]:
    """Run a test once for each law, which it gets as `law` and should `check()`.

    `cases` is a folder of saved cases, each of which becomes a test too. `laws` are patterns that
    choose among the laws. `examples` is the number for each law, unless the command line says.
    """
    if not isinstance(library, Library):
        raise EjacheckError("write @parametrize_with_laws(library), with an ejacheck.Library")
    Scope.of(library)  # so that impossible bounds are one error at collection
    offer = Offer.of(library, matching([laws] if isinstance(laws, str) else laws))
    if not offer.runnable:
        raise EjacheckError(f"none of the chosen laws can run on {library.name}")
    number = pytest_plugin.DEFAULT_EXAMPLES if examples is None else whole(examples, "examples", 1)
    checks = [LawCheck(library, name, number) for name in offer.missing]
    checks += [CaseCheck(library, file) for file in ([] if cases is None else _saved(Path(cases)))]
    parameters = [pytest.param(check, id=check.id, marks=check.marks()) for check in checks]
    return pytest.mark.parametrize("law", parameters)


def _saved(folder: Path) -> list[Path]:
    if not folder.exists():
        return [folder]
    started = pytest_plugin.started
    return [f for f in case_files([folder]) if started is None or f.stat().st_mtime <= started]


class LawCheck:
    """One law on one library."""

    def __init__(self, library: Library, name: str, examples: int) -> None:
        self.library, self.name, self.id, self._examples = library, name, name, examples
        self.options = pytest_plugin.Options()
        self._outcome: dict[str, Any] = {}

    def __repr__(self) -> str:
        return f"<{self.id} on {printable(self.library.name)}>"

    def marks(self) -> list[pytest.MarkDecorator]:
        reason = self.library.expected_failures.get(self.name)
        expected = [pytest.mark.xfail(reason=reason, raises=LawFailure)] if reason else []
        return [pytest.mark.ejacheck, *expected]

    def check(self) -> None:
        """Raise `LawFailure` with a shrunk counterexample, or skip if the law cannot run."""
        __tracebackhide__ = True
        self._outcome = {"tally": Tally().to_json()}
        if missing := Offer.of(self.library, [self.name]).missing[self.name]:
            pytest.skip(f"needs {', '.join(missing)}")
        number, (_, seed, out) = self.options.examples or self._examples, self.options
        runner, coverage = _runner(self.library, seed, number)
        tally = Tally()
        with threadpool_limits(1), watched(runner, out):
            for index in range(number):
                tally.absorb(runner.examine(index, [self.name], tally.failures, cover=False))
            if self.name not in self.library.expected_failures:
                self._shrink_and_save(runner, tally)
        self._outcome |= {"tally": tally.to_json(), "coverage": coverage}
        self._conclude(tally, "no example suited it")

    def _shrink_and_save(self, runner: Runner, tally: Tally) -> None:
        for key, found in tally.failures.items():
            try:
                draft = storage.save_draft(found, self.options.out)
                tally.failures[key] = runner.shrunk(found)
                storage.save(tally.failures[key], self.options.out, replacing=draft)
            except storage.StorageError as error:  # the counterexample is still shown
                self._outcome["problem"] = str(error)

    def _conclude(self, tally: Tally, idle: str) -> None:
        __tracebackhide__ = True
        if tally.failures:
            texts = (failure_text(f, _reference(self.library)) for f in tally.failures.values())
            raise LawFailure("\n\n".join(texts))
        if not tally.counts["law", self.name, "passed"]:
            pytest.skip(idle)

    def message(self) -> str:
        """For the process that merges the results. Before `check` it holds no tally."""
        offer = Offer.of(self.library, [self.name] if self.name else [])
        about = {"offer": asdict(offer), "reference": _reference(self.library), "id": self.id}
        return json.dumps(about | self._outcome)


class CaseCheck(LawCheck):
    """One saved case on one library. A damaged file is a failing test with the file's name."""

    def __init__(self, library: Library, file: Path) -> None:
        self._file, self._case, self._damage = file, None, ""
        try:
            self._case = read_case(file)
        except EjacheckError as error:
            self._damage = str(error)
        super().__init__(library, self._case.law if self._case else "", 1)
        self.id = f"case-{file.stem}"

    def check(self) -> None:
        __tracebackhide__ = True
        self._outcome = {"tally": Tally().to_json()}
        if not self._file.exists():
            pytest.skip(f"no saved cases: {self._file} does not exist")
        try:
            if self._case is None:
                raise EjacheckError(self._damage)
            tally = _replayed(self.library, self._case).of_file(self._file)
        except EjacheckError as error:
            if self._case and self._case.library != self.library.name:
                pytest.skip(f"a case of {self._case.library}: {error}")
            self._outcome["problem"] = str(error) if self._damage else f"{self._file}: {error}"
            pytest.fail(printable(self._outcome["problem"]), pytrace=False)
        self._outcome["tally"] = tally.to_json()
        self._conclude(tally, "the law says nothing of this case")


def replay(library: Library, case: dict[str, Any] | str | os.PathLike[str]) -> None:
    """Raise `LawFailure` if the library fails a saved case: a file, or what one holds."""
    __tracebackhide__ = True
    parsed = Case.from_json(case) if isinstance(case, dict) else read_case(Path(case))
    tally = _replayed(library, parsed)
    for failure in tally.failures.values():
        raise LawFailure(failure_text(failure, None))
    if not tally.counts["law", parsed.law, "passed"]:
        raise EjacheckError(f"{parsed.law} says nothing of this case on {library.name}")


def expect(
    library: Library, operation: str, V: Algebra, *given: Any, returns: Any, tolerance: Any = 0
) -> None:
    """Raise `LawFailure` unless the operation, on inputs in the library's layout, returns this.

    >>> mine = eja.Library("mine", trace=lambda V, X: X.trace())
    >>> eja.expect(mine, "trace", eja.real_symmetric(2), [[1, 2], [2, 3]], returns=4)
    """
    __tracebackhide__ = True
    if problem := answers.mismatch(library, operation, V, given, returns, tolerance):
        raise LawFailure(printable(f"{operation} {problem}"))


def _replayed(library: Library, case: Case) -> Tally:
    return Runner(library, Scope.of(library), 0).replay(case, cover=False)


@lru_cache(maxsize=1)
def _runner(library: Library, seed: int, examples: int) -> tuple[Runner, dict[str, Any]]:
    """Every law sees the same examples, so they are drawn once if they fit in memory."""
    scope, coverage = Scope.of(library), Tally()
    size = scope.max_dim**3 if scope.any_basis else scope.max_dim**1.5
    runner = Runner(library, scope, seed, keep=examples * (examples * size < 2e7))
    for index in range(examples):
        coverage.absorb(runner.examine(index, []))
    return runner, coverage.to_json()


@cache
def _reference(library: Library) -> str | None:
    """What to give `--library`. Of the modules that hold it, the one that made it comes first."""
    if library is BUILTIN:
        return None
    for module in list(sys.modules.values()):
        names = getattr(module, "__dict__", {})
        for name in [name for name, value in names.items() if value is library]:
            if names.get("__file__"):
                packaged = Path(names["__file__"]).with_name("__init__.py").exists()
                source = names["__name__"] if packaged else os.path.relpath(names["__file__"])
                return f"{source}:{name}"
    return "FILE.py:NAME"
