"""The process that forks workers, and sees that nothing they start outlives them.

It runs none of the library's code, so it can act however stuck a worker is. It ends everything
when the run's own process goes away, even by SIGKILL. Forking also means that a new worker has
only the library to import.

On its control socket it takes `START`, with a pipe and the file of a note, and answers with the
worker's process id. When that worker ends, by itself or on `KILL`, it sends the exit code.
"""

import ctypes
import gc
import os
import select
import signal
import socket
import struct
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from itertools import count
from multiprocessing.connection import Connection
from typing import NoReturn

import psutil

from ejacheck.backends.note import CallNote, mapped
from ejacheck.errors import EjacheckError

START, KILL = b"s", b"k"
NUMBER = struct.Struct("q")
TOLD, RETURNED, REFUSED, BROKE = range(4)  # what a message from a worker means
WARM_UP = 6  # tasks, during which a worker may still import modules
PR_SET_PDEATHSIG, PR_SET_CHILD_SUBREAPER = 1, 36


def keep(descriptor: int, preloaded: str) -> NoReturn:
    for name in "SIGINT", "SIGTERM", "SIGHUP":  # they are for the run's own process to handle
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    _prctl(PR_SET_CHILD_SUBREAPER, 1)  # orphans come here, even if they left the process group
    control, parent = socket.socket(fileno=descriptor), os.getppid()
    import_module(preloaded)
    gc.freeze()
    try:
        while _wait_for(control, parent, None):
            order, descriptors, _, _ = socket.recv_fds(control, 1, 2)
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
    while (ended := os.waitpid(-1, os.WNOHANG))[0] != pid:
        if _wait_for(control, parent, 0.01) or os.getppid() != parent:  # `KILL`, or the end
            _kill_descendants(reap=False)
            ended = os.waitpid(pid, 0)
            break
    with suppress(OSError):
        os.killpg(pid, signal.SIGKILL)
    _kill_descendants()
    control.sendall(NUMBER.pack(os.waitstatus_to_exitcode(ended[1])))


def _wait_for(control: socket.socket, parent: int, seconds: float | None) -> bool:
    """Whether there is something to read. With no limit, False means that the parent is gone."""
    while os.getppid() == parent:
        ready = select.select([control], [], [], seconds or 0.5)[0]
        if ready or seconds is not None:
            return bool(ready)
    return False


def _kill_descendants(reap: bool = True) -> None:
    while descendants := psutil.Process().children(recursive=True):
        for process in descendants:
            with suppress(psutil.Error):
                process.kill()
        if not reap:
            return
        psutil.wait_procs(descendants, timeout=1)


def _serve(pipe_descriptor: int, note_descriptor: int) -> None:
    """The worker. Pickles pass only between it and the process that asked for it."""
    os.setpgid(0, 0)
    _prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    for name in "SIGTERM", "SIGHUP":
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    os.set_inheritable(pipe_descriptor, False)
    pipe: Connection[object, object] = Connection(pipe_descriptor)
    note, host = CallNote(mapped(note_descriptor), interruptible=False), None
    for done in count():
        try:
            task = pipe.recv()
            assert callable(task)
            if host is None:
                host, answer = task(note, lambda news: pipe.send((TOLD, news))), None
            else:
                answer = task(host)
            pipe.send((RETURNED, answer))
        except (EOFError, ConnectionError):
            return
        except EjacheckError as error:
            pipe.send((REFUSED, str(error)))
        except Exception:
            pipe.send((BROKE, traceback.format_exc()))
        gc.collect()  # an algebra and its caches refer to each other, and hold whole tables
        if done < WARM_UP:
            gc.freeze()  # what is imported by now stays, so no collection need look at it again


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)
