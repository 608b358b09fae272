"""Whole solves by HiGHS, which takes a lower and an upper bound on each variable and row."""

import highspy
import numpy as np
from scipy import sparse

import ejacheck as eja

STATUSES = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}


def set_up(p, form, sign=1, **options):
    """With the sign −1, it maximises the negated objective."""
    model, M, n = highspy.HighsModel(), sparse.csc_array(form.matrix), len(p.c)
    lp, matrix = model.lp_, model.lp_.a_matrix_
    lp.num_row_, lp.num_col_ = M.shape
    lp.sense_ = highspy.ObjSense.kMinimize if sign > 0 else highspy.ObjSense.kMaximize
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = sign * p.c, form.lower, form.upper
    lp.row_lower_, lp.row_upper_ = form.row_lower, form.row_upper
    matrix.start_, matrix.index_, matrix.value_ = M.indptr, M.indices, M.data
    if p.P is not None:
        lower, hessian = sign * sparse.tril(p.P, format="csc"), model.hessian_
        hessian.dim_ = n
        hessian.start_, hessian.index_, hessian.value_ = lower.indptr, lower.indices, lower.data
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("qp_iteration_limit", 5000)  # it can cycle: see docs/findings.md
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(model)
    return highs


def run(highs, form, sign=1):
    highs.run()
    status = STATUSES.get(highs.getModelStatus().name, "unknown")
    x = y = z = None
    if status == "optimal":
        found = highs.getSolution()
        x = found.col_value
        y, z = form.duals(np.multiply(sign, found.row_dual), np.multiply(sign, found.col_dual))
    elif status == "infeasible" and (dual := ray(*highs.getDualRay())) is not None:
        y, z = form.duals(dual)
    elif status == "unbounded":
        x = ray(*highs.getPrimalRay())
    return eja.Solution(status, x, y=y, z=z)


def ray(_, exists, values):
    return values if exists else None


def solve(V, p, sign=1, **options):
    form = eja.ranged_form(V, p)
    return run(set_up(p, form, sign, **options), form, sign)


def update(highs, p, before, form):
    highs.changeColsCost(len(p.c), np.arange(len(p.c), dtype=np.int32), np.array(p.c))
    for column, bounds in enumerate(zip(form.lower, form.upper, strict=True)):
        highs.changeColBounds(column, *bounds)
    for row, bounds in enumerate(zip(form.row_lower, form.row_upper, strict=True)):
        highs.changeRowBounds(row, *bounds)
    for row, column in zip(*(form.matrix != before.matrix).nonzero(), strict=True):
        highs.changeCoeff(row, column, form.matrix[row, column])


def solve_sequence(V, ps):
    """The simplex method goes on from its last basis, unless other rows have become bounds."""
    solutions, before = [], None
    for p in ps:
        form = eja.ranged_form(V, p)
        if before is None or form.matrix.shape != before.matrix.shape:
            highs = set_up(p, form)
        else:
            update(highs, p, before, form)
        solutions.append(run(highs, form))
        before = form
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
