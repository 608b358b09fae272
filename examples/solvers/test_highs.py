"""Whole solves by HiGHS, which takes linear rows with a lower and an upper bound."""

from itertools import pairwise

import highspy
import numpy as np
from scipy import sparse

import ejacheck as eja

STATUSES = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}


def stacked(p):
    M = sparse.csc_array(sparse.vstack([sparse.csc_array(p.A), sparse.csc_array(p.G)]))
    M.sum_duplicates()  # HiGHS refuses them
    return M


def row_bounds(p):
    return np.append(p.b, np.full(len(p.h), -np.inf)), np.append(p.b, p.h)


def set_up(p):
    model, M, n = highspy.HighsModel(), stacked(p), len(p.c)
    lp, matrix = model.lp_, model.lp_.a_matrix_
    lp.num_row_, lp.num_col_ = M.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = p.c, np.full(n, -np.inf), np.full(n, np.inf)
    lp.row_lower_, lp.row_upper_ = row_bounds(p)
    matrix.start_, matrix.index_, matrix.value_ = M.indptr, M.indices, M.data
    if p.P is not None:
        lower, hessian = sparse.tril(p.P, format="csc"), model.hessian_
        hessian.dim_ = n
        hessian.start_, hessian.index_, hessian.value_ = lower.indptr, lower.indices, lower.data
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("qp_iteration_limit", 5000)  # it can cycle: see docs/findings.md
    highs.passModel(model)
    return highs


def run(highs, m):
    """Its multipliers have the other sign."""
    highs.run()
    status = STATUSES.get(highs.getModelStatus().name, "unknown")
    x = dual = None
    if status == "optimal":
        found = highs.getSolution()
        x, dual = found.col_value, found.row_dual
    elif status == "infeasible":
        dual = ray(*highs.getDualRay())
    elif status == "unbounded":
        x = ray(*highs.getPrimalRay())
    y, z = (None, None) if dual is None else np.split(np.negative(dual), [m])
    return eja.Solution(status, x, y=y, z=z)


def ray(_, exists, values):
    return values if exists else None


def solve(V, p):
    return run(set_up(p), len(p.b))


def update(highs, before, p):
    highs.changeColsCost(len(p.c), np.arange(len(p.c), dtype=np.int32), np.array(p.c))
    for row, bounds in enumerate(zip(*row_bounds(p), strict=True)):
        highs.changeRowBounds(row, *bounds)
    if (stacked(p) != stacked(before)).nnz:
        M = stacked(p).tocoo()
        for row, column, value in zip(M.row, M.col, M.data, strict=True):
            highs.changeCoeff(row, column, value)


def solve_sequence(V, ps):
    """The simplex method goes on from its last basis."""
    highs = set_up(ps[0])
    solutions = [run(highs, len(ps[0].b))]
    for before, p in pairwise(ps):
        update(highs, before, p)
        solutions.append(run(highs, len(p.b)))
    return solutions


solver = eja.Library(
    "highs",
    layout="scs",
    families=["orthant"],
    arrays="sparse",
    stress=["thorough", "infinite-bounds", "quadratic-objective"],
    solve=solve,
    solve_sequence=solve_sequence,
)


@eja.parametrize_with_laws(solver)
def test_solver(law):
    law.check()
