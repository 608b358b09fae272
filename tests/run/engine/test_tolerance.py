"""The tolerance follows the order, so faults that float32 can show at order 32 are found there."""

import numpy as np
import pytest
from faults import textbook as tb
from helpers import first_failure, runner, tally_of
from hypothesis import core

import ejacheck as eja
from ejacheck.report.failures import failure_text
from ejacheck.run.engine.shrinking import shrunk


def to_11_bits(X):
    mantissas, exponents = np.frexp(X)
    return np.ldexp(np.round(mantissas * 2**11) / 2**11, exponents).astype(X.dtype)


def rough_product(X, Y):
    """As tensor cores multiply: the inputs are rounded, and the sums are not."""
    return to_11_bits(X) @ to_11_bits(Y)


def rough_projection(V, X):
    values, U = np.linalg.eigh(X)
    return rough_product(U * np.maximum(values, 0), U.T)


def clamped(f):
    return lambda V, X: tb.apply(
        lambda t: f(np.copysign(np.maximum(abs(t), abs(t).max() / 20), t)), X
    )


def without_small_eigenvalues(V, X):
    return tb.apply(lambda t: t * (t > abs(t).max() / 20), X)


FAULTS = {
    "product": {"product": lambda V, X, Y: (rough_product(X, Y) + rough_product(Y, X)) / 2},
    "rounded product": {"product": lambda V, X, Y: to_11_bits(tb.product(X, Y))},
    "quadratic": {"quadratic": lambda V, X, Y: rough_product(rough_product(X, Y), X)},
    "projection": {"project": rough_projection},
    "inverse": {"inverse": clamped(np.reciprocal)},
    "log": {"log": clamped(np.log)},
    "inverse_sqrt": {"inverse_sqrt": clamped(lambda t: t**-0.5)},
    "dropped": {"project": without_small_eigenvalues},
}


def in_float32(order, **operations):
    sizes = {"min_size": order, "max_size": order}
    return eja.Library("mine", families=["real"], dtype="float32", **sizes, **operations)


@pytest.mark.parametrize("order", [32, 64])
@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_in_float32_is_found(name, order):
    library = in_float32(order, **FAULTS[name])
    assert [seed for seed in range(3) if not first_failure(library, seed, examples=100)] == []


def test_hard_inputs_are_drawn_in_to_what_float32_can_bear_and_not_skipped():
    tally = tally_of(in_float32(32, inverse=lambda V, X: np.linalg.inv(X)), 50)
    assert (tally.failures, tally.count("functions.inverse", "skipped")) == ({}, 0)


@pytest.mark.slow
def test_a_hypothesis_that_will_not_shrink_is_noticed(monkeypatch):
    def power(V, X, p):  # it needs a number that is not round, so a choice of many options
        return (X ** (p if 4 * p % 1 == 0 else p + 1)).reshape(1, 1)

    library = eja.Library("mine", families=["real"], max_size=1, power=power)
    found = first_failure(library, grades=["wrong"])
    assert not shrunk(runner(library), found).stalled

    keys = iter(range(10**6))  # as if an example were saved under one key and sought under another
    monkeypatch.setattr(core, "function_digest", lambda _: str(next(keys)).encode())
    failure = shrunk(runner(library), found)
    assert failure.stalled
    assert "did not shrink it" in failure_text(failure, None)
