"""Small libraries with one behaviour each, for the tests of the command line and the plugin."""

import ctypes
import os
import time
from pathlib import Path

import numpy as np

import ejacheck as eja

MENDED = Path("mended").exists()


def lowest(x):
    return x[0] - np.linalg.norm(x[1:]) if x.ndim == 1 else np.linalg.eigvalsh(x)[0]


def in_cone(V, x):
    print("a library may print what it likes")
    if x.ndim == 1 and len(x) > 1 and not MENDED:
        return x[0] ** 2 > x[1:] @ x[1:]
    return lowest(x) >= 0


def project(V, X):
    values, U = np.linalg.eigh(X)
    return U * np.maximum(values, 0) @ (U.conj().T if MENDED else U.T)


def at_zero(act):
    def min_eigenvalue(V, x):
        if x.shape == (2, 2) and not x.any() and not MENDED:
            act()
        return lowest(x)

    return eja.Library("fragile", max_size=3, min_eigenvalue=min_eigenvalue)


def slow(V, x):
    time.sleep(0.01)
    return lowest(x)


def shout(V, x):
    raise ValueError('<script>alert(1)</script> \x1b[31m [bold] \'; """ \x00 ]]>')


def threads(V):
    from threadpoolctl import threadpool_info

    assert {pool["num_threads"] for pool in threadpool_info()} == {1}
    return V.blocks[0].rank


sound = eja.Library("sound", min_eigenvalue=lambda V, x: lowest(x))
faulty = eja.Library("faulty", in_cone=in_cone, min_eigenvalue=lambda V, x: lowest(x))
unconjugated = eja.Library("unconjugated", families=["real", "complex"], project=project)
excused = eja.Library(
    "excused",
    **faulty.operations,
    expected_failures={"cone.membership": "known", "spectral.min_eigenvalue": "stale"},
)
idle = eja.Library("idle", families=["spin"], layout="scs", pack=lambda V, X: X)
segfaults = at_zero(lambda: ctypes.string_at(0))
aborts = at_zero(os.abort)
exits = at_zero(lambda: os._exit(0))
hangs = at_zero(lambda: time.sleep(1000))
leisurely = eja.Library("leisurely", in_cone=in_cone, min_eigenvalue=slow)
unhurried = eja.Library("unhurried", min_eigenvalue=slow)
hostile = eja.Library('<b>\'"""\n$(x)\x1b[2J', trace=shout)
single_threaded = eja.Library("threads", rank=threads)
