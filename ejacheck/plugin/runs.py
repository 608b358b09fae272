"""One library as pytest tests it, law after law, on the same examples and the same back end."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import cached_property

from threadpoolctl import threadpool_limits

from ejacheck.backends.launch import started_early, supported
from ejacheck.backends.stderr import kept_from_pytest
from ejacheck.libraries.library import Library
from ejacheck.machine import cores
from ejacheck.plugin.finding import Finder, reference
from ejacheck.plugin.options import Options
from ejacheck.report.failures import failure_text, sighting
from ejacheck.report.words import cut_off
from ejacheck.run.campaigns.advice import advise, wants_advice
from ejacheck.run.campaigns.campaign import Campaign
from ejacheck.run.campaigns.plan import TIMEOUT_SECONDS, Plan
from ejacheck.run.campaigns.pools import InlinePool
from ejacheck.run.campaigns.recovery import recoverable
from ejacheck.run.campaigns.result import Result
from ejacheck.run.campaigns.storage import LOG, StorageError, own_path, save
from ejacheck.run.campaigns.supervisor import FOR_TEST_MODULES, INTERRUPTED, Supervisor
from ejacheck.run.campaigns.survey import PROGRAM_SHRINK_SECONDS, surveyed
from ejacheck.run.engine.batches import Batch
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.failure import Failure
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.shrinking import SHRINK_SECONDS
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.run.engine.tally import Tally
from ejacheck.solvers.fuzzing.subject import Subject

MEMORY = 2e7  # entries of tables and frames, within which the examples are drawn only once


class LibraryRun:
    def __init__(self, library: Library, finder: Finder, options: Options, examples: int) -> None:
        self.library, self.options, self.examples = library, options, examples
        self.finder, flags = finder, finder.flags
        self._stressed = library.under(flags)
        self._scope = scope = Scope.of(self._stressed)
        size = scope.max_dim**3 if scope.any_basis else scope.max_dim**1.5
        keep = examples if examples * size < MEMORY else 0
        self._plan = replace(_plan(finder, options), examples=examples, keep=keep)
        self.supervisor = Supervisor(self._plan)
        self._note = None if options.isolate else self.supervisor.run_here(library, self._exiting)
        self._given_up: set[str] = set()
        self._getting_ready = ExitStack()
        # On an idle core, so that the first failure need not wait for the worker that confirms it.
        if supported() and cores() > 1 and "PYTEST_XDIST_WORKER" not in os.environ:
            self._getting_ready.enter_context(started_early(FOR_TEST_MODULES))

    @cached_property
    def coverage(self) -> Tally:
        return self.supervisor.batch(Batch(range(self.examples), ()))

    def result_of(self, law: str) -> Result:
        summary = LibrarySummary.of(self._stressed, [law])
        result = Result("pytest", summary, self.options.seed, Tally(), reference(self.library))
        result.tally.abandoned.update(self._given_up)
        pool = InlinePool(self.supervisor)
        with self._guarded():
            plan = replace(self._plan, laws=(law,))
            Campaign(plan, pool, self.options.out, result, name=self._name).run()
        self._given_up.update(result.given_up)
        return result

    def fuzzed(self, subject: Subject, laws: list[str], bases: int) -> Result:
        """Always in a worker, since cutting a program down goes on through crashes."""
        seconds = self.options.shrink_time or PROGRAM_SHRINK_SECONDS
        plan = replace(
            self._plan,
            laws=tuple(laws),
            subject=subject,
            examples=bases,
            shrink_time=seconds,
            keep=0,
        )
        with closing(Supervisor(plan)) as supervisor:
            plan = surveyed(plan, InlinePool(supervisor))
        with closing(Supervisor(plan)) as supervisor:
            result = Result(
                "fuzz", supervisor.summary(), plan.seed, Tally(), reference(self.library)
            )
            Campaign(plan, InlinePool(supervisor), self.options.out, result, name=self._name).run()
        return result

    def replay(self, case: Case) -> Tally:
        return self.supervisor.replay(case, cover=False)

    def close(self) -> None:
        self.supervisor.close()
        self._getting_ready.close()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """What a worker has by itself."""
        if self._note is None:
            yield
            return
        seed, out = self.options.seed, self.options.out
        with (
            threadpool_limits(1),
            recoverable(self._note, self._scope, self.library, seed, out),
            kept_from_pytest(own_path(out, LOG)) if self.options.captures else nullcontext(),
        ):
            yield

    def _name(self, failure: Failure) -> None:
        self.options.at_once(f"ejacheck: {sighting(failure)}")

    def _exiting(self, failure: Failure) -> None:
        with suppress(StorageError):
            save(failure, self.options.out)
        if failure.kind == INTERRUPTED:
            self.options.last_words(f"\n{cut_off(failure)}")
            return
        advice = "With --ejacheck-isolate the other laws run too."
        self.options.last_words(f"\n{failure_text(failure, reference(self.library))}\n{advice}")


def _plan(finder: Finder, options: Options) -> Plan:
    return Plan(
        options.seed,
        (),
        timeout=options.timeout or TIMEOUT_SECONDS,
        shrink_time=options.shrink_time or SHRINK_SECONDS,
        flags=finder.flags,
        log=own_path(options.out, LOG),
        find=finder,
    )


def give_advice(result: Result, finder: Finder, options: Options) -> None:
    """With the worker that has confirmed the failures, if this process has it."""
    if not (supported() and wants_advice(result)):
        return
    at_hand = [run.supervisor for run in _current if run.finder == finder]
    with closing(at_hand[0] if at_hand else Supervisor(_plan(finder, options))) as supervisor:
        advise(result, InlinePool(supervisor))


_current: list[LibraryRun] = []


def library_run(library: Library, finder: Finder, options: Options, examples: int) -> LibraryRun:
    """Only the last is kept, which is enough as a library's tests come together."""
    same = [
        r for r in _current if (r.library, r.options, r.examples) == (library, options, examples)
    ]
    if not same:
        close_all()
        _current.append(LibraryRun(library, finder, options, examples))
    return _current[0]


def close_all() -> None:
    while _current:
        _current.pop().close()
