"""The search for the simplest case that fails in the same way."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ejacheck.harness.law import Inputs
from ejacheck.harness.values.inputs import Example
from ejacheck.harness.view import LibraryView
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.describing import Line
from ejacheck.run.engine.examples import example
from ejacheck.run.engine.explaining import alone, explain
from ejacheck.run.engine.failure import Failure, described, key_of
from ejacheck.run.engine.hints import CONFIRMATIONS
from ejacheck.run.engine.least import LeastBlocks
from ejacheck.run.engine.runner import NO_EXAMPLE, Runner
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.severity import CRASH
from ejacheck.run.engine.simplify import simplify
from ejacheck.run.engine.themes import Theme, theme_of
from ejacheck.run.engine.trial import Trial, warnings_ignored
from ejacheck.strategies import spectra

# Shrinking is counted, so that its result does not depend on the machine unless time runs out.
QUICK_TRIALS, FRESH_TRIALS, SHRINK_TRIALS = 4, 80, 1500
LARGE_SHRINK_TRIALS = 100
SHRINK_SECONDS = 20.0
HINT_SECONDS = 2.0  # more, since a hint often says more than a smaller case would


class Trying(NamedTuple):
    """Told before each trial, in case it ends the process. None if it is no case of the law."""

    case: dict[str, object] | None
    lines: tuple[Line, ...] = ()  # that will be true of it, if it does


class Simpler(NamedTuple):
    """Told after each trial that fails in the same way."""

    failure: Failure


class _Start(NamedTuple):
    """A failing example, with what it takes to draw others like it."""

    scope: Scope
    theme: Theme
    example: Example


class _Enough(BaseException):
    """Not an `Exception`, so that Hypothesis lets it through."""


def shrunk(runner: Runner, failure: Failure, seconds: float = SHRINK_SECONDS) -> Failure:
    """The simplest failure with the same key that is reached in about this many seconds.

    A worse failure, or one of another kind, that is met on the way is told, so that it cannot
    hide behind this one. A crash ends the search, so it gets only the first simple case that dies.
    """
    search = _Search(runner, failure, seconds)
    with warnings_ignored():
        with suppress(_Enough):
            search.run()
        with suppress(_Enough):
            search.leave_parts_out()
        return search.result()


class _Search:
    def __init__(self, runner: Runner, failure: Failure, seconds: float) -> None:
        self._runner, self._found, self._law = runner, failure, runner.laws[failure.law]
        self._seconds, self._started = seconds, time.monotonic()
        self._trials_left = SHRINK_TRIALS
        self._keys = {failure.key}
        self._simplest: tuple[LibraryView, Trial, Failure] | None = None
        self._around = False  # whether the failure needs a search around each example
        self._searches: list[LeastBlocks] = []
        self._large_start: _Start | None = None
        self._out_of_time = self._recurred = self._stalled = False

    def run(self) -> None:
        scope, seed, index = self._runner.scope, self._runner.seed, self._found.index
        theme = Theme() if index == NO_EXAMPLE else theme_of(scope, seed, index)
        start = None
        if index != NO_EXAMPLE and self._found.severity != CRASH:
            start = _Start(scope, theme, example(scope, seed, index))
            if not self._fails(start.example):
                self._around = True
                if not self._fails(start.example):
                    return
        self._recurred = True
        # Moving a failure to a smaller algebra, or to round numbers, takes several changes at once,
        # which a shrinker seldom finds. So first look for it afresh among simple examples: briefly
        # at every size, in case the library is slow, and then at length below the best so far.
        ladder = list(scope.simpler(self._found.dim))
        for indices in range(QUICK_TRIALS), range(QUICK_TRIALS, FRESH_TRIALS):
            if hit := self._first_failing(ladder, indices, theme):
                rung, start = hit
                ladder = ladder[:rung]
        if theme.blocks and (start is None or start.theme.blocks):
            start = self._on_the_least_blocks(theme) or start
            self._trials_left = LARGE_SHRINK_TRIALS
        if start is not None and not self._is_simple_enough(start):
            self._stalled = not simplify(*start, self._fails_within_count)

    def _is_simple_enough(self, start: _Start) -> bool:
        """An identity is mostly shown under the card of a single call, so it can do without
        Hypothesis once its inputs are single round numbers."""
        law = self._law
        is_an_identity = (
            not (law.direct or law.general or law.declaration) and start.scope.has_elements
        )
        return is_an_identity and start.scope.max_dim == 1 and start.scope.palette in spectra.ROUND

    def _first_failing(
        self, ladder: list[Scope], indices: range, found_with: Theme
    ) -> tuple[int, _Start] | None:
        seed = self._runner.seed
        # A large failure is seldom found here, and needs most of the time for itself.
        share = 0.2 if found_with.blocks else 0.7  # the rest is for Hypothesis
        for rung, index in product(range(len(ladder)), indices):
            if self._share_of_time() > share:
                self._out_of_time = not found_with.blocks
                return None
            scope, theme = ladder[rung], theme_of(ladder[rung], seed, index)
            if theme.shape and found_with.shape:
                theme = Theme(found_with.shape)
            if self._fails(drawn := example(scope, seed, index, theme)):
                return rung, _Start(scope, theme, drawn)
        return None

    def _on_the_least_blocks(self, theme: Theme) -> _Start | None:
        """The failure's own choices on ever smaller blocks, and then round numbers likewise."""
        scope = self._runner.scope
        blocks = self._least_blocks(scope, theme, self._found.index)
        rounder = Theme(blocks=blocks)
        for palette, index in product(spectra.ROUND_AND_LONG, range(3)):
            if self._large_fails(replace(scope, palette=palette), rounder, index):
                self._least_blocks(replace(scope, palette=palette), rounder, index)
                break
        return self._large_start

    def _least_blocks(self, scope: Scope, theme: Theme, index: int) -> tuple[Block, ...]:
        def fails(blocks: tuple[Block, ...]) -> bool:
            return self._large_fails(scope, theme._replace(blocks=blocks), index)

        least = LeastBlocks(scope, theme.blocks, fails)
        self._searches.append(least)
        least.search(self._found.severity == CRASH, lambda: self._share_of_time() < 0.8)
        return least.blocks

    def _large_fails(self, scope: Scope, theme: Theme, index: int) -> bool:
        drawn = example(scope, self._runner.seed, index, theme)
        if failed := self._fails(drawn):
            self._large_start = _Start(scope, theme, drawn)
        return failed

    def _fails_within_count(self, drawn: Example) -> bool:
        if self._trials_left == 0:
            raise _Enough
        self._trials_left -= 1
        return self._fails(drawn)

    def _fails(self, drawn: Example) -> bool:
        if self._share_of_time() >= 1:
            self._out_of_time = True
            raise _Enough
        inputs = self._law.inputs_of(drawn)
        if inputs is None:
            return False
        # A crash ends the search, so the parts of these inputs must have their turn first.
        parts = self._law.parts(inputs) if self._found.severity == CRASH else ()
        return any(self._fails_on(drawn.algebra, each) for each in [*parts, inputs])

    def leave_parts_out(self) -> None:
        """However the search ended, since a shorter sequence is worth more than rounder numbers."""
        if self._simplest:
            V, inputs = self._simplest[0].algebra, self._simplest[1].inputs
        elif self._found.severity == CRASH and any(
            s.kind.has_parts for s in self._law.inputs.values()
        ):
            case = Case.from_json(self._found.case)
            V, inputs = case.algebra, case.inputs
        else:
            return
        parts = list(self._law.parts(inputs))
        for each in parts if self._simplest else [*parts, inputs]:
            self._require_time_for_a_hint()
            if self._fails_on(V, each):
                return

    def _fails_on(self, V: Algebra, inputs: Inputs) -> bool:
        runner, law = self._runner, self._law
        view, library = runner.view(V), runner.library
        case = Case(law, V, inputs, library.name, library.flags)
        runner.tell(Trying(case.to_json(), tuple(alone(law, inputs, None))))
        trial = runner.trial(view, law, inputs, NO_EXAMPLE, None, self._around)
        if not trial.failed:
            return False
        key = key_of(law, trial)
        if key == self._found.key:
            failure = replace(described(view, law, trial, library, self._found.index), shrunk=True)
            self._simplest = view, trial, failure
            runner.tell(Simpler(failure))
        elif key not in self._keys:
            self._keys.add(key)
            other = described(view, law, trial, library, NO_EXAMPLE)
            if other.kind != self._found.kind or other.rank < self._found.rank:
                runner.tell(other)
        return key == self._found.key

    def _share_of_time(self) -> float:
        return (time.monotonic() - self._started) / self._seconds

    def result(self) -> Failure:
        cut_short = self._seconds if self._out_of_time else None
        if self._simplest is None:
            reproducible = None if self._recurred or self._out_of_time else False
            return replace(self._found, cut_short=cut_short, reproducible=reproducible)
        view, trial, failure = self._simplest
        self._runner.tell(Trying(None))  # from here on, an input may leave the library's domain
        failure.cut_short, failure.stalled = cut_short, self._stalled
        about_these = [each for each in self._searches if each.blocks == _unplaced(view.algebra)]
        if claims := [each.claim for each in about_these if each.claim]:
            failure.lines.append(("least", claims[-1]))
        with suppress(_Enough):
            explain(failure, self._runner.library, view, self._law, trial, self._more)
        return failure

    def _require_time_for_a_hint(self) -> None:
        if time.monotonic() > self._started + self._seconds + HINT_SECONDS:
            raise _Enough

    def _more(self) -> Iterator[tuple[Algebra, Inputs]]:
        """With no stress on them, since a hard program may fail for reasons of its own."""
        scope = self._runner.scope.unstressed()
        for index in range(CONFIRMATIONS):
            self._require_time_for_a_hint()
            drawn = example(scope, self._runner.seed, index)
            if (inputs := self._law.inputs_of(drawn)) is not None:
                yield drawn.algebra, inputs


def _unplaced(V: Algebra) -> tuple[Block, ...]:
    return tuple(Block(block.family, block.size) for block in V.blocks)
