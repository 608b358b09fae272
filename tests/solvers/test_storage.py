"""Sparse matrices that are not canonical have the same values, and reach only those who ask."""

from dataclasses import replace

import numpy as np
import pytest
from faults.hard_programs import highs, linear
from helpers import runner, tally_of
from solvers.samples import Sample, asking, assert_proved, programs

import ejacheck as eja
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.solvers.kinds import PROGRAM
from ejacheck.solvers.storage import WAYS

LAW = "solve.storage"
SIGNS = {
    "unsorted indices": lambda X: not X.has_sorted_indices,
    "duplicate entries": lambda X: X.has_sorted_indices and not X.has_canonical_format,
    "stored zeros": lambda X: not X.data.all(),
}


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("way", WAYS)
def test_only_the_storage_changes(way, dtype):
    library, shown = asking("quadratic-objective", arrays="sparse", dtype=dtype), set()
    for V, p, posed in programs(library, range(12)):
        other = PROGRAM.encode(replace(posed, storage=way), runner(library).view(V).encoding)
        for name in {"G", "A", "P"} & set(p.arrays()):
            X, Y = getattr(p, name), getattr(other, name)
            assert not any(sign(X) for sign in SIGNS.values())
            assert (Y.dtype, Y.indices.dtype) == (X.dtype, np.int32)
            assert np.array_equal(X.toarray(), Y.toarray())
            shown |= {name} if SIGNS[way](Y) else set()
    assert shown == {"G", "A", "P"}


@pytest.mark.parametrize(
    ("stress", "arrays", "is_run"),
    [("thorough", "sparse", True), ("thorough", None, False), ("dependent", "sparse", False)],
)
def test_it_is_for_a_thorough_library_with_sparse_arrays(stress, arrays, is_run):
    assert (LAW in LibrarySummary.of(asking(stress, arrays=arrays)).missing) == is_run


def passed_and_failed(solve):
    tally = tally_of(linear("noncanonical", arrays="sparse", solve=solve), 12, [LAW])
    return tally.count(LAW, "passed"), tally.count(LAW, "failed")


def test_a_sound_solver_passes():
    assert passed_and_failed(highs) == (12, 0)


def test_storage_is_not_blamed_for_what_happens_without_it():
    assert passed_and_failed(lambda V, p: eja.Solution("unknown")) == (0, 0)
    assert passed_and_failed(lambda V, p: 1 / 0) == (0, 0)


def test_a_stall_that_other_data_do_not_repeat_is_no_failure():
    def unlucky(V, p):
        stalls = not p.G.has_sorted_indices and (p.c == p.c.round()).all() and p.c.any()
        return eja.Solution("unknown") if stalls else highs(V, p)

    assert passed_and_failed(unlucky) == (12, 0)


def test_stored_zeros_are_not_blamed_for_what_their_pattern_does():
    def stalls_if(is_awkward):
        return lambda V, p: eja.Solution("unknown") if is_awkward(p.G.data) else highs(V, p)

    assert passed_and_failed(stalls_if(lambda data: (abs(data) < 1e-20).any()))[1] == 0
    assert passed_and_failed(stalls_if(lambda data: (data == 0).any()))[1] > 0


def test_a_program_with_its_variables_moved_keeps_its_answer():
    library = asking("quadratic-objective")
    for V, _, posed in programs(library, range(12)):
        moved = posed.rolled(1)
        assert_proved(Sample(V, PROGRAM.encode(moved, runner(library).view(V).encoding), moved))
