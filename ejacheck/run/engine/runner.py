"""Laws on a library, in this process. Pytest, the command line and replay all come here."""

import json
import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf
from typing import NamedTuple

from ejacheck.backends.note import CallNote
from ejacheck.errors import EjacheckError
from ejacheck.harness.errors import DEATHS, CallError
from ejacheck.harness.law import Inputs, Law
from ejacheck.harness.values.inputs import Example
from ejacheck.harness.view import LibraryView
from ejacheck.libraries.library import Library
from ejacheck.libraries.own.running import catalogue
from ejacheck.libraries.stresses import LARGE
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.run.engine import records
from ejacheck.run.engine.batches import DEATHS_IN_A_BATCH, Batch, Death
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.examples import example
from ejacheck.run.engine.failure import FailureKey, described, key_of
from ejacheck.run.engine.grading import graded_trial
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.tally import Tally
from ejacheck.run.engine.trial import Trial, warnings_ignored

KEPT_DIM = 600  # the largest of an example with elements that is remembered
NO_EXAMPLE = -1  # the index of a saved case, or of one that is tried while shrinking


class _Done(NamedTuple):
    """The dear work that each law has had in one batch. No more is remembered, so that a result
    does not depend on which worker had which batch."""

    searched: set[str]
    precedents: dict[str, Trial]


