"""Bounds and ranged rows describe the same program, and their multipliers map back."""

from dataclasses import replace

import numpy as np
import pytest
from faults.hard_programs import linear
from helpers import tally_of
from scipy.optimize import linprog
from solvers.samples import asking, dense, programs

import ejacheck as eja
from ejacheck.errors import EjacheckError
from ejacheck.solvers.storage import WAYS, stored
from ejacheck.solvers.traits import RANGED


def by_bounds(V, p):
    form = eja.ranged_form(V, p)
    M, limits = dense(form.matrix), np.append(form.row_upper, -form.row_lower)
    kept, bounds = np.isfinite(limits), np.column_stack([form.lower, form.upper])
    G = np.vstack([M, -M])[kept]
    found = linprog(p.c, G, limits[kept], bounds=bounds, options={"presolve": False})
    if found.status:
        return eja.Solution({2: "infeasible", 3: "unbounded"}.get(found.status, "unknown"))
    sides = np.zeros(len(limits))
    sides[kept] = found.ineqlin.marginals
    rows = np.subtract(*np.split(sides, 2))
    y, z = form.duals(rows, found.lower.marginals + found.upper.marginals)
    return eja.Solution("optimal", found.x, y=y, z=z)


@pytest.mark.parametrize("arrays", [None, "sparse"])
def test_a_solver_passes_through_the_form(arrays):
    tally = tally_of(linear("dependent", "infinite-bounds", arrays=arrays, solve=by_bounds), 80)
    assert not tally.failures
    assert tally.count("solve.dual_feasibility", "passed") > 30


def program(G, h):
    G = np.array(G, dtype=float)
    n = G.shape[1]
    return eja.Program(np.ones(n), G, np.array(h, dtype=float), np.zeros((0, n)), np.zeros(0))


def test_sides_that_cross_stay_apart_so_that_a_certificate_has_a_place():
    form = eja.ranged_form(eja.orthant(2), program([[2], [-1]], [2, -3]))  # x ≤ 1 and x ≥ 3
    assert (form.lower[0], form.upper[0], form.row_upper.tolist()) == (-np.inf, 1, [-3])
    assert form.duals([-1])[1].tolist() == [0.5, 1]


def test_other_blocks_are_left_out():
    V = eja.direct_sum(eja.spin(2), eja.orthant(1))
    form = eja.ranged_form(V, program([[1], [1], [-1]], [5, 0, 2]))
    assert (form.lower[0], form.upper[0], form.matrix.shape) == (-2, np.inf, (0, 1))
    assert form.duals([], [3])[1].tolist() == [0, 0, 3]
    with pytest.raises(EjacheckError, match="that solve was given"):
        eja.ranged_form(eja.orthant(2), program([[1]], [1]))


@pytest.mark.parametrize("way", WAYS)
def test_the_form_does_not_depend_on_storage(way):
    for V, p, _ in programs(asking(families="orthant", arrays="sparse"), range(10)):
        other = eja.ranged_form(V, replace(p, G=stored(p.G, way), A=stored(p.A, way)))
        assert other.matrix.has_canonical_format
        assert np.array_equal(dense(other.matrix), dense(eja.ranged_form(V, p).matrix))


def test_only_the_stress_draws_active_ranges():
    def active_ranges(*stress):
        for V, p, posed in programs(asking(*stress, families="orthant"), range(150)):
            if posed.status == "optimal" and set(RANGED) & set(posed.traits):
                form = eja.ranged_form(V, p)
                values, low, high = form.matrix @ posed.solution.x, form.row_lower, form.row_upper
                is_range = np.isfinite(low) & (low < high)
                yield (is_range & (np.isclose(values, low) | np.isclose(values, high))).sum()

    assert sum(active_ranges("dependent")) >= 3
    assert not list(active_ranges())
