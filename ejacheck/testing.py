"""What a user's tests call: every law as a pytest item, and the two lines of a generated test."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import pytest

from ejacheck import pytest_plugin
from ejacheck.backends.stops import Stoppable
from ejacheck.errors import EjacheckError, UndecidedError
from ejacheck.laws import matching
from ejacheck.libraries.builtin import BUILTIN
from ejacheck.libraries.library import Library
from ejacheck.libraries.own.running import catalogue
from ejacheck.libraries.stresses import StressFlags
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.conversion import whole
from ejacheck.plugin.checks import CaseCheck, LawCheck, LawFailure
from ejacheck.plugin.finding import CallSite
from ejacheck.plugin.options import DEFAULT_EXAMPLES, IN_FORCE
from ejacheck.plugin.programs import program_checks
from ejacheck.report.failures import failure_text
from ejacheck.run.engine import answers
from ejacheck.run.engine.cases import Case, case_files, read_case
from ejacheck.run.engine.runner import Runner
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.text import printable

__all__ = ["LawCheck", "LawFailure", "expect", "parametrize_with_laws", "replay"]

Test = TypeVar("Test", bound=Callable[..., object])


def parametrize_with_laws(
    library: Library = BUILTIN,
    cases: str | os.PathLike[str] | None = None,
    *,
    laws: Iterable[str] | str = (),
    examples: int | None = None,
    programs: str | os.PathLike[str] | None = None,
) -> Callable[[Test], Test]:
    """Run a test once for each law that can run, which it gets as `law` and should `check()`.

    `cases` is a folder of saved cases, each of which becomes a test too. `laws` are patterns that
    choose among the laws. `examples` is the number for each law, unless the command line says.
    `programs` is a folder of CBF and sparse SDPA files, each of which a solver gets in many bases
    and always in a watched worker. The laws on drawn programs run too, unless `laws` is given.
    Raises `EjacheckError` if none of the chosen laws can run on the library, or `programs` has
    none.

    >>> mine = eja.Library("mine", families=["real"], trace=lambda V, X: X.trace())
    >>> @eja.parametrize_with_laws(mine, examples=100)
    ... def test_laws(law: eja.LawCheck) -> None:
    ...     law.check()
    """
    if not isinstance(library, Library):
        raise EjacheckError("write @parametrize_with_laws(library), with an ejacheck.Library")
    asked = IN_FORCE[-1]
    stressed = library.under(StressFlags(asked.stress, asked.without))
    Scope.of(stressed)  # so that impossible bounds are one error at collection
    patterns = [laws] if isinstance(laws, str) else laws
    names = matching(patterns, catalogue(library.declarations))
    summary = LibrarySummary.of(stressed, names)
    if not summary.runnable and programs is None:
        raise EjacheckError(f"none of the chosen laws can run on {library.name}")
    number = DEFAULT_EXAMPLES if examples is None else whole(examples, "examples", 1)
    caller = sys._getframe(1)
    where = CallSite.of(library, caller.f_code.co_filename, caller.f_lineno)
    checks = [LawCheck(library, where, summary, name, number) for name in summary.runnable]
    if cases is not None:
        checks += [CaseCheck(library, where, summary, file, number) for file in _saved(Path(cases))]
    if programs is not None:
        checks += program_checks(library, where, summary, Path(programs), names, examples)
    parameters = [pytest.param(check, id=check.id, marks=check.marks()) for check in checks]
    return pytest.mark.parametrize("law", parameters)


def _saved(folder: Path) -> list[Path]:
    if not folder.exists():
        return [folder]
    started = pytest_plugin.started
    return [f for f in case_files([folder]) if started is None or f.stat().st_mtime <= started]


def replay(library: Library, case: dict[str, Any] | str | os.PathLike[str]) -> None:
    """Run a saved case on the library. The case is a file, or what one holds.

    Raises `LawFailure` if the library fails it, and `EjacheckError` if the case is damaged or does
    not suit the library. That is an `UndecidedError` if the law says nothing of the answer.

    >>> algebra = {"algebra": {"blocks": [["real", 2]]}, "basis": None}
    >>> case = {"format": 1, "law": "rank.known", "library": "mine", **algebra, "inputs": {}}
    >>> eja.replay(eja.Library("mine", rank=lambda V: V.blocks[0].size), case)
    """
    __tracebackhide__ = True
    parsed = Case.from_json(case) if isinstance(case, dict) else read_case(Path(case))
    with Stoppable():
        tally = Runner(library, Scope.of(library), 0).replay(parsed, cover=False)
    if tally.failures:
        raise LawFailure("\n\n".join(failure_text(each, None) for each in tally.failures.values()))
    if tally.mistakes:
        raise EjacheckError(f"the law {parsed.law} has a mistake: {tally.mistakes[parsed.law]}")
    if not tally.count(parsed.law, "passed"):
        raise UndecidedError(f"{parsed.law} says nothing of this case on {library.name}")


def expect(
    library: Library,
    operation: str,
    V: Algebra,
    *given: object,
    returns: object,
    tolerance: float | Sequence[float] = 0,
) -> None:
    """Call one operation on inputs in the library's layout, and compare it with `returns`.

    `tolerance` is absolute: one number, or one for each entry of a list.
    Raises `LawFailure` if the result differs, and `EjacheckError` if the inputs do not fit.

    >>> mine = eja.Library("mine", trace=lambda V, X: X.trace())
    >>> eja.expect(mine, "trace", eja.real_symmetric(2), [[1, 2], [2, 3]], returns=4)
    """
    __tracebackhide__ = True
    with Stoppable():
        problem = answers.mismatch(library, operation, V, given, returns, tolerance)
    if problem:
        raise LawFailure(printable(f"{operation} {problem}"))