class Runner:
    """`tell` hears of each new `Failure` at once, so that none is lost if this process dies.

    `keep` examples are remembered, for callers that take the laws one at a time.
    """

    def __init__(
        self,
        library: Library,
        scope: Scope,
        seed: int,
        note: CallNote | None = None,
        tell: Callable[[object], None] = lambda _: None,
        keep: int = 0,
    ) -> None:
        self.library, self.scope, self.seed = library, scope, seed
        self.note, self.tell = note or CallNote(), tell
        self.laws, self._functions = catalogue(library.declarations), library.functions
        self._periods = library.periods if scope.algebra is None else {}
        self._keep = keep
        self._kept: dict[int, tuple[Example, LibraryView]] = {}

    def view(self, V: Algebra) -> LibraryView:
        return LibraryView(self.library, self._functions, V, self.note)

    def _prepared(self, index: int) -> tuple[Example, LibraryView]:
        if index in self._kept:
            return self._kept[index]
        drawn = example(self.scope, self.seed, index)
        prepared = drawn, self.view(drawn.algebra)
        light = drawn.algebra.dim <= KEPT_DIM or not self.scope.has_elements
        if len(self._kept) < self._keep and light:
            self._kept[index] = prepared
        return prepared

    def run(self, batch: Batch) -> Tally:
        tally = Tally(shapeless=batch.shapeless)
        died: Counter[str] = Counter()
        done = _Done(set(), {})
        with warnings_ignored():
            for index in batch.indices:
                if not batch.needs(index):
                    break
                dying = {name for name, n in died.items() if n >= DEATHS_IN_A_BATCH}
                died.update(self._examine(batch, index, {*batch.given_up, *dying}, done, tally))
        tally.abandoned.update(name for name, n in died.items() if n >= DEATHS_IN_A_BATCH)
        return tally

    def _examine(
        self, batch: Batch, index: int, avoided: set[str], done: _Done, tally: Tally
    ) -> list[str]:
        """Try each law on one example. Returns the operations that died on it, each only once."""
        drawn, view = self._prepared(index)
        if batch.cover:
            if self.scope.subject:
                tally.coverage.add(view, basis=self.scope.subject.kind_at(index))
            else:
                tally.coverage.add(view, drawn.pair.x.kind, drawn.shape)
        tally.tried += 1
        died: list[str] = []
        for name in batch.laws:
            started = time.perf_counter()
            law, death = self.laws[name], batch.deaths.get((index, name))
            # Once the time is up, a death ends the example: each further one costs a new process.
            spared = not avoided.isdisjoint(law.operations) or (died and batch.late)
            if index % law.period and not (drawn.rare or death):
                continue
            if spared and not death:
                tally.skip(name)
            elif index % self._periods.get(name, 1) or (inputs := law.inputs_of(drawn)) is None:
                tally.skip(name, off_topic=True)
            else:
                search, precedent = name not in done.searched, done.precedents.get(name)
                trial = self.trial(view, law, inputs, index, death, search, precedent)
                if trial.searched:
                    done.searched.add(name)
                if trial.is_a_precedent and (trial.excused or not self.library.baseline):
                    done.precedents[name] = trial
                self._count(tally, view, law, trial, batch.seen, index, drawn.shape)
                death = death or _death_of_a_program(trial)
            if death:
                died.append(death.operation)
                avoided.add(death.operation)
                tally.record_death(death.operation, death.kind)
            tally.laws[name].seconds += time.perf_counter() - started
        return died

    def trial(
        self,
        view: LibraryView,
        law: Law,
        inputs: Inputs,
        index: int,
        death: Death | None = None,
        search: bool = False,
        precedent: Trial | None = None,
    ) -> Trial:
        self.note.begin(law.name, index)
        fatal = death and (death.call, CallError(death.problem, death.kind, death.last_words))
        trial = graded_trial(view, law, inputs, search, fatal, precedent)
        if trial.failed and self.library.baseline:
            records.judge(self.library.baseline, view, law, trial)
        return trial

    def _count(
        self,
        tally: Tally,
        view: LibraryView,
        law: Law,
        trial: Trial,
        seen: Mapping[FailureKey, float],
        index: int,
        shape: str | None = None,
    ) -> None:
        """Only the first failure with each key is put in words, and any that is worse."""
        tally.record(view, law, trial, index, shape)
        if not trial.failed:
            return
        key = key_of(law, trial)
        worst = tally.worst_cases[key].loss if key in tally.worst_cases else seen.get(key, -1.0)
        if trial.loss > worst:
            failure = described(view, law, trial, self.library, index)
            tally.worst_cases[key] = replace(failure, exhibits=[])  # which only a card shows
            if key not in seen and key not in tally.failures:
                tally.failures[key] = failure
                self.tell(failure)

    def replay(
        self,
        case: Case,
        death: Death | None = None,
        cover: bool = True,
        known: FailureKey | None = None,
    ) -> Tally:
        """A failure that is `known` is only counted, and not put in words again."""
        if case.flags.given and case.flags != self.library.flags:
            library = self.library.under(case.flags)
            return Runner(library, self.scope, self.seed, self.note, self.tell).replay(
                case, death, cover, known
            )
        self.require_suitable(case)
        tally, view, law = Tally(), self.view(case.algebra), self.laws[case.law]
        started = time.perf_counter()
        with warnings_ignored():
            if cover:
                tally.coverage.add(view)
            if self.leaves_out(case):
                tally.skip(case.law)
                return tally
            trial = self.trial(view, law, case.inputs, NO_EXAMPLE, death, search=bool(death))
            if trial.answered:  # the case was saved because no answer came
                trial.status = "passed"
            self._count(tally, view, law, trial, {known: inf} if known else {}, NO_EXAMPLE)
        tally.laws[case.law].seconds += time.perf_counter() - started
        return tally

    def leaves_out(self, case: Case) -> bool:
        """Whether the case needs a stress that the library has asked to be spared."""
        without, scope = self.library.without, self.scope
        too_large = case.algebra.dim > scope.max_dim and not scope.has_large_blocks
        return case.definition.stress in without or (LARGE in without and too_large)

    def require_suitable(self, case: Case) -> None:
        law = self.laws.get(case.law)
        if law is None:
            raise EjacheckError(f"{self.library.name} has no law {case.law}")
        if _sources(law) != _sources(case.definition):
            raise EjacheckError(f"the law {case.law} no longer takes the inputs of this case")
        needed = [] if law.declaration else law.operations
        if missing := [name for name in needed if name not in self.library.operations]:
            raise EjacheckError(f"{self.library.name} has no {', '.join(missing)}")
        if law.batched and not self.library.batched:
            raise EjacheckError(f"{self.library.name} takes no batches")
        library = self.library.under(case.flags) if case.flags.given else self.library
        for _, kind, value in law.kinds(case.inputs):
            if lacking := [name for name in kind.needs(value) if name not in library.stress]:
                raise EjacheckError(f"this case needs a library with stress={json.dumps(lacking)}")
        self.scope.require_taken(case.algebra)


def _death_of_a_program(trial: Trial) -> Death | None:
    """Another program dies without taking this process with it."""
    if trial.call_error is None or trial.kind not in DEATHS:
        return None
    operation = trial.log.calls[-1].operation.name
    return Death(trial.log.number, operation, trial.kind, trial.call_error.problem)


def _sources(law: Law) -> object:
    return law.declaration["inputs"] if law.declaration else None
