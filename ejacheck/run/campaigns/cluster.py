"""A pool on a Dask cluster. Dask gives the tasks of a worker that dies to another.

If the machines have different builds of a package, `--resume` may start again.
"""

import logging
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from ejacheck.errors import EjacheckError
from ejacheck.run.campaigns.fingerprint import Fingerprint, Recorder
from ejacheck.run.campaigns.plan import Plan, versions
from ejacheck.run.campaigns.pools import LocalPool, Pool, T, Task, merged
from ejacheck.run.campaigns.supervisor import Leftovers
from ejacheck.text import exception_text

if TYPE_CHECKING:
    from distributed import Client

PATIENCE = 60  # seconds without a worker, after which a run with no --time ends
IDLE_SECONDS = 10  # after which a Dask worker ends our processes, in case the client is gone


@contextmanager
def cluster(plan: Plan, address: str) -> Iterator["ClusterPool"]:
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise EjacheckError(
            "--scheduler needs Dask: install ejacheck with the dask extra"
        ) from None
    # Dask would print a table of versions and a traceback for each lost task. We say it in a line.
    warnings.simplefilter("ignore", VersionMismatchWarning)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise EjacheckError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        _require_ejacheck_on_the_scheduler(client, address)
        pool = ClusterPool(plan, client, address)
        pool.look()
        yield pool


class ClusterPool(Pool):
    def __init__(self, plan: Plan, client: "Client", address: str) -> None:
        super().__init__()
        self._plan, self._client, self._address = plan, client, address
        self._executor = client.get_executor(pure=False)
        self._token = uuid4().hex  # tells this run's processes from others'
        self._run_id = uuid4().hex  # unlike the token, it outlasts a stop
        self._fingerprint = Fingerprint()  # kept here too, since workers come and go
        self._threads: dict[str, int] = {}  # of each Dask worker
        self._looked = self._manned = time.monotonic()

    @property
    def workers(self) -> int:
        return sum(self._threads.values()) or 1

    def submit(self, task: Task[T]) -> Future[T]:
        ids = self._run_id, self._token
        future: Future[T] = self._executor.submit(_run, *ids, self._plan, versions(), task)
        return future

    def fingerprint(self, look_again: bool = False) -> Fingerprint:
        with suppress(Exception):  # a lost cluster is reported by whatever waits for it
            found = self._client.run(_fingerprint, self._run_id, look_again, on_error="ignore")
            for each in found.values():
                self._fingerprint.absorb(each)
        return self._fingerprint

    def result(self, future: Future[T], meanwhile: Callable[[], None] = lambda: None) -> T:
        try:
            return super().result(future, meanwhile)
        except EjacheckError:
            raise
        except Exception as error:  # such as a task that some machine could not unpickle
            raise EjacheckError(
                f"the Dask cluster at {self._address} could not run a task: {_one_line(error)}"
            ) from None

    def look(self) -> None:
        """See which workers there are now, and that new ones have our versions."""
        threads = self._client.nthreads()
        if threads.keys() - self._threads.keys():
            _require_same_versions(self._client.get_versions(packages=list(versions())))
            # A Dask worker that cannot unpickle a task ends, and the run would wait for another.
            answers = self._client.run(exec, f"import {__name__}", on_error="return")
            for address, answer in answers.items():
                if isinstance(answer, ImportError):
                    problem = f"cannot import ejacheck: {_one_line(answer)}"
                    raise EjacheckError(f"the Dask worker {address} {problem}")
        self._threads, self._looked = threads, time.monotonic()
        if threads:
            self._manned = self._looked

    def check(self) -> None:
        if time.monotonic() - self._looked > 1:
            self.look()
        weary = self._plan.seconds is None and time.monotonic() - self._manned > PATIENCE
        if not self._threads and (self.late or weary):
            raise EjacheckError(f"the Dask scheduler at {self._address} has no workers")

    def stop(self) -> Leftovers:
        token, self._token = self._token, uuid4().hex
        with suppress(Exception):  # the cluster may be gone; then so are its processes
            return merged(self._client.run(_stop, token, on_error="ignore").values())
        return Leftovers([], [])


def _require_ejacheck_on_the_scheduler(client: "Client", address: str) -> None:
    """It runs none of our tasks, but it unpickles them all."""
    try:
        theirs = client.run_on_scheduler(versions)
    except Exception as error:
        raise EjacheckError(
            f"the Dask scheduler at {address} needs ejacheck {versions()['ejacheck']} too, "
            f"and cannot import it: {_one_line(error)}"
        ) from None
    _require_same("the Dask scheduler", "ejacheck", theirs["ejacheck"], versions()["ejacheck"])


def _one_line(error: Exception) -> str:
    return " ".join(exception_text(error).split())


def _require_same_versions(found: dict[str, Any]) -> None:
    ours = found["client"]["packages"]
    machines = [("the Dask scheduler", found["scheduler"], ["distributed"])]
    for address, about in found["workers"].items():
        machines.append((f"the Dask worker {address}", about, ["distributed", *versions()]))
    for who, about, packages in machines:
        for package in packages:
            _require_same(who, package, about["packages"].get(package), ours[package])


def _require_same(who: str, package: str, theirs: str | None, ours: str) -> None:
    if theirs != ours:
        has = f"{package} {theirs}" if theirs else f"no {package}"
        raise EjacheckError(f"{who} has {has}, and this machine has {package} {ours}")


# On a Dask worker

_pools: dict[str, LocalPool] = {}
_recorders: dict[str, Recorder] = {}
_timers: dict[str, threading.Timer] = {}
_stopped: set[str] = set()
_lock = threading.Lock()


def _run(run_id: str, token: str, plan: Plan, expected: dict[str, str], task: Task[T]) -> T:
    for package, version in versions().items():  # it may have joined since the client looked
        _require_same("a Dask worker", package, version, expected[package])
    with _lock:
        recorder = _recorders.setdefault(run_id, Recorder(plan.directory))
        pool = _pools.setdefault(token, LocalPool(plan, jobs=1, recorder=recorder))
        if token in _stopped:
            _pools.pop(token).stop()
    try:
        return pool.run(task)
    finally:
        _rest_if_idle(token, pool)


def _rest_if_idle(token: str, pool: LocalPool) -> None:
    with _lock:
        if timer := _timers.pop(token, None):
            timer.cancel()
        if token not in _stopped:
            _timers[token] = timer = threading.Timer(IDLE_SECONDS, pool.rest)
            timer.daemon = True
            timer.start()


def _fingerprint(run_id: str, look_again: bool) -> Fingerprint:
    """The last thing that a run asks is to look again, so the recorder can then go."""
    recorder = _recorders.pop(run_id, None) if look_again else _recorders.get(run_id)
    return recorder.fingerprint(look_again) if recorder else Fingerprint()


def _stop(token: str) -> Leftovers:
    with _lock:
        _stopped.add(token)
        pool = _pools.pop(token, None)
    return pool.stop() if pool else Leftovers([], [])
