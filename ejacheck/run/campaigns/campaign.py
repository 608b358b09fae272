"""A campaign: batches of examples on a pool, merged in order.

Merging in order is what makes the result the same for any number of workers, and lets a
checkpoint be a single count. However the campaign ends, every failure that any worker has seen is
in its result.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from functools import partial
from pathlib import Path
from typing import TypeAlias

from ejacheck.backends.worker import IMPORT_SECONDS
from ejacheck.errors import EjacheckError
from ejacheck.harness.errors import DEATHS
from ejacheck.run.campaigns.interruptions import whatever_happens
from ejacheck.run.campaigns.plan import Plan
from ejacheck.run.campaigns.pools import Pool, T
from ejacheck.run.campaigns.result import Result
from ejacheck.run.campaigns.storage import StorageError, save, save_draft
from ejacheck.run.campaigns.supervisor import Leftovers, Supervisor
from ejacheck.run.engine.batches import BATCH, Batch
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.failure import Failure, FailureKey
from ejacheck.run.engine.tally import Tally

# The simplest failure and the others that were met, with the seconds that it took. Those are often
# most of a failing law's time.
_Settled: TypeAlias = tuple[list[Failure], float]


class Campaign:
    """Goes on from `result.tally`. `show` is called after every batch and every new failure, and
    `name` once for each failure, as soon as it is seen."""

    def __init__(
        self,
        plan: Plan,
        pool: Pool,
        folder: Path,
        result: Result,
        show: Callable[[Result], None] = lambda _: None,
        name: Callable[[Failure], None] = lambda _: None,
    ) -> None:
        self._plan, self._pool, self._name = plan, pool, name
        self._folder, self._result, self._show = folder, result, show
        self._started = time.monotonic() - result.seconds
        self._pending: deque[tuple[Batch, Future[Tally]]] = deque()
        self._next, self._last_progress = result.tally.examples, time.time()
        self._drafts: dict[FailureKey, list[Path]] = {}  # of failures that are not yet shrunk
        self._settling: deque[Future[list[_Settled]]] = deque()
        self._named: set[FailureKey] = set()

    def run(self) -> None:
        result = self._result
        with whatever_happens(result):
            self._grade_old_failures()
            self._settle_what_was_cut_off()
            self._run_batches()
            self._keep_ahead(self._stop_the_pool().failures)
            # Only now is it known which of the excused ones have come too often.
            while unsettled := [f for f in result.failures if not f.settled]:
                self._settle(unsettled)
                self._take_settled(wait=True)
        leftovers = self._stop_the_pool()
        with whatever_happens(result):
            self._keep_ahead(leftovers.failures)
            for call in leftovers.interrupted[:1]:
                result.unfinished = call
                self._save(partial(save, call, self._folder))
            for failure in result.failures:
                if worst := result.worst_case(failure):
                    self._save(partial(save, worst, self._folder))
        result.seconds = time.monotonic() - self._started

    def _grade_old_failures(self) -> None:
        tally = self._result.tally
        for key, failure in list(tally.failures.items()):
            if key != failure.key:
                again = []
                if failure.kind not in DEATHS:
                    task = partial(Supervisor.replay, case=Case.from_json(failure.case))
                    again = list(self._pool.result(self._pool.submit(task)).failures.values())
                tally.regrade(key, next((f for f in again if f.kind == failure.kind), None))

    def _settle_what_was_cut_off(self) -> None:
        """An earlier run may have stopped between saving a failure and shrinking it."""
        result = self._result
        for failure in [*result.tally.failures.values(), *result.ahead.values()]:
            file = Path(failure.file or "")
            if failure.file is None:  # such as one that was met while the checkpoint was checked
                self._save_draft(failure)
            elif not failure.settled and file.parent == self._folder / "failures":
                self._drafts.setdefault(failure.key, []).append(file)
        self._settle(list(filter(self._is_news, result.tally.failures.values())))

    def _run_batches(self) -> None:
        tally, in_order = self._result.tally, True
        self._submit_more()
        while self._pending:
            batch, future = self._pending[0]
            found = self._pool.result(future, self._while_waiting)
            self._pending.popleft()
            self._take_settled(wait=False)
            if not in_order:
                self._keep_ahead(found.failures.values())
                continue
            new = [key for key in found.failures if key not in tally.failures]
            tally.absorb(found)
            in_order = found.tried == len(batch.indices)  # or else the time ran out
            if set(tally.given_up) != set(batch.given_up):
                self._start_afresh(batch.indices[-1] + 1)
            self._settle([tally.failures[key] for key in new if self._is_news(tally.failures[key])])
            self._progress()
            self._submit_more()
        self._take_settled(wait=True)

    def _submit_more(self) -> None:
        result, end = self._result, self._plan.examples
        avoided, repeats = result.tally.given_up, result.tally.repeats
        laws = result.library.runnable
        if all(set(result.library.law(law).operations) & set(avoided) for law in laws):
            return
        while len(self._pending) < self._pool.width and (self._next == 0 or not self._pool.late):
            stop = self._next + BATCH if end is None else min(self._next + BATCH, end)
            if stop <= self._next:
                return
            seen = {key: failure.loss for key, failure in result.tally.worst_cases.items()}
            batch = Batch(
                range(self._next, stop),
                laws,
                seen=seen,
                shapeless={key for key, each in repeats.items() if each.count and not each.shapes},
                given_up=avoided,
                cover=result.command != "pytest",  # which does that once for all its laws
                until=self._pool.until,
            )
            self._pending.append((batch, self._pool.submit(partial(Supervisor.batch, batch=batch))))
            self._next = stop

    def _while_waiting(self) -> None:
        self._name_what_is_seen()
        self._take_settled(wait=False)
        self._submit_more()  # workers may have joined
        # After the time is up, a worker has only its present example to finish.
        until, allowance = self._pool.until, 3 * (self._plan.timeout + IMPORT_SECONDS)
        if self._settling:
            self._last_progress = time.time()
        if until is not None and time.time() > max(until, self._last_progress) + allowance:
            raise EjacheckError(f"a worker had not finished {allowance:g} s after --time")

    def _name_what_is_seen(self) -> None:
        """In batches that have not had their turn to be merged."""
        done = [each for _, each in self._pending if each.done() and not each.exception()]
        seen = [failure for each in done for failure in each.result().failures.values()]
        self._announce(filter(self._is_news, [*seen, *self._pool.seen()]))

    def _announce(self, failures: Iterable[Failure]) -> None:
        for failure in failures:
            if failure.key not in self._named:
                self._named.add(failure.key)
                self._name(failure)

    def _start_afresh(self, index: int) -> None:
        """The batches ahead still call an operation that is now given up, so they are run again."""
        tally = self._result.tally
        self._take_settled(wait=True)
        ahead = self._stop_the_pool().failures
        # What they saw of that operation depends on the number of workers, and a death is worse.
        self._keep_ahead(f for f in ahead if not set(f.definition.operations) & set(tally.given_up))
        self._next = index

    def _stop_the_pool(self) -> Leftovers:
        """Finished batches that were never merged give up their failures too."""
        if not self._pending and self._result.signal is None and not self._result.problems:
            return Leftovers([], [])
        leftovers = self._pool.stop()
        while self._pending:
            _, future = self._pending.popleft()
            if not future.cancel() and wait([future], 0.2).done and not future.exception():
                leftovers.failures.extend(future.result().failures.values())
        return leftovers

    def _keep_ahead(self, failures: Iterable[Failure]) -> None:
        """Failures from outside the examples that are counted so far."""
        result = self._result
        for failure in sorted(failures, key=lambda each: each.index):
            if failure.key not in result.tally.failures and failure.key not in result.ahead:
                result.ahead[failure.key] = failure
                self._save_draft(failure)

    def _is_news(self, failure: Failure) -> bool:
        return not (self._result.expects(failure) or failure.settled)

    def _settle(self, failures: list[Failure]) -> None:
        """Save each as it was found, and have it shrunk while the batches go on."""
        self._announce(failures)
        for failure in failures:
            self._save_draft(failure)
        if failures:
            self._progress()
        incidents: dict[object, list[Failure]] = {}
        for failure in failures:
            incidents.setdefault(failure.incident, []).append(failure)
        for twins in incidents.values():
            self._settling.append(self._pool.submit(partial(_settled, twins)))
            self._take_settled(wait=False)

    def _take_settled(self, wait: bool) -> None:
        """Replace each draft by what it has shrunk to. They are taken in the order given."""
        while self._settling and (wait or self._settling[0].done()):
            settled = self._pool.result(self._settling[0])
            self._settling.popleft()
            for (simplest, *others), seconds in settled:
                self._result.tally.laws[simplest.law].seconds += seconds
                self._keep_settled(simplest)
                self._keep_ahead(others)
            if not self._settling:
                self._progress()

    def _keep_settled(self, simplest: Failure) -> None:
        result = self._result
        self._save(partial(save, simplest, self._folder, self._drafts.pop(simplest.key, [])))
        if simplest.key in result.tally.failures:
            result.tally.failures[simplest.key] = simplest
            result.ahead.pop(simplest.key, None)
        else:
            result.ahead[simplest.key] = simplest

    def _save_draft(self, failure: Failure) -> None:
        expected = self._result.expects(failure)
        if not expected and (draft := self._save(partial(save_draft, failure, self._folder))):
            self._drafts.setdefault(failure.key, []).append(draft)

    def _save(self, write: Callable[[], T]) -> T | None:
        """A failure that cannot be saved is still shrunk and shown."""
        try:
            return write()
        except StorageError as error:
            self._result.problems = self._result.problems or [str(error)]
            return None

    def _progress(self) -> None:
        self._result.seconds = time.monotonic() - self._started
        self._last_progress = time.time()
        self._show(self._result)


def _settled(twins: list[Failure], supervisor: Supervisor) -> list[_Settled]:
    settled = []
    for failure in twins:
        started = time.monotonic()
        settled.append((supervisor.settled(failure), time.monotonic() - started))
    return settled
