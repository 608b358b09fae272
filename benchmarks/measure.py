"""Clocks, caps and inputs for the benchmarks."""

import multiprocessing
import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from random import Random
from signal import ITIMER_PROF, SIGPROF, setitimer, signal

from ejacheck.mathematics.algebra.bases import reflection
from ejacheck.mathematics.arithmetic.exact import Exact

EJACHECK = [sys.executable, "-m", "ejacheck"]


def dense(V):
    """V after two rational reflections."""
    random = Random(1)
    for _ in range(2):
        v = Exact.of(random.choices([-2, -1, 1, 2], k=V.dim))
        V = V.change_basis(reflection(v, V.form))
    return V


def best(function, *arguments, budget=1.0):
    """The result and the least time, of as many calls as fit in `budget` seconds."""
    times = []
    while sum(times) < budget:
        start = time.perf_counter()
        result = function(*arguments)
        times.append(time.perf_counter() - start)
    return result, min(times)


def capped(cap, function, *arguments):
    """`function` in a process of its own; None if it takes more than `cap` seconds."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            return pool.apply_async(function, arguments).get(cap)
        except multiprocessing.TimeoutError:
            return None


# A child's peak memory starts at its parent's, so a small process stands between them.
_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def together(commands, folder):
    """Run the commands side by side: the time of the slowest, and the largest process in MB."""
    processes = [
        subprocess.Popen(
            [sys.executable, "-c", _LAUNCHER, *map(str, command)],
            cwd=folder,
            stdout=subprocess.PIPE,
        )
        for command in commands
    ]
    figures = [[float(word) for word in p.communicate()[0].split()] for p in processes]
    assert not any(p.returncode for p in processes), commands
    per_megabyte = 2**20 if os.uname().sysname == "Darwin" else 2**10
    return max(seconds for seconds, _ in figures), max(peak for _, peak in figures) / per_megabyte


def sampled(function):
    """The share of `function`'s time that goes to each activity."""
    counts = Counter()

    def sample(_, frame):
        stack = []
        while frame:
            stack.append((Path(frame.f_code.co_filename), frame.f_code.co_name))
            frame = frame.f_back
        counts[_activity(stack)] += 1

    signal(SIGPROF, sample)
    setitimer(ITIMER_PROF, 0.002, 0.002)
    function()
    setitimer(ITIMER_PROF, 0)
    return {name: count / counts.total() for name, count in counts.items()}


def _activity(stack):
    """Arithmetic counts towards whoever asked for it, but building a table counts by itself."""
    for path, name in stack:
        if path.parent.name in ("values", "layouts"):
            return "drawing and bookkeeping"
        if name == "_watched":
            return "the algorithms under test"
        if name == "constants" or path.parent.name == "oracles":
            return "tables and known answers"
        if path.parent.name in ("engine", "harness", "strategies", "laws"):
            break
    return "drawing and bookkeeping"
