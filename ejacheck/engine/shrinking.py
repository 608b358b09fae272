"""The search for the simplest case that fails in the same way."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ejacheck.algebra.algebra import Algebra
from ejacheck.engine.cases import Case
from ejacheck.engine.examples import example, simplify
from ejacheck.engine.failure import Failure, described
from ejacheck.engine.hints import CONFIRMATIONS, hint
from ejacheck.engine.runner import NO_EXAMPLE, Runner
from ejacheck.engine.trial import WRONG, Outcome, warnings_ignored
from ejacheck.harness.law import Inputs
from ejacheck.laws import LAWS
from ejacheck.values.inputs import Example

# Shrinking is counted, so that its result does not depend on the machine unless time runs out.
FRESH_ATTEMPTS, SHRINK_ATTEMPTS = 80, 1500
SHRINK_SECONDS = 20.0


class Trying(NamedTuple):
    """Told before each attempt, in case it ends the process. None if it is no case of the law."""

    case: dict[str, object] | None


class Simpler(NamedTuple):
    """Told after each attempt that fails in the same way."""

    failure: Failure


class _Enough(BaseException):
    """Not an `Exception`, so that Hypothesis lets it through."""


def shrunk(runner: Runner, failure: Failure, seconds: float = SHRINK_SECONDS) -> Failure:
    """The simplest failure of the same law and kind that is reached in about this many seconds.

    Failures of other kinds that are met on the way are told, so none hides behind this one.
    """
    search = _Search(runner, failure, seconds)
    with warnings_ignored():
        with suppress(_Enough):
            search.run()
        return search.result()


class _Search:
    def __init__(self, runner: Runner, failure: Failure, seconds: float) -> None:
        self._runner, self._found, self._law = runner, failure, LAWS[failure.law]
        self._seconds, self._deadline = seconds, time.monotonic() + seconds
        self._attempts_left = SHRINK_ATTEMPTS
        self._kinds = {failure.kind}
        self._simplest: tuple[Case, Outcome, Failure] | None = None
        self._out_of_time = False

    def run(self) -> None:
        scope, seed, index = self._runner.scope, self._runner.seed, self._found.index
        if not self._fails(first := example(scope, seed, index)):
            return
        # Moving a failure to a smaller algebra, or to round numbers, takes several changes at once,
        # which a shrinker seldom finds. So first look for it afresh among simple examples.
        fresh = (
            (each, i) for each in scope.simpler(first.algebra.dim) for i in range(FRESH_ATTEMPTS)
        )
        hits = ((each, i) for each, i in fresh if self._fails(example(each, seed, i)))
        scope, index = next(hits, (scope, index))
        simplify(scope, seed, index, self._fails_within_count)

    def _fails_within_count(self, drawn: Example) -> bool:
        if self._attempts_left == 0:
            raise _Enough
        self._attempts_left -= 1
        return self._fails(drawn)

    def _fails(self, drawn: Example) -> bool:
        self._check_the_time()
        runner, inputs = self._runner, self._law.inputs_of(drawn)
        if inputs is None:
            return False
        view = runner.view(drawn.algebra)
        case = Case(self._law.name, drawn.algebra, inputs, runner.library.name)
        runner.tell(Trying(case.to_json()))
        outcome = runner.attempt(view, case, NO_EXAMPLE)
        if outcome.status != "failed":
            return False
        if outcome.kind == self._found.kind:
            failure = replace(described(view, case, outcome, self._found.index), shrunk=True)
            self._simplest = case, outcome, failure
            runner.tell(Simpler(failure))
            return True
        if outcome.kind not in self._kinds:
            self._kinds.add(outcome.kind)
            runner.tell(described(view, case, outcome, self._found.index))
        return False

    def _check_the_time(self) -> None:
        if time.monotonic() >= self._deadline:
            self._out_of_time = True
            raise _Enough

    def result(self) -> Failure:
        if self._out_of_time:
            return replace(
                self._simplest[2] if self._simplest else self._found, cut_short=self._seconds
            )
        if self._simplest is None:
            return replace(self._found, reproducible=False)
        case, outcome, failure = self._simplest
        if words := self._hint(case, outcome):
            failure.lines.append(("hint", words))
            failure.message += f"; {words}"
        return failure

    def _hint(self, case: Case, outcome: Outcome) -> str | None:
        runner = self._runner
        if outcome.kind != WRONG or outcome.sides is None:
            return None
        runner.tell(Trying(None))  # in another layout an input may leave the library's domain
        view = runner.view(case.algebra)
        try:
            return hint(runner.library, view, self._law, case.inputs, outcome.sides, self._more)
        except _Enough:
            return None

    def _more(self) -> Iterator[tuple[Algebra, Inputs]]:
        for index in range(CONFIRMATIONS):
            self._check_the_time()
            drawn = example(self._runner.scope, self._runner.seed, index)
            if (inputs := self._law.inputs_of(drawn)) is not None:
                yield drawn.algebra, inputs
