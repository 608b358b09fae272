"""Small matrix functions with guards and with faults, for the tests of what a report makes of them.

`declare` writes a library of them to lib.py, for the command line and for pytest.
"""

import os
from pathlib import Path

import numpy as np

import ejacheck as eja


def applying(f):
    def function(V, X):
        values, U = np.linalg.eigh(X)
        return U * f(values) @ U.conj().T

    return function


def floored(floor):
    return applying(lambda values: np.maximum(values, floor))


project = floored(0)
sqrt = applying(lambda values: np.sqrt(np.maximum(values, 0)))
doubled_log = applying(lambda values: 2 * np.log(values))
short_series = applying(lambda t: 1 + t + t**2 / 2 + t**3 / 6)
padded_inverse = applying(lambda values: 1 / (values + np.copysign(1e-10, values)))


def trace(V, X):
    return X.trace().real


def log_euclidean(V, X, Y, t):
    log = applying(np.log)
    return applying(np.exp)(V, (1 - t) * log(V, X) + t * log(V, Y))


def cholesky(V, X):
    return np.linalg.cholesky(X)


def with_margin(V, X):
    return np.linalg.eigvalsh(X)[0] >= -1e-7


def in_float32(function):
    def rounded(V, X):
        return function(V, X.astype("c8" if np.iscomplexobj(X) else "f4")).astype(X.dtype)

    return rounded


def times(factor, function, where=lambda X: True):
    return lambda V, X: function(V, X) * (factor if where(X) else 1)


def raising(function, where, error=ValueError, words="cannot do that"):
    def refusing(V, X):
        if where(X):
            raise error(words)
        return function(V, X)

    return refusing


def order(*orders):
    return lambda X: len(X) in orders


def panicking(V, X):
    if len(X) == 1:
        os.write(2, b"".join(b"frame %d\n" % k for k in range(200)) + b"panicked at lib.rs\n")
        raise RuntimeError("panic")
    return trace(V, X)


def aborting(V, X):
    os.write(2, b"order %d\n" % len(X))
    if len(X) == 1:
        os.abort()
    return trace(V, X)


def library(**keywords):
    return eja.Library("mine", **{"families": ["real", "complex"], **keywords})


def declare(keywords, options=None):
    """`keywords` is source text, in which this module's names are known."""
    source = f"""
import sys
sys.path.insert(0, {str(Path(__file__).parents[1])!r})
from faults.guarded import *

mine = library(**dict({keywords}) | {options or {}!r})

@eja.parametrize_with_laws(mine, examples=150)
def test_laws(law):
    law.check()
"""
    Path("lib.py").write_text(source)
