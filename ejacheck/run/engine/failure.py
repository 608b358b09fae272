"""A failure as plain data, for any report to show."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from traceback import StackSummary, extract_tb
from typing import NamedTuple

from ejacheck.harness.law import Law
from ejacheck.harness.view import LibraryView
from ejacheck.libraries.library import Library
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.run.engine.cases import Case, law_of
from ejacheck.run.engine.describing import Line, in_brief, in_words, labelled
from ejacheck.run.engine.exhibits import Exhibit, exhibits_of
from ejacheck.run.engine.severity import (
    CRASH,
    EXCUSED,
    INACCURATE,
    MEANINGS,
    SCALE,
    SEVERITIES,
    WRONG,
    grade,
)
from ejacheck.run.engine.shapes import shapes_in
from ejacheck.run.engine.trial import ILL_CONDITIONED, Trial

_OUR_FOLDER = f"{Path(__file__).parents[2]}{os.sep}"


class FailureKey(NamedTuple):
    """Failures with one key are repeats of each other."""

    law: str
    kind: str
    grade: str = ""  # release 0.1 had none
    file: str = ""  # of a saved case that is replayed, since each of those counts by itself

    @property
    def excused(self) -> bool:
        return self.grade.endswith(f", {EXCUSED}")


def key_of(law: Law, trial: Trial) -> FailureKey:
    assert trial.severity is not None
    graded = grade(trial.severity, trial.large, trial.variant, trial.excused)
    return FailureKey(law.name, trial.kind, graded)


@dataclass
class Failure:
    law: str
    kind: str
    algebra: str
    dim: int
    message: str
    lines: list[Line]
    case: dict[str, object] = field(repr=False)
    index: int = 0  # of the example that found it
    count: int = 1
    shrunk: bool = False
    file: str | None = None
    cut_short: float | None = None  # the seconds after which shrinking was stopped
    reproducible: bool | None = None  # in a fresh process; None if that was not tried
    settled: bool = False  # whether shrinking and confirming are over
    severity: str = WRONG
    relative_error: float | None = None
    loss: float = 1.0  # the error over the law's scale
    large: bool = False  # whether the input is
    ordinary: bool = True  # whether the input of its case is of ordinary size
    variant: str = ""  # what tells its fault from others of the same kind and grade
    excused: bool = False  # whether it is like one in the baseline
    scale: float | None = None  # of the input
    cause: str | None = None  # the operation that is to blame, if one is
    traceback: list[str] = field(default_factory=list)
    shapes: list[str] = field(default_factory=list)  # that one of its matrices has
    traits: list[str] = field(default_factory=list)  # that its inputs were made with
    reasons: list[str] = field(default_factory=list)  # without numbers, and the worst first
    stalled: bool = False  # whether Hypothesis would not shrink it
    steady: bool = False  # whether its slight error is that of a formula, and not of rounding
    factor: float | None = None  # by which a solver's answers are all slightly off
    exhibits: list[Exhibit] = field(default_factory=list, repr=False)  # its values, for the page

    @property
    def key(self) -> FailureKey:
        graded = grade(self.severity, self.large, self.variant, self.excused)
        return FailureKey(self.law, self.kind, graded)

    @property
    def incident(self) -> object:
        """The same for the failures of several laws that one exception on one example caused."""
        return (self.index, self.message, *self.traceback) if self.traceback else self.key

    @property
    def meaning(self) -> str:
        """Of its grade, in words that are true of this very case."""
        if self.severity == WRONG and self.variant == ILL_CONDITIONED:
            return "a wrong answer, where the answer is sensitive to the input"
        if self.severity == WRONG and not self.ordinary:
            return "a wrong answer, by far more than rounding"
        if self.severity == SCALE and self.ordinary:
            return "wrong only on small inputs or small eigenvalues, as from an absolute threshold"
        if self.factor:
            return "a slight error, but one factor in different answers, so not from stopping early"
        if self.severity == INACCURATE and (self.relative_error or 0) >= 0.01:
            return "more than rounding allows, on an input where that is much"
        return MEANINGS[self.severity]

    @property
    def hint(self) -> str | None:
        return dict(self.lines).get("hint")

    @property
    def blocks(self) -> list[Block]:
        """Of its case; none if that is on a bare table."""
        recipe = self.case.get("algebra", {})
        assert isinstance(recipe, dict)
        return [Block(*each) for each in recipe.get("blocks", [])]

    @property
    def definition(self) -> Law:
        return law_of({"law": self.law, **self.case})

    @property
    def rank(self) -> int:
        """0 for the worst grade."""
        return SEVERITIES.index(self.severity)


def described(view: LibraryView, law: Law, trial: Trial, library: Library, index: int) -> Failure:
    V, calls, error = view.algebra, trial.log.calls, trial.call_error
    case = Case(law, V, trial.inputs, library.name, library.flags)
    lines, message = in_words(view, law, case, trial)
    lines += labelled("stderr", error.stderr if error and error.stderr else trial.stderr)
    lines += labelled("baseline", [trial.objection] if trial.objection else [])
    cause = law.operations[0] if len(law.operations) == 1 else None
    if error and calls:
        cause = calls[-1].operation.name
    return Failure(
        law=law.name,
        kind=trial.kind,
        algebra=in_brief(V),
        dim=V.dim,
        message=message,
        lines=lines,
        case=case.to_json(),
        index=index,
        severity=trial.severity or WRONG,
        relative_error=trial.relative_error,
        loss=trial.loss,
        large=trial.large,
        ordinary=trial.ordinary,
        variant=trial.variant,
        excused=trial.excused,
        scale=trial.scale,
        cause=cause,
        traceback=_library_frames(error.__cause__) if error else [],
        shapes=sorted(shapes_in(view, law, trial)),
        traits=law.traits(trial.inputs),
        reasons=_reasons(trial),
        exhibits=exhibits_of(view, law, trial),
    )


def _reasons(trial: Trial) -> list[str]:
    if trial.call_error:
        return [re.sub(r"\d+", "0", trial.call_error.problem)]
    broken = [each for each in (trial.sides, *trial.broken) if each]
    words = (f"{each.what} {each.got if isinstance(each.got, str) else ''}" for each in broken)
    return list(dict.fromkeys(words))


def _library_frames(error: BaseException | None) -> list[str]:
    """The traceback, from where the library was called."""
    if error is None:
        return []
    frames = [f for f in extract_tb(error.__traceback__) if not f.filename.startswith(_OUR_FOLDER)]
    return "".join(StackSummary.from_list(frames[-20:]).format()).splitlines()


def undescribed(case: Case, kind: str, operation: str, problem: str) -> Failure:
    """A failure of which only the case is known, since its process is gone."""
    V, sources = case.algebra, case.definition.inputs
    lines = [("algebra", f"{in_brief(V)}, standard coordinates")]
    for name, value in case.inputs.items():
        lines += sources[name].kind.lines(name, value, None)
    lines.append((operation, problem))
    return Failure(
        law=case.law,
        kind=kind,
        algebra=in_brief(V),
        dim=V.dim,
        message=f"{operation} {problem}",
        lines=lines,
        case=case.to_json(),
        severity=CRASH,
        cause=operation,
        traits=case.definition.traits(case.inputs),
    )
