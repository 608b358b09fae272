"""One back end at work: it carries on after a crash, and loses no failure that was seen."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Literal, NamedTuple, TypeVar

from ejacheck.backends import worker
from ejacheck.backends.in_process import InProcess
from ejacheck.backends.interface import Backend, Closed, Died
from ejacheck.backends.note import CallNote, Position
from ejacheck.errors import EjacheckError
from ejacheck.harness.errors import CRASH, DEATHS, TIMEOUT
from ejacheck.laws import matching
from ejacheck.libraries.library import Library
from ejacheck.libraries.own.declaration import Declaration
from ejacheck.libraries.own.running import catalogue
from ejacheck.run.campaigns.fingerprint import Recorder
from ejacheck.run.campaigns.plan import Plan
from ejacheck.run.campaigns.sources import NewSources, WatchingWorker
from ejacheck.run.engine.batches import Batch, Death
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.examples import example
from ejacheck.run.engine.failure import Failure, FailureKey, undescribed
from ejacheck.run.engine.reducing import reduced
from ejacheck.run.engine.retrying import Retried, Retry, retried
from ejacheck.run.engine.runner import NO_EXAMPLE, Runner
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.shrinking import Simpler, Trying, shrunk
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.run.engine.surveying import reference_in
from ejacheck.run.engine.tally import Tally
from ejacheck.solvers.fuzzing.subject import Reference

T = TypeVar("T")

FOR_TEST_MODULES = "ejacheck.testing"  # what a keeper imports, if its library is in one
INTERRUPTED = "interrupted"  # the kind of a call that was cut off, which is not yet a failure
LONG_CALL = 0.5  # seconds after which an interrupted call may have been a hang
REPEATS, REPEAT_SECONDS = 8, 2.0  # to tell a failure that always recurs from a matter of chance


class Leftovers(NamedTuple):
    """What a supervisor knew when it was stopped."""

    failures: list[Failure]
    interrupted: list[Failure]


class Supervisor:
    """A `recorder` hears which files its workers load."""

    def __init__(self, plan: Plan, recorder: Recorder | None = None) -> None:
        self._plan, self._recorder = plan, recorder
        self._worker: worker.Worker[Runner]
        if recorder is None:
            preloaded = FOR_TEST_MODULES if plan.find else Plan.__module__
            self._worker = worker.Worker(plan.runner, self._hear, plan.timeout, preloaded, plan.log)
        else:
            self._worker = WatchingWorker(plan, self._hear)
        self.backend: Backend[Runner] = self._worker
        self.stopped = False
        self._seen: dict[FailureKey, Failure] = {}  # during the present task
        self._simplest: Failure | None = None
        self._twins: dict[object, Failure] = {}  # what each incident has shrunk to
        self._fatal_calls: list[tuple[str, float]] = []  # the law of each, and its seconds
        self._trying = Trying(None)
        self._examples: tuple[Scope, str, list[Declaration]] | None = None  # for `case_at`

    def run_here(self, library: Library, on_exit: Callable[[Failure], None]) -> CallNote:
        """Call the library in this process, and leave the worker only to confirm failures."""
        make = replace(self._plan, find=lambda: library).runner
        self.backend = here = InProcess(make, self._hear, partial(self._exiting, on_exit))
        return here.note

    # Tasks

    def ask(self, task: Callable[[Runner], T]) -> T:
        """For a task that makes no call of the library."""
        return self._surviving(lambda _: task)

    def ask_a_worker(self, task: Callable[[Runner], T]) -> T:
        return self._surviving(lambda _: task, self._worker)

    def retry(self, retry: Retry) -> Retried:
        """Always in a worker, since other options may draw an example that ends the process."""
        self._begin(None)
        self._examples = None
        return self._surviving(lambda deaths: partial(retried, retry, deaths), self._worker)

    def summary(self) -> LibrarySummary:
        return self.ask(partial(_summary, self._plan.laws, self._plan.patterns))

    def batch(self, batch: Batch) -> Tally:
        self._begin_examples()
        tally = self._surviving(
            lambda known: partial(Runner.run, batch=replace(batch, deaths=known))
        )
        return self._with_all_seen(tally)

    def replay(self, case: Case, cover: bool = True) -> Tally:
        self._begin(case.to_json())
        return self._with_all_seen(self._surviving(partial(_replaying, case, cover)))

    def reference(self, index: int) -> Reference | Literal["died"] | None:
        """The answer in this basis, if it stands. A death is left for the campaign to report."""
        self._begin_examples()
        try:
            return self.backend.call(partial(reference_in, index))
        except Died:
            return "died"

    def settled(self, failure: Failure) -> list[Failure]:
        """The failure, shrunk and tried in a fresh worker; then any others met on the way."""
        if twin := self._as_its_twin_shrank(failure):
            return [twin]
        self._begin(None)
        self._worker.get_ready()
        if failure.kind == TIMEOUT:
            simplest = failure
        elif failure.definition.needs_a_subject:
            simplest = self._reduced(failure)
        else:
            simplest = self._shrunk(failure)
        if failure.kind != TIMEOUT and simplest.reproducible is None:  # a hang is dear to repeat
            simplest.reproducible = self._recurs(simplest)
            if simplest.reproducible is False and simplest.shrunk and self._recurs(failure):
                simplest = replace(failure, reproducible=True)  # shrinking was led astray
        others = [each for key, each in self._seen.items() if key != failure.key]
        self._begin(None)
        if failure.traceback and simplest.shrunk:
            self._twins[failure.incident] = simplest
        return [replace(simplest, settled=True), *others]

    def _as_its_twin_shrank(self, failure: Failure) -> Failure | None:
        """One exception on one example fails every law that makes the call, and is shrunk once."""
        twin, law = self._twins.get(failure.incident), failure.definition
        if twin is None or twin.definition.inputs != law.inputs or law.needs_a_subject:
            return None
        case = replace(Case.from_json(twin.case), definition=law)
        found = self.replay(case, cover=False).failures.get(failure.key)
        if found is None:
            return None
        found.index, found.shrunk, found.settled = failure.index, True, True
        return replace(found, cut_short=twin.cut_short, reproducible=twin.reproducible)

    def recurs(self, failure: Failure) -> bool:
        """Whether it comes every time in a fresh worker."""
        self._begin(None)
        recurs = self._recurs(failure)
        self._begin(None)
        return bool(recurs)

    def fails_again(self, failure: Failure, same_grade: bool) -> bool:
        """Whether its case fails in that way on any try: in this worker, or in a fresh one."""
        deadline = None
        for _ in range(1 if failure.kind == TIMEOUT else 1 + REPEATS):
            try:
                found = self.replay(Case.from_json(failure.case), cover=False).failures
            except Closed:
                raise
            except EjacheckError:  # the library no longer takes the case
                return False
            if failure.key in found or (not same_grade and failure.kind in (k.kind for k in found)):
                return True
            if deadline is None:
                self._worker.restart()
                deadline = time.monotonic() + REPEAT_SECONDS
            elif time.monotonic() > deadline:
                break
        return False

    def seen_on_examples(self) -> list[Failure]:
        """So far in the present task. This may be called from another thread."""
        return [each for each in list(self._seen.values()) if each.index != NO_EXAMPLE]

    def stop(self) -> Leftovers:
        """End the processes. This may be called from another thread, during a task."""
        self.stopped = True
        interrupted = self._long_call()
        self.close()
        return Leftovers(list(self._seen.values()), [interrupted] if interrupted else [])

    def close(self) -> None:
        self._worker.close()

    # Listening

    def _begin(self, case: dict[str, object] | None) -> None:
        self._seen, self._simplest, self._trying = {}, None, Trying(case)
        self._fatal_calls = []

    def _begin_examples(self) -> None:
        self._begin(None)
        self._examples = self._examples or self.ask(
            attrgetter("scope", "library.name", "library.declarations")
        )

    def _hear(self, news: object) -> None:
        if isinstance(news, Trying):
            self._trying = news
        elif isinstance(news, Simpler):
            self._simplest = news.failure
        elif isinstance(news, Failure):
            self._seen.setdefault(news.key, news)
        elif isinstance(news, NewSources) and self._recorder:
            self._recorder.hear(news)

    def _with_all_seen(self, tally: Tally) -> Tally:
        """A failure that came before a crash need not come again when the task is repeated."""
        for failure in self._seen.values():
            tally.include(failure)
        for law, seconds in self._fatal_calls:  # the worker that spent them is gone
            tally.laws[law].seconds += seconds
        self._begin(None)
        return tally

    # Deaths

    def _surviving(
        self,
        task: Callable[[dict[tuple[int, str], Death]], Callable[[Runner], T]],
        backend: Backend[Runner] | None = None,
    ) -> T:
        """Run the task again after each death, telling it which calls not to make."""
        deaths: dict[tuple[int, str], Death] = {}
        unexplained = 0
        while not self.stopped:
            try:
                return (backend or self.backend).call(task(deaths))
            except Died as died:
                first_death = not (deaths or unexplained)
                killed_from_outside = died.killed and first_death  # probably, if only once
                if died.position and not killed_from_outside:
                    deaths[died.position.example, died.position.law] = _death(died, died.position)
                    self._fatal_calls.append((died.position.law, max(0, died.position.seconds)))
                elif (unexplained := unexplained + 1) > 2:
                    raise EjacheckError(f"a worker {died.problem} outside any call") from None
        raise Closed

    def _shrunk(self, failure: Failure) -> Failure:
        try:
            return self.backend.call(
                partial(shrunk, failure=failure, seconds=self._plan.shrink_time)
            )
        except Died as died:
            if died.position and not died.killed and (case := self._case_at(died.position)):
                self.ask(partial(Runner.replay, case=case, death=_death(died, died.position)))
            if failure.key in self._seen:  # it was a crash, and this is a simpler one
                simpler = self._seen[failure.key]
                lines = [*simpler.lines, *self._trying.lines]
                return replace(simpler, lines=lines, shrunk=True, index=failure.index)
            return self._simplest or failure

    def _reduced(self, failure: Failure) -> Failure:
        """Each smaller case is replayed from here, so a crash does not end the search."""
        met: dict[FailureKey, Failure] = {}

        def failures_of(case: Case) -> list[Failure]:
            try:
                found = list(self.replay(case, cover=False).failures.values())
            except Closed:
                raise
            except EjacheckError:  # the library does not take so small a block
                return []
            for each in found:
                if each.kind != failure.kind or each.rank < failure.rank:
                    met.setdefault(each.key, each)
            return found

        try:
            return reduced(failure, failures_of, self._plan.shrink_time, self._plan.progress)
        finally:
            self._seen = met

    def _recurs(self, failure: Failure) -> bool | None:
        """None if no worker can run the library."""
        self._trying, deadline = Trying(failure.case), time.monotonic() + REPEAT_SECONDS
        task = partial(_replaying, Case.from_json(failure.case), False, known=failure.key)
        self._worker.restart()
        try:
            for _ in range(1 if failure.kind in DEATHS else REPEATS):
                if failure.key not in self._surviving(task, self._worker).repeats:
                    return False
                if time.monotonic() > deadline:
                    break
        except Closed:
            raise
        except EjacheckError:
            return None
        return True

    def _long_call(self) -> Failure | None:
        """The input of the call under way, if it has been running for long or now does."""
        position = self.backend.position()
        while position and position.seconds < LONG_CALL and self.backend is self._worker:
            time.sleep(0.01)
            if self.backend.position() != position:
                return None
        if position is None or position.seconds < LONG_CALL:
            return None
        problem = f"had been running for {position.seconds:.1f} s when the run was stopped"
        return self._plainly(position, INTERRUPTED, problem)

    def _exiting(self, on_exit: Callable[[Failure], None], by_the_library: bool) -> None:
        position = self.backend.position()
        if position is None:
            return
        if by_the_library:
            failure = self._plainly(position, CRASH, "ended the process")
        else:
            failure = self._long_call()
        if failure:
            on_exit(failure)

    def _plainly(self, position: Position, kind: str, problem: str) -> Failure | None:
        case = self._case_at(position)
        return None if case is None else undescribed(case, kind, position.operation, problem)

    def _case_at(self, position: Position) -> Case | None:
        if position.example == NO_EXAMPLE:
            return None if self._trying.case is None else Case.from_json(self._trying.case)
        if self._examples is None:  # they are being drawn under other options
            return None
        return case_at(position, *self._examples, self._plan.seed)


def case_at(
    position: Position, scope: Scope, library: str, own: list[Declaration], seed: int
) -> Case | None:
    """Draw again the example that a call belongs to."""
    drawn, law = example(scope, seed, position.example), catalogue(own)[position.law]
    inputs = law.inputs_of(drawn)
    return None if inputs is None else Case(law, drawn.algebra, inputs, library, scope.flags)


def _death(died: Died, position: Position) -> Death:
    kind = TIMEOUT if died.hung else CRASH
    return Death(position.call, position.operation, kind, died.problem, died.last_words)


def _summary(laws: tuple[str, ...], patterns: tuple[str, ...], runner: Runner) -> LibrarySummary:
    chosen = matching(patterns, runner.laws)
    return LibrarySummary.of(
        runner.library,
        [n for n in chosen if n in laws or n in runner.library.laws],
        runner.scope.subject,
    )


def _replaying(
    case: Case, cover: bool, deaths: dict[tuple[int, str], Death], known: FailureKey | None = None
) -> Callable[[Runner], Tally]:
    death = deaths.get((NO_EXAMPLE, case.law))
    return partial(Runner.replay, case=case, death=death, cover=cover, known=known)
