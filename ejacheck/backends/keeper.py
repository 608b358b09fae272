"""The process that forks workers, and sees that nothing they start outlives them.

It runs none of the library's code, so it can act however stuck a worker is. It ends everything
when the run's own process goes away, even by SIGKILL. Forking also means that a new worker has
only the library to import.

On its control socket it takes `START`, with a pipe, the file of a note and one for standard error,
and answers with the worker's process id. When that worker ends, by itself or on `KILL`, it sends
the exit code.
"""

import gc
import os
import signal
import socket
import time
import traceback
from contextlib import suppress
from importlib import import_module
from itertools import count
from multiprocessing.connection import Connection, wait
from typing import NoReturn

import psutil

from ejacheck.backends.launch import BROKE, NUMBER, REFUSED, RETURNED, START, TOLD
from ejacheck.backends.note import CallNote, mapped
from ejacheck.backends.processes import adopt_orphans, die_with_parent, kill_group
from ejacheck.errors import EjacheckError

YOUNG_OBJECTS = 20_000  # between collections; Python's 700 costs a tenth of the time
WARM_UP = 6  # tasks, during which a worker may still import modules


def keep(descriptor: int, preloaded: str) -> NoReturn:
    for name in "SIGINT", "SIGTERM", "SIGHUP":  # they are for the run's own process to handle
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    adopt_orphans()
    control = socket.socket(fileno=descriptor)
    parent = os.getppid()
    gc.disable()  # importing makes no garbage worth looking for
    import_module(preloaded)
    gc.freeze()
    gc.enable()
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        while _wait_for(control, parent, None):
            order, descriptors, _, _ = socket.recv_fds(control, 1, 3)
            if not order:
                break
            if order == START:
                _watch_one_worker(control, parent, descriptors)
    except ConnectionError:
        pass
    finally:
        _kill_descendants()
    os._exit(0)


def _watch_one_worker(control: socket.socket, parent: int, descriptors: list[int]) -> None:
    pid = os.fork()
    if pid == 0:
        try:
            control.close()
            _serve(*descriptors)
        finally:
            os._exit(1)
    for each in descriptors:
        os.close(each)
    control.sendall(NUMBER.pack(pid))
    status = _await_end(pid, control, parent)
    psutil.wait_procs(_kill_all_but_trackers(), timeout=1)
    kill_group(pid)
    _kill_descendants()
    control.sendall(NUMBER.pack(os.waitstatus_to_exitcode(status)))


def _await_end(worker: int, control: socket.socket, parent: int) -> int:
    """The worker's wait status. It is killed on `KILL`, and when the run goes away."""
    while True:
        ended, status = os.waitpid(-1, os.WNOHANG)  # any child, so that orphans are reaped too
        if ended == worker:
            return status
        if _wait_for(control, parent, 0.01) or os.getppid() != parent:
            _kill_all_but_trackers()
            return os.waitpid(worker, 0)[1]


def _wait_for(control: socket.socket, parent: int, seconds: float | None) -> bool:
    """Whether there is something to read. With no limit, False means that the parent is gone."""
    while os.getppid() == parent:
        ready = wait([control], seconds or 0.5)  # `select` would refuse a descriptor above 1,023
        if ready or seconds is not None:
            return bool(ready)
    return False


def _kill_all_but_trackers() -> list[psutil.Process]:
    """Returns the resource trackers of `multiprocessing`, which need a moment after the rest.

    They then free the semaphores and the shared memory of a library's pool, and end.
    """
    trackers = []
    for process in psutil.Process().children(recursive=True):
        words = []
        with suppress(psutil.Error):
            words = process.cmdline()
        if any("resource_tracker import main" in word for word in words):
            trackers.append(process)
        else:
            with suppress(psutil.Error):
                process.kill()
    return trackers


def _kill_descendants() -> None:
    while descendants := psutil.Process().children(recursive=True):
        for process in descendants:
            with suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(descendants, timeout=1)


def _serve(pipe_descriptor: int, note_descriptor: int, stderr_descriptor: int) -> None:
    """The worker. Pickles pass only between it and the process that asked for it."""
    os.setpgid(0, 0)
    os.dup2(stderr_descriptor, 2)
    os.close(stderr_descriptor)
    die_with_parent()
    for name in "SIGTERM", "SIGHUP":
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    os.set_inheritable(pipe_descriptor, False)
    pipe: Connection[object, object] = Connection(pipe_descriptor)
    note = CallNote(mapped(note_descriptor), interruptible=False)
    host, next_collection = None, 0.0
    for done in count():
        try:
            task = pipe.recv()
            assert callable(task)
            if host is None:  # the first thing that is sent makes the host
                host = task(note, lambda news: pipe.send((TOLD, news)))
                answer = None
            else:
                answer = task(host)
            pipe.send((RETURNED, answer))
        except (EOFError, ConnectionError):
            return
        except EjacheckError as error:
            pipe.send((REFUSED, str(error)))
        except Exception:
            pipe.send((BROKE, traceback.format_exc()))
        # An algebra and its caches refer to each other, and hold whole tables. But a worker that
        # keeps its examples would spend most of its time on looking through them.
        if done < WARM_UP or time.monotonic() > next_collection:
            started = time.monotonic()
            gc.collect()
            next_collection = started + 10 * (time.monotonic() - started)
        if done < WARM_UP:
            gc.freeze()  # what is imported by now stays, so no collection need look at it again
