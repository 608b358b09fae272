"""Libraries that hang, die, or answer by chance. Each leaves a file when it has come to that."""

import ctypes
import itertools
import os
import random
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import ejacheck as eja


def real(name, **operations):
    return eja.Library(name, families="real", max_size=4, **operations)


def mark(name):
    with Path(name).open("a") as file:
        file.write(f"{os.getpid()}\n")


def hang(*_):
    mark("hanging")
    time.sleep(1000)


def segfault(*_):
    mark("crashes")
    ctypes.string_at(0)


def spin_in_c(*_):
    """It holds the GIL for good, and has a child that has left its session."""
    child = subprocess.Popen(["sleep", "1000"], start_new_session=True)
    Path("pids.part").write_text(f"{os.getpid()} {child.pid}")
    Path("pids.part").rename("pids")
    ctypes.PyDLL(None).sleep(1000)


def slowly_wrong(V, X):
    mark("slow")
    time.sleep(0.05)
    return X.trace() + (len(X) > 2)


def wrong_then_hang(V, X, calls=itertools.count()):  # noqa: B008
    return hang() if next(calls) >= 2 else X.trace() + 1


def wrong_once_ever(V, X):
    first = not Path("was wrong").exists()
    mark("was wrong")
    return X.trace() + first


def after_many_calls(V, X, calls=itertools.count()):  # noqa: B008
    return X.trace() + (next(calls) >= 30)


def raises_only_on_the_simplest(V, X):
    return 1 // int(X.shape != (1, 1) or X.any()) + X.trace()


def dies_only_on_the_simplest(V, X):
    return segfault() if X.shape == (1, 1) and not X.any() else X.trace() + 1


def interrupt(*_):
    raise KeyboardInterrupt


sound = real("mine", trace=lambda V, X: X.trace())
wrong = real("mine", trace=lambda V, X: X.trace() + 1)
slow = real("mine", trace=slowly_wrong)
hangs = real("hangs", project=hang, trace=hang)
crashes = real("crashes", project=segfault, trace=lambda V, X: X.trace())
only_crashes = real("crashes", project=segfault)
excused = real("excused", trace=segfault, expected_failures={"functions.trace": "known"})
stuck = real("stuck", trace=spin_in_c)
wrong_and_stuck = real("mine", trace=wrong_then_hang)
wrong_and_dying = real("dying", trace=wrong_once_ever, det=segfault)
by_chance = real("chance", trace=lambda V, X: X.trace() + random.SystemRandom().randrange(2))
stateful = real("stateful", trace=after_many_calls)
hides_an_error = real("hiding", trace=raises_only_on_the_simplest)
hides_a_crash = real("hiding", trace=dies_only_on_the_simplest)
interrupts = real("interrupts", trace=interrupt)
os_exit = real("mine", trace=lambda V, X: os._exit(0))
c_exit = real("mine", trace=lambda V, X: ctypes.CDLL(None).exit(0))
sys_exit = real("mine", trace=lambda V, X: sys.exit(0))
coarse = eja.Library(
    "coarse", families="real", rtol=0.02, inverse=lambda V, X: np.linalg.inv(X), **sound.operations
)
